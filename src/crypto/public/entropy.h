/*
 * The random bytes of one public-key operation, stretched from a seed.
 *
 * Nettle draws as much as the machine's limbs call for, cannot be told of a failure, and loops on a source
 * that is stuck. So the caller's source is asked once, for a fixed amount, and Nettle draws from here.
 */
#ifndef CMSKIT_CRYPTO_PUBLIC_ENTROPY_H
#define CMSKIT_CRYPTO_PUBLIC_ENTROPY_H

#include <nettle/chacha.h>

#include "base/random.h"
#include "base/span.h"

struct entropy {
    struct chacha_ctx stream;
};

/*
 * Seeds from the source, a private key and the input, so that a source that repeats itself never gives two
 * messages one DSA nonce. With random NULL, the bytes depend on the other two alone.
 */
bool entropy_init(struct entropy *entropy, struct random *random, struct span secret, struct span input,
                  cmsk_error *error);

/* A nettle_random_func and a cmsk_random, over a struct entropy. */
void entropy_draw(void *entropy, size_t size, uint8_t *bytes);
int entropy_fill(void *bytes, size_t size, void *entropy);

static inline void entropy_wipe(struct entropy *entropy)
{
    cmsk_wipe(entropy, sizeof *entropy);
}

#endif
