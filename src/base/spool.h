/* Bytes that are held back: in memory while they are few, then in a private file without a name. */
#ifndef CMSKIT_BASE_SPOOL_H
#define CMSKIT_BASE_SPOOL_H

#include "base/buffer.h"

enum { SPOOL_MEMORY = 256 * 1024 };

/* Start from {0}. */
struct spool {
    struct buffer memory; /* everything, or once there is a file, what has not reached it yet */
    uint64_t size;
    bool on_disk;
    int file;
    void *mapping;
};

bool spool_append(struct spool *spool, struct span bytes, cmsk_error *error);

/* Copies from offset on, and sets *size to the count: at most its old value, and 0 at the end. */
bool spool_read(struct spool *spool, uint64_t offset, uint8_t *bytes, size_t *size, cmsk_error *error);

/* Takes a piece of a stream. On failure it has filled in an error that its context knows. */
typedef bool consumer(void *context, struct span bytes);

bool spool_replay(struct spool *spool, consumer *consume, void *context, cmsk_error *error);

/* All the bytes at once, for a primitive that cannot stream. Nothing may be appended afterwards. */
bool spool_map(struct spool *spool, struct span *bytes, cmsk_error *error);
void spool_free(struct spool *spool);

#endif
