#include "cli/recipients.h"

static bool set_up(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    if (args_has(keyring->args, OPT_MAC))
        cmsk_writer_set_mac(writer, args_value(keyring->args, OPT_MAC));
    return recipients_add(writer, keyring, error);
}

static bool run(const struct args *args, cmsk_error *error)
{
    if (!recipients_are_named(args))
        return refuse_usage(error, "mac needs a recipient: --to CERT, --password SECRET or --kek SECRET");
    return make_message(args, CMSK_TYPE_AUTHENTICATED, args_input(args), set_up, error);
}

static const struct option_group OWN = {
    "Authentication",
    OPTION_LIST(OPT_MAC, OPT_DIGEST, OPT_NO_AUTH_ATTRIBUTES, OPT_AUTH_ATTRIBUTE, OPT_UNPROTECTED_ATTRIBUTE,
                OPT_DETACHED),
};

const struct command COMMAND_MAC = {
    .name = "mac",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "protect content with a MAC that its recipients can check",
    .description = "Makes authenticated-data of INPUT. The content stays readable; 'cmskit verify' checks it "
                   "with a recipient's credentials.",
    .example = "cmskit mac report.pdf --password env:PASSWORD -o sealed.cms\n",
    .groups = {&RECIPIENT_OPTIONS, &OWN, &FORM_OPTIONS},
    .run = run,
};
