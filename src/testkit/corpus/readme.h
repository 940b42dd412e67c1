/* The page with which a corpus explains itself. */
#ifndef TESTKIT_CORPUS_README_H
#define TESTKIT_CORPUS_README_H

#include "testkit/corpus/corpus.h"

bool readme_put(const struct corpus_plan *plan, struct shelf *shelf, cmsk_error *error);

#endif
