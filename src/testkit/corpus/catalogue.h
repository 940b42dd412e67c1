/* The families of cases, and the calls through which they add them. The first failure sticks. */
#ifndef TESTKIT_CORPUS_CATALOGUE_H
#define TESTKIT_CORPUS_CATALOGUE_H

#include "testkit/corpus/recipe.h"
#include "testkit/corpus/shelf.h"

struct catalogue;

/*
 * REJECT where the RFC tells a receiver to refuse, or where what it must check or give back is gone. EITHER
 * where only the sender is at fault, however wise it would be to refuse.
 */
enum expected { EITHER, REJECT, REJECT_SINCE_3369 };

/* A change to a finished message, or with apply NULL to its detached content. */
struct damage {
    char name[64], phrase[160];
    bool (*apply)(const void *context, cmsk_buffer *message, cmsk_error *error);
    const void *context;
};

struct negative {
    const char *rule;
    enum expected expected;
    const struct recipe *twin;
    const struct recipe
        *instead;                /* where the fault needs another key or algorithm than the twin's; or NULL */
    cmsk_profile profile;        /* the only one under which the twin has a place for the fault; or 0 */
    bool is_inner;               /* the fault goes into the innermost layer */
    bool changes_content;        /* the fault gives the signed-data other content */
    const struct damage *damage; /* NULL: the writer breaks the rule */
};

/* A recipe that is added twice makes one case. */
void add_valid(struct catalogue *catalogue, const struct recipe *recipe);
void add_all_valid(struct catalogue *catalogue, const struct recipe *const *recipes, size_t count);

/* Adds the twin too. */
void add_negative(struct catalogue *catalogue, const struct negative *negative);

void add_signed(struct catalogue *catalogue);
void add_addressed(struct catalogue *catalogue);
void add_general(struct catalogue *catalogue);
void add_violations(struct catalogue *catalogue);
void add_damaged(struct catalogue *catalogue);

#endif
