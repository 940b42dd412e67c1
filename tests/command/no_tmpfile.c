/* Preloaded by test_output.py: a file system without O_TMPFILE, on which a rename to *.crt may fail. */
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With 64-bit offsets, this defines the same symbol that the command calls. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int open(const char *path, int flags, ...)
{
    va_list arguments;

    if ((flags & O_TMPFILE) == O_TMPFILE) {
        errno = EOPNOTSUPP;
        return -1;
    }
    va_start(arguments, flags);

    const mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;

    va_end(arguments);
    return openat(AT_FDCWD, path, flags, mode);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int rename(const char *from, const char *to)
{
    if (getenv("FAIL_RENAME") != NULL && strstr(to, ".crt") != NULL) {
        errno = EIO;
        return -1;
    }
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
