/* Small valid messages of every type, for the properties that hold of them all. */
#ifndef CMSKIT_TESTS_SPECIMEN_H
#define CMSKIT_TESTS_SPECIMEN_H

#include <cmskit/cmskit.h>

#include "support/test.h"

/* Several blocks of any cipher, and a part of one. */
#define SPECIMEN_CONTENT test_text("Forty-one octets of content, in one line.")

struct specimen {
    const char *name;
    const char *party;  /* a test key, "kek", "password" or "secret"; NULL if there is none */
    const char *cipher; /* NULL for the default */
    const struct specimen *inner;
    cmsk_type type;
    unsigned flags;
    unsigned options; /* the flags of the signer or the recipient */
    bool flipped;     /* it has a signature, MAC or tag, and is short enough to have each bit changed */
};

/* NULL past the last. */
const struct specimen *specimen_at(size_t index);

/* How bytes are fed: in pieces of 0 to `most` bytes that the seed picks, or with most 0 all at once. */
struct cutting {
    size_t most;
    uint64_t seed;
};

#define UNCUT ((struct cutting){0})

/* The same arguments give the same message, which lives until the test ends. */
struct span specimen_write(const struct specimen *specimen, unsigned flags, struct cutting cutting);

struct verdict {
    cmsk_error error;
    size_t findings;
    size_t content_size;
    bool is_content; /* the sink got SPECIMEN_CONTENT */
};

struct verdict specimen_open(const struct specimen *specimen, struct span message, struct cutting cutting);

size_t random_below(uint64_t *seed, size_t bound);

#endif
