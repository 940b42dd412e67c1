/* The message-digest attribute (RFC 5652 11.2). Its value is compared in message/. */
#include "rules/attribute_set.h"
#include "rules/identifier.h"

const struct attribute_kind ATTRIBUTE_MESSAGE_DIGEST = {
    .name = "message-digest",
    .oid = OID_MESSAGE_DIGEST,
    .type = &asn_DEF_MessageDigest,
    .places = IN_PROTECTED,
    .placement = &RULE_MESSAGE_DIGEST_PLACEMENT,
    .repeated = &RULE_MESSAGE_DIGEST_REPEATED,
    .values = &RULE_MESSAGE_DIGEST_VALUES,
    .syntax = &RULE_MESSAGE_DIGEST_SYNTAX,
};

#define NEEDS_ATTRIBUTES .needs = "signed attributes, or authenticated-data with attributes"

const struct rule RULE_MESSAGE_DIGEST_PLACEMENT = {
    RULE_ERROR("message-digest.placement", ALL_PROFILES,
               "A message-digest attribute is signed or authenticated."),
    .section = "11.2",
    BREAK_PLACEMENT,
    .needs = "signed attributes",
};

const struct rule RULE_MESSAGE_DIGEST_REPEATED = {
    RULE_FATAL("message-digest.repeated", ALL_PROFILES, "A set has at most one message-digest attribute."),
    .section = "11.2",
    BREAK_REPEATED,
    NEEDS_ATTRIBUTES,
};

const struct rule RULE_MESSAGE_DIGEST_VALUES = {
    RULE_FATAL("message-digest.values", ALL_PROFILES, "A message-digest attribute has exactly one value."),
    .section = "11.2",
    BREAK_VALUES,
    NEEDS_ATTRIBUTES,
};

const struct rule RULE_MESSAGE_DIGEST_SYNTAX = {
    RULE_FATAL("message-digest.syntax", ALL_PROFILES,
               "The value of a message-digest attribute is an OCTET STRING."),
    .section = "11.2",
    BREAK_SYNTAX,
    NEEDS_ATTRIBUTES,
};

static void check_present(struct review *review, const void *subject)
{
    const attribute_set *set = subject;
    const Attribute_t *attribute = attribute_find(set, OID_MESSAGE_DIGEST);
    const bool is_encrypted = attribute_place(review, set) == IN_AUTH_ENVELOPED;

    if (attribute == NULL && !is_encrypted)
        report(review, &RULE_MESSAGE_DIGEST_MISSING, AT(set), "the attributes lack a message-digest");
    if (attribute != NULL && is_encrypted)
        report(review, &RULE_AUTH_ENVELOPED_MESSAGE_DIGEST, AT(attribute),
               "a message-digest attribute lets anyone test a guess at the encrypted content");
}

static bool remove_it(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return attribute_remove(subject, OID_MESSAGE_DIGEST);
}

const struct rule RULE_MESSAGE_DIGEST_MISSING = {
    RULE_FATAL("message-digest.missing", ALL_PROFILES,
               "Signed attributes, and those of authenticated-data, include a message-digest."),
    .section = "11.2",
    PROTECTED_ATTRIBUTES,
    .check = check_present,
    .violate = remove_it,
    NEEDS_ATTRIBUTES,
};

static bool add_it(struct tampering *tampering, void *subject)
{
    static const uint8_t value[2 + 32] = {0x04, 32};

    return attribute_find(subject, OID_MESSAGE_DIGEST) == NULL &&
           attribute_add(subject, OID_MESSAGE_DIGEST, span_of(value, sizeof value), tampering->error);
}

const struct rule RULE_AUTH_ENVELOPED_MESSAGE_DIGEST = {
    RULE_WARNING("auth-enveloped.message-digest", ALL_PROFILES,
                 "Auth-enveloped-data has no message-digest attribute, which would give its content away."),
    .source = "RFC 5083",
    .section = "2.1",
    .subject = &asn_DEF_AuthAttributes,
    .violate = add_it,
    .needs = "auth-enveloped-data with authenticated attributes",
};

static void check_size(struct review *review, const void *subject)
{
    const MessageDigest_t *value = attribute_sole_value(review, subject, &ATTRIBUTE_MESSAGE_DIGEST);
    const enum attribute_place place = attribute_place(review, subject);
    const void *owner = attribute_owner(review, subject);

    if (value != NULL && place != IN_AUTH_ENVELOPED)
        expect_digest_size(review, &RULE_MESSAGE_DIGEST_SIZE, value,
                           place == IN_AUTHENTICATED ? ((const AuthenticatedData_t *)owner)->digestAlgorithm
                                                     : &((const SignerInfo_t *)owner)->digestAlgorithm);
}

static bool cut_it(struct tampering *tampering, void *subject)
{
    AttributeValue_t *value = attribute_first_value(subject, OID_MESSAGE_DIGEST);

    (void)tampering;
    if (value == NULL)
        return false;
    /* No digest is long enough for a second length octet. */
    value->buf[1]--;
    value->size--;
    return true;
}

const struct rule RULE_MESSAGE_DIGEST_SIZE = {
    RULE_FATAL("message-digest.size", ALL_PROFILES,
               "A message-digest attribute has the size of the digestAlgorithm's output."),
    .section = "11.2",
    PROTECTED_ATTRIBUTES,
    .check = check_size,
    .violate = cut_it,
    NEEDS_ATTRIBUTES,
};
