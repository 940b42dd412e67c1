/* The content and its type (RFC 5652 3, 5.2), and the fields that hold its digest or MAC (7, 9.1). */
#include "codec/content_type.h"
#include "codec/header.h"
#include "crypto/mac.h"
#include "rules/identifier.h"
#include "rules/version.h"

static void check_type(struct review *review, const void *subject)
{
    const ContentType_t *type = subject;
    const struct node *node = document_node(review->document, AT(type));
    char text[OID_TEXT_SIZE];

    if ((node->flags & NODE_OPENED) || content_type_by_oid(type)->id != CMSK_TYPE_OTHER)
        return;
    /* Inner content of a well-known type, such as a time-stamp's, is for the application to read. */
    if (node->parent->type == &asn_DEF_ContentInfo || oid_name(oid_dotted(SPAN(type), text)) == NULL)
        report(review, &RULE_CONTENT_UNKNOWN_TYPE, AT(type),
               "the content type %s is not implemented, so its content is taken as mere bytes",
               oid_describe(type, text));
}

static bool retype(struct tampering *tampering, void *subject)
{
    DigestedData_t *data = subject;

    return oid_set(&data->encapContentInfo.eContentType, OID_EXAMPLE, tampering->error) &&
           integer_set(&data->version, digested_data_version(data), tampering->error);
}

const struct rule RULE_CONTENT_UNKNOWN_TYPE = {
    RULE_NOTICE("content.unknown-type", ALL_PROFILES,
                "Content of a type that is not known cannot be checked."),
    .section = "3",
    .subject = &asn_DEF_ContentType,
    .check = check_type,
    .violate = retype,
    .target = &asn_DEF_DigestedData,
    .needs = "digested-data",
};

static void check_pkcs7(struct review *review, const void *subject)
{
    const EncapsulatedContentInfo_t *info = subject;
    const struct document *document = review->document;
    char tag[TAG_TEXT_SIZE];

    if (!document->pkcs7_content)
        return;
    if (oid_is(&info->eContentType, OID_DATA))
        report(review, &RULE_DATA_OCTET_STRING, node_place(document->content),
               "content of the type data must be an OCTET STRING, not %s",
               tag_text(document->content_tag, tag));
    else
        report(review,
               review->profile == CMSK_PROFILE_RFC2630 ? &RULE_CONTENT_OCTET_STRING : &RULE_CONTENT_PKCS7,
               node_place(document->content),
               "the content is a bare %s, as in PKCS #7, and not an OCTET STRING",
               tag_text(document->content_tag, tag));
}

/* The writer breaks these three. */
#define NEEDS_SEQUENCE .needs = "digested-data, or signed attributes, over content that is one SEQUENCE"

const struct rule RULE_DATA_OCTET_STRING = {
    RULE_FATAL("data.octet-string", ALL_PROFILES, "Content of the type data is an OCTET STRING."),
    .section = "5.2",
    .subject = &asn_DEF_EncapsulatedContentInfo,
    .check = check_pkcs7,
    NEEDS_SEQUENCE,
};

const struct rule RULE_CONTENT_OCTET_STRING = {
    RULE_ERROR("content.octet-string", CMSK_PROFILE_RFC2630,
               "eContent is an OCTET STRING, whatever its type."),
    .section = "5.2",
    NEEDS_SEQUENCE,
};

/* From RFC 3369 on, an implementation may read and write this form. */
const struct rule RULE_CONTENT_PKCS7 = {
    RULE_NOTICE("content.pkcs7", SINCE_3369,
                "A receiver need not read content in the form of PKCS #7, outside an OCTET STRING."),
    .section = "5.2.1",
    NEEDS_SEQUENCE,
};

static bool cut_last_octet(struct tampering *tampering, void *subject)
{
    OCTET_STRING_t *value = subject;

    (void)tampering;
    return value->size > 0 && value->size-- > 0;
}

static void check_digest_size(struct review *review, const void *subject)
{
    const DigestedData_t *data = subject;

    expect_digest_size(review, &RULE_DIGESTED_DIGEST_SIZE, &data->digest, &data->digestAlgorithm);
}

const struct rule RULE_DIGESTED_DIGEST_SIZE = {
    RULE_FATAL("digested.digest-size", ALL_PROFILES,
               "The digest of DigestedData has the size of the digestAlgorithm's output."),
    .section = "7",
    .subject = &asn_DEF_DigestedData,
    .check = check_digest_size,
    .violate = cut_last_octet,
    .target = &asn_DEF_Digest,
    .needs = "digested-data",
};

/* The tag of auth-enveloped-data has the same type, and is shorter than any HMAC. */
static bool cut_mac(struct tampering *tampering, void *subject)
{
    return (size_t)((const OCTET_STRING_t *)subject)->size >= mac_size(&ALGORITHM_HMAC_SHA1) &&
           cut_last_octet(tampering, subject);
}

static void check_mac_size(struct review *review, const void *subject)
{
    const AuthenticatedData_t *data = subject;
    const struct algorithm *mac =
        algorithm_by_oid(review->algorithms, CMSK_ALGORITHM_MAC, &data->macAlgorithm.algorithm, NULL);

    if (mac != NULL && (size_t)data->mac.size != mac_size(mac))
        report(review, &RULE_AUTHENTICATED_MAC_SIZE, AT(&data->mac),
               "the MAC has %d octets, but %s gives %zu", data->mac.size, mac->info.name, mac_size(mac));
}

const struct rule RULE_AUTHENTICATED_MAC_SIZE = {
    RULE_FATAL("authenticated.mac-size", ALL_PROFILES,
               "The MAC of AuthenticatedData has the size of the macAlgorithm's output."),
    .section = "9.3",
    .subject = &asn_DEF_AuthenticatedData,
    .check = check_mac_size,
    .violate = cut_mac,
    .target = &asn_DEF_MessageAuthenticationCode,
    .needs = "authenticated-data",
};

static void check_together(struct review *review, const void *subject)
{
    const AuthenticatedData_t *data = subject;

    if (data->authAttrs != NULL && data->digestAlgorithm == NULL)
        report_missing(review, &RULE_AUTHENTICATED_DIGEST_MISSING, AT(data), "digestAlgorithm",
                       "there are authAttrs, but no digestAlgorithm for their message-digest");
    if (data->authAttrs == NULL && data->digestAlgorithm != NULL)
        report_missing(review, &RULE_AUTHENTICATED_ATTRS_MISSING, AT(data), "authAttrs",
                       "there is a digestAlgorithm, but no authAttrs to hold the digest");
}

static bool drop_digest_algorithm(struct tampering *tampering, void *subject)
{
    AuthenticatedData_t *data = subject;

    (void)tampering;
    codec_free(&asn_DEF_DigestAlgorithmIdentifier, data->digestAlgorithm);
    data->digestAlgorithm = NULL;
    return data->authAttrs != NULL;
}

const struct rule RULE_AUTHENTICATED_DIGEST_MISSING = {
    RULE_FATAL("authenticated.digest-missing", ALL_PROFILES,
               "AuthenticatedData with authAttrs has a digestAlgorithm."),
    .section = "9.1",
    .subject = &asn_DEF_AuthenticatedData,
    .check = check_together,
    .violate = drop_digest_algorithm,
    .needs = "authenticated-data with attributes",
};

static bool add_digest_algorithm(struct tampering *tampering, void *subject)
{
    AuthenticatedData_t *data = subject;

    return data->digestAlgorithm == NULL && NEW_FIELD(data->digestAlgorithm, tampering->error) &&
           algorithm_identify(&ALGORITHM_SHA256, tampering->profile, data->digestAlgorithm, tampering->error);
}

const struct rule RULE_AUTHENTICATED_ATTRS_MISSING = {
    RULE_FATAL("authenticated.attrs-missing", ALL_PROFILES,
               "AuthenticatedData with a digestAlgorithm has authAttrs."),
    .section = "9.1",
    .subject = &asn_DEF_AuthenticatedData,
    .violate = add_digest_algorithm,
    .needs = "authenticated-data without attributes",
};
