#include "crypto/public/signature.h"

#include "codec/oid.h"
#include "codec/value.h"

static const struct signature_family *family_of(const struct signature_scheme *scheme)
{
    return scheme->algorithm->signature->family;
}

bool scheme_is_pure(const struct signature_scheme *scheme)
{
    return family_of(scheme)->pure;
}

bool scheme_has_digest_info(const struct signature_scheme *scheme)
{
    return family_of(scheme) == &SIGNATURE_PKCS1;
}

const struct algorithm *signature_digest(const struct algorithm *algorithm)
{
    return algorithm->signature->digest;
}

bool scheme_from_identifier(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier,
                            const struct algorithm *signer_digest, struct signature_scheme *scheme,
                            cmsk_error *error)
{
    const struct algorithm *row =
        algorithm_by_oid(extra, CMSK_ALGORITHM_SIGNATURE, &identifier->algorithm, error);

    *scheme = (struct signature_scheme){.algorithm = row};
    if (row == NULL)
        return false;
    scheme->digest = signature_digest(row) != NULL ? signature_digest(row) : signer_digest;
    if (family_of(scheme) != &SIGNATURE_PSS)
        return true;
    if (identifier->parameters == NULL)
        return fail(error, CMSK_ERR_MALFORMED, "RSASSA-PSS needs parameters (RFC 4056 2.2)");
    return pss_read_parameters(extra, SPAN(identifier->parameters), scheme, error);
}

bool scheme_identify(const struct signature_scheme *scheme, cmsk_profile profile,
                     AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    return algorithm_identify(scheme->algorithm, profile, identifier, error) &&
           (family_of(scheme) != &SIGNATURE_PSS || pss_write_parameters(scheme, identifier, error));
}

static bool takes_key(const struct signature_family *family, const struct public_key *key)
{
    if (family->key_oid != NULL)
        return oid_is(&key->algorithm, family->key_oid);
    return family->key == key->kind->family && (key->kind != &KEY_RSA_PSS || family == &SIGNATURE_PSS);
}

/*
 * The row that is tied to the digest, or else the first that takes any. Without a digest, the row for the
 * key's own, or else the first there is.
 */
static bool choose_row(const cmsk_algorithms *extra, const struct public_key *key, bool pss,
                       struct signature_scheme *scheme, cmsk_error *error)
{
    const struct algorithm *digest = scheme->digest != NULL ? scheme->digest : key->kind->digest;
    const struct algorithm *row, *first = NULL;

    for (size_t i = 0; (row = algorithm_at(extra, i)) != NULL; i++) {
        if (row->info.kind != CMSK_ALGORITHM_SIGNATURE || row->signature->on_request ||
            !takes_key(row->signature->family, key) || (row->signature->family == &SIGNATURE_PSS) != pss)
            continue;
        /* A program may add a row for a built-in key, which must not become that key's default. */
        if (row->signature->family->key_oid != NULL && key->kind != &KEY_UNKNOWN)
            continue;
        if (signature_digest(row) == digest || (scheme->algorithm == NULL && signature_digest(row) == NULL))
            scheme->algorithm = row;
        first = first != NULL ? first : row;
    }
    if (scheme->algorithm == NULL && scheme->digest == NULL)
        scheme->algorithm = first;
    if (scheme->algorithm != NULL)
        return true;
    if (first != NULL)
        return fail(error, CMSK_ERR_USAGE, "%s keys cannot sign with %s; %s would do", key->kind->name,
                    digest->info.name, key->kind->digest->info.name);
    return public_key_admit(key, NULL, error) && fail(error, CMSK_ERR_USAGE, "%s keys cannot sign%s",
                                                      key->kind->name, pss ? " with RSASSA-PSS" : "");
}

static bool complete_pss(const cmsk_algorithms *extra, const struct public_key *key,
                         struct signature_scheme *scheme, cmsk_error *error)
{
    struct signature_scheme usual = {.digest = scheme->digest != NULL ? scheme->digest : key->kind->digest};

    usual.mask_digest = usual.digest;
    usual.salt_size = digest_size(usual.digest);
    if (key->kind == &KEY_RSA_PSS && key->parameters.size > 0 &&
        !pss_read_parameters(extra, key->parameters, &usual, error))
        return false;
    if (scheme->digest == NULL)
        scheme->digest = usual.digest;
    if (scheme->mask_digest == NULL)
        scheme->mask_digest = usual.mask_digest;
    if (scheme->salt_size == SIZE_MAX)
        scheme->salt_size = usual.salt_size;
    return pss_suits_key(scheme, key, CMSK_ERR_USAGE, error);
}

bool scheme_complete(const cmsk_algorithms *extra, const struct public_key *key, bool pss,
                     struct signature_scheme *scheme, cmsk_error *error)
{
    if (scheme->algorithm == NULL && !choose_row(extra, key, pss || key->kind == &KEY_RSA_PSS, scheme, error))
        return false;

    const char *name = scheme->algorithm->info.name;
    const struct algorithm *tied = signature_digest(scheme->algorithm);

    if (!takes_key(family_of(scheme), key))
        return fail(error, CMSK_ERR_USAGE, "%s keys cannot sign with %s", key->kind->name, name);
    if (family_of(scheme) == &SIGNATURE_PSS)
        return complete_pss(extra, key, scheme, error);
    if (pss)
        return fail(error, CMSK_ERR_USAGE, "RSASSA-PSS and %s were both asked for", name);
    if (tied != NULL && scheme->digest != NULL && scheme->digest != tied)
        return fail(error, CMSK_ERR_USAGE, "%s goes with %s, not %s", name, tied->info.name,
                    scheme->digest->info.name);
    if (scheme->digest == NULL)
        scheme->digest = tied != NULL ? tied : key->kind->digest;
    scheme->mask_digest = NULL;
    scheme->salt_size = 0;
    return true;
}

bool signature_refuse(cmsk_error *error)
{
    return fail(error, CMSK_ERR_CHECK, "the signature does not match the signer's key and the signed bytes");
}

bool signature_verify(const struct public_key *key, const struct limits *limits, struct signature_job *job,
                      struct span signature, cmsk_error *error)
{
    const struct signature_family *family = family_of(job->scheme);
    const char *name = job->scheme->algorithm->info.name;

    if ((family->key_oid == NULL || key->kind != &KEY_UNKNOWN) && !public_key_admit(key, limits, error))
        return false;
    if (!takes_key(family, key))
        return fail(error, CMSK_ERR_CHECK, "the signature algorithm is %s, but the key is %s", name,
                    key->kind->name);
    if (!family->pure && (job->scheme->digest == NULL || job->input.size != digest_size(job->scheme->digest)))
        return fail(error, CMSK_ERR_CHECK, "the digest is not the one that %s calls for", name);
    return family->verify(key, job, signature, error);
}
