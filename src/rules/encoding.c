/* What makes bytes a message at all. The codec enforces these, and message/output.c breaks them. */
#include "rules/attribute.h"
#include "rules/tampering.h"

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

static bool nest_too_deep(struct tampering *tampering, void *subject)
{
    SignerInfo_t *signer = subject;
    struct buffer value = {0};

    for (uint64_t depth = 0; depth < cmsk_limit_default(CMSK_LIMIT_DEPTH); depth++) {
        uint8_t header[1 + LENGTH_MAX_SIZE] = {0x30};

        buffer_insert(&value, 0, span_of(header, 1 + length_write(value.size, 0, header + 1)));
    }

    const bool done = (!value.failed || fail_memory(tampering->error)) &&
                      (signer->unsignedAttrs != NULL || NEW_FIELD(signer->unsignedAttrs, tampering->error)) &&
                      attribute_add(signer->unsignedAttrs, "2.999.1", buffer_span(&value), tampering->error);

    buffer_free(&value);
    return done;
}

/* No RFC sets these limits, so a receiver that accepts such a message is not wrong. */
const struct rule RULE_MESSAGE_LIMIT = {
    RULE_FATAL("message.limit", ALL_PROFILES, "A message stays within the limits that the reader was given."),
    .source = "cmskit",
    .section = "limits",
    .target = &asn_DEF_SignerInfo,
    .violate = nest_too_deep,
    .needs = "a signer",
};
