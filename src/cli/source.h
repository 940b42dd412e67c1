/* Reading a file or standard input, in large pieces. */
#ifndef CMSKIT_CLI_SOURCE_H
#define CMSKIT_CLI_SOURCE_H

#include <sys/types.h>

#include <cmskit/base.h>

enum { SOURCE_PIECE = 128 * 1024 };

/* Start from {0}. */
struct source {
    const char *name; /* for messages; NULL while closed */
    int file;
    bool is_regular;
    bool is_terminal;
    bool shows_progress; /* set by the caller: what is read counts for the progress bar */
    off_t start;
    uint64_t size; /* of a regular file, as the system tells it */
    uint64_t done;
    uint8_t *piece;
    size_t capacity;
    struct relay *relay; /* takes over from piece for a large regular file */
    cmsk_error error;    /* why source_next() failed */
};

/* "-" is standard input, which can be opened once. The path is borrowed. */
bool source_open(struct source *source, const char *path, cmsk_error *error);
void source_close(struct source *source);

/* A cmsk_source whose context is the source. */
int source_next(const void **bytes, size_t *size, void *context);

/* Goes back to the start. False for a pipe. */
bool source_rewind(struct source *source);

/* Appends all of a file, which may hold a secret. One that is longer than most is refused. */
bool read_file(const char *path, size_t most, cmsk_buffer *bytes, cmsk_error *error);
bool read_descriptor(int file, const char *name, size_t most, cmsk_buffer *bytes, cmsk_error *error);

/* After a failed read or write. A descriptor that was inherited as non-blocking is waited for. */
bool can_retry(int file, short event);

#endif
