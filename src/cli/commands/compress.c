#include "cli/making.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return make_message(args, CMSK_TYPE_COMPRESSED, args_input(args), NULL, error);
}

const struct command COMMAND_COMPRESS = {
    .name = "compress",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "compress content",
    .description = "Makes compressed-data of INPUT, with zlib.",
    .example = "cmskit compress report.pdf -o report.p7z\n",
    .groups = {&FORM_OPTIONS},
    .run = run,
};
