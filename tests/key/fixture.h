/* The files of vectors/keys, and keys and certificates that are made to order. */
#ifndef CMSKIT_TESTS_KEY_FIXTURE_H
#define CMSKIT_TESTS_KEY_FIXTURE_H

#include "key/bag.h"
#include "key/exchange.h"
#include "key/signing.h"
#include "support/test.h"

/* Every result lives until the program ends or, for a span, until the test does. */
struct span vector(const char *name, const char *suffix);
const cmsk_key *key_named(const char *name);
const cmsk_cert *cert_named(const char *name);
const struct limits *default_limits(void);

/* A repeatable source. */
struct random *seeded(void);
int failing_random(void *bytes, size_t size, void *unused);

/* The index-th block of a PEM file; empty past the last. */
struct span pem_der(struct span file, size_t index);
struct span joined(struct span first, struct span second);

/* A copy in which the first match of one string of hex is replaced by another of the same size. */
struct span patched(struct span bytes, const char *from, const char *to);

/* Copies and frees. */
struct span taken(struct buffer *buffer);

/* A certificate with this key, whose signature is void. parameters may be empty. */
const cmsk_cert *cert_with_key(const char *oid, struct span parameters, struct span value);

/* DER of an INTEGER, and of a SEQUENCE of them. */
struct span integer_der(const mpz_t number);
struct span sequence_der(const mpz_srcptr *numbers, size_t count);

struct pair {
    const cmsk_key *key;
    const cmsk_cert *cert;
};

/* A seeded keygen with a fixed validity; and its result, for which it is freed. */
cmsk_keygen *keygen_for(const char *type, const char *name);
struct pair finished(cmsk_keygen *keygen);

#endif
