/* GnuTLS checks the MAC and opens the container. The core decrypts the key, of which it knows more types. */
#include "pki/pkcs12.h"

#include <inttypes.h>

#include <cmskit/armor.h>

struct container {
    const struct loading *loading;
    gnutls_pkcs12_t parsed;
    const char *password; /* in the form that GnuTLS needs */
    bool has_mac;
    uint64_t iterations;
};

static bool fail_code(const struct container *container, int code)
{
    cmsk_error *error = container->loading->error;

    if (code == GNUTLS_E_MEMORY_ERROR)
        return pki_fail_memory(error);
    if (code == GNUTLS_E_UNKNOWN_CIPHER_TYPE || code == GNUTLS_E_UNKNOWN_HASH_ALGORITHM ||
        code == GNUTLS_E_UNKNOWN_ALGORITHM || code == GNUTLS_E_UNKNOWN_PKCS_CONTENT_TYPE)
        return pki_fail(error, CMSK_ERR_UNSUPPORTED, CMSK_REMEDY_NONE,
                        "the PKCS #12 file uses an algorithm that GnuTLS lacks: export it again with AES");
    return pki_fail(error, CMSK_ERR_MALFORMED, CMSK_REMEDY_NONE, "the PKCS #12 file is damaged: %s",
                    gnutls_strerror(code));
}

static bool fail_password(const struct container *container)
{
    const struct loading *loading = container->loading;

    if (loading->password == NULL)
        return pki_fail(loading->error, CMSK_ERR_USAGE, CMSK_REMEDY_KEY_PASSWORD,
                        "the PKCS #12 file is encrypted, and needs its password");
    return pki_fail(loading->error, CMSK_ERR_CHECK, CMSK_REMEDY_KEY_PASSWORD,
                    "wrong password for the PKCS #12 file");
}

static bool spend(struct container *container, unsigned iterations)
{
    const uint64_t most = cmsk_limit_default(CMSK_LIMIT_ITERATIONS);

    container->iterations += iterations;
    return container->iterations <= most ||
           pki_fail(container->loading->error, CMSK_ERR_LIMIT, CMSK_REMEDY_NONE,
                    "the PKCS #12 file asks for more than %" PRIu64 " iterations: export it again with fewer",
                    most);
}

/* Programs differ on whether an empty password is an empty string or none at all. */
static bool check_mac(struct container *container)
{
    unsigned mac = 0, iterations = 0, salt_size = 0;
    char *oid = NULL;
    int code = gnutls_pkcs12_mac_info(container->parsed, &mac, NULL, &salt_size, &iterations, &oid);

    container->has_mac = oid != NULL;
    gnutls_free(oid);
    if (code == GNUTLS_E_INVALID_REQUEST && !container->has_mac)
        return true;
    if (code < 0 && code != GNUTLS_E_SHORT_MEMORY_BUFFER)
        return fail_code(container, code);
    if (!spend(container, iterations))
        return false;
    code = gnutls_pkcs12_verify_mac(container->parsed, container->password);
    if (code == GNUTLS_E_MAC_VERIFY_FAILED && container->password[0] == '\0') {
        container->password = NULL;
        code = gnutls_pkcs12_verify_mac(container->parsed, NULL);
    }
    return code >= 0 ||
           (code == GNUTLS_E_MAC_VERIFY_FAILED ? fail_password(container) : fail_code(container, code));
}

static bool decrypt_bag(struct container *container, gnutls_pkcs12_bag_t bag)
{
    unsigned iterations = 0, salt_size = 0;
    int code = gnutls_pkcs12_bag_enc_info(bag, NULL, NULL, NULL, &salt_size, &iterations, NULL);

    if (code < 0 && code != GNUTLS_E_SHORT_MEMORY_BUFFER)
        return fail_code(container, code);
    if (!spend(container, iterations))
        return false;
    code = gnutls_pkcs12_bag_decrypt(bag, container->password);
    if (code < 0 && code != GNUTLS_E_MEMORY_ERROR && !container->has_mac)
        return fail_password(container);
    return code >= 0 || fail_code(container, code);
}

static bool take_key(const struct container *container, gnutls_datum_t der)
{
    const struct loading *loading = container->loading;

    if (loading->key == NULL || *loading->key != NULL)
        return true;
    *loading->key = cmsk_key_decrypt(der.data, der.size,
                                     container->password == NULL ? "" : container->password, loading->error);
    return *loading->key != NULL ||
           (loading->error->remedy == CMSK_REMEDY_KEY_PASSWORD && fail_password(container));
}

static bool take_item(const struct container *container, gnutls_pkcs12_bag_t bag, unsigned index)
{
    const struct loading *loading = container->loading;
    const int type = gnutls_pkcs12_bag_get_type(bag, index);
    gnutls_datum_t der = {NULL, 0};
    const int code = gnutls_pkcs12_bag_get_data(bag, index, &der);

    if (code < 0)
        return fail_code(container, code);
    if (type == GNUTLS_BAG_PKCS8_ENCRYPTED_KEY || type == GNUTLS_BAG_PKCS8_KEY) {
        const bool ok = take_key(container, der);

        cmsk_wipe(der.data, der.size);
        return ok;
    }
    return loading->bag == NULL || (type != GNUTLS_BAG_CERTIFICATE && type != GNUTLS_BAG_CRL) ||
           cmsk_bag_add(loading->bag, type == GNUTLS_BAG_CRL ? CMSK_BAG_CRL : CMSK_BAG_CERTIFICATE, der.data,
                        der.size, loading->error) == CMSK_OK;
}

static bool take_bag(struct container *container, gnutls_pkcs12_bag_t bag)
{
    if (gnutls_pkcs12_bag_get_type(bag, 0) == GNUTLS_BAG_ENCRYPTED && !decrypt_bag(container, bag))
        return false;
    for (int i = 0; i < gnutls_pkcs12_bag_get_count(bag); i++) {
        if (!take_item(container, bag, (unsigned)i))
            return false;
    }
    return true;
}

static bool take_bags(struct container *container)
{
    int code = 0;
    bool ok = true;

    for (int i = 0; ok && code >= 0; i++) {
        gnutls_pkcs12_bag_t bag = NULL;

        code = gnutls_pkcs12_bag_init(&bag);
        if (code >= 0)
            code = gnutls_pkcs12_get_bag(container->parsed, i, bag);
        if (code >= 0)
            ok = take_bag(container, bag);
        gnutls_pkcs12_bag_deinit(bag);
    }
    return ok && (code == GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE || fail_code(container, code));
}

static int import(gnutls_pkcs12_t parsed, const void *bytes, size_t size)
{
    cmsk_buffer der = {0};
    cmsk_input *input = cmsk_input_new_sink(cmsk_buffer_append, &der);

    cmsk_input_update(input, bytes, size);

    /* The input undoes base64, but takes no PEM block that is not a message. */
    const cmsk_status status = cmsk_input_finish(input, NULL);
    const gnutls_datum_t datum = status == CMSK_OK ? pki_datum(der.data, der.size) : pki_datum(bytes, size);
    const int code =
        status == CMSK_ERR_MEMORY || status == CMSK_ERR_IO
            ? GNUTLS_E_MEMORY_ERROR
            : gnutls_pkcs12_import(parsed, &datum,
                                   status == CMSK_OK ? GNUTLS_X509_FMT_DER : GNUTLS_X509_FMT_PEM, 0);

    cmsk_input_free(&input);
    cmsk_buffer_free(&der);
    return code;
}

bool pkcs12_load(const void *bytes, size_t size, const struct loading *loading)
{
    struct container container = {loading, .password = loading->password == NULL ? "" : loading->password};

    if (!pki_open_gnutls(loading->error))
        return false;

    int code = gnutls_pkcs12_init(&container.parsed);

    if (code >= 0)
        code = import(container.parsed, bytes, size);

    const bool ok = code >= 0 ? check_mac(&container) && take_bags(&container) : fail_code(&container, code);

    gnutls_pkcs12_deinit(container.parsed);
    pki_close_gnutls();
    return ok;
}
