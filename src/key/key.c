#include "key/key.h"

#include <stdlib.h>

#include "codec/oid.h"
#include "crypto/public/rsa.h"
#include "key/form.h"

enum { EXTERNAL_SECRET_SIZE = 32 };

static cmsk_key *key_new(cmsk_error *error)
{
    cmsk_key *key = calloc(1, sizeof *key);

    if (key == NULL) {
        (void)fail_memory(error);
        return NULL;
    }
    atomic_init(&key->references, 1);
    private_key_init(&key->own);
    key->public = &key->own.public;
    return key;
}

cmsk_key *cmsk_key_retain(const cmsk_key *key)
{
    return count_retain(key);
}

void cmsk_key_free(cmsk_key **key)
{
    if (key == NULL)
        return;
    if (count_release(*key)) {
        if ((*key)->external.release != NULL)
            (*key)->external.release((*key)->external.context);
        cmsk_cert_free(&(*key)->cert);
        private_key_clear(&(*key)->own);
        free(*key);
    }
    *key = NULL;
}

cmsk_key *key_generate(const struct key_kind *kind, size_t bits, struct span group, struct random *random,
                       cmsk_error *error)
{
    cmsk_key *key = key_new(error);

    if (key != NULL && !private_key_generate(&key->own, kind, bits, group, random, error))
        cmsk_key_free(&key);
    return key;
}

static bool load_pkcs8(struct private_key *key, struct span der, cmsk_error *error)
{
    PrivateKeyInfo_t *info =
        decode_part(&asn_DEF_PrivateKeyInfo, der, CMSK_ERR_MALFORMED, "the private key", error);
    const bool ok =
        info != NULL && private_key_load(key, &info->privateKeyAlgorithm, SPAN(&info->privateKey), error);

    free_secret_part(&asn_DEF_PrivateKeyInfo, info);
    return ok;
}

/* The other forms are taken apart into what PKCS #8 would hold. type is that of the parameters, or NULL. */
static bool load_parts(struct private_key *key, const char *oid, asn_type *type, const void *parameters,
                       struct span secret, cmsk_error *error)
{
    AlgorithmIdentifier_t algorithm = {0};
    const bool ok = oid_set(&algorithm.algorithm, oid, error) &&
                    (parameters == NULL || identifier_set_parameters(&algorithm, type, parameters, error)) &&
                    private_key_load(key, &algorithm, secret, error);

    codec_clear(&asn_DEF_AlgorithmIdentifier, &algorithm);
    return ok;
}

static bool load_sec1(struct private_key *key, struct span der, cmsk_error *error)
{
    /* The codec reads a curve's name only, and a curve that is spelled out is not malformed. */
    const struct span curve = outline_of(der).fields[2];

    if (curve.size > OID_TEXT_SIZE && curve.data[0] == 0xa0)
        return load_parts(key, OID_EC_PUBLIC_KEY, NULL, NULL, der, error);

    ECPrivateKey_t *value =
        decode_part(&asn_DEF_ECPrivateKey, der, CMSK_ERR_MALFORMED, "the EC private key", error);
    const bool ok = value != NULL && load_parts(key, OID_EC_PUBLIC_KEY, &asn_DEF_OBJECT_IDENTIFIER,
                                                value->parameters, der, error);

    free_secret_part(&asn_DEF_ECPrivateKey, value);
    return ok;
}

static bool load_traditional_dsa(struct private_key *key, struct span der, cmsk_error *error)
{
    DSAPrivateKey_t *value =
        decode_part(&asn_DEF_DSAPrivateKey, der, CMSK_ERR_MALFORMED, "the DSA private key", error);
    struct buffer x = BUFFER_SECRET;
    const bool ok =
        value != NULL && codec_encode(&asn_DEF_INTEGER, &value->x, &x, error) &&
        load_parts(key, OID_DSA, &asn_DEF_Dss_Parms,
                   &(Dss_Parms_t){.p = value->p, .q = value->q, .g = value->g}, buffer_span(&x), error);

    buffer_free(&x);
    free_secret_part(&asn_DEF_DSAPrivateKey, value);
    return ok;
}

static bool take_first(enum form form, struct span der, void *key, cmsk_error *error)
{
    if (form == FORM_PKCS8)
        load_pkcs8(key, der, error);
    else if (form == FORM_PKCS1)
        load_parts(key, OID_RSA, NULL, NULL, der, error);
    else if (form == FORM_SEC1)
        load_sec1(key, der, error);
    else
        load_traditional_dsa(key, der, error);
    return false;
}

cmsk_key *cmsk_key_load(const void *bytes, size_t size, cmsk_error *error)
{
    const unsigned wanted =
        FORM_BIT(FORM_PKCS8) | FORM_BIT(FORM_PKCS1) | FORM_BIT(FORM_SEC1) | FORM_BIT(FORM_TRADITIONAL_DSA);
    cmsk_error outcome;
    cmsk_key *key = key_new(&outcome);

    if (key != NULL &&
        !forms_visit(span_of(bytes, size), wanted, "private key", take_first, &key->own, &outcome))
        cmsk_key_free(&key);
    error_report(&outcome, error);
    return key;
}

bool key_require_match(const cmsk_key *key, const cmsk_cert *cert, cmsk_error *error)
{
    cmsk_error cause;

    if (key == NULL || cert == NULL)
        return fail(error, CMSK_ERR_USAGE, "both a key and its certificate are needed");
    if (public_key_equals(key->public, &cert_fields(cert)->key, &cause))
        return true;
    if (cause.status == CMSK_ERR_MEMORY)
        return fail_memory(error);
    return fail(error, CMSK_ERR_USAGE, "the key does not match the certificate of %s",
                cmsk_cert_subject(cert));
}

bool cmsk_key_matches(const cmsk_key *key, const cmsk_cert *cert)
{
    return key_require_match(key, cert, NULL);
}

cmsk_status deliver_der(struct buffer *made, cmsk_buffer *der, cmsk_error *outcome, cmsk_error *error)
{
    if (outcome->status == CMSK_OK && cmsk_buffer_append(made->data, made->size, der) != 0)
        (void)fail_memory(outcome);
    buffer_free(made);
    return error_report(outcome, error);
}

cmsk_status cmsk_key_export(const cmsk_key *key, cmsk_buffer *der, cmsk_error *error)
{
    PrivateKeyInfo_t info = {0};
    struct buffer made = BUFFER_SECRET;
    cmsk_error outcome;

    error_clear(&outcome);
    if (key == NULL || key->cert != NULL)
        error_set(&outcome, CMSK_ERR_USAGE, "only a key that cmskit holds itself can be exported");
    else if (integer_set(&info.version, 0, &outcome) &&
             public_key_identify(key->public, true, &info.privateKeyAlgorithm, &outcome) &&
             SET_BYTES(&info.privateKey, buffer_span(&key->own.secret), &outcome))
        codec_encode(&asn_DEF_PrivateKeyInfo, &info, &made, &outcome);
    codec_wipe(&asn_DEF_PrivateKeyInfo, &info);
    codec_clear(&asn_DEF_PrivateKeyInfo, &info);
    return deliver_der(&made, der, &outcome, error);
}

bool public_key_id(const struct public_key *key, struct digest_value *id, cmsk_error *error)
{
    return digest_of(&ALGORITHM_SHA1, key->value, id, error);
}

static bool attach(cmsk_key *key, const cmsk_cert *cert, const cmsk_key_definition *definition,
                   cmsk_error *error)
{
    cmsk_key_definition copy;

    if (cert == NULL || definition == NULL || definition->struct_size == 0)
        return fail(error, CMSK_ERR_USAGE,
                    "an external key needs a certificate, and a definition with its struct_size");

    const struct public_key *public = &cert_fields(cert)->key;
    uint8_t *secret = buffer_extend(&key->own.secret, EXTERNAL_SECRET_SIZE);

    if (secret == NULL)
        return fail_memory(error);
    if (!algorithms_copy_definition(&copy, sizeof copy, definition, error) ||
        !random_bytes(&(struct random){0}, secret, EXTERNAL_SECRET_SIZE, error) ||
        (public->kind != &KEY_UNKNOWN && !public_key_check(public, NULL, error)))
        return false;
    key->cert = cmsk_cert_retain(cert);
    key->public = public;
    key->external = copy;
    return true;
}

cmsk_key *cmsk_key_new_external(const cmsk_cert *cert, const cmsk_key_definition *definition,
                                cmsk_error *error)
{
    error_clear(error);

    cmsk_key *key = key_new(error);

    if (key != NULL && !attach(key, cert, definition, error))
        cmsk_key_free(&key);
    return key;
}

bool key_ask(const cmsk_key *key, cmsk_key_operation *operation, const char *verb,
             const cmsk_key_request *request, cmsk_buffer *result, cmsk_error *error)
{
    if (operation == NULL)
        return fail(error, CMSK_ERR_USAGE, "the external key of %s cannot %s", cmsk_cert_subject(key->cert),
                    verb);
    return operation(request, result, key->external.context) == 0 ||
           fail(error, CMSK_ERR_IO, "the external key of %s failed to %s", cmsk_cert_subject(key->cert),
                verb);
}
