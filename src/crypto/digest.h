/* Message digests. */
#ifndef CMSKIT_CRYPTO_DIGEST_H
#define CMSKIT_CRYPTO_DIGEST_H

#include "crypto/algorithm.h"

struct nettle_hash;

enum { DIGEST_MAX_SIZE = 64 };

/* A digest or a MAC. */
struct digest_value {
    uint8_t bytes[DIGEST_MAX_SIZE];
    size_t size;
};

static inline struct span digest_span(const struct digest_value *value)
{
    return span_of(value->bytes, value->size);
}

size_t digest_size(const struct algorithm *algorithm);

/* Nettle's descriptor; NULL for a program's own digest. */
const struct nettle_hash *digest_nettle(const struct algorithm *algorithm);

struct digest;

struct digest *digest_new(const struct algorithm *algorithm, cmsk_error *error);
void digest_update(struct digest *digest, struct span bytes);
void digest_finish(struct digest *digest, struct digest_value *value);
void digest_free(struct digest **digest);

bool digest_of(const struct algorithm *algorithm, struct span bytes, struct digest_value *value,
               cmsk_error *error);

#endif
