/* The content-type attribute (RFC 5652 11.1), and the content types that cannot do without it. */
#include "rules/attribute_set.h"
#include "rules/identifier.h"
#include "rules/version.h"

const struct attribute_kind ATTRIBUTE_CONTENT_TYPE = {
    .name = "content-type",
    .oid = OID_CONTENT_TYPE,
    .type = &asn_DEF_ContentType,
    .places = IN_PROTECTED,
    .placement = &RULE_CONTENT_TYPE_PLACEMENT,
    .repeated = &RULE_CONTENT_TYPE_REPEATED,
    .values = &RULE_CONTENT_TYPE_VALUES,
    .syntax = &RULE_CONTENT_TYPE_SYNTAX,
};

#define NEEDS_ATTRIBUTES .needs = "signed or authenticated attributes"

const struct rule RULE_CONTENT_TYPE_PLACEMENT = {
    RULE_ERROR("content-type.placement", ALL_PROFILES,
               "A content-type attribute is signed or authenticated."),
    .section = "11.1",
    BREAK_PLACEMENT,
    .needs = "signed attributes",
};

const struct rule RULE_CONTENT_TYPE_REPEATED = {
    RULE_FATAL("content-type.repeated", ALL_PROFILES, "A set has at most one content-type attribute."),
    .section = "11.1",
    BREAK_REPEATED,
    NEEDS_ATTRIBUTES,
};

const struct rule RULE_CONTENT_TYPE_VALUES = {
    RULE_FATAL("content-type.values", ALL_PROFILES, "A content-type attribute has exactly one value."),
    .section = "11.1",
    BREAK_VALUES,
    NEEDS_ATTRIBUTES,
};

const struct rule RULE_CONTENT_TYPE_SYNTAX = {
    RULE_FATAL("content-type.syntax", ALL_PROFILES,
               "The value of a content-type attribute is an OBJECT IDENTIFIER."),
    .section = "11.1",
    BREAK_SYNTAX,
    NEEDS_ATTRIBUTES,
};

static void check_present(struct review *review, const void *subject)
{
    const attribute_set *set = subject;

    if ((attribute_place(review, set) & (IN_SIGNER | IN_AUTHENTICATED)) &&
        attribute_find(set, OID_CONTENT_TYPE) == NULL)
        report(review, &RULE_CONTENT_TYPE_MISSING, AT(set), "the attributes lack a content-type");
}

static bool remove_it(struct tampering *tampering, void *subject)
{
    (void)tampering;
    /* Auth-enveloped-data, which has no message-digest, can do without. */
    return attribute_find(subject, OID_MESSAGE_DIGEST) != NULL && attribute_remove(subject, OID_CONTENT_TYPE);
}

const struct rule RULE_CONTENT_TYPE_MISSING = {
    RULE_FATAL("content-type.missing", ALL_PROFILES,
               "The attributes of a signer, and those of authenticated-data, include a content-type."),
    .section = "11.1",
    PROTECTED_ATTRIBUTES,
    .check = check_present,
    .violate = remove_it,
    NEEDS_ATTRIBUTES,
};

static const ContentType_t *type_of_content(const struct review *review)
{
    const struct node *body = review->document->body;

    if (body->type == &asn_DEF_SignedData)
        return &((const SignedData_t *)body->value)->encapContentInfo.eContentType;
    if (body->type == &asn_DEF_AuthenticatedData)
        return &((const AuthenticatedData_t *)body->value)->encapContentInfo.eContentType;
    return &((const AuthEnvelopedData_t *)body->value)->authEncryptedContentInfo.contentType;
}

static void check_match(struct review *review, const void *subject)
{
    const ContentType_t *claimed = attribute_sole_value(review, subject, &ATTRIBUTE_CONTENT_TYPE);
    char claimed_text[OID_TEXT_SIZE], actual_text[OID_TEXT_SIZE];

    if (claimed != NULL && attribute_place(review, subject) != IN_COUNTERSIGNER &&
        !oid_equals(claimed, type_of_content(review)))
        report(review, &RULE_CONTENT_TYPE_MATCH, AT(claimed),
               "the content-type attribute says %s, but the content's type is %s",
               oid_describe(claimed, claimed_text), oid_describe(type_of_content(review), actual_text));
}

static bool change_it(struct tampering *tampering, void *subject)
{
    AttributeValue_t *value = attribute_first_value(subject, OID_CONTENT_TYPE);

    (void)tampering;
    if (value != NULL)
        value->buf[value->size - 1] ^= 2;
    return value != NULL;
}

const struct rule RULE_CONTENT_TYPE_MATCH = {
    RULE_FATAL("content-type.match", ALL_PROFILES,
               "The content-type attribute names the type of the content."),
    .section = "11.1",
    .section_2630 = "5.3",
    PROTECTED_ATTRIBUTES,
    .check = check_match,
    .violate = change_it,
    NEEDS_ATTRIBUTES,
};

static void expect_attributes(struct review *review, const struct rule *rule, struct place owner,
                              const char *field)
{
    char text[OID_TEXT_SIZE];

    if (!oid_is(type_of_content(review), OID_DATA))
        report_missing(review, rule, owner, field,
                       "%s is absent, which leaves the content type %s unprotected", field,
                       oid_describe(type_of_content(review), text));
}

static void check_signers(struct review *review, const void *subject)
{
    const SignerInfo_t *signer = subject;

    if (signer->signedAttrs == NULL && !(document_node(review->document, AT(signer))->flags & NODE_OPENED))
        expect_attributes(review, &RULE_SIGNED_ATTRS_REQUIRED, AT(signer), "signedAttrs");
}

static bool leave_data(struct tampering *tampering, ContentType_t *type)
{
    return !oid_is(type, OID_DATA) || oid_set(type, OID_OCTET_CONTENT, tampering->error);
}

static bool retype_signed(struct tampering *tampering, void *subject)
{
    SignedData_t *data = subject;

    return MEMBER_COUNT(&data->signerInfos) > 0 && data->signerInfos.list.array[0]->signedAttrs == NULL &&
           leave_data(tampering, &data->encapContentInfo.eContentType) &&
           integer_set(&data->version, signed_data_version(data, tampering->profile), tampering->error);
}

const struct rule RULE_SIGNED_ATTRS_REQUIRED = {
    RULE_FATAL("signed-attrs.required", ALL_PROFILES,
               "A signer has signed attributes unless the content is data."),
    .section = "5.3",
    .subject = &asn_DEF_SignerInfo,
    .check = check_signers,
    .violate = retype_signed,
    .target = &asn_DEF_SignedData,
    .needs = "a signer without attributes",
};

static void check_authenticated(struct review *review, const void *subject)
{
    const AuthenticatedData_t *data = subject;

    if (data->authAttrs == NULL)
        expect_attributes(review, &RULE_AUTH_ATTRS_REQUIRED, AT(data), "authAttrs");
}

static bool retype_authenticated(struct tampering *tampering, void *subject)
{
    AuthenticatedData_t *data = subject;

    return data->authAttrs == NULL && leave_data(tampering, &data->encapContentInfo.eContentType);
}

const struct rule RULE_AUTH_ATTRS_REQUIRED = {
    RULE_FATAL("auth-attrs.required", ALL_PROFILES,
               "Authenticated-data has authenticated attributes unless the content is data."),
    .section = "9.1",
    .subject = &asn_DEF_AuthenticatedData,
    .check = check_authenticated,
    .violate = retype_authenticated,
    .needs = "authenticated-data without attributes",
};

static void check_auth_enveloped(struct review *review, const void *subject)
{
    const AuthEnvelopedData_t *data = subject;

    if (data->authAttrs == NULL)
        expect_attributes(review, &RULE_AUTH_ENVELOPED_ATTRS_REQUIRED, AT(data), "authAttrs");
}

static bool retype_auth_enveloped(struct tampering *tampering, void *subject)
{
    AuthEnvelopedData_t *data = subject;

    return data->authAttrs == NULL && leave_data(tampering, &data->authEncryptedContentInfo.contentType);
}

const struct rule RULE_AUTH_ENVELOPED_ATTRS_REQUIRED = {
    RULE_FATAL("auth-enveloped.attrs-required", ALL_PROFILES,
               "Auth-enveloped-data has authenticated attributes unless the content is data."),
    .source = "RFC 5083",
    .section = "2.1",
    .subject = &asn_DEF_AuthEnvelopedData,
    .check = check_auth_enveloped,
    .violate = retype_auth_enveloped,
    .needs = "auth-enveloped-data without attributes",
};
