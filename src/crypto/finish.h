/* Every call that takes a digest out of Nettle: version 4 drops their length argument. */
#ifndef CMSKIT_CRYPTO_FINISH_H
#define CMSKIT_CRYPTO_FINISH_H

#include <nettle/hmac.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha1.h>
#include <nettle/sha2.h>
#include <nettle/sha3.h>

/* Room for the state of any digest in the table. */
union hash_state {
    struct md5_ctx md5;
    struct sha1_ctx sha1;
    struct sha256_ctx sha256;
    struct sha512_ctx sha512;
    struct sha3_224_ctx sha3_224;
    struct sha3_256_ctx sha3_256;
    struct sha3_384_ctx sha3_384;
    struct sha3_512_ctx sha3_512;
};

/* Each writes the whole digest, and leaves the state ready for another message. */
static inline void finish_hash(const struct nettle_hash *hash, void *state, uint8_t *digest)
{
    hash->digest(state, hash->digest_size, digest);
}

static inline void finish_hmac(const struct nettle_hash *hash, const void *outer, const void *inner,
                               void *state, uint8_t *digest)
{
    hmac_digest(outer, inner, state, hash, hash->digest_size, digest);
}

/* The next message needs a nonce of its own. */
static inline void finish_aead(const struct nettle_aead *aead, void *state, uint8_t *digest)
{
    aead->digest(state, aead->digest_size, digest);
}

#endif
