/* CBC decryption across threads: a block needs only its own ciphertext and the one before. */
#ifndef CMSKIT_CRYPTO_PARALLEL_H
#define CMSKIT_CRYPTO_PARALLEL_H

#include "crypto/cipher_method.h"

enum { PARALLEL_MOST_THREADS = 8 };

/* Whether a chain decrypts so slowly that threads pay, and can be copied for them. */
bool chain_is_worth_splitting(const struct chain *chain);

/* As chain_run(), on up to this many threads, the caller's among them. to and from do not overlap. */
void chain_run_split(struct chain *chain, unsigned threads, size_t size, uint8_t *to, const uint8_t *from);

#endif
