#include "cli/recipients.h"

#include "cli/values.h"

const struct option_group RECIPIENT_OPTIONS = {
    "Recipients, in any mix and number",
    OPTION_LIST(OPT_TO, OPT_OAEP, OPT_ORIGINATOR, OPT_ORIGINATOR_KEY, OPT_KEY_PASSWORD, OPT_COFACTOR, OPT_UKM,
                OPT_RECIPIENT_KEY_ID, OPT_NEW_KEK, OPT_KEK_ID, OPT_KEK_DATE, OPT_KEK_ATTRIBUTE,
                OPT_NEW_PASSWORD, OPT_ITERATIONS, OPT_PWRI_KEY_WRAP, OPT_KDF_DIGEST, OPT_WRAP,
                OPT_OTHER_RECIPIENT, OPT_CERTS, OPT_CRLS),
};

static const struct switch_flag RECIPIENT_FLAGS[] = {
    {OPT_RECIPIENT_KEY_ID, CMSK_RECIPIENT_KEY_ID},
    {OPT_OAEP, CMSK_RECIPIENT_OAEP},
    {OPT_COFACTOR, CMSK_RECIPIENT_COFACTOR},
    {OPT_PWRI_KEY_WRAP, CMSK_RECIPIENT_KEY_WRAP},
    {0},
};

/* The options that apply to every recipient that has a place for them. */
struct shared {
    const struct args *args;
    struct identities originator;
    cmsk_buffer ukm;
    uint64_t iterations;
    int64_t date;
};

bool recipients_are_named(const struct args *args)
{
    return args_has(args, OPT_TO) || args_has(args, OPT_NEW_KEK) || args_has(args, OPT_NEW_PASSWORD) ||
           args_has(args, OPT_OTHER_RECIPIENT);
}

static bool load_shared(struct shared *shared, struct keyring *keyring, cmsk_error *error)
{
    const struct args *args = shared->args;

    return value_number(args, OPT_ITERATIONS, 1, UINT32_MAX, &shared->iterations, error) &&
           value_time(args, OPT_KEK_DATE, &shared->date, error) &&
           (!args_has(args, OPT_UKM) || value_hex(OPT_UKM, args_value(args, OPT_UKM), &shared->ukm, error)) &&
           keyring_identities(keyring, OPT_ORIGINATOR, OPT_ORIGINATOR_KEY, true, &shared->originator, error);
}

static void set_key_attribute(void *recipient, const char *oid, const cmsk_buffer *der)
{
    cmsk_recipient_set_key_attribute(recipient, oid, der->size > 0 ? der->data : NULL, der->size);
}

static bool configure(cmsk_recipient *recipient, const struct shared *shared, cmsk_error *error)
{
    const struct args *args = shared->args;

    cmsk_recipient_set_flags(recipient, args_flags(args, RECIPIENT_FLAGS));
    if (args_has(args, OPT_WRAP))
        cmsk_recipient_set_wrap(recipient, args_value(args, OPT_WRAP));
    if (args_has(args, OPT_KDF_DIGEST))
        cmsk_recipient_set_digest(recipient, args_value(args, OPT_KDF_DIGEST));
    if (shared->originator.count > 0)
        cmsk_recipient_set_originator(recipient, shared->originator.items->cert,
                                      shared->originator.items->key);
    if (args_has(args, OPT_UKM))
        cmsk_recipient_set_ukm(recipient, shared->ukm.data, shared->ukm.size);
    if (args_has(args, OPT_ITERATIONS))
        cmsk_recipient_set_iterations(recipient, (uint32_t)shared->iterations);
    if (args_has(args, OPT_KEK_DATE))
        cmsk_recipient_set_date(recipient, shared->date);
    return value_attributes(args, OPT_KEK_ATTRIBUTE, set_key_attribute, recipient, error);
}

static bool add_certs(cmsk_writer *writer, const struct shared *shared, struct keyring *keyring,
                      cmsk_error *error)
{
    bool ok = true;

    for (size_t i = 0; ok && i < shared->args->counts[OPT_TO]; i++) {
        cmsk_cert *cert = NULL;

        ok = keyring_cert(keyring, OPT_TO, i, &cert, error) &&
             configure(cmsk_writer_add_recipient(writer, cert), shared, error);
        cmsk_cert_free(&cert);
    }
    return ok;
}

static bool add_secrets(cmsk_writer *writer, const struct shared *shared, cmsk_error *error)
{
    struct secrets keks = {0}, passwords = {0};
    bool ok = secrets_load_keks(shared->args, OPT_NEW_KEK, SECRET_NEW, &keks, error) &&
              secrets_load(shared->args, OPT_NEW_PASSWORD, SECRET_NEW, &passwords, error);

    for (size_t i = 0; ok && i < keks.count; i++) {
        const struct secret *kek = &keks.items[i];

        ok = configure(
            cmsk_writer_add_kek(writer, kek->value.data, kek->value.size, kek->id.data, kek->id.size), shared,
            error);
    }
    for (size_t i = 0; ok && i < passwords.count; i++) {
        const cmsk_buffer *password = &passwords.items[i].value;

        ok = configure(cmsk_writer_add_password(writer, password->data, password->size), shared, error);
    }
    secrets_free(&keks);
    secrets_free(&passwords);
    return ok;
}

static void add_other(void *writer, const char *oid, const cmsk_buffer *der)
{
    cmsk_writer_add_other_recipient(writer, oid, der->data, der->size);
}

bool recipients_add(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    struct shared shared = {.args = keyring->args};
    const bool ok = load_shared(&shared, keyring, error) && add_certs(writer, &shared, keyring, error) &&
                    add_secrets(writer, &shared, error) &&
                    value_attributes(shared.args, OPT_OTHER_RECIPIENT, add_other, writer, error);

    identities_free(&shared.originator);
    cmsk_buffer_free(&shared.ukm);
    return ok;
}
