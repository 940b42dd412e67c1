/* What holds for the recipients of a message, whatever their kind (RFC 5652 6.1, 10.2.7). */
#include "rules/identifier.h"

static void check_count(struct review *review, const void *subject)
{
    const RecipientInfos_t *infos = subject;

    if (MEMBER_COUNT(infos) == 0)
        report(review, &RULE_RECIPIENTS_EMPTY, AT(infos), "there is no recipient");
}

static bool remove_all(struct tampering *tampering, void *subject)
{
    (void)tampering;
    codec_clear(&asn_DEF_RecipientInfos, subject);
    return true;
}

const struct rule RULE_RECIPIENTS_EMPTY = {
    RULE_FATAL("recipients.empty", ALL_PROFILES, "recipientInfos has at least one member."),
    .section = "6.1",
    .subject = &asn_DEF_RecipientInfos,
    .check = check_count,
    .violate = remove_all,
    .needs = "a recipient",
};

static void check_key_attribute(struct review *review, const void *subject)
{
    const OtherKeyAttribute_t *attribute = subject;
    char text[OID_TEXT_SIZE];

    report(review, &RULE_RECIPIENT_KEY_ATTRIBUTE, AT(attribute),
           "a receiver that does not know the key attribute %s may not find its key",
           oid_describe(&attribute->keyAttrId, text));
}

static bool add_key_attribute(struct tampering *tampering, void *subject)
{
    KEKIdentifier_t *id = subject;

    return id->other != NULL || (NEW_FIELD(id->other, tampering->error) &&
                                 oid_set(&id->other->keyAttrId, OID_EXAMPLE, tampering->error));
}

const struct rule RULE_RECIPIENT_KEY_ATTRIBUTE = {
    RULE_NOTICE("recipient.key-attribute", ALL_PROFILES, "OtherKeyAttribute is best avoided."),
    .section = "10.2.7",
    .subject = &asn_DEF_OtherKeyAttribute,
    .check = check_key_attribute,
    .violate = add_key_attribute,
    .target = &asn_DEF_KEKIdentifier,
    .needs = "a previously shared key",
};
