/* The shared keys and the passwords of a corpus. */
#ifndef TESTKIT_CORPUS_SECRETS_H
#define TESTKIT_CORPUS_SECRETS_H

#include "testkit/corpus/recipe.h"

struct shared_key {
    uint8_t bytes[32];
    size_t size;
};

struct shared_key secret_key_for(uint64_t seed, const char *cipher);

/* The identifier of a KEK is the name of its wrap. */
struct shared_key kek_for(uint64_t seed, const struct recipient *recipient);
const char *password_for(const struct recipient *recipient);

#endif
