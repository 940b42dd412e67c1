#include "armor/utf16.h"

static size_t put_utf8(uint32_t code, uint8_t *out)
{
    static const uint8_t LEAD[] = {0x00, 0xc0, 0xe0, 0xf0};
    const size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

    for (size_t i = more; i > 0; i--, code >>= 6)
        out[i] = (uint8_t)(0x80 | (code & 0x3f));
    out[0] = (uint8_t)(LEAD[more] | code);
    return more + 1;
}

static size_t take_unit(struct utf16 *utf16, uint32_t unit, uint8_t *out)
{
    const uint32_t first = utf16->surrogate;

    utf16->surrogate = (unit & 0xfc00) == 0xd800 ? unit : 0;
    if (utf16->surrogate != 0)
        return 0;
    if (first != 0 && (unit & 0xfc00) == 0xdc00)
        unit = 0x10000 + ((first & 0x3ff) << 10 | (unit & 0x3ff));
    return put_utf8(unit, out);
}

bool utf16_update(struct utf16 *utf16, struct span bytes, consumer *consume, void *context)
{
    uint8_t out[4096];

    while (bytes.size > 0) {
        const struct span front = span_take(&bytes, sizeof out / 2);
        size_t size = 0;

        for (size_t i = 0; i < front.size; i++) {
            const uint32_t half = utf16->half, byte = front.data[i];

            if (utf16->has_half)
                size += take_unit(utf16, utf16->big_endian ? half << 8 | byte : byte << 8 | half, out + size);
            utf16->half = front.data[i];
            utf16->has_half = !utf16->has_half;
        }
        if (!consume(context, span_of(out, size)))
            return false;
    }
    return true;
}
