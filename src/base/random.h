/* Randomness: the system's, or the caller's. */
#ifndef CMSKIT_BASE_RANDOM_H
#define CMSKIT_BASE_RANDOM_H

#include <cmskit/base.h>

/* {0} is the system's source. */
struct random {
    cmsk_random *fill;
    void *context;
    bool failed;
    uint64_t fallback;
};

bool random_bytes(struct random *random, uint8_t *bytes, size_t size, cmsk_error *error);

/*
 * A nettle_random_func over a struct random. Nettle cannot be told of a failure and would loop on
 * constant bytes, so it then gets varying ones: call random_held() afterwards, and drop the result if not.
 */
void random_for_nettle(void *random, size_t size, uint8_t *bytes);
bool random_held(const struct random *random, cmsk_error *error);

#endif
