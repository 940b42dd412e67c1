/* Owned bytes and growing arrays. */
#ifndef CMSKIT_BASE_BUFFER_H
#define CMSKIT_BASE_BUFFER_H

#include <cmskit/base.h>

#include "base/span.h"

/* A builder whose first failure sticks, so that callers check `failed` once. Start from {0}. */
struct buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
    bool secret; /* wipe every copy that growing or freeing leaves behind */
    bool failed;
};

#define BUFFER_SECRET ((struct buffer){.secret = true})

/* Makes room for size more bytes and returns them, or NULL. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size);
bool buffer_insert(struct buffer *buffer, size_t at, struct span bytes);

static inline bool buffer_append(struct buffer *buffer, struct span bytes)
{
    if (buffer->failed || buffer->data == NULL || bytes.size == 0 ||
        bytes.size > buffer->capacity - buffer->size)
        return buffer_insert(buffer, buffer->size, bytes);
    memcpy(buffer->data + buffer->size, bytes.data, bytes.size);
    buffer->size += bytes.size;
    return true;
}

static inline bool buffer_append_byte(struct buffer *buffer, uint8_t byte)
{
    return buffer_append(buffer, span_of(&byte, 1));
}

/* A cmsk_sink whose context is a struct buffer. */
int buffer_sink(const void *bytes, size_t size, void *buffer);
void buffer_free(struct buffer *buffer);

static inline struct span buffer_span(const struct buffer *buffer)
{
    return span_of(buffer->data, buffer->size);
}

/* Owned pointers in the order in which they were added. Start from {0}. */
struct list {
    void **items;
    size_t count;
    size_t capacity;
};

bool list_add(struct list *list, void *item);

/* Adds a zeroed item of the given size and returns it, or NULL. */
void *list_add_new(struct list *list, size_t size);

/* Calls release, unless it is NULL, on each item. */
void list_free(struct list *list, void (*release)(void *item));

#endif
