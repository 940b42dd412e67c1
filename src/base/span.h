/* Borrowed bytes. */
#ifndef CMSKIT_BASE_SPAN_H
#define CMSKIT_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

struct span {
    const uint8_t *data;
    size_t size;
};

#define SPAN_EMPTY ((struct span){NULL, 0})

static inline struct span span_of(const void *data, size_t size)
{
    return (struct span){data, size};
}

/* Takes up to size bytes off the front of a cursor. */
static inline struct span span_take(struct span *cursor, uint64_t size)
{
    const struct span front = {cursor->data, size < cursor->size ? (size_t)size : cursor->size};

    if (front.size > 0) {
        cursor->data += front.size;
        cursor->size -= front.size;
    }
    return front;
}

/* All but the first count bytes. */
static inline struct span span_after(struct span whole, uint64_t count)
{
    span_take(&whole, count);
    return whole;
}

static inline bool span_equals(struct span a, struct span b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

/* Orders as memcmp does, a prefix first. */
static inline int span_compare(struct span a, struct span b)
{
    const size_t common = a.size < b.size ? a.size : b.size;
    const int order = common == 0 ? 0 : memcmp(a.data, b.data, common);

    return order != 0 ? order : (a.size > b.size) - (a.size < b.size);
}

/* The time taken depends on the sizes alone. */
bool span_equals_constant_time(struct span a, struct span b);

#endif
