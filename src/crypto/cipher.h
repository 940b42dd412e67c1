/* Content encryption as a stream: CBC with the padding of RFC 5652 6.3, and GCM. */
#ifndef CMSKIT_CRYPTO_CIPHER_H
#define CMSKIT_CRYPTO_CIPHER_H

#include "base/spool.h"
#include "crypto/digest.h"
#include "crypto/secret.h"

/* The row for a received identifier. For RC2 it is the nearest that is no stronger, or else rc2-40. */
const struct algorithm *cipher_by_identifier(const cmsk_algorithms *extra,
                                             const AlgorithmIdentifier_t *identifier, cmsk_error *error);

/* AES with a key of this size, in GCM or CBC; AES-256 for any other size. */
const struct algorithm *cipher_default(size_t key_size, bool authenticated);
struct key_shape cipher_key_shape(const struct algorithm *algorithm);
bool cipher_is_authenticated(const struct algorithm *algorithm);

struct cipher;

/* Draws the IV or nonce, and fills in an empty identifier. A key of the wrong size is CMSK_ERR_USAGE. */
struct cipher *cipher_new_encrypting(const struct algorithm *algorithm, struct span key,
                                     struct random *random, AlgorithmIdentifier_t *identifier,
                                     cmsk_error *error);

/* Unusable parameters are CMSK_ERR_MALFORMED; a key of the wrong size is CMSK_ERR_CHECK. */
struct cipher *cipher_new_decrypting(const struct algorithm *algorithm, struct span key,
                                     const AlgorithmIdentifier_t *identifier, cmsk_error *error);
void cipher_free(struct cipher **cipher);

/* Before the first byte: lets a slow cipher decrypt on this many threads. Without memory for it, it does not.
 */
void cipher_use_threads(struct cipher *cipher, unsigned threads);

/* The size of the ciphertext for this much content. */
uint64_t cipher_output_size(const struct cipher *cipher, uint64_t size);

/* Takes pieces of any size, and passes on what is ready. If consume fails, error is left alone. */
bool cipher_update(struct cipher *cipher, struct span bytes, consumer *consume, void *context,
                   cmsk_error *error);

enum cipher_ending {
    CIPHER_DONE,
    CIPHER_STOPPED,       /* consume failed */
    CIPHER_PARTIAL_BLOCK, /* CBC ciphertext that is empty, or not whole blocks */
    CIPHER_BAD_PADDING    /* found in constant time */
};

/* Adds or removes the padding, and passes on the rest. */
enum cipher_ending cipher_finish(struct cipher *cipher, consumer *consume, void *context);

/* For test messages: has cipher_finish() write padding that is wrong, but of the right size. */
void cipher_spoil_padding(struct cipher *cipher);

/* The size of an authenticated cipher's tag, as its parameters state it. */
size_t cipher_tag_size(const struct cipher *cipher);

/* The tag, once, after cipher_finish(). The associated data comes last, as it does in a message. */
void cipher_tag(struct cipher *cipher, struct span associated, struct digest_value *tag);

#endif
