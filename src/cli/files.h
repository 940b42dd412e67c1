/* The files that operands name, with each directory searched to its depths. */
#ifndef CMSKIT_CLI_FILES_H
#define CMSKIT_CLI_FILES_H

#include <cmskit/base.h>

/* Start from {0}. */
struct files {
    char **paths;
    size_t count;
    size_t capacity;
};

/*
 * Adds a path; or for a directory its regular files, in the order of their names' bytes. Links to
 * directories are not followed. What cannot be examined is added as it is, to fail when it is read.
 */
bool files_add(struct files *files, const char *path, cmsk_error *error);
void files_free(struct files *files);

#endif
