/* The files of keys, certificates and CRLs that options name. */
#ifndef CMSKIT_CLI_KEYRING_H
#define CMSKIT_CLI_KEYRING_H

#include <cmskit/key.h>

#include "cli/options.h"
#include "cli/secret.h"

/* Start from {.args = args}. --key-password is read when the first file needs it. */
struct keyring {
    const struct args *args;
    struct secrets passwords;
};

void keyring_free(struct keyring *keyring);

/* Gathers the files of an option in *bag, which is made if it is NULL and the option was given. */
bool keyring_bag(struct keyring *keyring, enum option_id id, cmsk_bag **bag, cmsk_error *error);

/* The certificate in the index-th file of an option; of a chain, its end. The caller frees it. */
bool keyring_cert(struct keyring *keyring, enum option_id id, size_t index, cmsk_cert **cert,
                  cmsk_error *error);

struct identity {
    cmsk_key *key;
    cmsk_cert *cert;  /* NULL only where none was needed */
    cmsk_bag *others; /* the other certificates of its files: its chain */
};

/* Start from {0}. */
struct identities {
    struct identity *items;
    size_t count;
};

/* Pairs the files of two options in order. A file that holds key and certificate may stand alone. */
bool keyring_identities(struct keyring *keyring, enum option_id cert_option, enum option_id key_option,
                        bool needs_cert, struct identities *identities, cmsk_error *error);
void identities_free(struct identities *identities);

#endif
