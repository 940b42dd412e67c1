#include "cli/recover.h"

#include "cli/notes.h"
#include "cli/terminal.h"
#include "cli/verdict.h"

static bool was_encrypted(const cmsk_reader *reader)
{
    const cmsk_layer *layer;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++)
        if (layer->type == CMSK_TYPE_ENVELOPED || layer->type == CMSK_TYPE_AUTH_ENVELOPED ||
            layer->type == CMSK_TYPE_ENCRYPTED)
            return true;
    return false;
}

/* outcome is NULL on success. After a failure, standard error is kept for the one line that explains it. */
static bool report(const struct reading *reading, const cmsk_error *outcome, cmsk_error *error)
{
    const struct settings *settings = reading->settings;
    FILE *stream = reading->output != NULL && reading->output->is_standard ? stderr : stdout;

    if (args_has(settings->args, OPT_JSON)) {
        if (!verdict_print_json(stream, settings->args, reading->reader, outcome, error))
            return false;
    } else if ((settings->mode == CMSK_MODE_VERIFY || settings->mode == CMSK_MODE_OPEN) &&
               (outcome == NULL || stream == stdout)) {
        verdict_print(stream, reading->reader, settings->mode == CMSK_MODE_OPEN);
    }
    return terminal_flush(error);
}

static void warn_of_unchecked(const struct reading *reading)
{
    const cmsk_layer *layer = cmsk_reader_layer(reading->reader, 0);

    if (reading->settings->mode == CMSK_MODE_EXTRACT && layer != NULL &&
        (layer->type == CMSK_TYPE_SIGNED || layer->type == CMSK_TYPE_DIGESTED ||
         layer->type == CMSK_TYPE_AUTHENTICATED))
        note_warning("the content of this %s is unchecked; 'cmskit verify -o FILE' checks it",
                     layer->type_name);
}

bool recover(const struct args *args, cmsk_mode mode, const char *path, cmsk_error *error)
{
    struct settings settings;
    struct output output = {0};
    struct reading reading = {&settings, path != NULL ? &output : NULL, .shows_progress = true};
    cmsk_error lesser;
    bool ok = settings_load(&settings, args, mode, error) &&
              reading_open(&reading, args_input(args), error) &&
              (path == NULL || output_open(&output, path, OUTPUT_CONTENT, error)) &&
              reading_run(&reading, error) && (path == NULL || output_flush(&output, error));

    if (!ok)
        report(&reading, error, &lesser);
    output.is_private = was_encrypted(reading.reader);
    /* The file comes last, so that it stays as it was if the report cannot be written. */
    ok = ok && report(&reading, NULL, error) && (path == NULL || output_commit(&output, error));
    if (ok) {
        warn_of_unchecked(&reading);
        note_reader_findings(reading.reader);
    }
    reading_free(&reading);
    output_close(&output);
    settings_free(&settings);
    return ok;
}
