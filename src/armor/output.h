/* Where the binary message goes, and the first fault on the way there. */
#ifndef CMSKIT_ARMOR_OUTPUT_H
#define CMSKIT_ARMOR_OUTPUT_H

#include <cmskit/reader.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/limits.h"

struct layer;

struct output {
    cmsk_reader *reader; /* or else the sink */
    struct layer *layer; /* for a mail inside a message: the reader's layer to feed */
    cmsk_sink *sink;
    void *context;
    const struct limits *limits;
    cmsk_error error;
    bool reader_refused; /* error has only the status: the reader keeps the reason */
    bool gave_content;   /* the signed part of multipart/signed */
    struct buffer head;  /* the first bytes, while they may be those of a time-stamp response */
    bool started;
};

/* A consumer whose context is the output. */
bool output_write(void *output, struct span bytes);

/* Passes on the first bytes if they are still held, as at the end of a short message. */
bool output_release(struct output *output);
void output_free(struct output *output);

/* Records that the text around the message is malformed, and returns false. */
bool output_refuse(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);

/* After the verdict: whether the signature of multipart/signed had no use for the first part. */
bool output_left_signed_part_out(const struct output *output);
void output_refuse_signed_part(struct output *output);

#endif
