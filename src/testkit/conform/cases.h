/* The cases of a corpus, from its cases.json. */
#ifndef TESTKIT_CONFORM_CASES_H
#define TESTKIT_CONFORM_CASES_H

#include <cmskit/base.h>
#include <jansson.h>

enum expectation { EXPECT_ACCEPT, EXPECT_REJECT, EXPECT_EITHER };

/* The strings live in `fields`. An absent one is empty. */
struct trial {
    json_t *fields; /* as an adapter gets them, with absolute paths */
    const char *id, *description, *op, *rule, *source, *section;
    const char *content; /* the file that an adapter's output must equal */
    bool has_output;     /* false for a detached or `inspect` case */
    enum expectation expected;
    const struct trial *twin; /* the valid case that a negative one was made from, or NULL */
    bool in_shard;            /* graded and reported */
    bool is_needed;           /* run: in the shard, or the twin of a case that is */
};

struct trials {
    json_t *json;
    struct trial *items;
    size_t count;
};

/* The caller frees the trials whatever the result. */
bool trials_load(struct trials *trials, const char *folder, cmsk_error *error);

/* Deals the cases out in turn, and keeps one hand. Returns how many have to be run. */
size_t trials_select(struct trials *trials, size_t shard, size_t shard_count);
void trials_free(struct trials *trials);

const char *expectation_name(enum expectation expectation);

#endif
