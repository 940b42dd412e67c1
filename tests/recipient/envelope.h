/* Making, altering and opening messages, for the tests of recipients. */
#ifndef CMSKIT_TESTS_ENVELOPE_H
#define CMSKIT_TESTS_ENVELOPE_H

#include <cmskit/cmskit.h>

#include "codec/oid.h"
#include "codec/value.h"
#include "support/test.h"

#define KEK_16 "000102030405060708090a0b0c0d0e0f"
#define KEK_24 KEK_16 "1011121314151617"
#define KEK_32 KEK_24 "18191a1b1c1d1e1f"

struct party {
    cmsk_key *key;
    cmsk_cert *cert;
};

/* A key from vectors/keys, or a new one. Each lives until the program ends. */
const struct party *party(const char *name);
const struct party *new_party(const char *type, unsigned bits, unsigned usage);

/* A writer with repeatable randomness. The algorithm may be NULL for the default. */
cmsk_writer *enveloping(const char *cipher);
cmsk_writer *authenticating(const char *mac);

cmsk_recipient *to(cmsk_writer *writer, const char *name);
cmsk_recipient *to_from(cmsk_writer *writer, const char *name, const char *originator);
cmsk_recipient *to_kek(cmsk_writer *writer, const char *hex, const char *id);

/* With few iterations, for speed. */
cmsk_recipient *to_password(cmsk_writer *writer, const char *password);

/* Each frees the writer. The message lives until the test ends. */
struct span written(cmsk_writer *writer);
const cmsk_error *refusal(cmsk_writer *writer);

/* The EnvelopedData of a message, valid until the next call, and the message that it has become. */
EnvelopedData_t *unpacked(struct span message);
struct span repacked(const EnvelopedData_t *data);
RecipientInfo_t *info_at(const EnvelopedData_t *data, int index);

/* Adds copies of the first recipient. With distinct, a ktri's copies name other serial numbers. */
void multiply(EnvelopedData_t *data, int copies, bool distinct);

/* What a reader is given. Anything may be left out. */
struct given {
    const struct party *key;
    bool with_cert;
    const struct party *other_cert;
    const char *password, *second_password, *kek, *kek_id;
    cmsk_limit limit;
    uint64_t most; /* of limit, unless it is 0 */
    bool lint;
};

struct outcome {
    cmsk_error error; /* if it is CMSK_OK outside lint, the content was right too */
    char errors[512]; /* the ids of the findings of severity error, with a space after each */
    char findings[1024];
    char recipient[512];
};

#define OPEN(message, ...) open_with(message, (struct given){__VA_ARGS__})
const struct outcome *open_with(struct span message, struct given given);

/* That a message opens, and breaks no rule. */
#define CHECK_OPENS(message, ...)                                  \
    do {                                                           \
        const struct outcome *opened = OPEN(message, __VA_ARGS__); \
        CHECK_NO_ERROR(&opened->error);                            \
        CHECK_TEXT(opened->errors, "");                            \
    } while (0)

#endif
