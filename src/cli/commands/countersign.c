#include "cli/signers.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return signers_check(args, error) &&
           remake_message(args, args_input(args), NULL, countersigners_add, error);
}

static const struct option_group OWN = {"Options", OPTION_LIST(OPT_TARGET)};

const struct command COMMAND_COUNTERSIGN = {
    .name = "countersign",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "sign the signatures of a signed message",
    .description =
        "Adds a countersignature to the signed message INPUT. The signatures that are there stay as "
        "they are, and are not checked.",
    .example = "cmskit countersign report.p7m --signer me.crt --key me.key -o witnessed.p7m\n",
    .groups = {&OWN, &SIGNER_OPTIONS, &REWRITE_OPTIONS},
    .run = run,
};
