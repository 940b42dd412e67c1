#include "cli/recover.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return recover(args, CMSK_MODE_VERIFY, args_value(args, OPT_VERIFIED_OUTPUT), error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_VERIFIED_OUTPUT, OPT_JSON, OPT_STREAM, OPT_SPOOL, OPT_STRICT, OPT_IGNORE, OPT_PROFILE,
                OPT_LIMIT),
};

const struct command COMMAND_VERIFY = {
    .name = "verify",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "check signatures, a digest or a MAC",
    .description =
        "Checks signed-data, digested-data or authenticated-data, and prints a line for each signer "
        "and countersigner. All of them must hold and be trusted. The content is written only "
        "with -o.",
    .example = "cmskit verify report.p7m --trust me.crt -o checked.pdf\n"
               "cmskit verify report.p7s --content report.pdf --no-trust\n",
    .groups = {&OWN, &TRUST_OPTIONS, &CREDENTIAL_OPTIONS},
    .run = run,
};
