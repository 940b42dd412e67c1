#include <cmskit/inspect.h>

#include "cli/reading.h"
#include "cli/terminal.h"

static bool describe(const struct args *args, cmsk_reader *reader, struct output *output, cmsk_error *error)
{
    const cmsk_format format = (cmsk_format)args_choice(args, OPT_FORMAT, CMSK_FORMAT_TREE);
    const unsigned flags = (args_has(args, OPT_FULL) ? CMSK_INSPECT_FULL : 0U) |
                           (output->is_standard && terminal_has_colour(stdout) ? CMSK_INSPECT_COLOUR : 0U);
    const bool shown = cmsk_reader_inspect(reader, format, flags, output_write, output, error) == CMSK_OK;

    return output_flush(output, error) && shown;
}

static bool read_and_describe(struct reading *reading, struct output *output, cmsk_error *error)
{
    const struct args *args = reading->settings->args;
    cmsk_error lesser;

    if (reading_run(reading, error))
        return describe(args, reading->reader, output, error) && output_commit(output, error);
    /* A damaged message is shown up to its fault, though not in a file: a failure leaves none. */
    if (problem_exit_status(error->status) != 2 && !output->is_draft)
        describe(args, reading->reader, output, &lesser);
    return false;
}

static bool run(const struct args *args, cmsk_error *error)
{
    struct settings settings;
    struct reading reading = {&settings, .shows_progress = true};
    struct output output = {0};
    const bool ok = settings_load(&settings, args, CMSK_MODE_INSPECT, error) &&
                    reading_open(&reading, args_input(args), error) &&
                    output_open(&output, args_value(args, OPT_OUTPUT), OUTPUT_TEXT, error) &&
                    read_and_describe(&reading, &output, error);

    output_close(&output);
    reading_free(&reading);
    settings_free(&settings);
    return ok;
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_FORMAT, OPT_FULL, OPT_OUTPUT, OPT_STRICT, OPT_IGNORE, OPT_PROFILE, OPT_LIMIT),
};

const struct command COMMAND_INSPECT = {
    .name = "inspect",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "show what a message holds, field by field",
    .description = "Prints a summary of a message, then its fields with their offsets. It needs no key, and "
                   "checks no signature. A damaged message is shown up to the fault.",
    .example = "cmskit inspect report.p7m\n",
    .groups = {&OWN},
    .run = run,
};
