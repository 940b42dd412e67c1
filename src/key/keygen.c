/* Test keys, with their certificates. */
#include <stdlib.h>

#include "base/calendar.h"
#include "key/issue.h"

enum { DEFAULT_BITS = 2048, LEAST_BITS = 512, DAY = 24 * 60 * 60, DEFAULT_DAYS = 3653 };
enum { ALL_USAGE = 2 * CMSK_USAGE_CRL_SIGN - 1 };

struct cmsk_keygen {
    cmsk_error error;
    const struct key_kind *kind;
    unsigned bits; /* 0 until it is set */
    struct buffer name;
    bool ca, inherit, has_usage;
    unsigned usage;
    cmsk_cert *issuer, *group;
    cmsk_key *issuer_key;
    const struct algorithm *digest;
    int64_t not_before, not_after;
    struct random random;
};

cmsk_keygen *cmsk_keygen_new(const char *type)
{
    cmsk_keygen *keygen = calloc(1, sizeof *keygen);

    if (keygen == NULL)
        return NULL;
    error_clear(&keygen->error);
    keygen->kind = key_kind_by_type(type != NULL ? type : "", &keygen->error);
    /* A day's grace lets a machine whose clock is behind use the certificate at once. */
    keygen->not_before = clock_now(NULL) - DAY;
    keygen->not_after = keygen->not_before + (int64_t)DEFAULT_DAYS * DAY;
    cmsk_keygen_set_name(keygen, "Test key");
    return keygen;
}

void cmsk_keygen_free(cmsk_keygen **keygen)
{
    if (keygen == NULL || *keygen == NULL)
        return;
    buffer_free(&(*keygen)->name);
    cmsk_cert_free(&(*keygen)->issuer);
    cmsk_cert_free(&(*keygen)->group);
    cmsk_key_free(&(*keygen)->issuer_key);
    free(*keygen);
    *keygen = NULL;
}

static cmsk_status status_of(const cmsk_keygen *keygen)
{
    return keygen != NULL ? keygen->error.status : CMSK_ERR_MEMORY;
}

static cmsk_status refuse(cmsk_keygen *keygen, const char *why)
{
    error_set(&keygen->error, CMSK_ERR_USAGE, "%s", why);
    return CMSK_ERR_USAGE;
}

cmsk_status cmsk_keygen_set_bits(cmsk_keygen *keygen, unsigned bits)
{
    const unsigned most = (unsigned)cmsk_limit_default(CMSK_LIMIT_KEY_BITS);

    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    if (keygen->kind->bits != 0 && keygen->kind->bits != bits)
        error_set(&keygen->error, CMSK_ERR_USAGE, "%s keys always have %zu bits", keygen->kind->name,
                  keygen->kind->bits);
    else if (keygen->kind->bits == 0 && (bits < LEAST_BITS || bits > most))
        error_set(&keygen->error, CMSK_ERR_USAGE, "%s keys have %d to %u bits", keygen->kind->name,
                  LEAST_BITS, most);
    keygen->bits = bits;
    return status_of(keygen);
}

static bool encode_name(const char *text, struct buffer *der, cmsk_error *error)
{
    Name_t name = {0};
    const bool ok = name_parse(text, &name, error) && codec_encode(&asn_DEF_Name, &name, der, error);

    codec_clear(&asn_DEF_Name, &name);
    return ok;
}

cmsk_status cmsk_keygen_set_name(cmsk_keygen *keygen, const char *name)
{
    if (status_of(keygen) == CMSK_OK) {
        keygen->name.size = 0;
        encode_name(name != NULL ? name : "", &keygen->name, &keygen->error);
    }
    return status_of(keygen);
}

cmsk_status cmsk_keygen_set_ca(cmsk_keygen *keygen, bool ca)
{
    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    keygen->ca = ca;
    return ca && keygen->kind == &KEY_DH ? refuse(keygen, "a DH key cannot sign, so it cannot be a CA's")
                                         : CMSK_OK;
}

cmsk_status cmsk_keygen_set_usage(cmsk_keygen *keygen, unsigned usage)
{
    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    keygen->has_usage = true;
    keygen->usage = usage;
    return usage > ALL_USAGE ? refuse(keygen, "the key usage has an unknown bit") : CMSK_OK;
}

cmsk_status cmsk_keygen_set_issuer(cmsk_keygen *keygen, const cmsk_cert *cert, const cmsk_key *key)
{
    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    if (!key_require_match(key, cert, &keygen->error))
        return status_of(keygen);
    cmsk_cert_free(&keygen->issuer);
    cmsk_key_free(&keygen->issuer_key);
    keygen->issuer = cmsk_cert_retain(cert);
    keygen->issuer_key = cmsk_key_retain(key);
    return CMSK_OK;
}

cmsk_status cmsk_keygen_set_digest(cmsk_keygen *keygen, const char *digest)
{
    if (status_of(keygen) == CMSK_OK)
        keygen->digest = algorithm_by_name(NULL, CMSK_ALGORITHM_DIGEST, digest, &keygen->error);
    return status_of(keygen);
}

cmsk_status cmsk_keygen_set_group(cmsk_keygen *keygen, const cmsk_cert *cert, bool inherit)
{
    const struct public_key *key = cert != NULL ? &cert_fields(cert)->key : NULL;
    struct limits limits;

    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    if (key == NULL || key->kind != keygen->kind || (key->kind != &KEY_DSA && key->kind != &KEY_DH) ||
        key->parameters.size == 0)
        return refuse(keygen,
                      "a group comes from a DSA or DH certificate of the new key's type that states one");
    if (inherit && key->kind != &KEY_DSA)
        return refuse(keygen, "only a DSA key can inherit its parameters");
    limits_init(&limits);
    if (public_key_check(key, &limits, &keygen->error)) {
        cmsk_cert_free(&keygen->group);
        keygen->group = cmsk_cert_retain(cert);
        keygen->inherit = inherit;
    }
    return status_of(keygen);
}

cmsk_status cmsk_keygen_set_validity(cmsk_keygen *keygen, int64_t not_before, int64_t not_after)
{
    struct date date;

    if (status_of(keygen) != CMSK_OK)
        return status_of(keygen);
    if (not_before > not_after || !date_from_time(not_before, &date) || !date_from_time(not_after, &date))
        return refuse(keygen,
                      "a validity must not end before it starts, and must lie in the years 0 to 9999");
    keygen->not_before = not_before;
    keygen->not_after = not_after;
    return CMSK_OK;
}

cmsk_status cmsk_keygen_set_random(cmsk_keygen *keygen, cmsk_random *random, void *context)
{
    if (status_of(keygen) == CMSK_OK)
        keygen->random = (struct random){.fill = random, .context = context};
    return status_of(keygen);
}

static unsigned usage_of(const cmsk_keygen *keygen)
{
    const struct key_kind *kind = keygen->kind;

    if (keygen->has_usage)
        return keygen->usage;
    return (kind != &KEY_DH ? CMSK_USAGE_DIGITAL_SIGNATURE | CMSK_USAGE_NON_REPUDIATION : 0U) |
           (kind == &KEY_RSA ? CMSK_USAGE_KEY_ENCIPHERMENT : 0U) |
           (kind->agree != NULL ? CMSK_USAGE_KEY_AGREEMENT : 0U) |
           (keygen->ca ? CMSK_USAGE_KEY_CERT_SIGN | CMSK_USAGE_CRL_SIGN : 0U);
}

static struct issuing issuing_of(cmsk_keygen *keygen)
{
    struct issuing issuing = {.key = keygen->issuer_key,
                              .digest = keygen->digest,
                              .from = keygen->not_before,
                              .until = keygen->not_after,
                              .random = &keygen->random};

    if (keygen->issuer != NULL) {
        issuing.name = cert_fields(keygen->issuer)->subject;
        issuing.key_id = cert_fields(keygen->issuer)->key_id;
    }
    return issuing;
}

static bool issue_with_throw_away(struct issuing issuing, const struct subject *subject, struct buffer *der,
                                  cmsk_error *error)
{
    cmsk_key *key = key_generate(&KEY_P256, 0, SPAN_EMPTY, issuing.random, error);
    struct buffer name = {0};
    struct digest_value id;
    bool ok = key != NULL && public_key_id(key->public, &id, error) &&
              encode_name("Throw-away issuer", &name, error);

    if (ok) {
        issuing.key = key;
        issuing.name = buffer_span(&name);
        issuing.key_id = digest_span(&id);
        ok = issue_certificate(&issuing, subject, der, error);
    }
    buffer_free(&name);
    cmsk_key_free(&key);
    return ok;
}

static bool certify(cmsk_keygen *keygen, const cmsk_key *key, struct buffer *der, cmsk_error *error)
{
    struct issuing issuing = issuing_of(keygen);
    struct digest_value id;

    if (!public_key_id(key->public, &id, error))
        return false;

    const struct subject subject = {key->public,      buffer_span(&keygen->name),
                                    digest_span(&id), keygen->inherit,
                                    keygen->ca,       usage_of(keygen)};

    if (issuing.key == NULL && keygen->kind == &KEY_DH)
        return issue_with_throw_away(issuing, &subject, der, error);
    if (issuing.key == NULL) {
        issuing.key = key;
        issuing.name = subject.name;
        issuing.key_id = subject.key_id;
    }
    return issue_certificate(&issuing, &subject, der, error);
}

static bool check_group(const cmsk_keygen *keygen, const struct public_key *group, cmsk_error *error)
{
    if (keygen->bits != 0 && keygen->bits != group->bits)
        return fail(error, CMSK_ERR_USAGE, "the group has %zu bits, not %u", group->bits, keygen->bits);
    if (!keygen->inherit)
        return true;

    const struct public_key *issuer = keygen->issuer_key != NULL ? keygen->issuer_key->public : NULL;

    if (issuer != NULL && (public_key_inherits(issuer) || public_key_shares_group(issuer, group, error)))
        return true;
    return error->status == CMSK_OK &&
           fail(error, CMSK_ERR_USAGE,
                "to inherit its parameters, a key needs an issuer with a DSA key in that group");
}

static void generate(cmsk_keygen *keygen, cmsk_key **key, cmsk_cert **cert, cmsk_error *error)
{
    const struct public_key *group = keygen->group != NULL ? &cert_fields(keygen->group)->key : NULL;
    struct buffer der = {0};

    if (group != NULL && !check_group(keygen, group, error))
        return;
    *key = key_generate(keygen->kind, keygen->bits != 0 ? keygen->bits : DEFAULT_BITS,
                        group != NULL ? group->parameters : SPAN_EMPTY, &keygen->random, error);
    if (*key != NULL && certify(keygen, *key, &der, error))
        *cert = cert_decode(buffer_span(&der), error);
    if (*cert == NULL)
        cmsk_key_free(key);
    buffer_free(&der);
}

static cmsk_status report_no_memory(cmsk_error *error)
{
    (void)fail_memory(error);
    return CMSK_ERR_MEMORY;
}

cmsk_status cmsk_keygen_finish(cmsk_keygen *keygen, cmsk_key **key, cmsk_cert **cert, cmsk_error *error)
{
    *key = NULL;
    *cert = NULL;
    if (keygen == NULL)
        return report_no_memory(error);
    if (status_of(keygen) == CMSK_OK)
        generate(keygen, key, cert, &keygen->error);
    return error_report(&keygen->error, error);
}

cmsk_status cmsk_keygen_revoke(cmsk_keygen *keygen, const cmsk_bag *revoked, cmsk_buffer *der,
                               cmsk_error *error)
{
    struct buffer made = {0};

    if (keygen == NULL)
        return report_no_memory(error);

    const struct issuing issuing = issuing_of(keygen);

    if (status_of(keygen) == CMSK_OK && issuing.key == NULL)
        refuse(keygen, "a CRL needs an issuer");
    if (status_of(keygen) == CMSK_OK)
        issue_crl(&issuing, revoked, &made, &keygen->error);
    return deliver_der(&made, der, &keygen->error, error);
}
