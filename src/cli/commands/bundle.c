#include "cli/making.h"

static bool run(const struct args *args, cmsk_error *error)
{
    if (!args_has(args, OPT_CERTS) && !args_has(args, OPT_CRLS))
        return refuse_usage(error, "bundle needs --certs FILE or --crls FILE");
    return make_message(args, CMSK_TYPE_SIGNED, NULL, NULL, error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_CERTS, OPT_CRLS, OPT_KEY_PASSWORD, OPT_CONTENT_TYPE),
};

const struct command COMMAND_BUNDLE = {
    .name = "bundle",
    .operands = "",
    .summary = "pack certificates and CRLs into a message",
    .description = "Makes signed-data that has no signer and no content, and only carries certificates and "
                   "revocation lists.",
    .example = "cmskit bundle --certs me.crt -o chain.p7b\n",
    .groups = {&OWN, &REWRITE_OPTIONS},
    .run = run,
};
