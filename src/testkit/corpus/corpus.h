/* Making a corpus of test messages: what the command sees. */
#ifndef TESTKIT_CORPUS_CORPUS_H
#define TESTKIT_CORPUS_CORPUS_H

#include "testkit/corpus/shelf.h"

struct corpus_plan {
    uint64_t seed;
    cmsk_profile profile;
    const char *const *only; /* patterns, of which an id must match one; with none, every case is made */
    size_t only_count;
    bool with_advice;       /* break warnings and notices too, for the tests of those rules */
    void (*progress)(void); /* called after each case, unless NULL */
};

/* Puts every file of the corpus on an empty shelf, which the caller frees whatever the result. */
bool corpus_make(const struct corpus_plan *plan, struct shelf *shelf, cmsk_error *error);

/*
 * Writes the files into a folder, in place of an earlier corpus. It touches no other file, and fails before
 * it has changed anything if one is in the way. Only a whole corpus has a cases.json.
 */
bool corpus_store(const struct shelf *shelf, const char *name, cmsk_error *error);

#endif
