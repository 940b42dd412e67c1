#include "cli/recover.h"

static bool run(const struct args *args, cmsk_error *error)
{
    const char *path = args_value(args, OPT_OUTPUT);

    return recover(args, CMSK_MODE_OPEN, path != NULL || args_has(args, OPT_JSON) ? path : "-", error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_OUTPUT, OPT_JSON, OPT_STREAM, OPT_SPOOL, OPT_STRICT, OPT_IGNORE, OPT_PROFILE, OPT_LIMIT),
};

const struct command COMMAND_OPEN = {
    .name = "open",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "check and open every layer of a message of any type",
    .description = "Checks, decrypts and decompresses each layer in turn, reports on each, and writes the "
                   "innermost content. S/MIME inside S/MIME counts as a layer. With --json, the content is "
                   "written only with -o.",
    .example = "cmskit encrypt report.p7m --nest --to me.crt -o both.p7m\n"
               "cmskit open both.p7m --key me.key --trust me.crt -o plain.pdf\n",
    .groups = {&OWN, &CREDENTIAL_OPTIONS, &TRUST_OPTIONS},
    .run = run,
};
