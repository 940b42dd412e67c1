/* From the options of the reading commands to the settings of a reader. */
#include <cmskit/pki.h>

#include "cli/reading.h"

const struct option_group CREDENTIAL_OPTIONS = {
    "Credentials and detached content",
    OPTION_LIST(OPT_KEY, OPT_CERT, OPT_KEY_PASSWORD, OPT_PASSWORD, OPT_KEK, OPT_KEK_ID, OPT_SECRET_KEY,
                OPT_MORE_CERTS, OPT_CONTENT),
};

const struct option_group TRUST_OPTIONS = {
    "Trust",
    OPTION_LIST(OPT_TRUST, OPT_MORE_CRLS, OPT_AT, OPT_NO_TRUST, OPT_ALLOW_WEAK, OPT_ANY_SIGNER,
                OPT_NEED_SIGNER),
};

static const struct switch_flag READER_FLAGS[] = {
    {OPT_STREAM, CMSK_READ_STREAM},
    {OPT_NO_TRUST, CMSK_READ_NO_TRUST},
    {OPT_ANY_SIGNER, CMSK_READ_ANY_SIGNER},
    {OPT_NEED_SIGNER, CMSK_READ_NEED_SIGNER},
    {OPT_STRICT, CMSK_READ_STRICT},
    {OPT_SPOOL, CMSK_READ_HOLD_ALL},
    {0},
};

static bool check_ignored_rules(const struct args *args, cmsk_error *error)
{
    for (size_t i = 0; i < args->counts[OPT_IGNORE]; i++)
        if (value_rule(args_value_at(args, OPT_IGNORE, i), error) == NULL)
            return false;
    return true;
}

static bool load_trust(struct settings *settings, struct keyring *keyring, cmsk_error *error)
{
    const struct args *args = settings->args;
    cmsk_bag *anchors = NULL;
    int64_t at = 0;

    if (!value_time(args, OPT_AT, &at, error))
        return false;
    if (!command_takes(args->command, OPT_TRUST) || args_has(args, OPT_NO_TRUST)) {
        settings->flags |= CMSK_READ_NO_TRUST;
        return true;
    }
    if (keyring_bag(keyring, OPT_TRUST, &anchors, error))
        settings->trust = cmsk_pki_trust_new(anchors, args_has(args, OPT_AT) ? &at : NULL,
                                             args_has(args, OPT_ALLOW_WEAK) ? CMSK_PKI_ALLOW_WEAK : 0, error);
    cmsk_bag_free(&anchors);
    return settings->trust != NULL;
}

static bool load_credentials(struct settings *settings, struct keyring *keyring, cmsk_error *error)
{
    const struct args *args = settings->args;

    return !command_takes(args->command, OPT_KEY) ||
           (keyring_bag(keyring, OPT_MORE_CERTS, &settings->bag, error) &&
            keyring_bag(keyring, OPT_MORE_CRLS, &settings->bag, error) &&
            keyring_identities(keyring, OPT_CERT, OPT_KEY, false, &settings->identities, error) &&
            secrets_load(args, OPT_PASSWORD, 0, &settings->passwords, error) &&
            secrets_load_keks(args, OPT_KEK, 0, &settings->keks, error) &&
            secrets_load(args, OPT_SECRET_KEY, SECRET_KEY, &settings->secret_key, error));
}

bool settings_load(struct settings *settings, const struct args *args, cmsk_mode mode, cmsk_error *error)
{
    struct keyring keyring = {.args = args};

    *settings = (struct settings){.args = args, .mode = mode, .flags = args_flags(args, READER_FLAGS)};

    const bool ok = value_limits(args, settings->limits, error) && check_ignored_rules(args, error) &&
                    load_trust(settings, &keyring, error) && load_credentials(settings, &keyring, error);

    keyring_free(&keyring);
    return ok;
}

void settings_free(struct settings *settings)
{
    identities_free(&settings->identities);
    secrets_free(&settings->passwords);
    secrets_free(&settings->keks);
    secrets_free(&settings->secret_key);
    cmsk_bag_free(&settings->bag);
    cmsk_trust_free(&settings->trust);
}

static void add_credentials(const struct settings *settings, cmsk_reader *reader)
{
    for (size_t i = 0; i < settings->identities.count; i++) {
        const struct identity *identity = &settings->identities.items[i];

        cmsk_reader_add_key(reader, identity->key, identity->cert);
        cmsk_reader_add_bag(reader, identity->others);
    }
    for (size_t i = 0; i < settings->passwords.count; i++) {
        const cmsk_buffer *password = &settings->passwords.items[i].value;

        cmsk_reader_add_password(reader, password->data, password->size);
    }
    for (size_t i = 0; i < settings->keks.count; i++) {
        const struct secret *kek = &settings->keks.items[i];

        cmsk_reader_add_kek(reader, kek->value.data, kek->value.size, kek->id.data, kek->id.size);
    }
    if (settings->secret_key.count > 0) {
        const cmsk_buffer *key = &settings->secret_key.items[0].value;

        cmsk_reader_set_secret_key(reader, key->data, key->size);
    }
}

void settings_apply(const struct settings *settings, cmsk_reader *reader, unsigned flags)
{
    const struct args *args = settings->args;

    cmsk_reader_set_mode(reader, settings->mode);
    cmsk_reader_set_flags(reader, settings->flags | flags);
    cmsk_reader_set_profile(reader, value_profile(args));
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        cmsk_reader_set_limit(reader, (cmsk_limit)i, settings->limits[i]);
    for (size_t i = 0; i < args->counts[OPT_IGNORE]; i++)
        cmsk_reader_ignore_rule(reader, args_value_at(args, OPT_IGNORE, i));
    if (settings->trust != NULL)
        cmsk_reader_set_trust(reader, settings->trust);
    if (settings->bag != NULL)
        cmsk_reader_add_bag(reader, settings->bag);
    add_credentials(settings, reader);
}
