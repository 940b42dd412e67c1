/* Writing signed-data (RFC 5652 5), new or with more signers. */
#include "message/signed/signer.h"
#include "rules/version.h"

struct state {
    int old_signers;             /* how many the original message had */
    bool signs_content;          /* there is a signer, not only countersigners */
    bool bare;                   /* one of them has no signed attributes */
    bool strips;                 /* for test messages: the attributes become the content */
    const SignerInfo_t *witness; /* an old signer that says what the detached content is */
    const struct algorithm *witness_digest;
};

/* RFC 5652 5.1 */
static bool list_digest(cmsk_writer *writer, SignedData_t *data, const struct algorithm *digest)
{
    FOR_EACH (const DigestAlgorithmIdentifier_t, listed, &data->digestAlgorithms)
        if (oid_is(&listed->algorithm, digest->info.oid))
            return true;

    DigestAlgorithmIdentifier_t *identifier = NEW_MEMBER(&data->digestAlgorithms, &writer->error);

    return identifier != NULL && algorithm_identify(digest, writer->profile, identifier, &writer->error);
}

static bool begin_signer(cmsk_writer *writer, cmsk_signer *signer)
{
    struct state *state = writer->state;
    const bool bare = signer->flags & CMSK_SIGN_NO_ATTRIBUTES;

    if (!signer_prepare(signer) ||
        (!(signer->flags & CMSK_SIGN_NO_CERT) && !bag_add_cert(writer->bag, signer->cert, &writer->error)))
        return false;
    if (signer->scheme.algorithm == &ALGORITHM_ED25519 &&
        violates(&writer->tampering, &RULE_SIGNER_ED25519_DIGEST))
        signer->scheme.digest = &ALGORITHM_SHA256;
    if (signer->countersigns)
        return true;
    state->signs_content = true;
    state->bare |= bare;
    writer->content.hold_all |= bare && scheme_is_pure(&signer->scheme);
    writer->unpredictable |= key_signature_size(signer->key, &signer->scheme) == 0;
    return list_digest(writer, writer->body, signer->scheme.digest) &&
           ((bare && scheme_is_pure(&signer->scheme)) ||
            content_want_digest(&writer->content, signer->scheme.digest, &writer->error));
}

static const MessageDigest_t *claimed_digest(cmsk_writer *writer, const SignerInfo_t *signer)
{
    return attribute_value(&writer->original->document, signer->signedAttrs, OID_MESSAGE_DIGEST);
}

static bool find_witness(cmsk_writer *writer, const SignedData_t *data)
{
    struct state *state = writer->state;

    if (writer->has_slot || !state->signs_content)
        return true;
    FOR_EACH (const SignerInfo_t, signer, &data->signerInfos) {
        state->witness_digest = layer_digest(writer->original, &signer->digestAlgorithm, NULL);
        if (state->witness_digest != NULL && claimed_digest(writer, signer) != NULL) {
            state->witness = signer;
            return content_want_digest(&writer->content, state->witness_digest, &writer->error);
        }
    }
    return true;
}

static bool check_witness(cmsk_writer *writer)
{
    const struct state *state = writer->state;
    struct digest_value value;

    if (state->witness == NULL)
        return true;
    return content_digest(&writer->content, state->witness_digest, &value, &writer->error) &&
           (span_equals(digest_span(&value), SPAN(claimed_digest(writer, state->witness))) ||
            fail_with(&writer->error, CMSK_REMEDY_CONTENT,
                      writer->received == 0 ? CMSK_ERR_USAGE : CMSK_ERR_CHECK,
                      "the message is detached, and the content given is not what its signers signed"));
}

static bool begin(cmsk_writer *writer)
{
    SignedData_t *data = writer->body;
    struct state *state = writer->state;

    for (size_t i = 0; i < writer->signers.count; i++)
        if (!begin_signer(writer, writer->signers.items[i]))
            return false;
    if (!bag_put(writer->bag, &data->certificates, &data->crls, &writer->error))
        return false;
    state->old_signers = data->signerInfos.list.count;
    if (writer->original != NULL)
        return find_witness(writer, data) && countersign_all(writer, &data->signerInfos);
    /* RFC 5652 5.2: without signers there is no content. */
    writer->has_slot &= state->signs_content;
    state->strips = writer->has_slot && writer->signers.count == 1 && !state->bare &&
                    oid_is(&writer->content_type, OID_DATA) &&
                    violates(&writer->tampering, &RULE_CONTENT_IS_ATTRIBUTES);
    writer->unpredictable |= state->strips;
    return writer_put_encapsulated(writer, &data->encapContentInfo);
}

static bool take(cmsk_writer *writer, struct span bytes)
{
    const struct state *state = writer->state;

    if (!state->signs_content && writer->original == NULL)
        return fail(&writer->error, CMSK_ERR_USAGE, "signed-data without a signer takes no content");
    return content_update(&writer->content, bytes, &writer->error) &&
           (state->strips || writer_store(writer, bytes));
}

static bool strip_attributes(cmsk_writer *writer, SignerInfo_t *signer)
{
    struct buffer der = {0};
    const bool ok = codec_encode(&asn_DEF_SignedAttributes, signer->signedAttrs, &der, &writer->error) &&
                    writer_store(writer, buffer_span(&der));

    codec_free(&asn_DEF_SignedAttributes, signer->signedAttrs);
    signer->signedAttrs = NULL;
    buffer_free(&der);
    return ok;
}

static bool seal(cmsk_writer *writer, bool rehearsal)
{
    SignedData_t *data = writer->body;
    const struct state *state = writer->state;
    const struct signing signing = {&data->encapContentInfo.eContentType, &writer->content, rehearsal,
                                    writer->streaming && framing_is_definite(&writer->framing)};

    if (!rehearsal && (!check_witness(writer) || (state->bare && !writer_check_bare_content(writer))))
        return false;
    while (data->signerInfos.list.count > state->old_signers)
        codec_free(&asn_DEF_SignerInfo, data->signerInfos.list.array[--data->signerInfos.list.count]);
    for (size_t i = 0; i < writer->signers.count; i++) {
        const cmsk_signer *signer = writer->signers.items[i];

        if (signer->countersigns)
            continue;

        SignerInfo_t *info = NEW_MEMBER(&data->signerInfos, &writer->error);

        if (info == NULL || !signer_sign(signer, &signing, info) ||
            (state->strips && !rehearsal && !strip_attributes(writer, info)))
            return false;
    }
    return true;
}

static int version(const cmsk_writer *writer)
{
    const SignedData_t *data = writer->body;
    const int wanted = signed_data_version(data, writer->profile);

    /* PKCS #7 has version 1 whatever the content type, and its readers take no other. */
    return writer->original != NULL && writer->framing.whole_element && wanted == 3 &&
                   integer_equals(&data->version, 1)
               ? 1
               : wanted;
}

const struct writing WRITE_SIGNED = {sizeof(struct state), begin, take, seal, version, NULL, NULL};
