/* One member of cases.json. */
#ifndef TESTKIT_CORPUS_ENTRY_H
#define TESTKIT_CORPUS_ENTRY_H

#include <jansson.h>

#include "testkit/corpus/catalogue.h"

struct entry {
    struct title title;
    const struct recipe *recipe;
    cmsk_profile profile;
    const struct negative *negative; /* NULL for a valid case */
    const char *twin;                /* the id of the valid case, which may be this one */
    char message[ID_SIZE + 16], content[32];
};

/* The caller owns the result. NULL when out of memory. */
json_t *entry_to_json(const struct entry *entry, uint64_t seed, cmsk_profile corpus_profile);

#endif
