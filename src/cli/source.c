#include "cli/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/problem.h"
#include "cli/progress.h"
#include "cli/relay.h"

enum { SMALL_PIECE = 16 * 1024 };

static bool claim_standard_input(cmsk_error *error)
{
    static atomic_flag claimed = ATOMIC_FLAG_INIT;

    return !atomic_flag_test_and_set(&claimed) ||
           refuse_usage(error, "standard input is wanted twice; name a file for one of the two");
}

bool can_retry(int file, short event)
{
    struct pollfd wanted = {.fd = file, .events = event};

    return (errno == EAGAIN && poll(&wanted, 1, -1) >= 0) || errno == EINTR;
}

static ssize_t read_some(int file, void *bytes, size_t size)
{
    ssize_t count;

    do
        count = read(file, bytes, size);
    while (count < 0 && can_retry(file, POLLIN));
    return count;
}

static bool examine(struct source *source, cmsk_error *error)
{
    struct stat status;

    if (fstat(source->file, &status) != 0)
        return refuse_errno(error, "read", source->name);
    if (S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return refuse_errno(error, "read", source->name);
    }
    source->is_regular = S_ISREG(status.st_mode);
    source->is_terminal = S_ISCHR(status.st_mode) && isatty(source->file);
    if (source->is_regular && source->file == STDIN_FILENO)
        source->start = lseek(source->file, 0, SEEK_CUR);
    if (source->is_regular && source->start >= 0 && status.st_size > source->start)
        source->size = (uint64_t)(status.st_size - source->start);
    /* A small block comes from the thread's own heap, so threads that read many files share no lock. */
    source->capacity = source->is_regular && source->size < SMALL_PIECE ? SMALL_PIECE : SOURCE_PIECE;
    source->piece = malloc(source->capacity);
    return source->piece != NULL || refuse_memory(error);
}

bool source_open(struct source *source, const char *path, cmsk_error *error)
{
    const bool is_standard = strcmp(path, "-") == 0;

    if (is_standard && !claim_standard_input(error))
        return false;

    const int file = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

    if (file < 0)
        return refuse_errno(error, "read", path);
    *source = (struct source){.name = is_standard ? "standard input" : path, .file = file};
    if (examine(source, error))
        return true;
    source_close(source);
    return false;
}

void source_close(struct source *source)
{
    if (source->name == NULL)
        return;
    relay_free(&source->relay);
    if (source->file != STDIN_FILENO)
        close(source->file);
    if (source->piece != NULL)
        cmsk_wipe(source->piece, source->done < source->capacity ? (size_t)source->done : source->capacity);
    free(source->piece);
    *source = (struct source){0};
}

static bool read_piece(struct source *source, const void **bytes, size_t *size)
{
    if (source->relay == NULL && source->done == 0 && source->size >= RELAY_WORTH)
        source->relay = relay_start_reading(source->file);
    if (source->relay != NULL)
        return relay_read(source->relay, bytes, size);

    const ssize_t count = read_some(source->file, source->piece, source->capacity);

    *bytes = source->piece;
    *size = count < 0 ? 0 : (size_t)count;
    return count >= 0;
}

int source_next(const void **bytes, size_t *size, void *context)
{
    struct source *source = context;

    if (!read_piece(source, bytes, size)) {
        problem_set_errno(&source->error, "read", source->name);
        return -1;
    }
    source->done += *size;
    if (source->shows_progress)
        progress_add(*size);
    return 0;
}

bool source_rewind(struct source *source)
{
    relay_free(&source->relay);
    if (!source->is_regular || lseek(source->file, source->start, SEEK_SET) < 0)
        return false;
    cmsk_wipe(source->piece, source->capacity);
    source->done = 0;
    return true;
}

bool read_descriptor(int file, const char *name, size_t most, cmsk_buffer *bytes, cmsk_error *error)
{
    uint8_t piece[SMALL_PIECE];
    bool ok = file != STDIN_FILENO || claim_standard_input(error);

    for (ssize_t count; ok && (count = read_some(file, piece, sizeof piece)) != 0;) {
        if (count < 0)
            ok = refuse_errno(error, "read", name);
        else if (bytes->size + (size_t)count > most)
            ok = refuse_usage(error, "%s is too large for this option: over %zu bytes", name, most);
        else if (cmsk_buffer_append(piece, (size_t)count, bytes) < 0)
            ok = refuse_memory(error);
    }
    cmsk_wipe(piece, sizeof piece);
    return ok;
}

bool read_file(const char *path, size_t most, cmsk_buffer *bytes, cmsk_error *error)
{
    if (strcmp(path, "-") == 0)
        return read_descriptor(STDIN_FILENO, "standard input", most, bytes, error);

    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

    if (file < 0)
        return refuse_errno(error, "read", path);

    const bool ok = read_descriptor(file, path, most, bytes, error);

    close(file);
    return ok;
}
