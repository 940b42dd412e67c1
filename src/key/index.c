#include "key/index.h"

#include <search.h>
#include <stdlib.h>

struct slot {
    struct index_key key;
    struct list values;
};

static int compare(const void *left, const void *right)
{
    const struct index_key *a = left, *b = right;
    int order = (a->space > b->space) - (a->space < b->space);

    if (order == 0)
        order = span_compare(a->first, b->first);
    return order != 0 ? order : span_compare(a->second, b->second);
}

static struct slot *find_slot(const struct index *index, const struct index_key *key)
{
    struct slot *const *node = tfind(key, &index->root, compare);

    return node != NULL ? *node : NULL;
}

bool index_add(struct index *index, struct index_key key, const void *value)
{
    struct slot *slot = find_slot(index, &key);

    if (slot == NULL) {
        slot = list_add_new(&index->slots, sizeof *slot);
        if (slot == NULL)
            return false;
        slot->key = key;
        if (tsearch(slot, &index->root, compare) == NULL)
            return false;
    }
    return list_add(&slot->values, (void *)value);
}

const void *index_find(const struct index *index, struct index_key key, size_t position)
{
    const struct slot *slot = find_slot(index, &key);

    return slot != NULL && position < slot->values.count ? slot->values.items[position] : NULL;
}

void index_free(struct index *index)
{
    for (size_t i = 0; i < index->slots.count; i++) {
        struct slot *slot = index->slots.items[i];

        tdelete(slot, &index->root, compare);
        list_free(&slot->values, NULL);
    }
    list_free(&index->slots, free);
}
