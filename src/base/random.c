#include "base/random.h"

#include <unistd.h>

#include "base/error.h"

static int system_random(void *bytes, size_t size, void *unused)
{
    enum { MOST_AT_ONCE = 256 };

    (void)unused;
    for (size_t at = 0; at < size; at += MOST_AT_ONCE)
        if (getentropy((uint8_t *)bytes + at, size - at < MOST_AT_ONCE ? size - at : MOST_AT_ONCE) != 0)
            return -1;
    return 0;
}

void random_for_nettle(void *random, size_t size, uint8_t *bytes)
{
    struct random *source = random;
    cmsk_random *fill = source->fill != NULL ? source->fill : system_random;

    if (!source->failed && size > 0)
        source->failed = fill(bytes, size, source->context) != 0;
    for (size_t i = 0; source->failed && i < size; i++) {
        source->fallback = source->fallback * 6364136223846793005U + 1;
        bytes[i] = (uint8_t)(source->fallback >> 56);
    }
}

bool random_held(const struct random *random, cmsk_error *error)
{
    return !random->failed || fail(error, CMSK_ERR_IO, "the random source failed");
}

bool random_bytes(struct random *random, uint8_t *bytes, size_t size, cmsk_error *error)
{
    random_for_nettle(random, size, bytes);
    return random_held(random, error);
}
