/* The certificates and CRLs that a message carries (RFC 5652 10.2.1 to 10.2.3). */
#include "rules/certificates.h"

#include "crypto/public/key.h"
#include "rules/element.h"
#include "rules/identifier.h"
#include "rules/version.h"

/* RFC 3370 3.1, 3.2. NULL where there is no fault, or the key is of another algorithm. */
static const char *key_fault(struct review *review, const SubjectPublicKeyInfo_t *info)
{
    const AlgorithmIdentifier_t *identifier = &info->algorithm;
    const BIT_STRING_t *key = &info->subjectPublicKey;
    const bool is_rsa = oid_is(&identifier->algorithm, OID_RSA);

    if (!is_rsa && !oid_is(&identifier->algorithm, OID_DSA))
        return NULL;
    if (is_rsa && !any_is_null(identifier->parameters))
        return "the parameters of the certificate's RSA key are not NULL";
    if (!is_rsa && identifier->parameters != NULL &&
        !decodes_as(review, &asn_DEF_Dss_Parms, SPAN(identifier->parameters)))
        return "the parameters of the certificate's DSA key are neither absent nor Dss-Parms";
    if (key->bits_unused == 0 &&
        decodes_as(review, is_rsa ? &asn_DEF_RSAPublicKey : &asn_DEF_Dss_Pub_Key, SPAN(key)))
        return NULL;
    return is_rsa ? "the certificate's RSA key is not an RSAPublicKey"
                  : "the certificate's DSA key is not an INTEGER";
}

static void check_key(struct review *review, const struct node *node, const CertificateChoices_t *choice)
{
    const char *fault =
        choice->present == CertificateChoices_PR_certificate
            ? key_fault(review, &choice->choice.certificate.tbsCertificate.subjectPublicKeyInfo)
            : NULL;

    if (fault != NULL)
        report(review, &RULE_CERTIFICATE_KEY, node_place(node), "%s", fault);
}

/* Each is decoded on its own and dropped, so that many of them take no more memory than one. */
static void check_syntax(struct review *review, const struct rule *rule, const struct node *node,
                         bool is_known)
{
    struct header header;
    cmsk_error error;
    char tag[TAG_TEXT_SIZE];

    if (!is_known && header_read(node_bytes(node), &header, NULL) == HEADER_READ) {
        report(review, rule, node_place(node), "%s has no alternative %s", node->type->name,
               tag_text(header.tag, tag));
    } else if (review->thorough) {
        void *value = codec_decode(node->type, node_bytes(node), &error);

        if (value == NULL && review_is_malformed(review, &error))
            report(review, rule, node_place(node), "%s, in %s", error.message, error.path);
        if (value != NULL && node->type == &asn_DEF_CertificateChoices)
            check_key(review, node, value);
        codec_free(node->type, value);
    }
}

static void check_certificate(struct review *review, const void *subject)
{
    const CertificateChoices_t *choice = subject;

    check_syntax(review, &RULE_CERTIFICATE_SYNTAX, document_node(review->document, AT(choice)),
                 choice->present != CertificateChoices_PR_NOTHING);
    if (choice->present == CertificateChoices_PR_extendedCertificate)
        report(review, &RULE_CERTIFICATE_EXTENDED, AT(choice), "a PKCS #6 extended certificate is obsolete");
    else if (choice->present == CertificateChoices_PR_v1AttrCert)
        report(review, &RULE_CERTIFICATE_V1_ATTRIBUTE, AT(choice),
               "a version 1 attribute certificate is obsolete");
    else if (choice->present == CertificateChoices_PR_v2AttrCert)
        report(review, &RULE_CERTIFICATE_V2_ATTRIBUTE, AT(choice),
               "a version 2 attribute certificate needs RFC 3369 or later");
    else if (choice->present == CertificateChoices_PR_other)
        report(review, &RULE_CERTIFICATE_OTHER, AT(choice), "a certificate of another format needs RFC 5652");
}

static void check_crl(struct review *review, const void *subject)
{
    const RevocationInfoChoice_t *choice = subject;

    check_syntax(review, &RULE_CRL_SYNTAX, document_node(review->document, AT(choice)),
                 choice->present != RevocationInfoChoice_PR_NOTHING);
    if (choice->present == RevocationInfoChoice_PR_other)
        report(review, &RULE_CRL_OTHER, AT(choice),
               "revocation information of another format needs RFC 5652");
}

/* The least that decodes as each alternative. Nothing checks what it says, or its signature. */
#define EXAMPLE_OID "\x06\x03\x88\x37\x01"
#define SOME_ALGORITHM "\x30\x05" EXAMPLE_OID
#define SOME_SIGNATURE SOME_ALGORITHM "\x03\x02\x00\x00"
#define SOME_NAMES \
    "\x82\x07"     \
    "example"
#define SOME_ATTRIBUTE "\x30\x09" EXAMPLE_OID "\x31\x02\x05\x00"
#define SOME_TIME \
    "\x18\x0f"    \
    "20000101000000Z"
#define FROM_SIGNATURE_ON SOME_ALGORITHM "\x02\x01\x01\x30\x22" SOME_TIME SOME_TIME "\x30\x0b" SOME_ATTRIBUTE
#define V1_ATTRIBUTE_CERTIFICATE \
    "\xa1\x60\x30\x53\xa1\x0b\x30\x09" SOME_NAMES "\x30\x09" SOME_NAMES FROM_SIGNATURE_ON SOME_SIGNATURE
#define V2_ATTRIBUTE_CERTIFICATE                              \
    "\xa2\x65\x30\x58\x02\x01\x01\x30\x0b\xa1\x09" SOME_NAMES \
    "\xa0\x0b\x30\x09" SOME_NAMES FROM_SIGNATURE_ON SOME_SIGNATURE
#define OTHER_FORMAT "\x07" EXAMPLE_OID "\x05\x00"
#define NOT_SIGNED "\x30\x02\x05\x00"

static bool renumber(struct tampering *tampering, SignedData_t *data)
{
    return integer_set(&data->version, signed_data_version(data, tampering->profile), tampering->error);
}

static bool carry(struct tampering *tampering, CertificateSet_t **set, struct span ber)
{
    if (*set == NULL && !NEW_FIELD(*set, tampering->error))
        return false;

    CertificateChoices_t *choice = NEW_MEMBER(*set, tampering->error);

    return choice != NULL && codec_keep(&asn_DEF_CertificateChoices, choice, ber, tampering->error);
}

/* Adds a certificate with these fields to be signed, which it frees. */
static bool carry_signed(struct tampering *tampering, CertificateSet_t **set, uint32_t tag,
                         struct buffer *info)
{
    struct buffer fields = {0}, whole = {0};

    element_append(&fields, TAG_SEQUENCE, buffer_span(info), 0);
    buffer_append(&fields, BER(SOME_SIGNATURE));
    element_append(&whole, tag, buffer_span(&fields), 0);

    const bool ok = info->failed || fields.failed || whole.failed
                        ? fail_memory(tampering->error)
                        : carry(tampering, set, buffer_span(&whole));

    buffer_free(info);
    buffer_free(&fields);
    buffer_free(&whole);
    return ok;
}

bool carry_key(struct tampering *tampering, CertificateSet_t **set, struct span key_info)
{
    struct buffer info = {0};

    buffer_append(&info,
                  BER("\x02\x01\x01" SOME_ALGORITHM "\x30\x00\x30\x22" SOME_TIME SOME_TIME "\x30\x00"));
    buffer_append(&info, key_info);
    return carry_signed(tampering, set, TAG_SEQUENCE, &info);
}

/* The modulus 15 and the exponent 3, under rsaEncryption without its NULL. */
static bool break_key(struct tampering *tampering, void *subject)
{
    return carry_key(tampering, &((SignedData_t *)subject)->certificates,
                     BER("\x30\x18\x30\x0b\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01"
                         "\x03\x09\x00\x30\x06\x02\x01\x0f\x02\x01\x03"));
}

static bool add_certificate(struct tampering *tampering, SignedData_t *data, struct span ber)
{
    return carry(tampering, &data->certificates, ber) && renumber(tampering, data);
}

static bool break_certificate(struct tampering *tampering, void *subject)
{
    const struct rule *rule = tampering->rule;

    return add_certificate(tampering, subject,
                           rule == &RULE_CERTIFICATE_V1_ATTRIBUTE   ? BER(V1_ATTRIBUTE_CERTIFICATE)
                           : rule == &RULE_CERTIFICATE_V2_ATTRIBUTE ? BER(V2_ATTRIBUTE_CERTIFICATE)
                           : rule == &RULE_CERTIFICATE_OTHER        ? BER("\xa3" OTHER_FORMAT)
                                                                    : BER(NOT_SIGNED));
}

/* Adds the first certificate again, inside an ExtendedCertificate. */
static bool extend_certificate(struct tampering *tampering, void *subject)
{
    SignedData_t *data = subject;
    struct buffer info = {0};

    if (MEMBER_COUNT(data->certificates) == 0 ||
        data->certificates->list.array[0]->present != CertificateChoices_PR_certificate)
        return false;
    buffer_append(&info, BER("\x02\x01\x00"));
    buffer_append(&info, codec_kept(&asn_DEF_CertificateChoices, data->certificates->list.array[0]));
    buffer_append(&info, BER("\x31\x0b" SOME_ATTRIBUTE));
    return carry_signed(tampering, &data->certificates, TAG_CONTEXT(0), &info);
}

static bool break_crl(struct tampering *tampering, void *subject)
{
    SignedData_t *data = subject;

    if (data->crls == NULL && !NEW_FIELD(data->crls, tampering->error))
        return false;

    RevocationInfoChoice_t *choice = NEW_MEMBER(data->crls, tampering->error);
    const struct span ber = tampering->rule == &RULE_CRL_OTHER ? BER("\xa1" OTHER_FORMAT) : BER(NOT_SIGNED);

    return choice != NULL && codec_keep(&asn_DEF_RevocationInfoChoice, choice, ber, tampering->error) &&
           renumber(tampering, data);
}

#define ADDED_BY(breaker) .target = &asn_DEF_SignedData, .violate = (breaker), .needs = "signed-data"

const struct rule RULE_CERTIFICATE_SYNTAX = {
    RULE_ERROR("certificate.syntax", ALL_PROFILES,
               "Each certificate decodes as one of the alternatives of CertificateChoices."),
    .section = "10.2.2",
    .subject = &asn_DEF_CertificateChoices,
    .check = check_certificate,
    ADDED_BY(break_certificate),
};

const struct rule RULE_CERTIFICATE_KEY = {
    RULE_ERROR(
        "certificate.key", SINCE_3369,
        "In a certificate, an RSA key is an RSAPublicKey with NULL parameters, and a DSA key is an INTEGER "
        "with Dss-Parms or no parameters."),
    .source = "RFC 3370",
    .section = "3",
    ADDED_BY(break_key),
};

const struct rule RULE_CERTIFICATE_EXTENDED = {
    RULE_WARNING("certificate.extended", ALL_PROFILES, "PKCS #6 extended certificates are not used."),
    .section = "10.2.2",
    .target = &asn_DEF_SignedData,
    .violate = extend_certificate,
    .needs = "signed-data with a certificate",
};

const struct rule RULE_CERTIFICATE_V1_ATTRIBUTE = {
    RULE_WARNING("certificate.v1-attribute", SINCE_3369, "Version 1 attribute certificates are not used."),
    .section = "10.2.2",
    ADDED_BY(break_certificate),
};

const struct rule RULE_CERTIFICATE_V2_ATTRIBUTE = {
    RULE_ERROR("certificate.v2-attribute", CMSK_PROFILE_RFC2630,
               "CertificateChoices has no alternative for a version 2 attribute certificate."),
    .section = "10.2.2",
    ADDED_BY(break_certificate),
};

const struct rule RULE_CERTIFICATE_OTHER = {
    RULE_ERROR("certificate.other", BEFORE_5652, "CertificateChoices has no alternative for other formats."),
    .section = "10.2.2",
    ADDED_BY(break_certificate),
};

const struct rule RULE_CRL_SYNTAX = {
    RULE_ERROR("crl.syntax", ALL_PROFILES,
               "Each member of crls decodes as a CertificateList, or as another format."),
    .section = "10.2.1",
    .subject = &asn_DEF_RevocationInfoChoice,
    .check = check_crl,
    ADDED_BY(break_crl),
};

const struct rule RULE_CRL_OTHER = {
    RULE_ERROR("crl.other", BEFORE_5652, "Revocation information has no format other than the CRL."),
    .section = "10.2.1",
    ADDED_BY(break_crl),
};

static void check_order(struct review *review, const void *subject)
{
    const struct node *set = document_node(review->document, AT((const CertificateSet_t *)subject));

    FOR_EACH_CHILD (member, set) {
        if (member->next != NULL && span_compare(node_bytes(member), node_bytes(member->next)) > 0) {
            report(review, &RULE_CERTIFICATES_ORDER, node_place(set),
                   "the certificates are not sorted, which is valid BER, but not DER");
            return;
        }
    }
}

static bool unsort(struct tampering *tampering, void *subject)
{
    return keep_unsorted(tampering, &asn_DEF_CertificateSet, subject);
}

const struct rule RULE_CERTIFICATES_ORDER = {
    RULE_NOTICE("certificates.order", ALL_PROFILES,
                "A receiver that insists on DER needs sorted certificates."),
    .source = "X.690",
    .section = "11.6",
    .subject = &asn_DEF_CertificateSet,
    .check = check_order,
    .violate = unsort,
    .needs = "two certificates",
};

static void check_name_part(struct review *review, const void *subject)
{
    const RelativeDistinguishedName_t *part = subject;

    if (MEMBER_COUNT(part) == 0)
        report(review, &RULE_ISSUER_EMPTY_RDN, AT(part),
               "a RelativeDistinguishedName of the issuer is empty");
}

static bool empty_name_part(struct tampering *tampering, void *subject)
{
    return codec_keep(&asn_DEF_Name, &((IssuerAndSerialNumber_t *)subject)->issuer, BER("\x30\x02\x31\x00"),
                      tampering->error);
}

/* A sender has to copy what the issuer wrote, so the fault may well be the certificate's. */
const struct rule RULE_ISSUER_EMPTY_RDN = {
    RULE_WARNING("issuer.empty-rdn", ALL_PROFILES,
                 "Each RelativeDistinguishedName in an IssuerAndSerialNumber has at least one attribute."),
    .section = "10.2.4",
    .subject = &asn_DEF_RelativeDistinguishedName,
    .check = check_name_part,
    .violate = empty_name_part,
    .target = &asn_DEF_IssuerAndSerialNumber,
    .needs = "a signer or recipient that is named by issuer and serial number",
};
