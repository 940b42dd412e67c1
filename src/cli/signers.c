#include "cli/signers.h"

#include <string.h>

#include "cli/values.h"

const struct option_group SIGNER_OPTIONS = {
    "Signers",
    OPTION_LIST(OPT_SIGNER, OPT_SIGNER_KEY, OPT_KEY_PASSWORD, OPT_DIGEST, OPT_SIGNER_KEY_ID, OPT_PSS,
                OPT_SALT_SIZE, OPT_SIGNING_TIME, OPT_NO_SIGNED_ATTRIBUTES, OPT_SIGNED_ATTRIBUTE,
                OPT_UNSIGNED_ATTRIBUTE, OPT_CERTS, OPT_NO_CERTS, OPT_CRLS),
};

static const struct switch_flag SIGNER_FLAGS[] = {
    {OPT_SIGNER_KEY_ID, CMSK_SIGN_KEY_ID},
    {OPT_NO_SIGNED_ATTRIBUTES, CMSK_SIGN_NO_ATTRIBUTES},
    {OPT_NO_CERTS, CMSK_SIGN_NO_CERT},
    {OPT_PSS, CMSK_SIGN_PSS},
    {0},
};

static bool names_a_time(const struct args *args)
{
    return args_has(args, OPT_SIGNING_TIME) && strcmp(args_value(args, OPT_SIGNING_TIME), "none") != 0;
}

bool signers_check(const struct args *args, cmsk_error *error)
{
    if (!args_has(args, OPT_SIGNER) && !args_has(args, OPT_SIGNER_KEY))
        return refuse_usage(error, "%s needs --signer CERT --key KEY; 'cmskit keygen' makes a pair to try",
                            args->command->name);
    return !names_a_time(args) || !args_has(args, OPT_NO_SIGNED_ATTRIBUTES) ||
           refuse_usage(error, "--signing-time is a signed attribute, which --no-attributes leaves out");
}

static void add_signed(void *signer, const char *oid, const cmsk_buffer *der)
{
    cmsk_signer_add_attribute(signer, true, oid, der->data, der->size);
}

static void add_unsigned(void *signer, const char *oid, const cmsk_buffer *der)
{
    cmsk_signer_add_attribute(signer, false, oid, der->data, der->size);
}

static bool configure(cmsk_signer *signer, const struct args *args, cmsk_error *error)
{
    unsigned flags = args_flags(args, SIGNER_FLAGS);
    uint64_t salt_size = 0;
    int64_t time = 0;

    if (!value_number(args, OPT_SALT_SIZE, 0, UINT16_MAX, &salt_size, error) ||
        (names_a_time(args) && !value_time(args, OPT_SIGNING_TIME, &time, error)))
        return false;
    if (names_a_time(args))
        cmsk_signer_set_signing_time(signer, time);
    else if (args_has(args, OPT_SIGNING_TIME))
        flags |= CMSK_SIGN_NO_SIGNING_TIME;
    cmsk_signer_set_flags(signer, flags);
    if (args_has(args, OPT_SALT_SIZE))
        cmsk_signer_set_salt_size(signer, (size_t)salt_size);
    return value_attributes(args, OPT_SIGNED_ATTRIBUTE, add_signed, signer, error) &&
           value_attributes(args, OPT_UNSIGNED_ATTRIBUTE, add_unsigned, signer, error);
}

static bool add_all(cmsk_writer *writer, struct keyring *keyring, bool countersign, cmsk_error *error)
{
    const struct args *args = keyring->args;
    struct identities signers = {0};
    bool ok = keyring_identities(keyring, OPT_SIGNER, OPT_SIGNER_KEY, true, &signers, error);

    for (size_t i = 0; ok && i < signers.count; i++) {
        const struct identity *who = &signers.items[i];
        cmsk_signer *signer =
            countersign
                ? cmsk_writer_add_countersigner(writer, args_value(args, OPT_TARGET), who->cert, who->key)
                : cmsk_writer_add_signer(writer, who->cert, who->key);

        if (!args_has(args, OPT_NO_CERTS))
            cmsk_writer_add_bag(writer, who->others);
        ok = configure(signer, args, error);
    }
    identities_free(&signers);
    return ok;
}

bool signers_add(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    return add_all(writer, keyring, false, error);
}

bool countersigners_add(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    return add_all(writer, keyring, true, error);
}
