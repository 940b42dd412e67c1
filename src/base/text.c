#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

#include <cmskit/base.h>

/* Ends a string that has no room for more with "...", without splitting a UTF-8 sequence. */
static void mark_cut(char *out, size_t size, size_t capacity)
{
    if (capacity < sizeof "...")
        return;
    if (size > capacity - sizeof "...") {
        size = capacity - sizeof "...";
        while (size > 0 && ((uint8_t)out[size] & 0xc0) == 0x80)
            size--;
    }
    memcpy(out + size, "...", sizeof "...");
}

const char *text_hex(struct span bytes, char *out, size_t capacity)
{
    size_t i = 0;

    out[0] = '\0';
    for (; i < bytes.size && 2 * i + 2 < capacity; i++)
        snprintf(out + 2 * i, 3, "%02x", bytes.data[i]);
    if (i < bytes.size)
        mark_cut(out, 2 * i, capacity);
    return out;
}

void text_append(char *out, size_t capacity, const char *format, ...)
{
    const size_t used = strlen(out);
    va_list arguments;

    va_start(arguments, format);

    const int wanted = vsnprintf(out + used, capacity - used, format, arguments);

    va_end(arguments);
    if (wanted >= 0 && (size_t)wanted >= capacity - used)
        mark_cut(out, capacity - 1, capacity);
}

/* The size of the UTF-8 sequence that starts the text, or 0 if it is not valid. */
static size_t utf8_next(struct span text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = text.data[0];
    const size_t size = lead < 0x80 ? 1 : lead < 0xc0 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;

    if (size == 0 || size > text.size || lead >= 0xf8)
        return 0;
    *code = size == 1 ? lead : lead & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text.data[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (text.data[i] & 0x3fU);
    }
    return *code < least[size] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff) ? 0 : size;
}

/* C1 controls, and the characters that break a line or turn the direction of the text around them. */
static bool is_wide_control(uint32_t code)
{
    return (code >= 0x80 && code <= 0x9f) || code == 0x61c || code == 0x200e || code == 0x200f ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

void cmsk_text_escape(const void *text, size_t size, char *out, size_t capacity)
{
    struct span rest = span_of(text, size);
    size_t used = 0;

    if (capacity == 0)
        return;
    while (rest.size > 0) {
        uint32_t code = 0;
        const size_t taken = utf8_next(rest, &code);
        struct span piece = span_take(&rest, taken == 0 ? 1 : taken);
        char escape[sizeof "\\u00000000"];

        if (taken == 0 || code < 0x20 || code == 0x7f)
            piece = span_of(escape, (size_t)snprintf(escape, sizeof escape, "\\x%02x", piece.data[0]));
        else if (is_wide_control(code))
            piece = span_of(escape, (size_t)snprintf(escape, sizeof escape, "\\u%04x", (unsigned)code));
        if (piece.size >= capacity - used) {
            out[used] = '\0';
            mark_cut(out, used, capacity);
            return;
        }
        memcpy(out + used, piece.data, piece.size);
        used += piece.size;
    }
    out[used] = '\0';
}
