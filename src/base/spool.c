#include "base/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/error.h"

static const char *folder(void)
{
    const char *name = getenv("TMPDIR");

    return name != NULL && *name != '\0' ? name : "/tmp";
}

static bool fail_file(cmsk_error *error)
{
    return fail(error, CMSK_ERR_IO, "cannot hold content in a temporary file under %s (TMPDIR): %s", folder(),
                strerror(errno));
}

static bool open_file(struct spool *spool, cmsk_error *error)
{
    char path[PATH_MAX];

    spool->file = -1;
#ifdef O_TMPFILE
    spool->file = open(folder(), O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
#endif
    if (spool->file < 0) {
        snprintf(path, sizeof path, "%s/cmskit-XXXXXX", folder());
        spool->file = mkostemp(path, O_CLOEXEC);
        if (spool->file < 0)
            return fail_file(error);
        unlink(path);
    }
    spool->on_disk = true;
    return true;
}

static bool write_all(const struct spool *spool, struct span bytes, cmsk_error *error)
{
    while (bytes.size > 0) {
        const ssize_t count = write(spool->file, bytes.data, bytes.size);

        if (count < 0 && errno != EINTR)
            return fail_file(error);
        span_take(&bytes, count < 0 ? 0 : (size_t)count);
    }
    return true;
}

static bool flush(struct spool *spool, cmsk_error *error)
{
    const struct span waiting = buffer_span(&spool->memory);

    spool->memory.size = 0;
    return write_all(spool, waiting, error);
}

bool spool_append(struct spool *spool, struct span bytes, cmsk_error *error)
{
    spool->memory.secret = true;
    spool->size += bytes.size;
    if (bytes.size <= SPOOL_MEMORY - spool->memory.size)
        return buffer_append(&spool->memory, bytes) || fail_memory(error);
    return (spool->on_disk || open_file(spool, error)) && flush(spool, error) &&
           write_all(spool, bytes, error);
}

bool spool_read(struct spool *spool, uint64_t offset, uint8_t *bytes, size_t *size, cmsk_error *error)
{
    const uint64_t left = offset < spool->size ? spool->size - offset : 0;
    ssize_t count;

    if (*size > left)
        *size = (size_t)left;
    if (*size == 0)
        return true;
    if (!spool->on_disk) {
        memcpy(bytes, spool->memory.data + offset, *size);
        return true;
    }
    if (!flush(spool, error))
        return false;
    do
        count = pread(spool->file, bytes, *size, (off_t)offset);
    while (count < 0 && errno == EINTR);
    if (count == 0)
        errno = EIO;
    *size = count < 0 ? 0 : (size_t)count;
    return count > 0 || fail_file(error);
}

bool spool_replay(struct spool *spool, consumer *consume, void *context, cmsk_error *error)
{
    if (!spool->on_disk)
        return spool->size == 0 || consume(context, buffer_span(&spool->memory));

    uint8_t *piece = malloc(SPOOL_MEMORY);
    bool ok = piece != NULL || fail_memory(error);

    for (uint64_t offset = 0; ok && offset < spool->size;) {
        size_t size = SPOOL_MEMORY;

        ok = spool_read(spool, offset, piece, &size, error) && consume(context, span_of(piece, size));
        offset += size;
    }
    cmsk_wipe(piece, SPOOL_MEMORY);
    free(piece);
    return ok;
}

bool spool_map(struct spool *spool, struct span *bytes, cmsk_error *error)
{
    if (spool->on_disk && spool->mapping == NULL) {
        if ((size_t)spool->size != spool->size)
            return fail_memory(error);
        if (!flush(spool, error))
            return false;

        void *mapping = mmap(NULL, (size_t)spool->size, PROT_READ, MAP_SHARED, spool->file, 0);

        if (mapping == MAP_FAILED)
            return fail_file(error);
        spool->mapping = mapping;
    }
    *bytes = span_of(spool->on_disk ? spool->mapping : spool->memory.data, (size_t)spool->size);
    return true;
}

void spool_free(struct spool *spool)
{
    if (spool->mapping != NULL)
        munmap(spool->mapping, (size_t)spool->size);
    if (spool->on_disk)
        close(spool->file);
    buffer_free(&spool->memory);
    *spool = (struct spool){0};
}
