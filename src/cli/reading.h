/* What the reading commands share: the options that set up a reader, and one run over an input. */
#ifndef CMSKIT_CLI_READING_H
#define CMSKIT_CLI_READING_H

#include <cmskit/reader.h>

#include "cli/command.h"
#include "cli/keyring.h"
#include "cli/output.h"
#include "cli/source.h"
#include "cli/values.h"

extern const struct option_group CREDENTIAL_OPTIONS, TRUST_OPTIONS;

/* The options, loaded once. Any number of readings can share them, on any threads. */
struct settings {
    const struct args *args;
    cmsk_mode mode;
    unsigned flags;
    uint64_t limits[LIMIT_COUNT];
    struct identities identities;
    struct secrets passwords, keks, secret_key;
    cmsk_bag *bag;
    cmsk_trust *trust;
};

/* Call settings_free() whatever the result. */
bool settings_load(struct settings *settings, const struct args *args, cmsk_mode mode, cmsk_error *error);
void settings_free(struct settings *settings);

/* flags are added to those of the options. */
void settings_apply(const struct settings *settings, cmsk_reader *reader, unsigned flags);

/* Start from {0}, and set the first three fields as wanted. */
struct reading {
    const struct settings *settings;
    struct output *output; /* for the content, or NULL */
    bool shows_progress;
    struct source message, content;
    cmsk_reader *reader; /* the outcome; NULL if it never came to that */
};

/* Opens the message, and the detached content if the options name it. */
bool reading_open(struct reading *reading, const char *path, cmsk_error *error);

/* Reads to the verdict. A file is read a second time, from scratch, if a signer needs that. */
bool reading_run(struct reading *reading, cmsk_error *error);
void reading_free(struct reading *reading);

#endif
