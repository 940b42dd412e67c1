#include "cli/recipients.h"

static bool set_up(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    const struct args *args = keyring->args;
    struct secrets key = {0};

    if (args_has(args, OPT_CIPHER))
        cmsk_writer_set_cipher(writer, args_value(args, OPT_CIPHER));

    const bool ok = recipients_add(writer, keyring, error) &&
                    secrets_load(args, OPT_SECRET_KEY, SECRET_KEY | SECRET_NEW, &key, error);

    if (ok && key.count > 0)
        cmsk_writer_set_secret_key(writer, key.items->value.data, key.items->value.size);
    secrets_free(&key);
    return ok;
}

static bool run(const struct args *args, cmsk_error *error)
{
    const bool has_key = args_has(args, OPT_SECRET_KEY);

    if (has_key && recipients_are_named(args))
        return refuse_usage(error, "--secret-key makes encrypted-data, which has no recipients; "
                                   "to share a key beside other recipients, use --kek");
    if (!has_key && !recipients_are_named(args))
        return refuse_usage(error,
                            "encrypt needs a recipient (--to CERT, --password SECRET or --kek SECRET), "
                            "or --secret-key SECRET");
    return make_message(args, has_key ? CMSK_TYPE_ENCRYPTED : CMSK_TYPE_ENVELOPED, args_input(args), set_up,
                        error);
}

static const struct option_group OWN = {
    "Encryption",
    OPTION_LIST(OPT_CIPHER, OPT_SECRET_KEY, OPT_AUTH_ATTRIBUTE, OPT_UNPROTECTED_ATTRIBUTE),
};

const struct command COMMAND_ENCRYPT = {
    .name = "encrypt",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "encrypt content for certificates, passwords or shared keys",
    .description =
        "Makes enveloped-data of INPUT; auth-enveloped-data under a GCM cipher; encrypted-data with "
        "--secret-key.",
    .example = "cmskit encrypt report.pdf --to me.crt --cipher aes256-gcm -o secret.p7m\n"
               "cmskit encrypt report.pdf --password env:PASSWORD -o locked.p7m\n",
    .groups = {&RECIPIENT_OPTIONS, &OWN, &FORM_OPTIONS},
    .run = run,
};
