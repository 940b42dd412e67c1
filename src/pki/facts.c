#include "pki/facts.h"

#include <limits.h>
#include <string.h>

int octets_compare(const struct octets *a, const struct octets *b)
{
    return a->size == b->size ? memcmp(a->bytes, b->bytes, a->size) : a->size < b->size ? -1 : 1;
}

int certificate_parse(const cmsk_cert *cert, gnutls_x509_crt_t *parsed)
{
    size_t size = 0;
    const uint8_t *der = cmsk_cert_der(cert, &size);
    const gnutls_datum_t datum = pki_datum(der, size);

    *parsed = NULL;

    const int code = gnutls_x509_crt_init(parsed);

    return code < 0 ? code : gnutls_x509_crt_import(*parsed, &datum, GNUTLS_X509_FMT_DER);
}

/* No policy and no purpose is asked for, so the extensions that only name those have nothing to refuse. */
static bool is_understood(const char *oid)
{
    static const char *const UNDERSTOOD[] = {
        "2.5.29.14", /* subjectKeyIdentifier */
        "2.5.29.15", /* keyUsage */
        "2.5.29.17", /* subjectAltName */
        "2.5.29.18", /* issuerAltName */
        "2.5.29.19", /* basicConstraints */
        "2.5.29.30", /* nameConstraints */
        "2.5.29.31", /* cRLDistributionPoints */
        "2.5.29.32", /* certificatePolicies */
        "2.5.29.33", /* policyMappings */
        "2.5.29.35", /* authorityKeyIdentifier */
        "2.5.29.37", /* extKeyUsage */
        "2.5.29.54", /* inhibitAnyPolicy */
    };

    for (size_t i = 0; i < sizeof UNDERSTOOD / sizeof *UNDERSTOOD; i++) {
        if (strcmp(oid, UNDERSTOOD[i]) == 0)
            return true;
    }
    return false;
}

/* An extension that is there but cannot be read is an error, never the same as none. */
static int read_extension(gnutls_x509_crt_t parsed, const char *oid, bool critical, struct facts *facts)
{
    unsigned ca = 0;
    int code = 0;

    if (strcmp(oid, "2.5.29.15") == 0)
        code = gnutls_x509_crt_get_key_usage(parsed, &facts->usage, NULL);
    else if (strcmp(oid, "2.5.29.19") == 0)
        code = gnutls_x509_crt_get_basic_constraints(parsed, NULL, &ca, &facts->path_length);
    else if (strcmp(oid, "2.5.29.30") == 0)
        facts->constrains_names = true;
    else if (critical && !is_understood(oid))
        memcpy(facts->unknown_critical, oid, strlen(oid) + 1);
    facts->is_ca |= ca != 0;
    return code;
}

static int read_extensions(gnutls_x509_crt_t parsed, struct facts *facts)
{
    enum { MOST_EXTENSIONS = 256 }; /* GnuTLS finds each by counting from the first */

    facts->usage = UINT_MAX;
    facts->path_length = -1;
    for (unsigned i = 0; i < MOST_EXTENSIONS; i++) {
        char oid[sizeof facts->unknown_critical] = "";
        size_t size = sizeof oid - 1;
        unsigned critical = 0;
        int code = gnutls_x509_crt_get_extension_info(parsed, i, oid, &size, &critical);

        if (code == GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE)
            return 0;
        if (code < 0 || (code = read_extension(parsed, oid, critical != 0, facts)) < 0)
            return code;
    }
    return GNUTLS_E_X509_CERTIFICATE_ERROR;
}

/* They only narrow the search for an issuer, so one that cannot be read counts as absent. */
static void read_key_ids(gnutls_x509_crt_t parsed, struct facts *facts)
{
    struct octets *own = &facts->key_id, *issuers = &facts->issuer_key_id;

    own->size = issuers->size = sizeof own->bytes;
    if (gnutls_x509_crt_get_subject_key_id(parsed, own->bytes, &own->size, NULL) < 0)
        own->size = 0;
    if (gnutls_x509_crt_get_authority_key_id(parsed, issuers->bytes, &issuers->size, NULL) < 0)
        issuers->size = 0;
}

static int read_key(gnutls_x509_crt_t parsed, struct facts *facts)
{
    const int kind = gnutls_x509_crt_get_pk_algorithm(parsed, NULL);
    const bool is_modular = kind == GNUTLS_PK_RSA || kind == GNUTLS_PK_RSA_PSS || kind == GNUTLS_PK_DSA;

    if (kind < 0)
        return kind;

    const int code = gnutls_x509_crt_get_pk_algorithm(parsed, &facts->key_bits);

    /* GnuTLS cannot read a compressed point. The core can, and knows no short curve. */
    if (kind == GNUTLS_PK_ECDSA && code < 0 && code != GNUTLS_E_MEMORY_ERROR)
        return 0;
    facts->key_kind = kind == GNUTLS_PK_DSA ? "DSA" : is_modular ? "RSA" : "elliptic curve";
    facts->inherits_parameters = kind == GNUTLS_PK_DSA && code < 0 && code != GNUTLS_E_MEMORY_ERROR;
    facts->short_key = !facts->inherits_parameters && facts->key_bits < (is_modular ? 2048U : 224U);
    return facts->inherits_parameters ? 0 : code;
}

static int read_parsed(gnutls_x509_crt_t parsed, struct facts *facts)
{
    facts->version = gnutls_x509_crt_get_version(parsed);
    facts->not_before = gnutls_x509_crt_get_activation_time(parsed);
    facts->not_after = gnutls_x509_crt_get_expiration_time(parsed);
    if (facts->not_before == -1 || facts->not_after == -1)
        return GNUTLS_E_CERTIFICATE_TIME_ERROR;
    read_key_ids(parsed, facts);
    facts->serial.size = sizeof facts->serial.bytes;

    int code = gnutls_x509_crt_get_serial(parsed, facts->serial.bytes, &facts->serial.size);

    if (code >= 0)
        code = read_key(parsed, facts);
    return code < 0 ? code : read_extensions(parsed, facts);
}

int facts_read(const cmsk_cert *cert, struct facts *facts)
{
    gnutls_x509_crt_t parsed;
    int code = certificate_parse(cert, &parsed);

    if (code >= 0)
        code = read_parsed(parsed, facts);
    gnutls_x509_crt_deinit(parsed);
    facts->unreadable = code;
    return code;
}
