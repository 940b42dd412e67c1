/* Values by borrowed keys. It is a balanced tree, so that no choice of keys can make it slow. */
#ifndef CMSKIT_KEY_INDEX_H
#define CMSKIT_KEY_INDEX_H

#include "base/buffer.h"

struct index_key {
    int space; /* keeps unrelated keys apart */
    struct span first, second;
};

/* Start from {0}. */
struct index {
    void *root;
    struct list slots;
};

bool index_add(struct index *index, struct index_key key, const void *value);

/* The values under one key, in the order in which they were added; NULL past the last. */
const void *index_find(const struct index *index, struct index_key key, size_t position);

/* The bytes of the keys must still be there. */
void index_free(struct index *index);

#endif
