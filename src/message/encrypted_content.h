/* EncryptedContentInfo (RFC 5652 6.1, 6.3), which the three encrypted content types share. */
#ifndef CMSKIT_MESSAGE_ENCRYPTED_CONTENT_H
#define CMSKIT_MESSAGE_ENCRYPTED_CONTENT_H

#include "crypto/cipher.h"
#include "message/writer.h"

/* The state of a reading or a writing. */
struct encryption {
    const struct algorithm *algorithm;
    struct opening opening; /* its key serves the writer too */
    struct cipher *cipher;
    size_t stray_octets; /* for test messages: 1 to write that much after the last block */
};

void encryption_release(void *encryption);

/* Finds the cipher and the key: from recipients or, where that is NULL, the reader's secret key. */
bool decrypting_begin(struct layer *layer, const EncryptedContentInfo_t *info,
                      const RecipientInfos_t *recipients);
bool decrypting_take(struct layer *layer, struct span bytes);

/* Under CBC. */
bool decrypting_end(struct layer *layer);

/* Starts the cipher that the state names, under its key, and fills in an empty info. */
bool encrypting_begin(cmsk_writer *writer, EncryptedContentInfo_t *info);
bool encrypting_take(cmsk_writer *writer, struct span bytes);
bool encrypting_seal(cmsk_writer *writer, bool rehearsal);
uint64_t encrypting_stored_size(const cmsk_writer *writer, uint64_t size);

/* Chooses the cipher, draws a key for the recipients, and goes on as encrypting_begin(). */
bool encrypting_begin_for_recipients(cmsk_writer *writer, OriginatorInfo_t **originator,
                                     RecipientInfos_t *recipients, EncryptedContentInfo_t *info);

#endif
