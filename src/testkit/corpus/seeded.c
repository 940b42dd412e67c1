#include "testkit/corpus/seeded.h"

#include <inttypes.h>
#include <nettle/version.h>
#include <stdio.h>
#include <string.h>

#include "testkit/corpus/recipe.h"

void sha256_of(const void *bytes, size_t size, uint8_t digest[SHA256_DIGEST_SIZE])
{
    struct sha256_ctx state;

    sha256_init(&state);
    if (size > 0)
        sha256_update(&state, size, bytes);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&state, digest);
#else
    sha256_digest(&state, SHA256_DIGEST_SIZE, digest);
#endif
}

void seeded_init(struct seeded *seeded, uint64_t seed, const char *purpose, const char *name)
{
    static const uint8_t NONCE[CHACHA_NONCE_SIZE] = {0};
    char label[2 * ID_SIZE];
    uint8_t key[SHA256_DIGEST_SIZE];

    snprintf(label, sizeof label, "%" PRIu64 " %s %s", seed, purpose, name);
    sha256_of(label, strlen(label), key);
    chacha_set_key(&seeded->stream, key);
    chacha_set_nonce(&seeded->stream, NONCE);
}

int seeded_random(void *bytes, size_t size, void *seeded)
{
    if (size > 0)
        chacha_crypt(&((struct seeded *)seeded)->stream, size, bytes, memset(bytes, 0, size));
    return 0;
}
