/* The countersignature attribute (RFC 5652 11.4). Each value is reviewed as any other SignerInfo is. */
#include "rules/attribute_set.h"
#include "rules/element.h"

const struct attribute_kind ATTRIBUTE_COUNTERSIGNATURE = {
    .name = "countersignature",
    .oid = OID_COUNTERSIGNATURE,
    .type = &asn_DEF_SignerInfo,
    .places = IN_UNSIGNED,
    .placement = &RULE_COUNTERSIGNATURE_PLACEMENT,
    .values = &RULE_COUNTERSIGNATURE_VALUES,
    .syntax = &RULE_COUNTERSIGNATURE_SYNTAX,
};

/* No signature can be among the attributes that it follows from, so this one only has the form. */
static bool sign_it(struct tampering *tampering, void *subject)
{
    return attribute_add(subject, OID_COUNTERSIGNATURE,
                         BER("\x30\x25"
                             "\x02\x01\x03"                                                 /* version */
                             "\x80\x01\x01"                                                 /* sid */
                             "\x30\x0b\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x01"         /* SHA-256 */
                             "\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\x00" /* RSA */
                             "\x04\x01\x01"),
                         tampering->error);
}

const struct rule RULE_COUNTERSIGNATURE_PLACEMENT = {
    RULE_ERROR("countersignature.placement", ALL_PROFILES, "A countersignature is an unsigned attribute."),
    .section = "11.4",
    PROTECTED_ATTRIBUTES,
    .violate = sign_it,
    .needs = "signed or authenticated attributes",
};

static bool add_none(struct tampering *tampering, void *subject)
{
    return signer_add_unsigned(subject, OID_COUNTERSIGNATURE, SPAN_EMPTY, tampering->error);
}

const struct rule RULE_COUNTERSIGNATURE_VALUES = {
    RULE_ERROR("countersignature.values", ALL_PROFILES,
               "A countersignature attribute has at least one value."),
    .section = "11.4",
    .target = &asn_DEF_SignerInfo,
    .violate = add_none,
    .needs = "a signer",
};

static bool add_null(struct tampering *tampering, void *subject)
{
    return signer_add_unsigned(subject, OID_COUNTERSIGNATURE, BER_NULL, tampering->error);
}

const struct rule RULE_COUNTERSIGNATURE_SYNTAX = {
    RULE_FATAL("countersignature.syntax", ALL_PROFILES,
               "Each value of a countersignature attribute is a SignerInfo."),
    .section = "11.4",
    .target = &asn_DEF_SignerInfo,
    .violate = add_null,
    .needs = "a signer",
};

static void check_content_type(struct review *review, const void *subject)
{
    const Attribute_t *attribute = attribute_find(subject, OID_CONTENT_TYPE);

    if (attribute != NULL && attribute_place(review, subject) == IN_COUNTERSIGNER)
        report(review, &RULE_COUNTERSIGNATURE_CONTENT_TYPE, AT(attribute),
               "a countersignature has a content-type attribute, but what it signs has no content type");
}

/* Only a countersigner's attributes come without one. */
static bool add_content_type(struct tampering *tampering, void *subject)
{
    return attribute_find(subject, OID_CONTENT_TYPE) == NULL &&
           attribute_add(subject, OID_CONTENT_TYPE, BER("\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01"),
                         tampering->error);
}

const struct rule RULE_COUNTERSIGNATURE_CONTENT_TYPE = {
    RULE_ERROR("countersignature.content-type", SINCE_3369,
               "The signed attributes of a countersignature include no content-type."),
    .section = "11.4",
    .subject = &asn_DEF_SignedAttributes,
    .check = check_content_type,
    .violate = add_content_type,
    .needs = "a countersigner with attributes",
};
