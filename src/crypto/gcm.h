/* AES-GCM (RFC 5084) with the associated data last, as auth-enveloped-data carries it. */
#ifndef CMSKIT_CRYPTO_GCM_H
#define CMSKIT_CRYPTO_GCM_H

#include <nettle/gcm.h>

#include "crypto/cipher_method.h"

/* The counter has 32 bits, and two of its values are not for content. */
#define GCM_MAX_CONTENT_SIZE (((UINT64_C(1) << 32) - 2) * GCM_BLOCK_SIZE)

struct gcm {
    const struct nettle_aead *aead;
    union {
        struct gcm_aes128_ctx aes128;
        struct gcm_aes192_ctx aes192;
        struct gcm_aes256_ctx aes256;
    } state;
    uint8_t hash_key[GCM_BLOCK_SIZE];
    uint64_t size; /* of the content so far */
    size_t tag_size;
};

/* The key has the row's size. The first draws a nonce and fills in an empty identifier. */
bool gcm_start_encrypting(struct gcm *gcm, const struct algorithm *algorithm, struct span key,
                          struct random *random, AlgorithmIdentifier_t *identifier, cmsk_error *error);
bool gcm_start_decrypting(struct gcm *gcm, const struct algorithm *algorithm, struct span key,
                          const AlgorithmIdentifier_t *identifier, cmsk_error *error);

/* All pieces but the last are whole blocks. */
void gcm_run(struct gcm *gcm, bool encrypting, size_t size, uint8_t *to, const uint8_t *from);

/* Writes the whole tag, of which tag_size octets count. It ends the use of gcm. */
void gcm_finish(struct gcm *gcm, struct span associated, uint8_t tag[GCM_DIGEST_SIZE]);

#endif
