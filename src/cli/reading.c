#include "cli/reading.h"

#include <unistd.h>

#include <cmskit/armor.h>

#include "cli/progress.h"
#include "cli/relay.h"

bool reading_open(struct reading *reading, const char *path, cmsk_error *error)
{
    const char *content = args_value(reading->settings->args, OPT_CONTENT);

    return source_open(&reading->message, path, error) &&
           (content == NULL || source_open(&reading->content, content, error));
}

void reading_free(struct reading *reading)
{
    cmsk_reader_free(&reading->reader);
    source_close(&reading->message);
    source_close(&reading->content);
}

static bool has_content(const struct reading *reading)
{
    return reading->content.name != NULL;
}

static bool can_read_again(const struct reading *reading)
{
    return reading->message.is_regular && (!has_content(reading) || reading->content.is_regular);
}

/* Whether content leaves the program before it is checked. */
static bool releases_early(const struct reading *reading)
{
    return reading->output != NULL && !reading->output->is_draft &&
           (reading->settings->flags & CMSK_READ_STREAM);
}

static unsigned first_flags(const struct reading *reading)
{
    const struct settings *settings = reading->settings;
    unsigned flags = 0;

    /* A draft holds content back as well as the library would, and saves a copy. */
    if (reading->output == NULL || reading->output->is_draft)
        flags |= CMSK_READ_STREAM;
    /* In lint a missed second look is no failure, so nothing would start it. */
    if (settings->mode == CMSK_MODE_LINT ||
        (!can_read_again(reading) && !(settings->flags & CMSK_READ_STREAM)))
        flags |= CMSK_READ_HOLD_LIKELY;
    return flags;
}

static void start_progress(struct reading *reading)
{
    struct source *message = &reading->message, *content = &reading->content;

    if (!reading->shows_progress || message->is_terminal || content->is_terminal)
        return;
    message->shows_progress = content->shows_progress = true;
    progress_start(can_read_again(reading) ? message->size + content->size : 0, NULL);
}

static bool feed(struct reading *reading, cmsk_input *input, cmsk_error *error)
{
    const void *bytes;
    size_t size;

    do {
        if (source_next(&bytes, &size, &reading->message) < 0)
            return false;
        if (size > 0 && cmsk_input_update(input, bytes, size) != CMSK_OK)
            break;
        if (releases_early(reading) && !output_flush(reading->output, error))
            return false;
    } while (size > 0);
    return cmsk_input_finish(input, error) == CMSK_OK;
}

/* The library knows only that a callback failed; the callback knows why. */
static void name_cause(const struct reading *reading, cmsk_error *error)
{
    if (reading->message.error.status != CMSK_OK)
        *error = reading->message.error;
    else if (reading->content.error.status != CMSK_OK)
        *error = reading->content.error;
    else if (reading->output != NULL && reading->output->error.status != CMSK_OK)
        *error = reading->output->error;
    passwords_explain(&reading->settings->passwords, error);
}

static bool read_once(struct reading *reading, unsigned flags, cmsk_error *error)
{
    cmsk_reader_free(&reading->reader);
    reading->reader = cmsk_reader_new(reading->output != NULL ? output_write : NULL, reading->output);
    if (reading->reader == NULL)
        return refuse_memory(error);
    settings_apply(reading->settings, reading->reader, flags);
    if (reading->message.size >= RELAY_WORTH && reading->settings->mode != CMSK_MODE_LINT)
        cmsk_reader_set_threads(reading->reader, (unsigned)sysconf(_SC_NPROCESSORS_ONLN));
    if (has_content(reading))
        cmsk_reader_set_content(reading->reader, source_next, &reading->content);

    cmsk_input *input = cmsk_input_new(reading->reader);

    if (input == NULL)
        return refuse_memory(error);
    start_progress(reading);

    const bool ok = feed(reading, input, error);

    if (reading->shows_progress)
        progress_stop();
    cmsk_input_free(&input);
    if (!ok)
        name_cause(reading, error);
    return ok;
}

static bool read_again(struct source *source, cmsk_error *error)
{
    return source_rewind(source) || refuse_errno(error, "read", source->name);
}

/* Leaves the error as it is where there can be no second run. */
static bool start_over(struct reading *reading, cmsk_error *error)
{
    struct output *output = reading->output;

    if (!can_read_again(reading))
        return false;
    if (output != NULL && !output_restart(output))
        return output->is_draft && refuse_errno(error, "write", output->name);
    return read_again(&reading->message, error) &&
           (!has_content(reading) || read_again(&reading->content, error));
}

/* The second run keeps nothing from the first, so a file that changes between them gains nothing. */
bool reading_run(struct reading *reading, cmsk_error *error)
{
    const unsigned flags = first_flags(reading);

    if (read_once(reading, flags, error))
        return true;
    if (error->remedy != CMSK_REMEDY_HOLD)
        return false;

    const cmsk_error first = *error;

    if (start_over(reading, error) && read_once(reading, flags | CMSK_READ_HOLD_ALL, error))
        return true;
    /* A check that has failed stays the verdict, even if there is no room to find out more. */
    if (first.status == CMSK_ERR_CHECK && error->status != CMSK_ERR_CHECK) {
        *error = first;
        error->remedy = CMSK_REMEDY_NONE;
    }
    return false;
}
