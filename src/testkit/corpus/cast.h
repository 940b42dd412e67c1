/* The keys and certificates of a corpus. Each is made when it is first needed. */
#ifndef TESTKIT_CORPUS_CAST_H
#define TESTKIT_CORPUS_CAST_H

#include <cmskit/key.h>

#include "testkit/corpus/shelf.h"

enum { MOST_IDENTITIES = 40 };

/* 2025-01-01T12:00:00Z, the time of day throughout a corpus. */
#define CORPUS_TIME INT64_C(1735732800)

struct identity {
    cmsk_key *key;
    cmsk_cert *cert;
    const struct identity *issuer; /* the root's is itself */
};

struct cast {
    uint64_t seed;
    struct shelf *shelf; /* gets keys/NAME.key and keys/NAME.crt */
    struct identity identities[MOST_IDENTITIES];
};

/* The cast owns the result. NULL on failure. */
const struct identity *cast_get(struct cast *cast, const char *name, cmsk_error *error);

/* Appends a CRL of the root's, which revokes the certificates in a bag (NULL: none). */
bool cast_revoke(struct cast *cast, const cmsk_bag *revoked, cmsk_buffer *der, cmsk_error *error);
void cast_free(struct cast *cast);

#endif
