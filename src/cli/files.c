#include "cli/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/problem.h"

static bool add_path(struct files *files, const char *path, cmsk_error *error)
{
    if (files->count == files->capacity) {
        const size_t capacity = 2 * files->capacity + 16;
        char **paths = realloc(files->paths, capacity * sizeof *paths);

        if (paths == NULL)
            return refuse_memory(error);
        files->paths = paths;
        files->capacity = capacity;
    }
    files->paths[files->count] = strdup(path);
    return files->paths[files->count++] != NULL || refuse_memory(error);
}

static int is_member(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool add_folder(struct files *files, const char *folder, cmsk_error *error);

static bool add_entry(struct files *files, const char *folder, const struct dirent *entry, cmsk_error *error)
{
    struct stat status;
    bool ok = true;
    char *path;

    if (asprintf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", entry->d_name) < 0)
        return refuse_memory(error);
    if (entry->d_type != DT_REG && lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
        ok = add_folder(files, path, error);
    else if (entry->d_type == DT_REG || stat(path, &status) != 0 || S_ISREG(status.st_mode))
        ok = add_path(files, path, error);
    free(path);
    return ok;
}

static bool add_folder(struct files *files, const char *folder, cmsk_error *error)
{
    struct dirent **entries;
    const int count = scandir(folder, &entries, is_member, by_name);
    bool ok = true;

    if (count < 0)
        return errno == ENOMEM ? refuse_memory(error) : add_path(files, folder, error);
    for (int i = 0; i < count; i++) {
        ok = ok && add_entry(files, folder, entries[i], error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool files_add(struct files *files, const char *path, cmsk_error *error)
{
    struct stat status;

    if (strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return add_folder(files, path, error);
    return add_path(files, path, error);
}

void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->paths[i]);
    free(files->paths);
    *files = (struct files){0};
}
