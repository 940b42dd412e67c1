#include "message/protected.h"

#include "codec/canonical.h"
#include "codec/moment.h"

bool protected_input(const struct document *document, const attribute_set *set, enum attributes_form form,
                     struct buffer *input, cmsk_error *error)
{
    const struct span received = document_bytes(document, AT(set));

    input->size = 0;
    if (form == ATTRIBUTES_AS_RECEIVED)
        return (buffer_append_byte(input, 0x31) && buffer_append(input, span_after(received, 1))) ||
               fail_memory(error);
    if (!canonical_append(received, true, input, error))
        return false;
    if (span_equals(span_after(buffer_span(input), 1), span_after(received, 1)))
        input->size = 0;
    return true;
}

void protected_report_reencoded(struct review *review, const attribute_set *set)
{
    report(review, &RULE_ATTRIBUTES_REENCODED, AT(set),
           "these attributes are covered in their DER form, not as they were received");
}

void protected_check_digest(struct review *review, const attribute_set *set,
                            const struct algorithm *algorithm, const struct digest_value *digest,
                            struct content *content)
{
    const MessageDigest_t *claimed = attribute_value(review->document, set, OID_MESSAGE_DIGEST);
    const struct node *signer = node_within(document_node(review->document, AT(set)), &asn_DEF_SignerInfo);

    /* Another rule has reported an attribute that is missing or of the wrong type, unless it is ignored. */
    if (claimed == NULL && (signer != NULL ? signer->mark : review->refusal) == NULL &&
        review->findings->ignored.count == 0)
        report(review, &RULE_MESSAGE_DIGEST_VALUE, AT(set),
               "there is no message-digest attribute to compare");
    if (claimed != NULL && !span_equals_constant_time(SPAN(claimed), digest_span(digest)))
        report(review, &RULE_MESSAGE_DIGEST_VALUE, AT(claimed),
               "the message-digest attribute is not the %s digest of the %s%s", algorithm->info.name,
               signer != NULL && (signer->flags & NODE_OPENED) ? "signature that is countersigned"
                                                               : "content",
               content != NULL ? content_explain_mismatch(content, algorithm, SPAN(claimed)) : "");
}

void protected_check_content(struct review *review, struct content *content)
{
    const struct node *node =
        review->document->content != NULL ? review->document->content : review->document->body;

    if (content_is_attributes(content))
        report(
            review, &RULE_CONTENT_IS_ATTRIBUTES, node_place(node),
            "the content is a set of attributes with a message-digest, and is covered without attributes: it "
            "may have been stripped from another message");
}

static bool copy_attributes(const attribute_set *from, attribute_set *to, cmsk_error *error)
{
    char oid[OID_TEXT_SIZE];

    FOR_EACH (const Attribute_t, attribute, from)
        FOR_EACH (const AttributeValue_t, value, &attribute->attrValues)
            if (!attribute_add(to, oid_dotted(SPAN(&attribute->attrType), oid), SPAN(value), error))
                return false;
    return true;
}

bool attributes_put(const attribute_set *from, void *field, cmsk_error *error)
{
    attribute_set **set = field;

    return MEMBER_COUNT(from) == 0 || (NEW_FIELD(*set, error) && copy_attributes(from, *set, error));
}

bool attributes_add_given(attribute_set *set, const char *oid, struct span der, cmsk_error *error)
{
    if (oid == NULL)
        return fail(error, CMSK_ERR_USAGE, "an attribute needs a type");

    const char *dotted = oid_named(oid) != NULL ? oid_named(oid) : oid;

    if (codec_check(der, error))
        return attribute_add(set, dotted, der, error);
    return error->status != CMSK_ERR_MEMORY &&
           fail(error, CMSK_ERR_USAGE, "the value of attribute %s is not one DER element: %s", oid,
                error->message);
}

static bool add_digest(void *set, struct digest_value digest, struct tampering *tampering, cmsk_error *error)
{
    const MessageDigest_t value = {.buf = digest.bytes, .size = (int)digest.size};

    digest.bytes[0] ^= violates(tampering, &RULE_MESSAGE_DIGEST_VALUE);
    return attribute_add_encoded(set, OID_MESSAGE_DIGEST, &asn_DEF_MessageDigest, &value, error);
}

static bool add_signing_time(void *set, int64_t time, cmsk_error *error)
{
    SigningTime_t value = {0};
    const bool ok = cms_time_set(&value, time, error) &&
                    attribute_add_encoded(set, OID_SIGNING_TIME, &asn_DEF_SigningTime, &value, error);

    codec_clear(&asn_DEF_SigningTime, &value);
    return ok;
}

bool protected_write(const struct protection *protection, struct tampering *tampering, asn_type *type,
                     void *set, struct buffer *input, cmsk_error *error)
{
    if (protection->content_type != NULL &&
        !attribute_add_encoded(set, OID_CONTENT_TYPE, &asn_DEF_ContentType, protection->content_type, error))
        return false;
    if (protection->digest != NULL && !add_digest(set, *protection->digest, tampering, error))
        return false;
    if (protection->signing_time != NULL && attribute_find(protection->more, OID_SIGNING_TIME) == NULL &&
        !add_signing_time(set, *protection->signing_time, error))
        return false;
    if (protection->algorithms != NULL &&
        attribute_find(protection->more, OID_ALGORITHM_PROTECTION) == NULL &&
        !attribute_add_encoded(set, OID_ALGORITHM_PROTECTION, &asn_DEF_CMSAlgorithmProtection,
                               protection->algorithms, error))
        return false;
    return copy_attributes(protection->more, set, error) && tamper(tampering, type, set) &&
           codec_encode(type, set, input, error);
}
