#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "cli/command.h"
#include "cli/keyring.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/values.h"

enum { KEY_FILE, CERT_FILE, FILE_COUNT };
enum { USUAL_VALIDITY = 3653 * 24 * 60 * 60 };

static bool set_validity(cmsk_keygen *keygen, const struct args *args, cmsk_error *error)
{
    int64_t not_before = time(NULL);

    if (!args_has(args, OPT_NOT_BEFORE) && !args_has(args, OPT_NOT_AFTER))
        return true;
    if (!value_time(args, OPT_NOT_BEFORE, &not_before, error))
        return false;

    int64_t not_after = not_before + USUAL_VALIDITY;

    if (!value_time(args, OPT_NOT_AFTER, &not_after, error))
        return false;
    if (not_after < not_before)
        return refuse_usage(error, "--not-after lies before the start of the validity; set --not-before");
    cmsk_keygen_set_validity(keygen, not_before, not_after);
    return true;
}

static bool set_subject(cmsk_keygen *keygen, const struct args *args, cmsk_error *error)
{
    uint64_t bits = 0;
    unsigned usage = 0;

    if (!value_number(args, OPT_BITS, 1, UINT_MAX, &bits, error))
        return false;
    if (bits > 0)
        cmsk_keygen_set_bits(keygen, (unsigned)bits);
    if (args_has(args, OPT_NAME))
        cmsk_keygen_set_name(keygen, args_value(args, OPT_NAME));
    if (args_has(args, OPT_DIGEST))
        cmsk_keygen_set_digest(keygen, args_value(args, OPT_DIGEST));
    cmsk_keygen_set_ca(keygen, args_has(args, OPT_CA));
    for (size_t i = 0; i < args->counts[OPT_KEY_USAGE]; i++)
        usage |= 1U << choice_index(key_usage_name, args_value_at(args, OPT_KEY_USAGE, i));
    if (usage != 0)
        cmsk_keygen_set_usage(keygen, usage);
    return set_validity(keygen, args, error);
}

static bool set_issuer_and_group(cmsk_keygen *keygen, const struct args *args, cmsk_error *error)
{
    struct keyring keyring = {.args = args};
    struct identities issuer = {0};
    cmsk_cert *group = NULL;
    const bool ok = keyring_identities(&keyring, OPT_ISSUER, OPT_ISSUER_KEY, true, &issuer, error) &&
                    (!args_has(args, OPT_GROUP) || keyring_cert(&keyring, OPT_GROUP, 0, &group, error));

    if (ok && issuer.count > 0)
        cmsk_keygen_set_issuer(keygen, issuer.items->cert, issuer.items->key);
    if (group != NULL)
        cmsk_keygen_set_group(keygen, group, args_has(args, OPT_INHERIT));
    cmsk_cert_free(&group);
    identities_free(&issuer);
    keyring_free(&keyring);
    return ok;
}

static bool open_files(const struct args *args, char *paths[FILE_COUNT], struct output outputs[FILE_COUNT],
                       cmsk_error *error)
{
    static const char *const ENDINGS[FILE_COUNT] = {".key", ".crt"};
    const char *prefix = args_value(args, OPT_PREFIX);
    const bool to_files = prefix != NULL && strcmp(prefix, "-") != 0;

    if (!to_files && args_has(args, OPT_KEY_DER))
        return refuse_usage(error, "--der makes two files, and needs -o PREFIX");
    if (to_files && *prefix == '\0')
        return refuse_usage(error, "the PREFIX of -o is empty");
    for (size_t i = 0; i < FILE_COUNT; i++) {
        if (to_files) {
            const size_t size = strlen(prefix) + strlen(ENDINGS[i]) + 1;

            if ((paths[i] = calloc(size, 1)) == NULL)
                return refuse_memory(error);
            append(paths[i], size, "%s%s", prefix, ENDINGS[i]);
        }
        if (!output_open(&outputs[i], paths[i], args_has(args, OPT_KEY_DER) ? OUTPUT_BINARY : OUTPUT_TEXT,
                         error))
            return false;
    }
    outputs[KEY_FILE].is_private = true;
    return true;
}

static bool put(struct output *output, const char *label, const uint8_t *der, size_t size, cmsk_error *error)
{
    if (output->kind == OUTPUT_TEXT)
        return output_pem(output, label, der, size, error);
    output_write(der, size, output);
    return output_flush(output, error);
}

static bool generate(cmsk_keygen *keygen, struct output outputs[FILE_COUNT], cmsk_error *error)
{
    cmsk_buffer key_der = {0};
    cmsk_cert *cert = NULL;
    cmsk_key *key = NULL;
    size_t size = 0;

    progress_start(0, NULL);

    bool ok = cmsk_keygen_finish(keygen, &key, &cert, error) == CMSK_OK &&
              cmsk_key_export(key, &key_der, error) == CMSK_OK;
    const uint8_t *cert_der = cmsk_cert_der(cert, &size);

    progress_stop();
    ok = ok && put(&outputs[KEY_FILE], "PRIVATE KEY", key_der.data, key_der.size, error) &&
         put(&outputs[CERT_FILE], "CERTIFICATE", cert_der, size, error);
    cmsk_buffer_free(&key_der);
    cmsk_cert_free(&cert);
    cmsk_key_free(&key);
    return ok;
}

static bool run(const struct args *args, cmsk_error *error)
{
    cmsk_keygen *keygen = cmsk_keygen_new(key_type_name(args_choice(args, OPT_KEY_TYPE, 0)));
    struct output outputs[FILE_COUNT] = {0};
    char *paths[FILE_COUNT] = {NULL};
    const bool ok = (keygen != NULL || refuse_memory(error)) && set_subject(keygen, args, error) &&
                    set_issuer_and_group(keygen, args, error) && open_files(args, paths, outputs, error) &&
                    generate(keygen, outputs, error) && output_commit_all(outputs, FILE_COUNT, error);

    for (size_t i = 0; i < FILE_COUNT; i++) {
        output_close(&outputs[i]);
        free(paths[i]);
    }
    cmsk_keygen_free(&keygen);
    return ok;
}

static const struct option_group KEY = {
    "The key",
    OPTION_LIST(OPT_PREFIX, OPT_KEY_TYPE, OPT_BITS, OPT_GROUP, OPT_INHERIT, OPT_KEY_PEM, OPT_KEY_DER),
};

static const struct option_group CERTIFICATE = {
    "The certificate",
    OPTION_LIST(OPT_NAME, OPT_CA, OPT_KEY_USAGE, OPT_NOT_BEFORE, OPT_NOT_AFTER, OPT_ISSUER, OPT_ISSUER_KEY,
                OPT_KEY_PASSWORD, OPT_DIGEST, OPT_KEY_PROFILE),
};

const struct command COMMAND_KEYGEN = {
    .name = "keygen",
    .operands = "",
    .summary = "make a test key and its certificate",
    .description = "Makes a key and a certificate for it, to test with. The key is not encrypted.",
    .example = "cmskit keygen --ca --name 'Test CA' --type p256 -o ca\n"
               "cmskit keygen --name 'Test signer' --issuer ca.crt --issuer-key ca.key -o test\n",
    .groups = {&KEY, &CERTIFICATE},
    .run = run,
};
