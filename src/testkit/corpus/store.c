/* Writing a corpus into a folder. Its list of digests tells a later run which files it may replace. */
#include "testkit/corpus/corpus.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <nettle/base16.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/element.h"
#include "testkit/corpus/seeded.h"

#define DIGESTS_FILE "corpus.sha256"

enum { HEX_SIZE = 2 * SHA256_DIGEST_SIZE, PATH_AT = HEX_SIZE + 2, LARGEST_FILE = 16 << 20 };

static const char *const SUBFOLDERS[] = {"content/", "keys/", "messages/"};

struct folder {
    const char *name;
    int file;
    cmsk_error *error;
};

static bool fail_on(const struct folder *folder, const char *verb, const char *path)
{
    return conform_fault(folder->error, "cannot %s %s/%s: %s", verb, folder->name, path, strerror(errno));
}

static void hex_digest(const cmsk_buffer *bytes, char hex[HEX_SIZE])
{
    uint8_t digest[SHA256_DIGEST_SIZE];

    sha256_of(bytes->data, bytes->size, digest);
    base16_encode_update(hex, sizeof digest, digest);
}

/* False for anything but a regular file of a size that a corpus might have. */
static bool read_file(const struct folder *folder, const char *path, cmsk_buffer *bytes)
{
    const int file = openat(folder->file, path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    struct stat status;
    uint8_t piece[4096];
    ssize_t size = -1;

    if (file < 0)
        return false;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= LARGEST_FILE)
        do
            size = read(file, piece, sizeof piece);
        while (size > 0 && cmsk_buffer_append(piece, (size_t)size, bytes) == 0);
    close(file);
    return size == 0;
}

static bool is_corpus_path(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(SUBFOLDERS); i++)
        if (strncmp(path, SUBFOLDERS[i], strlen(SUBFOLDERS[i])) == 0)
            return strchr(path + strlen(SUBFOLDERS[i]), '/') == NULL;
    return strcmp(path, CASES_FILE) == 0 || strcmp(path, "README.md") == 0;
}

static bool is_unchanged(const struct folder *folder, const char *line)
{
    cmsk_buffer bytes = {0};
    char hex[HEX_SIZE];
    const bool is_there = read_file(folder, line + PATH_AT, &bytes);

    hex_digest(&bytes, hex);
    cmsk_buffer_free(&bytes);
    return is_there && memcmp(hex, line, HEX_SIZE) == 0;
}

/* Notes the files of an earlier corpus that are still as it wrote them, and last the list itself. */
static bool find_earlier(const struct folder *folder, struct shelf *earlier)
{
    cmsk_buffer list = {0};
    bool ok = true, is_list = read_file(folder, DIGESTS_FILE, &list) && cmsk_buffer_append("", 1, &list) == 0;
    char *rest = NULL;

    for (char *line = is_list ? strtok_r((char *)list.data, "\n", &rest) : NULL;
         ok && is_list && line != NULL; line = strtok_r(NULL, "\n", &rest)) {
        is_list = strlen(line) > PATH_AT && is_corpus_path(line + PATH_AT);
        if (is_list && is_unchanged(folder, line))
            ok = shelf_put(earlier, line + PATH_AT, NULL, 0, folder->error);
    }
    cmsk_buffer_free(&list);
    return ok && (!is_list || shelf_put(earlier, DIGESTS_FILE, NULL, 0, folder->error));
}

static bool check_free(const struct folder *folder, const struct shelf *earlier, const char *path)
{
    struct stat status;

    if (fstatat(folder->file, path, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT || fail_on(folder, "write", path);
    return shelf_find(earlier, path) != NULL ||
           conform_fault(folder->error,
                         "%s/%s is in the way, and is not as an earlier corpus left it; move it, or name "
                         "another folder",
                         folder->name, path);
}

static bool make_room(const struct folder *folder, const struct shelf *shelf)
{
    struct shelf earlier = {0};
    bool ok = find_earlier(folder, &earlier) && check_free(folder, &earlier, DIGESTS_FILE);

    for (size_t i = 0; ok && i < shelf->count; i++)
        ok = check_free(folder, &earlier, shelf->files[i].path);
    ok = ok && (unlinkat(folder->file, CASES_FILE, 0) == 0 || errno == ENOENT ||
                fail_on(folder, "remove", CASES_FILE));
    for (size_t i = 0; ok && i < earlier.count; i++)
        ok = unlinkat(folder->file, earlier.files[i].path, 0) == 0 || errno == ENOENT ||
             fail_on(folder, "remove", earlier.files[i].path);
    shelf_free(&earlier);
    return ok;
}

static bool write_file(const struct folder *folder, const char *path, const cmsk_buffer *bytes)
{
    const char *ending = strrchr(path, '.');
    const mode_t mode = ending != NULL && strcmp(ending, ".key") == 0 ? 0600 : 0666;
    const int file = openat(folder->file, path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    size_t done = 0;
    ssize_t size;

    if (file < 0)
        return fail_on(folder, "write", path);
    while (done < bytes->size && (size = write(file, bytes->data + done, bytes->size - done)) > 0)
        done += (size_t)size;

    bool ok = done == bytes->size || fail_on(folder, "write", path);

    if (close(file) != 0 && ok)
        ok = fail_on(folder, "write", path);
    if (!ok)
        unlinkat(folder->file, path, 0);
    return ok;
}

static bool write_digests(const struct folder *folder, const struct shelf *shelf)
{
    struct builder list = {0};
    char hex[HEX_SIZE];

    for (const struct shelf_file *file = shelf->files; file < shelf->files + shelf->count; file++) {
        hex_digest(&file->bytes, hex);
        builder_add(&list, hex, sizeof hex);
        builder_add(&list, LITERAL("  "));
        builder_add(&list, file->path, strlen(file->path));
        builder_add(&list, LITERAL("\n"));
    }

    const bool ok =
        list.failed ? conform_no_memory(folder->error) : write_file(folder, DIGESTS_FILE, &list.bytes);

    cmsk_buffer_free(&list.bytes);
    return ok;
}

/* cases.json is the last file on the shelf. */
static bool write_all(const struct folder *folder, const struct shelf *shelf)
{
    bool ok = true, is_new[COUNT_OF(SUBFOLDERS)] = {false};
    size_t done = 0;

    if (!write_digests(folder, shelf))
        return false;
    for (size_t i = 0; ok && i < COUNT_OF(SUBFOLDERS); i++) {
        is_new[i] = mkdirat(folder->file, SUBFOLDERS[i], 0777) == 0;
        ok = is_new[i] || errno == EEXIST || fail_on(folder, "make", SUBFOLDERS[i]);
    }
    while (ok && done < shelf->count &&
           write_file(folder, shelf->files[done].path, &shelf->files[done].bytes))
        done++;
    if (done == shelf->count)
        return true;
    while (done > 0)
        unlinkat(folder->file, shelf->files[--done].path, 0);
    unlinkat(folder->file, DIGESTS_FILE, 0);
    for (size_t i = 0; i < COUNT_OF(SUBFOLDERS); i++)
        if (is_new[i])
            unlinkat(folder->file, SUBFOLDERS[i], AT_REMOVEDIR);
    return false;
}

bool corpus_store(const struct shelf *shelf, const char *name, cmsk_error *error)
{
    const bool is_new = mkdir(name, 0777) == 0;
    const struct folder folder = {
        name, is_new || errno == EEXIST ? open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1, error};
    const bool ok = folder.file >= 0
                        ? make_room(&folder, shelf) && write_all(&folder, shelf)
                        : conform_fault(error, "cannot make the folder %s: %s", name, strerror(errno));

    if (folder.file >= 0)
        close(folder.file);
    if (!ok && is_new)
        rmdir(name);
    return ok;
}
