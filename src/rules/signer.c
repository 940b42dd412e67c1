/* SignerInfo (RFC 5652 5.3), and what the signature algorithms ask of it. */
#include "codec/canonical.h"
#include "crypto/public/signature.h"
#include "rules/attribute_set.h"
#include "rules/element.h"
#include "rules/identifier.h"

enum { LAST_SIGNER_VERSION = 3 };

bool signer_is_later(struct span ber)
{
    struct span fields = element_after_header(ber), version;
    int64_t number;

    if (fields.size == 0 || ber.data[0] != 0x30 || fields.data[0] != 0x02 || !element_take(&fields, &version))
        return false;
    version = element_after_header(version);
    return !integer_get(&(INTEGER_t){(uint8_t *)version.data, (int)version.size}, &number) ||
           number > LAST_SIGNER_VERSION;
}

static void check_later(struct review *review, const void *subject)
{
    FOR_EACH_CHILD (node, document_node(review->document, AT((const SignerInfos_t *)subject)))
        if (node->flags & NODE_OPAQUE)
            report(review, &RULE_SIGNER_LATER_VERSION, node_place(node),
                   "this signer has a later version, with fields that are not known");
}

static bool make_later(struct tampering *tampering, void *subject)
{
    return codec_keep(&asn_DEF_SignerInfo, subject, BER("\x30\x05\x02\x01\x63\x05\x00"), tampering->error);
}

const struct rule RULE_SIGNER_LATER_VERSION = {
    RULE_NOTICE("signer.later-version", ALL_PROFILES,
                "A SignerInfo of a later version is passed over, and cannot be checked."),
    .section = "5.1",
    .subject = &asn_DEF_SignerInfos,
    .check = check_later,
    .violate = make_later,
    .target = &asn_DEF_SignerInfo,
    .needs = "a signer",
};

static void check_key_oid(struct review *review, const void *subject)
{
    const SignatureAlgorithmIdentifier_t *identifier = subject;

    if (identifies(identifier, &ALGORITHM_DSA_KEY))
        report(review, &RULE_SIGNATURE_DSA_OID, AT(&identifier->algorithm),
               "id-dsa names a key; a signature is named with its digest, as by id-dsa-with-sha1");
    else if (identifies(identifier, &ALGORITHM_ECDSA_KEY))
        report(review, &RULE_SIGNATURE_ECDSA_OID, AT(&identifier->algorithm),
               "id-ecPublicKey names a key; a signature is named with its digest, as by ecdsa-with-SHA256");
}

static bool name_key(struct tampering *tampering, void *subject)
{
    SignatureAlgorithmIdentifier_t *identifier = subject;
    const struct algorithm *key =
        tampering->rule == &RULE_SIGNATURE_DSA_OID ? &ALGORITHM_DSA_KEY : &ALGORITHM_ECDSA_KEY;
    const struct algorithm *row =
        algorithm_by_oid(NULL, CMSK_ALGORITHM_SIGNATURE, &identifier->algorithm, NULL);

    return row != NULL && row->signature->family == key->signature->family &&
           oid_set(&identifier->algorithm, key->info.oid, tampering->error);
}

const struct rule RULE_SIGNATURE_DSA_OID = {
    RULE_ERROR("signature.dsa-oid", ALL_PROFILES, "A DSA signature is not named by the OID of a DSA key."),
    .source = "RFC 3370",
    .section = "3.1",
    .section_2630 = "12.2.1",
    .subject = &asn_DEF_SignatureAlgorithmIdentifier,
    .check = check_key_oid,
    .violate = name_key,
    .needs = "a DSA signer",
};

const struct rule RULE_SIGNATURE_ECDSA_OID = {
    RULE_ERROR("signature.ecdsa-oid", ALL_PROFILES,
               "An ECDSA signature is not named by the OID of an EC key."),
    .source = "RFC 5753",
    .section = "2.1.1",
    .subject = &asn_DEF_SignatureAlgorithmIdentifier,
    .violate = name_key,
    .needs = "an ECDSA signer",
};

/* NULL if the algorithm is unknown. */
static const struct signature_family *family_of(const SignerInfo_t *signer)
{
    const struct algorithm *row =
        algorithm_by_oid(NULL, CMSK_ALGORITHM_SIGNATURE, &signer->signatureAlgorithm.algorithm, NULL);

    return row != NULL ? row->signature->family : NULL;
}

static bool has_r_and_s(const SignerInfo_t *signer)
{
    return family_of(signer) == &SIGNATURE_DSA || family_of(signer) == &SIGNATURE_ECDSA;
}

static bool is_der(struct review *review, struct span ber)
{
    struct buffer der = {0};
    cmsk_error error;
    const bool is_same = canonical_append(ber, false, &der, &error) ? span_equals(ber, buffer_span(&der))
                                                                    : !review_is_malformed(review, &error);

    buffer_free(&der);
    return is_same;
}

/* A reader meets this fault when it verifies. Lint can tell without the certificate or the content. */
static void check_r_and_s(struct review *review, const void *subject)
{
    const SignerInfo_t *signer = subject;

    if (!review->thorough || !has_r_and_s(signer))
        return;
    if (!decodes_as(review, &asn_DEF_Dss_Sig_Value, SPAN(&signer->signature)))
        report(review, &RULE_SIGNATURE_R_AND_S, AT(&signer->signature),
               "the signature is not a SEQUENCE of the two INTEGERs r and s");
    else if (family_of(signer) == &SIGNATURE_ECDSA && !is_der(review, SPAN(&signer->signature)))
        report(review, &RULE_SIGNATURE_R_AND_S, AT(&signer->signature),
               "the signature is BER, but ECDSA needs DER (RFC 5753 2.1.1)");
}

static bool make_it_a_set(struct tampering *tampering, void *subject)
{
    SignerInfo_t *signer = subject;

    (void)tampering;
    if (!has_r_and_s(signer) || signer->signature.size == 0)
        return false;
    signer->signature.buf[0] = 0x31;
    return true;
}

const struct rule RULE_SIGNATURE_R_AND_S = {
    RULE_FATAL("signature.r-and-s", ALL_PROFILES,
               "A DSA or ECDSA signature is a SEQUENCE of r and s, which for ECDSA is in DER."),
    .source = "RFC 3370",
    .section = "3.1",
    .subject = &asn_DEF_SignerInfo,
    .check = check_r_and_s,
    .violate = make_it_a_set,
    .needs = "a DSA or ECDSA signer",
};

static void check_pss(struct review *review, const void *subject)
{
    const SignatureAlgorithmIdentifier_t *identifier = subject;
    struct signature_scheme scheme;
    cmsk_error error;

    if (identifies(identifier, &ALGORITHM_RSASSA_PSS) &&
        !scheme_from_identifier(review->algorithms, identifier, NULL, &scheme, &error) &&
        review_is_malformed(review, &error))
        report_parameters(review, &RULE_SIGNATURE_PSS_PARAMETERS, identifier, error.message);
}

static bool drop_pss(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return identifies(subject, &ALGORITHM_RSASSA_PSS) && drop_parameters(subject);
}

const struct rule RULE_SIGNATURE_PSS_PARAMETERS = {
    RULE_FATAL("signature.pss-parameters", ALL_PROFILES,
               "The parameters of RSASSA-PSS are RSASSA-PSS-params, with a trailerField of 1."),
    .source = "RFC 4056",
    .section = "2.2",
    .subject = &asn_DEF_SignatureAlgorithmIdentifier,
    .check = check_pss,
    .violate = drop_pss,
    .needs = "an RSASSA-PSS signer",
};

static void check_ed25519(struct review *review, const void *subject)
{
    const SignerInfo_t *signer = subject;
    char text[OID_TEXT_SIZE];

    if (identifies(&signer->signatureAlgorithm, &ALGORITHM_ED25519) &&
        digest_named(review->algorithms, &signer->digestAlgorithm) != &ALGORITHM_SHA512)
        report(review, &RULE_SIGNER_ED25519_DIGEST, AT(&signer->digestAlgorithm),
               "digestAlgorithm is %s, but an Ed25519 signer needs SHA-512",
               oid_describe(&signer->digestAlgorithm.algorithm, text));
}

/* The writer breaks it. */
const struct rule RULE_SIGNER_ED25519_DIGEST = {
    RULE_ERROR("signer.ed25519-digest", ALL_PROFILES, "The digestAlgorithm of an Ed25519 signer is SHA-512."),
    .source = "RFC 8419",
    .section = "2.3",
    .subject = &asn_DEF_SignerInfo,
    .check = check_ed25519,
    .needs = "an Ed25519 signer",
};
