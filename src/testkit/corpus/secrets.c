#include "testkit/corpus/secrets.h"

#include <string.h>

#include "testkit/corpus/seeded.h"
#include "testkit/corpus/shelf.h"

static size_t key_size(const char *algorithm)
{
    static const struct {
        const char *part;
        size_t size;
    } SIZES[] = {{"des3", 24}, {"des", 8},  {"rc2-40", 5}, {"rc2-64", 8},
                 {"rc2", 16},  {"128", 16}, {"192", 24}};

    for (size_t i = 0; i < COUNT_OF(SIZES); i++)
        if (strstr(algorithm, SIZES[i].part) != NULL)
            return SIZES[i].size;
    return 32;
}

static struct shared_key key_for(uint64_t seed, const char *purpose, const char *algorithm)
{
    struct shared_key key = {.size = key_size(algorithm)};
    struct seeded random;

    seeded_init(&random, seed, purpose, algorithm);
    seeded_random(key.bytes, key.size, &random);
    for (size_t i = 0; strstr(algorithm, "des") != NULL && i < key.size; i++)
        key.bytes[i] ^= (uint8_t)!__builtin_parity(key.bytes[i]);
    return key;
}

struct shared_key secret_key_for(uint64_t seed, const char *cipher)
{
    return key_for(seed, "secret", cipher);
}

struct shared_key kek_for(uint64_t seed, const struct recipient *recipient)
{
    struct shared_key kek = key_for(seed, "kek", recipient->wrap);

    if (recipient->two_key)
        memcpy(kek.bytes + 16, kek.bytes, 8);
    return kek;
}

const char *password_for(const struct recipient *recipient)
{
    static const char *const PASSWORDS[] = {
        [PASSWORD_PLAIN] = "corpus password",
        [PASSWORD_SHORT] = "x",
        [PASSWORD_LONG] =
            ("HMAC hashes a key that is longer than one block of its digest, and this password is such "
             "a key under SHA-1, and under SHA-512 as well"),
        [PASSWORD_UTF8] = u8"Gr\u00fc\u00dfe \u5bc6\u7801 \U0001f511",
    };

    return PASSWORDS[recipient->password];
}
