/* The files of a corpus, in memory. */
#ifndef TESTKIT_CORPUS_SHELF_H
#define TESTKIT_CORPUS_SHELF_H

#include <cmskit/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define CASES_FILE "cases.json"

struct shelf_file {
    char *path; /* within the corpus */
    cmsk_buffer bytes;
};

/* Start from {0}. */
struct shelf {
    struct shelf_file *files;
    size_t count, capacity;
};

/* Copies both. A path that is already there keeps its bytes. */
bool shelf_put(struct shelf *shelf, const char *path, const void *bytes, size_t size, cmsk_error *error);

/* NULL if there is no such file. The result holds until the next shelf_put(). */
const cmsk_buffer *shelf_find(const struct shelf *shelf, const char *path);
void shelf_free(struct shelf *shelf);

#endif
