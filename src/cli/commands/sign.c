#include "cli/signers.h"

static bool run(const struct args *args, cmsk_error *error)
{
    if (!signers_check(args, error))
        return false;
    if (args_has(args, OPT_ADD_TO))
        return remake_message(args, args_value(args, OPT_ADD_TO), args_input(args), signers_add, error);
    return make_message(args, CMSK_TYPE_SIGNED, args_input(args), signers_add, error);
}

static const struct option_group OWN = {"Content", OPTION_LIST(OPT_DETACHED, OPT_ADD_TO, OPT_PKCS7_CONTENT)};

const struct command COMMAND_SIGN = {
    .name = "sign",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "sign content, or add a signer to a signed message",
    .description = "Makes signed-data of INPUT, with one signature for each signer.",
    .example = "cmskit sign report.pdf --signer me.crt --key me.key -o report.p7m\n"
               "cmskit sign report.pdf --signer me.crt --key me.key --detached -o report.p7s\n",
    .groups = {&SIGNER_OPTIONS, &OWN, &FORM_OPTIONS},
    .run = run,
};
