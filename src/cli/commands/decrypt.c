#include "cli/recover.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return recover(args, CMSK_MODE_DECRYPT, args_has(args, OPT_OUTPUT) ? args_value(args, OPT_OUTPUT) : "-",
                   error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_OUTPUT, OPT_STREAM, OPT_STRICT, OPT_IGNORE, OPT_PROFILE, OPT_LIMIT, OPT_NEVER_TRUST),
};

const struct command COMMAND_DECRYPT = {
    .name = "decrypt",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "decrypt with a key, a password or a shared key",
    .description = "Opens enveloped-data, auth-enveloped-data or encrypted-data, and writes the content. It "
                   "removes one layer: 'cmskit open' goes on to those inside.",
    .example = "cmskit decrypt secret.p7m --key me.key -o plain.pdf\n"
               "cmskit decrypt locked.p7m --password env:PASSWORD -o plain.pdf\n",
    .groups = {&CREDENTIAL_OPTIONS, &OWN},
    .run = run,
};
