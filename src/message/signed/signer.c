/* The public calls that describe a signer. */
#include "message/signed/signer.h"

#include "base/calendar.h"

void signer_free(void *item)
{
    cmsk_signer *signer = item;

    cmsk_cert_free(&signer->cert);
    cmsk_key_free(&signer->key);
    codec_clear(&asn_DEF_SignedAttributes, &signer->signed_attributes);
    codec_clear(&asn_DEF_SignedAttributes, &signer->unsigned_attributes);
    free(signer->position);
    free(signer);
}

static bool check_pair(const cmsk_cert *cert, const cmsk_key *key, cmsk_error *error)
{
    if (cert == NULL || key == NULL)
        return fail(error, CMSK_ERR_USAGE, "a signer needs a certificate and a key");
    return key_require_match(key, cert, error);
}

cmsk_signer *cmsk_writer_add_signer(cmsk_writer *writer, const cmsk_cert *cert, const cmsk_key *key)
{
    if (!writer_is_settable(writer) || !check_pair(cert, key, &writer->error))
        return NULL;

    cmsk_signer *signer = list_add_new(&writer->signers, sizeof *signer);

    if (signer == NULL) {
        fail_memory(&writer->error);
        return NULL;
    }
    signer->writer = writer;
    signer->cert = cmsk_cert_retain(cert);
    signer->key = cmsk_key_retain(key);
    signer->scheme.salt_size = SIZE_MAX;
    return signer;
}

cmsk_signer *cmsk_writer_add_countersigner(cmsk_writer *writer, const char *position, const cmsk_cert *cert,
                                           const cmsk_key *key)
{
    cmsk_signer *signer = cmsk_writer_add_signer(writer, cert, key);

    if (signer == NULL)
        return NULL;
    signer->countersigns = true;
    if (writer->original == NULL)
        fail(&writer->error, CMSK_ERR_USAGE, "a countersignature is added to an existing message");
    else if (position != NULL && (signer->position = strdup(position)) == NULL)
        fail_memory(&writer->error);
    return writer->error.status == CMSK_OK ? signer : NULL;
}

static bool is_settable(cmsk_signer *signer)
{
    return signer != NULL && writer_is_settable(signer->writer);
}

static cmsk_status status_of(const cmsk_signer *signer)
{
    return signer != NULL ? signer->writer->error.status : CMSK_ERR_USAGE;
}

cmsk_status cmsk_signer_set_flags(cmsk_signer *signer, unsigned flags)
{
    if (is_settable(signer) && (flags < 2U * CMSK_SIGN_PSS || fail(&signer->writer->error, CMSK_ERR_USAGE,
                                                                   "a signer was given an unknown flag")))
        signer->flags = flags;
    return status_of(signer);
}

static const struct algorithm *look_up(const cmsk_signer *signer, cmsk_algorithm_kind kind, const char *name)
{
    return algorithm_by_name(signer->writer->algorithms, kind, name != NULL ? name : "",
                             &signer->writer->error);
}

cmsk_status cmsk_signer_set_digest(cmsk_signer *signer, const char *name)
{
    if (is_settable(signer))
        signer->scheme.digest = look_up(signer, CMSK_ALGORITHM_DIGEST, name);
    return status_of(signer);
}

cmsk_status cmsk_signer_set_algorithm(cmsk_signer *signer, const char *name)
{
    if (is_settable(signer))
        signer->scheme.algorithm = look_up(signer, CMSK_ALGORITHM_SIGNATURE, name);
    return status_of(signer);
}

cmsk_status cmsk_signer_set_salt_size(cmsk_signer *signer, size_t size)
{
    if (is_settable(signer))
        signer->scheme.salt_size = size;
    return status_of(signer);
}

cmsk_status cmsk_signer_set_signing_time(cmsk_signer *signer, int64_t time)
{
    if (is_settable(signer)) {
        signer->has_signing_time = true;
        signer->signing_time = time;
    }
    return status_of(signer);
}

cmsk_status cmsk_signer_add_attribute(cmsk_signer *signer, bool is_signed, const char *oid, const void *der,
                                      size_t size)
{
    if (is_settable(signer))
        attributes_add_given(is_signed ? &signer->signed_attributes : &signer->unsigned_attributes, oid,
                             span_of(der, size), &signer->writer->error);
    return status_of(signer);
}

bool signer_prepare(cmsk_signer *signer)
{
    cmsk_writer *writer = signer->writer;

    if ((signer->flags & CMSK_SIGN_NO_ATTRIBUTES) &&
        (signer->signed_attributes.list.count > 0 || signer->has_signing_time))
        return fail(
            &writer->error, CMSK_ERR_USAGE,
            "a signer without signed attributes has no place for a signing time or another attribute");
    if (!signer->has_signing_time)
        signer->signing_time = (writer->clock != NULL ? writer->clock : clock_now)(writer->clock_context);
    if (signer->scheme.digest == NULL)
        signer->scheme.digest = writer->digest;
    return scheme_choose(writer->algorithms, signer->key, signer->flags & CMSK_SIGN_PSS, &signer->scheme,
                         &writer->error);
}
