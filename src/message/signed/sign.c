/* Making a SignerInfo (RFC 5652 5.3 to 5.5). */
#include "message/signed/signer.h"
#include "rules/version.h"

static bool put_identifier(const cmsk_signer *signer, SignerIdentifier_t *sid, cmsk_error *error)
{
    if (signer->flags & CMSK_SIGN_KEY_ID) {
        sid->present = SignerIdentifier_PR_subjectKeyIdentifier;
        return cert_put_key_id(signer->cert, &sid->choice.subjectKeyIdentifier, error);
    }
    sid->present = SignerIdentifier_PR_issuerAndSerialNumber;
    return cert_put_issuer(signer->cert, &sid->choice.issuerAndSerialNumber, error);
}

/* For test messages: a scheme whose identifier names another digest than the signer's. */
static void choose_other_digest(const cmsk_signer *signer, struct signature_scheme *scheme)
{
    const struct algorithm *other =
                               scheme->digest == &ALGORITHM_SHA256 ? &ALGORITHM_SHA224 : &ALGORITHM_SHA256,
                           *row;
    cmsk_writer *writer = signer->writer;

    if (writer->tampering.rule != &RULE_SIGNER_DIGEST_CONSISTENT || scheme_is_pure(scheme) ||
        (signer->flags & CMSK_SIGN_NO_ATTRIBUTES))
        return;
    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++) {
        struct signature_scheme tried = {.algorithm = row, .digest = other, .salt_size = SIZE_MAX};

        if (row->info.kind == CMSK_ALGORITHM_SIGNATURE && signature_digest(row) == other &&
            scheme_choose(NULL, signer->key, false, &tried, NULL) &&
            violates(&writer->tampering, writer->tampering.rule))
            *scheme = tried;
    }
}

static bool digest_content(const struct signing *signing, const struct algorithm *algorithm,
                           struct digest_value *value, cmsk_error *error)
{
    *value = (struct digest_value){.size = digest_size(algorithm)};
    return signing->rehearsal || content_digest(signing->content, algorithm, value, error);
}

static bool put_signed_attributes(const cmsk_signer *signer, const struct signing *signing,
                                  SignerInfo_t *info, struct buffer *input)
{
    cmsk_writer *writer = signer->writer;
    struct digest_value digest;
    const CMSAlgorithmProtection_t algorithms = {.digestAlgorithm = info->digestAlgorithm,
                                                 .signatureAlgorithm = &info->signatureAlgorithm};
    const struct protection protection = {
        .content_type = signing->content_type,
        .digest = &digest,
        .signing_time = signer->flags & CMSK_SIGN_NO_SIGNING_TIME ? NULL : &signer->signing_time,
        .algorithms = writer->profile == CMSK_PROFILE_RFC5652 ? &algorithms : NULL, /* RFC 8933 4 */
        .more = &signer->signed_attributes,
    };

    return digest_content(signing, signer->scheme.digest, &digest, &writer->error) &&
           NEW_FIELD(info->signedAttrs, &writer->error) &&
           protected_write(&protection, &writer->tampering, &asn_DEF_SignedAttributes, info->signedAttrs,
                           input, &writer->error);
}

/* RFC 5652 5.4: what is signed is the attributes if there are any, and otherwise the content. */
static bool sign(const cmsk_signer *signer, const struct signature_scheme *scheme,
                 const struct signing *signing, const struct buffer *attributes, struct buffer *signature)
{
    cmsk_writer *writer = signer->writer;
    const size_t size = key_signature_size(signer->key, scheme);
    struct span input = buffer_span(attributes);
    struct digest_value digest;

    if (signing->rehearsal) {
        uint8_t *zeros = buffer_extend(signature, size > 0 ? size : 64);

        return zeros != NULL ? memset(zeros, 0, signature->size) != NULL : fail_memory(&writer->error);
    }
    if (!scheme_is_pure(scheme)) {
        if (input.size > 0 ? !digest_of(scheme->digest, input, &digest, &writer->error)
                           : !digest_content(signing, scheme->digest, &digest, &writer->error))
            return false;
        input = digest_span(&digest);
    } else if (input.size == 0 && !content_bytes(signing->content, &input, &writer->error)) {
        return false;
    }
    return key_sign(signer->key, scheme, input, signing->fixed_size ? size : 0, &writer->random, signature,
                    &writer->error);
}

bool signer_sign(const cmsk_signer *signer, const struct signing *signing, SignerInfo_t *info)
{
    cmsk_writer *writer = signer->writer;
    cmsk_error *error = &writer->error;
    struct signature_scheme scheme = signer->scheme;
    struct buffer attributes = {0}, signature = {0};

    choose_other_digest(signer, &scheme);
    scheme.omits_null =
        scheme_has_digest_info(&scheme) && violates(&writer->tampering, &RULE_SIGNER_DIGEST_INFO);

    const bool ok =
        put_identifier(signer, &info->sid, error) &&
        integer_set(&info->version, signer_version(info), error) &&
        writer_put_algorithm(writer, signer->scheme.digest, &asn_DEF_DigestAlgorithmIdentifier,
                             &info->digestAlgorithm) &&
        scheme_identify(&scheme, writer->profile, &info->signatureAlgorithm, error) &&
        tamper(&writer->tampering, &asn_DEF_SignatureAlgorithmIdentifier, &info->signatureAlgorithm) &&
        ((signer->flags & CMSK_SIGN_NO_ATTRIBUTES) ||
         put_signed_attributes(signer, signing, info, &attributes)) &&
        sign(signer, &scheme, signing, &attributes, &signature) &&
        SET_BYTES(&info->signature, buffer_span(&signature), error) &&
        attributes_put(&signer->unsigned_attributes, &info->unsignedAttrs, error) &&
        tamper(&writer->tampering, &asn_DEF_SignerInfo, info);

    buffer_free(&attributes);
    buffer_free(&signature);
    return ok;
}
