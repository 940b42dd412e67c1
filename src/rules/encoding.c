/* What makes bytes a message at all. The codec enforces these, and message/damage.c breaks them. */
#include "rules/rule.h"

const struct rule RULE_BER_FRAMING = {
    RULE_FATAL(FAULT_FRAMING, ALL_PROFILES,
               "Tags, lengths, segments and end-of-contents octets are as BER has them."),
    .source = "X.690",
    .section = "8.1",
    .needs = "any message",
};

const struct rule RULE_BER_VALUE = {
    RULE_FATAL(FAULT_VALUE, ALL_PROFILES, "The contents of a universal type are a value of that type."),
    .source = "X.690",
    .section = "8",
    .needs = "any message",
};

const struct rule RULE_BER_TRUNCATED = {
    RULE_FATAL(FAULT_TRUNCATED, ALL_PROFILES, "A message has all the bytes that its lengths announce."),
    .source = "X.690",
    .section = "8.1.3",
    .needs = "any message",
};

const struct rule RULE_ASN1_STRUCTURE = {
    RULE_FATAL(FAULT_STRUCTURE, ALL_PROFILES,
               "Each structure has the fields and tags of its ASN.1 definition."),
    .section = "12.1",
    .section_2630 = "Appendix A",
    .needs = "any message",
};

const struct rule RULE_MESSAGE_TRAILING_BYTES = {
    RULE_ERROR("message.trailing-bytes", ALL_PROFILES,
               "A message is one ContentInfo, and nothing follows it."),
    .section = "3",
    .needs = "any message",
};
