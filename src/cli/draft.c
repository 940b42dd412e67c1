#include "cli/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TRIES = 100, HANDLE_SIZE = 32 };

/* The path of a file in the same folder as another. */
static bool beside(const char *path, const char *name, char out[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const int folder = slash != NULL && name[0] != '/' ? (int)(slash + 1 - path) : 0;

    if (snprintf(out, PATH_MAX, "%.*s%s", folder, path, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

/* realpath() will not do: the last link may point at a file that does not exist yet. */
bool draft_aim(struct draft *draft, const char *path)
{
    char link[PATH_MAX], next[PATH_MAX];

    *draft = (struct draft){.file = -1};
    if (!beside("", path, draft->target))
        return false;
    for (int links = 0; links < MOST_LINKS; links++) {
        draft->replaces = lstat(draft->target, &draft->replaced) == 0;
        if (!draft->replaces)
            return errno == ENOENT && *path != '\0';
        if (!S_ISLNK(draft->replaced.st_mode))
            return true;

        const ssize_t size = readlink(draft->target, link, sizeof link - 1);

        if (size < 0)
            return false;
        link[size] = '\0';
        if (!beside(draft->target, link, next))
            return false;
        memcpy(draft->target, next, sizeof next);
    }
    errno = ELOOP;
    return false;
}

/* Finds a free name beside the target, and has make() create it. */
static bool take_name(struct draft *draft, char name[PATH_MAX], bool make(struct draft *, const char *))
{
    errno = EEXIST;
    for (int tries = 0; tries < MOST_TRIES && errno == EEXIST; tries++) {
        struct timespec now;
        char base[64];

        clock_gettime(CLOCK_REALTIME, &now);
        snprintf(base, sizeof base, ".cmskit-%lx-%lx", (long)getpid(), now.tv_nsec + tries);
        if (beside(draft->target, base, name) && make(draft, name))
            return true;
    }
    name[0] = '\0';
    return false;
}

static const char *handle_of(int file, char handle[HANDLE_SIZE])
{
    snprintf(handle, HANDLE_SIZE, "/proc/self/fd/%d", file);
    return handle;
}

static bool create_named(struct draft *draft, const char *name)
{
    draft->file = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return draft->file >= 0;
}

static bool link_unnamed(struct draft *draft, const char *name)
{
    char handle[HANDLE_SIZE];

    return linkat(AT_FDCWD, handle_of(draft->file, handle), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

static bool link_replaced(struct draft *draft, const char *name)
{
    return link(draft->target, name) == 0;
}

static bool create_unnamed(struct draft *draft)
{
#ifdef O_TMPFILE
    char folder[PATH_MAX], handle[HANDLE_SIZE];

    if (beside(draft->target, ".", folder))
        draft->file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
    if (draft->file >= 0 && access(handle_of(draft->file, handle), F_OK) != 0) {
        close(draft->file);
        draft->file = -1;
    }
#endif
    return draft->file >= 0;
}

static void remove_names(const void *context)
{
    const struct draft *draft = context;

    if (draft->temporary[0] != '\0')
        unlink(draft->temporary);
    if (draft->backup[0] != '\0')
        unlink(draft->backup);
}

bool draft_open(struct draft *draft)
{
    sigset_t before;

    /* A rename would get past the write protection of the file itself. */
    if (draft->replaces && faccessat(AT_FDCWD, draft->target, W_OK, AT_EACCESS) != 0)
        return false;
    signals_hold(&before);

    const bool ok = create_unnamed(draft) || take_name(draft, draft->temporary, create_named);

    draft->undo = (struct undo){.run = remove_names, .context = draft};
    if (ok)
        undo_add(&draft->undo);
    signals_release(&before);
    return ok;
}

void draft_close(struct draft *draft)
{
    sigset_t before;

    if (draft->file >= 0)
        close(draft->file);
    draft->file = -1;
    signals_hold(&before);
    remove_names(draft);
    undo_remove(&draft->undo);
    signals_release(&before);
}

/* Takes over the replaced file's owner as far as is allowed, and gives the mode that goes with that. */
static mode_t inherit(const struct draft *draft)
{
    const struct stat *old = &draft->replaced;

    if (!draft->replaces) {
        const mode_t mask = umask(0);

        umask(mask);
        return 0666 & ~mask;
    }
    if (fchown(draft->file, old->st_uid, old->st_gid) == 0 ||
        fchown(draft->file, (uid_t)-1, old->st_gid) == 0)
        return old->st_mode & 0777;
    return old->st_mode & 0707;
}

bool draft_seal(struct draft *draft, bool is_private)
{
    /* This fails on a file system without modes, where there is nothing to protect or to open up. */
    fchmod(draft->file, is_private ? 0600 : inherit(draft));
    if (draft->temporary[0] == '\0' && !take_name(draft, draft->temporary, link_unnamed))
        return false;

    const int file = draft->file;

    draft->file = -1;
    return close(file) == 0;
}

bool draft_publish(struct draft *draft, bool retractable)
{
    if (retractable && draft->replaces)
        take_name(draft, draft->backup, link_replaced);
    if (rename(draft->temporary, draft->target) != 0)
        return false;
    draft->temporary[0] = '\0';
    return true;
}

void draft_retract(struct draft *draft)
{
    if (!draft->replaces)
        unlink(draft->target);
    else if (draft->backup[0] != '\0')
        rename(draft->backup, draft->target);
    draft->backup[0] = '\0';
}
