#include "crypto/public/entropy.h"

#include "crypto/digest.h"

bool entropy_init(struct entropy *entropy, struct random *random, struct span secret, struct span input,
                  cmsk_error *error)
{
    static const uint8_t nonce[CHACHA_NONCE_SIZE] = {0};
    uint8_t fresh[CHACHA_KEY_SIZE] = {0};
    struct digest_value seed;
    struct digest *digest = digest_new(&ALGORITHM_SHA256, error);
    const bool ok = digest != NULL && (random == NULL || random_bytes(random, fresh, sizeof fresh, error));

    if (ok) {
        digest_update(digest, span_of(fresh, sizeof fresh));
        digest_update(digest, secret);
        digest_update(digest, input);
        digest_finish(digest, &seed);
        chacha_set_key(&entropy->stream, seed.bytes);
        chacha_set_nonce(&entropy->stream, nonce);
    }
    digest_free(&digest);
    cmsk_wipe(fresh, sizeof fresh);
    cmsk_wipe(&seed, sizeof seed);
    return ok;
}

void entropy_draw(void *entropy, size_t size, uint8_t *bytes)
{
    if (size == 0)
        return;
    memset(bytes, 0, size);
    chacha_crypt(&((struct entropy *)entropy)->stream, size, bytes, bytes);
}

int entropy_fill(void *bytes, size_t size, void *entropy)
{
    entropy_draw(entropy, size, bytes);
    return 0;
}
