#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmskit/armor.h>

#include "cli/problem.h"
#include "cli/progress.h"
#include "cli/relay.h"
#include "cli/source.h"

/* Pieces of DIRECT_SIZE or more are not copied, once the first bytes have left. */
enum { WAITING_SIZE = 64 * 1024, DIRECT_SIZE = 16 * 1024, TEXT_RUN = 256 };

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* /dev/stdout and its kin. /dev/null is not standard output merely because both lead there. */
static bool is_standard_output(const struct stat *status)
{
    struct stat standard;

    return fstat(STDOUT_FILENO, &standard) == 0 && same_file(status, &standard) &&
           (!S_ISCHR(status->st_mode) || isatty(STDOUT_FILENO));
}

static bool open_path(struct output *output, const char *path)
{
    struct draft *draft = &output->draft;
    struct stat status;
    const bool exists = stat(path, &status) == 0;

    if (!exists && errno != ENOENT)
        return false;
    output->is_standard = exists && is_standard_output(&status);
    if (output->is_standard)
        return true;
    if (!exists || S_ISREG(status.st_mode)) {
        if (!draft_aim(draft, path))
            return false;
        /* A file under /dev/fd may have no name left to replace. */
        output->is_draft = !exists || (draft->replaces && same_file(&status, &draft->replaced));
    }
    if (output->is_draft)
        output->file = draft_open(draft) ? draft->file : -1;
    else
        output->file = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    return output->file >= 0;
}

bool output_open(struct output *output, const char *path, enum output_kind kind, cmsk_error *error)
{
    const bool is_standard = path == NULL || strcmp(path, "-") == 0;

    *output = (struct output){.kind = kind, .file = STDOUT_FILENO, .is_standard = is_standard};
    if (!is_standard && !open_path(output, path))
        return refuse_errno(error, "write", path);
    output->name = is_standard ? "standard output" : path;
    output->is_terminal = !output->is_draft && isatty(output->file);
    if (output->is_terminal && kind == OUTPUT_BINARY)
        return refuse_usage(error, "binary output is not for a terminal; use -o FILE, or --pem");
    output->waiting = malloc(WAITING_SIZE);
    return output->waiting != NULL || refuse_memory(error);
}

void output_close(struct output *output)
{
    if (output->name == NULL)
        return;
    relay_free(&output->relay);
    if (output->is_draft)
        draft_close(&output->draft);
    else if (!output->is_standard)
        close(output->file);
    if (output->waiting != NULL)
        cmsk_wipe(output->waiting, output->used);
    free(output->waiting);
    output->waiting = NULL;
    output->name = NULL;
}

static bool write_all(struct output *output, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(output->file, (const uint8_t *)bytes + done, size - done);

        if (count < 0 && !can_retry(output->file, POLLOUT))
            return refuse_errno(&output->error, "write", output->name);
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

static bool is_layout(const uint8_t *text, size_t size)
{
    return *text == '\n' || *text == '\t' || (*text == '\r' && size > 1 && text[1] == '\n');
}

/* Lets line ends and tabs through, and escapes the other control characters. */
static bool write_escaped(struct output *output, const uint8_t *text, size_t size)
{
    char shown[4 * (TEXT_RUN + 4)];
    bool ok = memchr(text, 0, size) == NULL ||
              refuse_usage(&output->error, "the content is binary, and not for a terminal; use -o FILE");

    for (size_t run; ok && size > 0; text += run, size -= run) {
        /* A run may pass TEXT_RUN to complete a character. */
        for (run = 0; run < size && !is_layout(text + run, size - run); run++)
            if (run >= TEXT_RUN && ((text[run] & 0xc0) != 0x80 || run == TEXT_RUN + 3))
                break;
        cmsk_text_escape(text, run, shown, sizeof shown);
        ok = run > 0 ? write_all(output, shown, strlen(shown)) : write_all(output, text, ++run);
    }
    cmsk_wipe(shown, sizeof shown);
    return ok;
}

static bool emit(struct output *output, const void *bytes, size_t size)
{
    if (size == 0)
        return true;
    output->written += size;
    if (output->is_terminal)
        progress_stop();
    if (output->is_terminal && output->kind == OUTPUT_CONTENT)
        return write_escaped(output, bytes, size);
    if (!write_all(output, bytes, size))
        return false;
    if (output->is_draft && output->written >= RELAY_WORTH && output->written - size < RELAY_WORTH)
        output->relay = relay_start_writing(output->file);
    return true;
}

static bool emit_waiting(struct output *output)
{
    const size_t size = output->waiting_size;

    output->waiting_size = 0;
    return emit(output, output->waiting, size);
}

int output_write(const void *bytes, size_t size, void *context)
{
    struct output *output = context;
    const bool fits = size <= WAITING_SIZE - output->waiting_size;
    const bool is_direct = size >= DIRECT_SIZE && (output->written > 0 || !fits);

    if (output->error.status != CMSK_OK)
        return -1;
    if ((is_direct || !fits) && !emit_waiting(output))
        return -1;
    if (output->relay != NULL)
        return relay_write(output->relay, bytes, size) || refuse_errno(&output->error, "write", output->name)
                   ? 0
                   : -1;
    if (is_direct)
        return emit(output, bytes, size) ? 0 : -1;
    if (size > 0)
        memcpy(output->waiting + output->waiting_size, bytes, size);
    output->waiting_size += size;
    if (output->waiting_size > output->used)
        output->used = output->waiting_size;
    return 0;
}

bool output_flush(struct output *output, cmsk_error *error)
{
    if (output->error.status == CMSK_OK && emit_waiting(output) &&
        (output->relay == NULL || relay_flush(output->relay) ||
         refuse_errno(&output->error, "write", output->name)))
        return true;
    *error = output->error;
    return false;
}

bool output_pem(struct output *output, const char *label, const void *der, size_t size, cmsk_error *error)
{
    cmsk_pem *pem = cmsk_pem_new(label, output_write, output);

    if (pem == NULL)
        return refuse_memory(error);
    cmsk_pem_feed(der, size, pem);

    const bool ok = cmsk_pem_finish(pem, error) == CMSK_OK;

    cmsk_pem_free(&pem);
    if (output->error.status != CMSK_OK)
        *error = output->error;
    return ok;
}

bool output_restart(struct output *output)
{
    relay_free(&output->relay);
    if (output->written > 0 &&
        (!output->is_draft || ftruncate(output->file, 0) != 0 || lseek(output->file, 0, SEEK_SET) != 0))
        return false;
    output->waiting_size = 0;
    output->written = 0;
    return true;
}

static bool publish_all(struct output *outputs, size_t count, cmsk_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (outputs[i].is_draft && !draft_seal(&outputs[i].draft, outputs[i].is_private))
            return refuse_errno(error, "write", outputs[i].name);
    for (size_t i = 0; i < count; i++) {
        if (!outputs[i].is_draft || draft_publish(&outputs[i].draft, i + 1 < count))
            continue;
        problem_set_errno(error, "write", outputs[i].name);
        while (i-- > 0)
            if (outputs[i].is_draft)
                draft_retract(&outputs[i].draft);
        return false;
    }
    return true;
}

bool output_commit_all(struct output *outputs, size_t count, cmsk_error *error)
{
    sigset_t before;

    for (size_t i = 0; i < count; i++)
        if (!output_flush(&outputs[i], error))
            return false;
    signals_hold(&before);

    const bool ok = publish_all(outputs, count, error);

    signals_release(&before);
    return ok;
}

bool output_commit(struct output *output, cmsk_error *error)
{
    return output_commit_all(output, 1, error);
}
