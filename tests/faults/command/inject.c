/*
 * Linked into a second copy of the command, for test_faults.py. Two variables steer it:
 *
 *   FAIL=N          fails the first call from the N-th distinct place, and says so in the file that STRUCK
 * names ON_REWIND=FILE  overwrites the input "message" with FILE between two passes over it
 */
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "faults/wrap.h"

enum { PLACE_DEPTH = 5, MOST_PLACES = 4096 };

static bool is_new_place(void)
{
    static uintptr_t seen[MOST_PLACES];
    void *callers[PLACE_DEPTH];
    const int depth = backtrace(callers, PLACE_DEPTH);
    uintptr_t place = 1;
    size_t at = 0;

    for (int i = 0; i < depth; i++)
        place = place * 1000003 + (uintptr_t)callers[i];
    while (seen[at] != 0 && seen[at] != place)
        if (++at == MOST_PLACES)
            abort();

    const bool is_new = seen[at] == 0;

    seen[at] = place;
    return is_new;
}

/* Counters of coverage are saved after main(), by code that expects no failure. */
static bool has_ended;

static void end(void)
{
    has_ended = true;
}

__attribute__((constructor)) static void begin(void)
{
    atexit(end);
}

static bool strikes(const char *call, int number)
{
    static long places;
    const char *fatal = getenv("FAIL"), *log = getenv("STRUCK");
    const long wanted = fatal != NULL ? strtol(fatal, NULL, 10) : 0;

    if (log == NULL || has_ended || places == wanted || !is_new_place() || ++places < wanted)
        return false;

    FILE *file = fopen(log, "w");

    if (file == NULL || fputs(call, file) < 0 || fclose(file) != 0)
        abort();
    errno = number;
    return true;
}

#define FAILING(name, number, failure, ...) (strikes(#name, number) ? (failure) : __real_##name(__VA_ARGS__))

WRAP(void *, malloc, size_t size)
{
    return FAILING(malloc, ENOMEM, NULL, size);
}

WRAP(void *, calloc, size_t count, size_t size)
{
    return FAILING(calloc, ENOMEM, NULL, count, size);
}

WRAP(void *, realloc, void *block, size_t size)
{
    return FAILING(realloc, ENOMEM, NULL, block, size);
}

WRAP(char *, strdup, const char *text)
{
    return FAILING(strdup, ENOMEM, NULL, text);
}

WRAP(int, getentropy, void *bytes, size_t size)
{
    return FAILING(getentropy, EIO, -1, bytes, size);
}

WRAP(int, open64, const char *path, int flags, ...)
{
    va_list arguments;

    va_start(arguments, flags);

    const mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(arguments, mode_t) : 0;

    va_end(arguments);
    return FAILING(open64, EMFILE, -1, path, flags, mode);
}

WRAP(ssize_t, read, int file, void *bytes, size_t size)
{
    return FAILING(read, EIO, -1, file, bytes, size);
}

WRAP(ssize_t, pread64, int file, void *bytes, size_t size, off_t offset)
{
    return FAILING(pread64, EIO, -1, file, bytes, size, offset);
}

WRAP(ssize_t, write, int file, const void *bytes, size_t size)
{
    return FAILING(write, ENOSPC, -1, file, bytes, size);
}

WRAP(int, ftruncate64, int file, off_t size)
{
    return FAILING(ftruncate64, EIO, -1, file, size);
}

WRAP(int, linkat, int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    return FAILING(linkat, ENOSPC, -1, from_folder, from, to_folder, to, flags);
}

WRAP(int, rename, const char *from, const char *to)
{
    return FAILING(rename, ENOSPC, -1, from, to);
}

static void overwrite(const char *path, const char *with)
{
    FILE *from = fopen(with, "rb"), *to = fopen(path, "wb");

    if (from == NULL || to == NULL)
        abort();
    for (int byte; (byte = getc(from)) != EOF;)
        putc(byte, to);
    fclose(from);
    fclose(to);
}

WRAP(off_t, lseek64, int file, off_t offset, int whence)
{
    if (getenv("ON_REWIND") != NULL && whence == SEEK_SET)
        overwrite("message", getenv("ON_REWIND"));
    return FAILING(lseek64, EIO, -1, file, offset, whence);
}
