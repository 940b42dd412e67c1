#include "support/tlv.h"

/* Leaves the length at 0 where it is indefinite. */
static bool take_header(struct span *cursor, struct tlv *element, size_t *length)
{
    const struct span front = span_take(cursor, 2);

    if (front.size < 2 || (front.data[0] & 0x1f) == 0x1f)
        return false;

    const size_t count = front.data[1] > 0x80 ? front.data[1] & 0x7fU : 0;
    const struct span octets = span_take(cursor, count);

    element->tag = front.data[0];
    element->indefinite = front.data[1] == 0x80;
    *length = front.data[1] < 0x80 ? front.data[1] : 0;
    for (size_t i = 0; i < octets.size && *length <= cursor->size; i++)
        *length = *length << 8 | octets.data[i];
    return octets.size == count && *length <= cursor->size;
}

bool tlv_take(struct span *cursor, struct tlv *element)
{
    struct span rest = *cursor;
    struct tlv inner;
    size_t length;

    if (!take_header(&rest, element, &length))
        return false;
    element->contents = span_take(&rest, length);
    for (size_t open = element->indefinite; open > 0;) {
        element->contents.size = (size_t)(rest.data - element->contents.data);
        if (!take_header(&rest, &inner, &length))
            return false;
        span_take(&rest, length);
        open = open + inner.indefinite - (inner.tag == 0);
    }
    element->whole = span_take(cursor, cursor->size - rest.size);
    return true;
}

void tlv_wrap(struct buffer *out, size_t start, uint8_t tag, int form)
{
    size_t length = out->size - start, count = form > 0 ? (size_t)form : 0;
    uint8_t header[2 + 126] = {tag, 0x80};

    if (form == TLV_INDEFINITE) {
        buffer_append(out, span_of("\0", 2));
    } else {
        for (size_t rest = length < 0x80 ? 0 : length; rest > 0; rest >>= 8)
            count++;
        header[1] = (uint8_t)(count == 0 ? length : 0x80 | count);
        for (size_t i = count; i > 0; i--, length >>= 8)
            header[1 + i] = (uint8_t)length;
    }
    buffer_insert(out, start, span_of(header, 2 + count));
}
