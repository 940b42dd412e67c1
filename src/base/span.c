#include "base/span.h"

#include <nettle/memops.h>

#include <cmskit/base.h>

bool span_equals_constant_time(struct span a, struct span b)
{
    return a.size == b.size && memeql_sec(a.data, b.data, a.size);
}

void cmsk_wipe(void *bytes, size_t size)
{
    if (bytes != NULL)
        explicit_bzero(bytes, size);
}
