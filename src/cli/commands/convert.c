#include "cli/making.h"

static bool run(const struct args *args, cmsk_error *error)
{
    return remake_message(args, args_input(args), NULL, NULL, error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_OUTPUT, OPT_DER, OPT_BER, OPT_PEM, OPT_STRICT, OPT_IGNORE, OPT_PROFILE, OPT_LIMIT),
};

const struct command COMMAND_CONVERT = {
    .name = "convert",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "encode a message again, as DER, BER or PEM",
    .description = "Writes a message in another encoding. Signed bytes stay as they are, so signatures still "
                   "verify. Of a multipart/signed mail it writes the detached signature.",
    .example = "cmskit convert report.p7m --pem -o report.pem\n",
    .groups = {&OWN},
    .run = run,
};
