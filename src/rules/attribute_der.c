/* Signed and authenticated attributes are sent in DER, so that unknown ones can be verified (RFC 5652 2). */
#include "codec/canonical.h"
#include "codec/header.h"
#include "rules/attribute_set.h"
#include "rules/element.h"

/* Replaces der with the DER form of ber. */
static bool to_der(struct review *review, struct span ber, bool is_set, struct buffer *der)
{
    cmsk_error error;

    der->size = 0;
    if (canonical_append(ber, is_set, der, &error))
        return true;
    review_is_malformed(review, &error);
    return false;
}

static bool has_shortest_length(struct span ber)
{
    uint8_t length[LENGTH_MAX_SIZE];
    struct header header;

    return header_read(ber, &header, NULL) == HEADER_READ && !header.indefinite &&
           header.size == header.tag_size + length_write(header.length, 0, length);
}

/* X.690 11.7, 11.8. The codec has seen to it that the text is a time in one of the forms that BER allows. */
static bool is_der_time(struct span text, bool generalized)
{
    const size_t hour_at = generalized ? 8 : 6, seconds_end = hour_at + 6;
    size_t digits = 0;

    while (digits < text.size && text.data[digits] >= '0' && text.data[digits] <= '9')
        digits++;
    if (digits != seconds_end || text.data[text.size - 1] != 'Z' || memcmp(text.data + hour_at, "24", 2) == 0)
        return false;
    return text.size == seconds_end + 1 || (text.data[seconds_end] == '.' && text.data[text.size - 2] != '0');
}

/* With definite lengths, each header is followed by the next, or by the contents of a primitive element. */
static bool has_der_times(struct span der)
{
    struct header header;

    while (der.size > 0 && header_read(der, &header, NULL) == HEADER_READ) {
        span_take(&der, header.size);
        if (header.constructed)
            continue;

        const struct span contents = span_take(&der, (size_t)header.length);

        if ((header.tag == TAG_UTC_TIME || header.tag == TAG_GENERALIZED_TIME) &&
            !is_der_time(contents, header.tag == TAG_GENERALIZED_TIME))
            return false;
    }
    return true;
}

/* Going by tags alone, the order of a SET would pass for that of this SET OF. */
static bool has_sorted_values(const Attribute_t *attribute)
{
    AttributeValue_t *const *values = attribute->attrValues.list.array;

    for (int i = 1; i < MEMBER_COUNT(&attribute->attrValues); i++)
        if (span_compare(SPAN(values[i - 1]), SPAN(values[i])) > 0)
            return false;
    return true;
}

/* The form of a signing time has rules of its own. */
static bool is_der(const Attribute_t *attribute, struct span received, struct span canonical)
{
    return span_equals(received, canonical) && has_sorted_values(attribute) &&
           (oid_is(&attribute->attrType, OID_SIGNING_TIME) || has_der_times(received));
}

static void find_faults(struct review *review, const attribute_set *set, const struct rule *der_rule,
                        const struct rule *order_rule)
{
    struct buffer previous = {0}, current = {0};
    bool sorted = true;
    char text[OID_TEXT_SIZE];

    if (!has_shortest_length(document_bytes(review->document, AT(set))))
        report(review, der_rule, AT(set),
               "the length of the attributes is not in DER's shortest definite form");
    FOR_EACH (const Attribute_t, attribute, set) {
        const struct span received = document_bytes(review->document, AT(attribute));

        if (!to_der(review, received, false, &current))
            break;
        if (!is_der(attribute, received, buffer_span(&current)))
            report(review, der_rule, AT(attribute), "the attribute %s is BER, but not DER",
                   oid_describe(&attribute->attrType, text));
        sorted = sorted && span_compare(buffer_span(&previous), buffer_span(&current)) <= 0;

        const struct buffer spare = previous;

        previous = current;
        current = spare;
    }
    if (!sorted)
        report(review, order_rule, AT(set), "the attributes are not in DER's order, that of their encodings");
    buffer_free(&previous);
    buffer_free(&current);
}

static void check_signed(struct review *review, const void *subject)
{
    find_faults(review, subject, &RULE_SIGNED_ATTRS_DER, &RULE_SIGNED_ATTRS_ORDER);
}

static void check_authenticated(struct review *review, const void *subject)
{
    find_faults(review, subject, &RULE_AUTH_ATTRS_DER, &RULE_AUTH_ATTRS_ORDER);
}

/* Gives the first attribute a length with one octet more than it needs, and leaves it in its place. */
static bool pad_length(struct tampering *tampering, void *subject)
{
    struct buffer der = {0}, members = {0};
    bool ok = codec_encode(&asn_DEF_SignedAttributes, subject, &der, tampering->error);
    struct span rest = element_after_header(buffer_span(&der)), first;

    ok = ok && rest.size > 0 && element_take(&rest, &first);
    if (ok) {
        element_append(&members, TAG_SEQUENCE, element_after_header(first), 1);
        buffer_append(&members, rest);
        ok = keep_contents(tampering, &asn_DEF_SignedAttributes, subject, TAG_SET, &members);
    }
    buffer_free(&der);
    buffer_free(&members);
    return ok;
}

static bool unsort(struct tampering *tampering, void *subject)
{
    return keep_unsorted(tampering, &asn_DEF_SignedAttributes, subject);
}

const struct rule RULE_SIGNED_ATTRS_DER = {
    RULE_ERROR("signed-attrs.der", ALL_PROFILES, "Signed attributes are in DER, even in a BER message."),
    .section = "5.3",
    .subject = &asn_DEF_SignedAttributes,
    .check = check_signed,
    .violate = pad_length,
    .needs = "signed attributes",
};

const struct rule RULE_SIGNED_ATTRS_ORDER = {
    RULE_ERROR("signed-attrs.order", ALL_PROFILES, "Signed attributes are sorted, as DER has a SET OF."),
    .section = "5.3",
    .section_2630 = "2",
    .subject = &asn_DEF_SignedAttributes,
    .violate = unsort,
    .needs = "signed attributes",
};

const struct rule RULE_AUTH_ATTRS_DER = {
    RULE_ERROR("auth-attrs.der", ALL_PROFILES, "Authenticated attributes are in DER, even in a BER message."),
    .section = "9.1",
    .subject = &asn_DEF_AuthAttributes,
    .check = check_authenticated,
    .violate = pad_length,
    .needs = "authenticated attributes",
};

const struct rule RULE_AUTH_ATTRS_ORDER = {
    RULE_ERROR("auth-attrs.order", ALL_PROFILES, "Authenticated attributes are sorted, as DER has a SET OF."),
    .section = "9.1",
    .section_2630 = "2",
    .subject = &asn_DEF_AuthAttributes,
    .violate = unsort,
    .needs = "two authenticated attributes",
};
