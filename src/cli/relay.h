/* A thread that reads a file ahead of the cryptography, or writes one behind it. */
#ifndef CMSKIT_CLI_RELAY_H
#define CMSKIT_CLI_RELAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Below this many bytes a thread costs more than it saves. */
enum { RELAY_WORTH = 2 * 1024 * 1024 };

struct relay;

/* For regular files, on which no call waits for ever. NULL where no thread can be had: go on without. */
struct relay *relay_start_reading(int file);
struct relay *relay_start_writing(int file);

/* Stops the thread, and wipes what passed through. Bytes that relay_flush() has not seen may be lost. */
void relay_free(struct relay **handle);

/* Each of these returns false, with errno set, once the thread has failed. */

/* Lends the next piece until the next call. A size of 0 is the end. */
bool relay_read(struct relay *relay, const void **bytes, size_t *size);
bool relay_write(struct relay *relay, const void *bytes, size_t size);
bool relay_flush(struct relay *relay);

#endif
