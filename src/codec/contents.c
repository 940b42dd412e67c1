/* The contents octets of the universal types, which asn1c takes unchecked. */
#include <inttypes.h>

#include "codec/framer.h"
#include "codec/moment.h"
#include "codec/plain.h"

/* X.690 8.19.2 */
static const char *oid_fault(struct span contents)
{
    bool at_start = true;

    for (size_t i = 0; i < contents.size; i++) {
        if (at_start && contents.data[i] == 0x80)
            return "has an arc that starts with a zero digit";
        at_start = contents.data[i] < 0x80;
    }
    return contents.size == 0 ? "is empty" : at_start ? NULL : "ends inside an arc";
}

/* X.690 8.6.2 */
static const char *bit_string_fault(struct span contents)
{
    if (contents.size == 0)
        return "lacks its count of unused bits";
    return contents.data[0] > (contents.size == 1 ? 0 : 7) ? "has more unused bits than it can" : NULL;
}

/* An INTEGER with padding is let through, as real serial numbers have it; a rule reports it. */
static const char *contents_fault(uint32_t tag, struct span contents)
{
    int64_t time;

    switch (tag) {
    case TAG_BOOLEAN:
        return contents.size == 1 ? NULL : "must have one octet";
    case TAG_INTEGER:
    case TAG_ENUMERATED:
        return contents.size > 0 ? NULL : "is empty";
    case TAG_BIT_STRING:
        return bit_string_fault(contents);
    case TAG_NULL:
        return contents.size == 0 ? NULL : "must be empty";
    case TAG_OID:
        return oid_fault(contents);
    case TAG_UTC_TIME:
    case TAG_GENERALIZED_TIME:
        return moment_parse(contents, tag == TAG_GENERALIZED_TIME, &time) ? NULL : "is not a valid time";
    default:
        return NULL;
    }
}

bool contents_check(uint32_t tag, struct span contents, uint64_t offset, cmsk_error *error)
{
    const char *fault = contents_fault(tag, contents);
    char name[TAG_TEXT_SIZE];

    return fault == NULL || malformed(error, FAULT_VALUE, offset, "the %s %s", tag_text(tag, name), fault);
}

bool frame_check(const struct frame *frame, const uint8_t *end, cmsk_error *error)
{
    const struct header *header = &frame->header;

    if (frame->kind != FRAME_CLOSE || header->constructed ||
        (frame->segment && header->tag != TAG_BIT_STRING))
        return true;
    return contents_check(header->tag, span_of(end - header->length, (size_t)header->length), frame->start,
                          error);
}

bool element_check(struct span ber, const struct limits *limits, cmsk_error *error)
{
    struct framer framer;
    struct frame frame;
    enum frame_kind kind;

    if (element_is_plain(ber, limits->most[CMSK_LIMIT_DEPTH]))
        return true;
    framer_init(&framer, limits);
    do
        kind = framer_next(&framer, &ber, &frame, error);
    while (kind != FRAME_MORE && kind != FRAME_FAILED && frame_check(&frame, ber.data, error));

    const bool ok = kind == FRAME_MORE && framer_finish(&framer, error) &&
                    (ber.size == 0 || malformed(error, FAULT_FRAMING, framer.offset,
                                                "%zu more bytes follow the element", ber.size));

    framer_free(&framer);
    return ok;
}
