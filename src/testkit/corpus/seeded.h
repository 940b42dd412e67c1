/* Random bytes that anybody can make again. They are no secret, and nothing outside the corpus uses them. */
#ifndef TESTKIT_CORPUS_SEEDED_H
#define TESTKIT_CORPUS_SEEDED_H

#include <cmskit/base.h>
#include <nettle/chacha.h>
#include <nettle/sha2.h>

struct seeded {
    struct chacha_ctx stream;
};

/* Each purpose and name has a stream of its own, so nothing depends on what else is made. */
void seeded_init(struct seeded *seeded, uint64_t seed, const char *purpose, const char *name);

/* A cmsk_random whose context is a struct seeded. */
int seeded_random(void *bytes, size_t size, void *seeded);

void sha256_of(const void *bytes, size_t size, uint8_t digest[SHA256_DIGEST_SIZE]);

#endif
