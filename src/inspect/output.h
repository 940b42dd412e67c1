/* Text on its way to the caller's sink. The first failure sticks, and later text is dropped. */
#ifndef CMSKIT_INSPECT_OUTPUT_H
#define CMSKIT_INSPECT_OUTPUT_H

#include "base/error.h"
#include "base/span.h"

struct output {
    cmsk_sink *sink;
    void *context;
    cmsk_error error;
    size_t size;
    char text[4096];
};

static inline bool output_failed(const struct output *output)
{
    return output->error.status != CMSK_OK;
}

void output_fail_memory(struct output *output);
void output_flush(struct output *output);

void put(struct output *output, const char *text);
void put_span(struct output *output, struct span text);
void put_spaces(struct output *output, size_t count);
void put_hex(struct output *output, struct span bytes);

/* For short results: names and numbers. */
void put_format(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
