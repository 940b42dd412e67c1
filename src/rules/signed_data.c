/* SignedData (RFC 5652 5.1, 5.2). */
#include "rules/identifier.h"
#include "rules/version.h"

/* What stands for a digest, under whichever OID it is named. */
static struct span digest_key(const struct review *review, const DigestAlgorithmIdentifier_t *identifier)
{
    const struct algorithm *row = digest_named(review->algorithms, identifier);

    return row != NULL ? span_of(row->info.oid, strlen(row->info.oid)) : SPAN(&identifier->algorithm);
}

static int compare_keys(const void *a, const void *b)
{
    return span_compare(*(const struct span *)a, *(const struct span *)b);
}

static void check_listed(struct review *review, const void *subject)
{
    const SignedData_t *data = subject;
    struct span *listed = calloc((size_t)MEMBER_COUNT(&data->digestAlgorithms) + 1, sizeof *listed);
    size_t count = 0;
    char text[OID_TEXT_SIZE];

    if (listed == NULL) {
        review->findings->failed = true;
        return;
    }
    FOR_EACH (const DigestAlgorithmIdentifier_t, identifier, &data->digestAlgorithms)
        listed[count++] = digest_key(review, identifier);
    qsort(listed, count, sizeof *listed, compare_keys);
    FOR_EACH (const SignerInfo_t, signer, &data->signerInfos) {
        if (document_node(review->document, AT(signer))->flags & NODE_OPAQUE)
            continue;

        const struct span key = digest_key(review, &signer->digestAlgorithm);

        if (bsearch(&key, listed, count, sizeof *listed, compare_keys) == NULL)
            report(review, &RULE_SIGNER_DIGEST_LISTED, AT(&signer->digestAlgorithm),
                   "digestAlgorithms does not list %s, so the content has to be read twice",
                   oid_describe(&signer->digestAlgorithm.algorithm, text));
    }
    free(listed);
}

static bool list_nothing(struct tampering *tampering, void *subject)
{
    SignedData_t *data = subject;

    (void)tampering;
    codec_clear(&asn_DEF_DigestAlgorithmIdentifiers, &data->digestAlgorithms);
    return MEMBER_COUNT(&data->signerInfos) > 0;
}

const struct rule RULE_SIGNER_DIGEST_LISTED = {
    RULE_WARNING("signer.digest-listed", ALL_PROFILES, "digestAlgorithms lists the digest of every signer."),
    .section = "5.3",
    .subject = &asn_DEF_SignedData,
    .check = check_listed,
    .violate = list_nothing,
    .needs = "a signer",
};

static void check_no_signers(struct review *review, const void *subject)
{
    const SignedData_t *data = subject;
    const ContentType_t *type = &data->encapContentInfo.eContentType;
    const struct rule *rule =
        review->profile == CMSK_PROFILE_RFC2630 ? &RULE_SIGNED_NO_SIGNERS_2630 : &RULE_SIGNED_NO_SIGNERS;
    char text[OID_TEXT_SIZE];

    if (MEMBER_COUNT(&data->signerInfos) > 0)
        return;
    if (!oid_is(type, OID_DATA))
        report(review, rule, AT(type), "the content type is %s, but without signers it is data",
               oid_describe(type, text));
    if (review->document->content != NULL)
        report(review, rule, node_place(review->document->content),
               "there is content, but without signers it is left out");
}

static bool retype_unsigned(struct tampering *tampering, void *subject)
{
    SignedData_t *data = subject;

    return MEMBER_COUNT(&data->signerInfos) == 0 &&
           oid_set(&data->encapContentInfo.eContentType, OID_OCTET_CONTENT, tampering->error) &&
           integer_set(&data->version, signed_data_version(data, tampering->profile), tampering->error);
}

#define NO_SIGNERS                                                                                           \
    .section = "5.2", .subject = &asn_DEF_SignedData, .check = check_no_signers, .violate = retype_unsigned, \
    .needs = "signed-data without signers"

const struct rule RULE_SIGNED_NO_SIGNERS = {
    RULE_ERROR("signed.no-signers", SINCE_3369,
               "Signed-data without signers has the content type data, and no content."),
    NO_SIGNERS,
};

const struct rule RULE_SIGNED_NO_SIGNERS_2630 = {
    RULE_WARNING("signed.no-signers-advised", CMSK_PROFILE_RFC2630,
                 "Signed-data without signers should have the content type data, and no content."),
    NO_SIGNERS,
};
