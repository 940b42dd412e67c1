#include "codec/header.h"

#include <stdio.h>

enum { MORE = 0x80, LONG_TAG = 0x1f, LARGEST_NUMBER = 0x1fffffff };

static enum header_result bad(const char **why, const char *reason)
{
    if (why != NULL)
        *why = reason;
    return HEADER_BAD;
}

/* X.690 8.1.2 */
static enum header_result read_tag(struct span bytes, struct header *header, const char **why)
{
    uint32_t number = bytes.data[0] & LONG_TAG;
    size_t size = 1;

    if (number == LONG_TAG) {
        number = 0;
        do {
            if (size == bytes.size)
                return HEADER_SHORT;
            if (size == 1 && bytes.data[size] == MORE)
                return bad(why, "a tag number starts with a zero digit");
            if (size > 10)
                return bad(why, "a tag number takes more than 10 octets");
            number = number > LARGEST_NUMBER >> 7 ? LARGEST_NUMBER : number << 7 | (bytes.data[size] & 0x7fU);
        } while (bytes.data[size++] & MORE);
        if (number < LONG_TAG)
            return bad(why, "a tag number below 31 is in the long form");
    }
    header->tag = number << 2 | bytes.data[0] >> 6;
    header->constructed = bytes.data[0] & 0x20;
    header->tag_size = (uint8_t)size;
    return HEADER_READ;
}

enum header_result header_read_any(struct span bytes, struct header *header, const char **why)
{
    const enum header_result result = bytes.size == 0 ? HEADER_SHORT : read_tag(bytes, header, why);

    if (result != HEADER_READ)
        return result;
    span_take(&bytes, header->tag_size);
    if (bytes.size == 0)
        return HEADER_SHORT;

    /* X.690 8.1.3 */
    const uint8_t first = bytes.data[0];
    const size_t count = first & MORE ? first & 0x7fU : 0;

    header->indefinite = first == MORE;
    header->length = first & MORE ? 0 : first;
    header->size = (uint8_t)(header->tag_size + 1 + count);
    if (first == 0xff)
        return bad(why, "the length octet ff is reserved");
    if (header->indefinite && !header->constructed)
        return bad(why, "a primitive element has an indefinite length");
    if (count >= bytes.size)
        return HEADER_SHORT;
    for (size_t i = 1; i <= count; i++) {
        if (header->length >> 55 != 0)
            return bad(why, "a length does not fit in 63 bits");
        header->length = header->length << 8 | bytes.data[i];
    }
    return HEADER_READ;
}

size_t tag_write(uint32_t tag, bool constructed, uint8_t out[TAG_MAX_SIZE])
{
    const uint32_t number = tag >> 2;
    size_t size = 1;

    out[0] = (uint8_t)((tag & 3) << 6 | (constructed ? 0x20U : 0) | (number < LONG_TAG ? number : LONG_TAG));
    for (int shift = 28; number >= LONG_TAG && shift >= 0; shift -= 7)
        if (number >> shift != 0)
            out[size++] = (uint8_t)((number >> shift & 0x7f) | (shift > 0 ? MORE : 0));
    return size;
}

size_t length_write(uint64_t length, size_t padding, uint8_t out[LENGTH_MAX_SIZE])
{
    size_t count = padding;

    for (uint64_t rest = length < MORE ? 0 : length; rest > 0; rest >>= 8)
        count++;
    out[0] = (uint8_t)(count == 0 ? length : MORE | count);
    for (size_t i = count; i > 0; i--, length >>= 8)
        out[i] = (uint8_t)length;
    return 1 + count;
}

bool element_take(struct span *cursor, struct span *element)
{
    struct span rest = *cursor;
    struct header header;
    size_t open = 0;

    do {
        if (header_read(rest, &header, NULL) != HEADER_READ || header.length > rest.size - header.size)
            return false;
        span_take(&rest, header.size + header.length);
        if (header.indefinite)
            open++;
        else if (header.tag == TAG_END_OF_CONTENTS && open > 0)
            open--;
    } while (open > 0);
    *element = span_take(cursor, cursor->size - rest.size);
    return true;
}

/* X.690 8.2 to 8.23 fix the form of each universal type but the strings. */
bool tag_allows_form(uint32_t tag, bool is_constructed)
{
    const uint32_t primitive = 1U << 1 | 1U << 2 | 1U << 5 | 1U << 6 | 1U << 9 | 1U << 10 | 1U << 13;
    const uint32_t constructed = 1U << 8 | 1U << 11 | 1U << 16 | 1U << 17 | 1U << 29;
    const uint32_t bit = (tag & 3) == 0 && tag < TAG_UNIVERSAL(32) ? 1U << (tag >> 2) : 0;

    return (bit & (is_constructed ? primitive : constructed)) == 0;
}

bool tag_is_string(uint32_t tag)
{
    const uint32_t number = tag >> 2;

    return (tag & 3) == 0 && (number == 3 || number == 4 || number == 7 || number == 12 ||
                              (number >= 18 && number <= 28) || number == 30);
}

const char *tag_text(uint32_t tag, char text[TAG_TEXT_SIZE])
{
    static const char *const classes[] = {"UNIVERSAL ", "APPLICATION ", "", "PRIVATE "};
    static const char *const universal[] = {
        [1] = "BOOLEAN",
        [2] = "INTEGER",
        [3] = "BIT STRING",
        [4] = "OCTET STRING",
        [5] = "NULL",
        [6] = "OBJECT IDENTIFIER",
        [9] = "REAL",
        [10] = "ENUMERATED",
        [12] = "UTF8String",
        [16] = "SEQUENCE",
        [17] = "SET",
        [18] = "NumericString",
        [19] = "PrintableString",
        [20] = "TeletexString",
        [22] = "IA5String",
        [23] = "UTCTime",
        [24] = "GeneralizedTime",
        [26] = "VisibleString",
        [27] = "GeneralString",
        [28] = "UniversalString",
        [30] = "BMPString",
    };
    const uint32_t number = tag >> 2;

    if ((tag & 3) == 0 && number < COUNT(universal) && universal[number] != NULL)
        return universal[number];
    snprintf(text, TAG_TEXT_SIZE, "[%s%u]", classes[tag & 3], (unsigned)number);
    return text;
}
