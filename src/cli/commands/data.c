#include "cli/making.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return make_message(args, CMSK_TYPE_DATA, args_input(args), NULL, error);
}

const struct command COMMAND_DATA = {
    .name = "data",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "wrap content with no protection",
    .description = "Makes a message of the type data, which only holds INPUT.",
    .example = "cmskit data report.pdf -o report.cms\n",
    .groups = {&FORM_OPTIONS},
    .run = run,
};
