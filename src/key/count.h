/* The reference count of a handle that threads share. It is the handle's first member. */
#ifndef CMSKIT_KEY_COUNT_H
#define CMSKIT_KEY_COUNT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Takes NULL. Returns the handle. */
static inline void *count_retain(const void *handle)
{
    if (handle != NULL)
        atomic_fetch_add_explicit((atomic_size_t *)handle, 1, memory_order_relaxed);
    return (void *)handle;
}

/* Takes NULL. Returns whether that was the last reference. */
static inline bool count_release(void *handle)
{
    return handle != NULL && atomic_fetch_sub_explicit((atomic_size_t *)handle, 1, memory_order_acq_rel) == 1;
}

#endif
