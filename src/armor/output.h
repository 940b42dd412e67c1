/* Where the binary message goes, and the first fault on the way there. */
#ifndef CMSKIT_ARMOR_OUTPUT_H
#define CMSKIT_ARMOR_OUTPUT_H

#include <cmskit/reader.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/span.h"

struct output {
    cmsk_reader *reader; /* or else the sink */
    cmsk_sink *sink;
    void *context;
    const struct limits *limits;
    cmsk_error error;
    bool reader_refused; /* error has only the status: the reader keeps the reason */
    bool gave_content;   /* the signed part of multipart/signed */
};

/* A consumer whose context is the output. */
bool output_write(void *output, struct span bytes);

/* Records that the text around the message is malformed, and returns false. */
bool output_refuse(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
