#include "cli/making.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return make_message(args, CMSK_TYPE_DIGESTED, args_input(args), NULL, error);
}

static const struct option_group OWN = {"Options", OPTION_LIST(OPT_DIGEST, OPT_DETACHED)};

const struct command COMMAND_DIGEST = {
    .name = "digest",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "wrap content with its digest",
    .description =
        "Makes digested-data of INPUT. That shows damage, but not forgery: anyone can compute a digest.",
    .example = "cmskit digest report.pdf --digest sha512 -o report.cms\n",
    .groups = {&OWN, &FORM_OPTIONS},
    .run = run,
};
