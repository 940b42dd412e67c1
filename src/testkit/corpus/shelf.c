#include "testkit/corpus/shelf.h"

#include <stdlib.h>
#include <string.h>

#include "testkit/conform/fault.h"

const cmsk_buffer *shelf_find(const struct shelf *shelf, const char *path)
{
    for (size_t i = 0; i < shelf->count; i++)
        if (strcmp(shelf->files[i].path, path) == 0)
            return &shelf->files[i].bytes;
    return NULL;
}

bool shelf_put(struct shelf *shelf, const char *path, const void *bytes, size_t size, cmsk_error *error)
{
    if (shelf_find(shelf, path) != NULL)
        return true;
    if (shelf->count == shelf->capacity) {
        const size_t capacity = 2 * shelf->capacity + 64;
        struct shelf_file *files = realloc(shelf->files, capacity * sizeof *files);

        if (files == NULL)
            return conform_no_memory(error);
        shelf->files = files;
        shelf->capacity = capacity;
    }

    struct shelf_file file = {.path = strdup(path)};

    if (file.path == NULL || cmsk_buffer_append(bytes, size, &file.bytes) != 0) {
        free(file.path);
        return conform_no_memory(error);
    }
    shelf->files[shelf->count++] = file;
    return true;
}

void shelf_free(struct shelf *shelf)
{
    for (size_t i = 0; i < shelf->count; i++) {
        free(shelf->files[i].path);
        cmsk_buffer_free(&shelf->files[i].bytes);
    }
    free(shelf->files);
    *shelf = (struct shelf){0};
}
