/* Symmetric keys. */
#ifndef CMSKIT_CRYPTO_SECRET_H
#define CMSKIT_CRYPTO_SECRET_H

#include "base/random.h"
#include "crypto/algorithm.h"

enum { SECRET_MAX_SIZE = 256 };

/* A key on the stack or in a handle. Its owner wipes it. */
struct secret {
    uint8_t bytes[SECRET_MAX_SIZE];
    size_t size;
};

static inline struct span secret_span(const struct secret *secret)
{
    return span_of(secret->bytes, secret->size);
}

static inline void secret_wipe(struct secret *secret)
{
    cmsk_wipe(secret, sizeof *secret);
}

/* The keys that a cipher or a MAC takes. */
struct key_shape {
    const struct algorithm *algorithm;
    size_t size; /* of a new key */
    size_t least, most;
    bool odd_parity;
};

/* Keys with parity come in units of 8 octets. */
bool key_shape_takes(const struct key_shape *shape, size_t size);

bool secret_generate(const struct key_shape *shape, struct random *random, struct secret *secret,
                     cmsk_error *error);

/* The odd parity of DES keys, in constant time. */
void secret_set_parity(uint8_t *key, size_t size);
bool secret_has_parity(struct span key);

#endif
