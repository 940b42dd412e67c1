/* From a recipe to a message, through the ordinary writer. */
#ifndef TESTKIT_CORPUS_COOK_H
#define TESTKIT_CORPUS_COOK_H

#include "testkit/corpus/cast.h"
#include "testkit/corpus/recipe.h"
#include "testkit/corpus/seeded.h"

struct cooking {
    struct cast *cast;
    cmsk_profile profile;
    struct seeded random;
    const cmsk_buffer *content;
    const char *rule;            /* to break, or NULL */
    const struct recipe *faulty; /* the layer to break it in */
    cmsk_error *error;
};

/* The caller frees the message. */
bool cook(struct cooking *cooking, const struct recipe *recipe, cmsk_buffer *message);

#endif
