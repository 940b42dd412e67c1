#include "cli/unicode.h"

#include <string.h>

static bool starts_with(const cmsk_buffer *text, const char *mark)
{
    return text->size >= strlen(mark) && memcmp(text->data, mark, strlen(mark)) == 0;
}

static bool append_utf8(cmsk_buffer *plain, uint32_t code)
{
    static const uint8_t LEADS[] = {0x00, 0xc0, 0xe0, 0xf0};
    const size_t last = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    uint8_t bytes[4];

    for (size_t i = last; i > 0; i--, code >>= 6)
        bytes[i] = (uint8_t)(0x80 | (code & 0x3f));
    bytes[0] = (uint8_t)(LEADS[last] | code);

    const bool ok = cmsk_buffer_append(bytes, last + 1, plain) == 0;

    cmsk_wipe(bytes, sizeof bytes);
    return ok;
}

static uint32_t unit_at(const cmsk_buffer *text, size_t at)
{
    const size_t high = text->data[0] == 0xff;

    return at < text->size ? (uint32_t)text->data[at + high] << 8 | text->data[at + 1 - high] : 0;
}

bool unicode_decode_marked(const cmsk_buffer *text, cmsk_buffer *plain)
{
    if (starts_with(text, "\xef\xbb\xbf"))
        return cmsk_buffer_append(text->data + 3, text->size - 3, plain) == 0;
    if (text->size % 2 != 0 || !(starts_with(text, "\xff\xfe") || starts_with(text, "\xfe\xff")))
        return true;
    for (size_t at = 2; at < text->size; at += 2) {
        uint32_t code = unit_at(text, at);

        if (code >> 10 == 0xd800 >> 10 && unit_at(text, at + 2) >> 10 == 0xdc00 >> 10) {
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(text, at) & 0x3ff));
        }
        if (!append_utf8(plain, code))
            return false;
    }
    return true;
}

bool unicode_is_utf8(const cmsk_buffer *text)
{
    size_t wanted = 0;

    for (size_t i = 0; i < text->size; i++) {
        const uint8_t byte = text->data[i];

        if (((byte & 0xc0) == 0x80) != (wanted > 0) || byte > 0xf4)
            return false;
        wanted = wanted > 0 ? wanted - 1 : byte >= 0xf0 ? 3 : byte >= 0xe0 ? 2 : byte >= 0xc0;
    }
    return wanted == 0;
}
