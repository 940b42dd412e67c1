/* The rule about previously shared keys (RFC 5652 6.2.3). Their wraps have rules of their own. */
#include "rules/key_management.h"

static void check_version(struct review *review, const void *subject)
{
    expect_recipient_version(review, &RULE_KEKRI_VERSION, &((const KEKRecipientInfo_t *)subject)->version, 4,
                             "a kekri");
}

static bool change_version(struct tampering *tampering, void *subject)
{
    return integer_set(&((KEKRecipientInfo_t *)subject)->version, 3, tampering->error);
}

const struct rule RULE_KEKRI_VERSION = {
    RULE_ERROR("kekri.version", ALL_PROFILES, "A kekri has version 4."),
    .section = "6.2.3",
    .subject = &asn_DEF_KEKRecipientInfo,
    .check = check_version,
    .violate = change_version,
    .needs = "a recipient with a previously shared key",
};
