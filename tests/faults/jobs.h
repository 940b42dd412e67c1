/* Writing and reading as jobs for inject.h, and the keys that they use. */
#ifndef CMSKIT_TESTS_FAULTS_JOBS_H
#define CMSKIT_TESTS_FAULTS_JOBS_H

#include <cmskit/pki.h>

#include "faults/inject.h"

#define NOW INT64_C(1700000000)

/* The keys are short, since each is used thousands of times. They live until the program ends. */
struct party {
    cmsk_key *key;
    cmsk_cert *cert;
};

extern struct parties {
    struct party ca, rsa, dsa, heir /* of its parameters */, dh, dh2, p256, p256b, ed25519;
    cmsk_bag *anchors, *all; /* the second has every certificate, and a CRL that revokes p256b */
} parties;

void make_parties(void);

struct writing {
    cmsk_type type;
    void (*set_up)(cmsk_writer *writer); /* may be NULL */
    unsigned flags;
    struct span content;
    struct span from; /* a message to write again, in place of a type */
};

struct reading {
    cmsk_mode mode;
    void (*set_up)(cmsk_reader *reader); /* may be NULL */
    unsigned flags;
    struct span message, detached;
    cmsk_format format; /* for CMSK_MODE_INSPECT */
    bool is_sound;      /* so that no fault may make a verdict CMSK_BAD */
};

/* The output is the message; the content; or under lint and inspect what they say. */
job write_job, read_job;

#endif
