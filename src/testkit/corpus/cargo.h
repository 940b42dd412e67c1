/* The certificates and revocation information that a recipe asks for. */
#ifndef TESTKIT_CORPUS_CARGO_H
#define TESTKIT_CORPUS_CARGO_H

#include "testkit/corpus/cast.h"
#include "testkit/corpus/recipe.h"

bool cargo_load(struct cast *cast, const struct recipe *recipe, cmsk_bag *bag, cmsk_error *error);

#endif
