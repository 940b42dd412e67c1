/* Writing a result: to a file whole or not at all, or to a stream. */
#ifndef CMSKIT_CLI_OUTPUT_H
#define CMSKIT_CLI_OUTPUT_H

#include <cmskit/base.h>

#include "cli/draft.h"

enum output_kind {
    OUTPUT_TEXT,    /* made by cmskit, and safe to show */
    OUTPUT_CONTENT, /* from a message: a terminal gets it escaped, unless it is binary */
    OUTPUT_BINARY   /* refused on a terminal */
};

/* Start from {0}, and do not move it while it is open. */
struct output {
    const char *name; /* for messages; NULL while closed */
    enum output_kind kind;
    int file;
    bool is_draft;    /* a regular file, which nobody sees before output_commit() */
    bool is_standard; /* standard output */
    bool is_terminal;
    bool is_private; /* set by the caller before output_commit(), for mode 0600 */
    uint64_t written;
    struct draft draft;
    struct relay *relay; /* takes over the writing once a draft proves to be large */
    uint8_t *waiting;
    size_t waiting_size;
    size_t used;      /* the most that ever waited */
    cmsk_error error; /* why output_write() failed */
};

/* NULL and "-" are standard output. The path is borrowed. */
bool output_open(struct output *output, const char *path, enum output_kind kind, cmsk_error *error);

/* Throws away what has not been committed. */
void output_close(struct output *output);

/* A cmsk_sink whose context is the output. Small writes wait, so an early failure shows nothing. */
int output_write(const void *bytes, size_t size, void *context);
bool output_flush(struct output *output, cmsk_error *error);

/* Writes one PEM block. */
bool output_pem(struct output *output, const char *label, const void *der, size_t size, cmsk_error *error);

/* Starts again from nothing. False if bytes have already left. */
bool output_restart(struct output *output);

/* Puts the file in its place; or all of the files, or none. */
bool output_commit(struct output *output, cmsk_error *error);
bool output_commit_all(struct output *outputs, size_t count, cmsk_error *error);

#endif
