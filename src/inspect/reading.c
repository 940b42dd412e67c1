#include "inspect/reading.h"

#include <inttypes.h>
#include <stdio.h>

#include "codec/moment.h"
#include "codec/value.h"

enum {
    TAG_UTF8_STRING = TAG_UNIVERSAL(12),
    TAG_TELETEX_STRING = TAG_UNIVERSAL(20),
    TAG_UNIVERSAL_STRING = TAG_UNIVERSAL(28),
    TAG_BMP_STRING = TAG_UNIVERSAL(30)
};

/* The longest digest is shown whole. */
enum { LONG_BYTES = 64, CUT_BYTES = 24, LONG_TEXT = 160, CUT_TEXT = 64, EXACT_INTEGER_SIZE = 6 };

static bool is_plain(uint8_t byte)
{
    return (byte >= ' ' && byte <= '~') || byte == '\t' || byte == '\n' || byte == '\r';
}

bool is_plain_text(struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        if (!is_plain(bytes.data[i]))
            return false;
    return bytes.size > 0;
}

static enum reading_kind read_integer(const struct item *item, char word[OID_TEXT_SIZE])
{
    const INTEGER_t integer = {(uint8_t *)item->value.data, (int)item->value.size};
    int64_t number;

    if (item->is_serial || item->value.size > EXACT_INTEGER_SIZE || !integer_get(&integer, &number))
        return READING_BYTES;
    snprintf(word, OID_TEXT_SIZE, "%" PRId64, number);
    return READING_LITERAL;
}

static enum reading_kind read_value(const struct item *item, char word[OID_TEXT_SIZE])
{
    int64_t time = 0;

    if (item->is_content || (item->tag & 3) != 0)
        return is_plain_text(item->value) ? READING_TEXT : READING_BYTES;
    if (!contents_check(item->tag, item->value, 0, NULL))
        return READING_BYTES;
    switch (item->tag) {
    case TAG_NULL:
        return READING_NULL;
    case TAG_BOOLEAN:
        snprintf(word, OID_TEXT_SIZE, "%s", item->value.data[0] != 0 ? "true" : "false");
        return READING_LITERAL;
    case TAG_INTEGER:
    case TAG_ENUMERATED:
        return read_integer(item, word);
    case TAG_OID:
        oid_dotted(item->value, word);
        return READING_OID;
    case TAG_UTC_TIME:
    case TAG_GENERALIZED_TIME:
        moment_parse(item->value, item->tag == TAG_GENERALIZED_TIME, &time);
        cmsk_time_format(time, word);
        return READING_TIME;
    case TAG_BIT_STRING:
    case TAG_OCTET_STRING:
        return READING_BYTES;
    default:
        return tag_is_string(item->tag) ? READING_TEXT : READING_BYTES;
    }
}

void reading_of(const struct item *item, bool full, struct reading *reading)
{
    *reading = (struct reading){.bytes = item->value};
    reading->kind = read_value(item, reading->word);
    if (item->tag == TAG_BIT_STRING && reading->bytes.size > 0)
        reading->unused_bits = *span_take(&reading->bytes, 1).data;
    reading->size = item->is_content ? item->content_size : reading->bytes.size;
    if (!full && reading->bytes.size > (reading->kind == READING_TEXT ? LONG_TEXT : LONG_BYTES))
        reading->bytes.size = reading->kind == READING_TEXT ? CUT_TEXT : CUT_BYTES;
}

/* Takes one character off text, and writes it as UTF-8 (which need not be valid). Returns its size. */
static size_t take_character(uint32_t tag, struct span *text, uint8_t utf8[4])
{
    const size_t width = tag == TAG_UNIVERSAL_STRING ? 4 : tag == TAG_BMP_STRING ? 2 : 1;
    const struct span unit = span_take(text, width);
    uint32_t code = 0;
    size_t size = 1;

    for (size_t i = 0; i < unit.size; i++)
        code = code << 8 | unit.data[i];
    utf8[0] = (uint8_t)code;
    /* In practice TeletexString holds Latin-1, and the other narrow types UTF-8. */
    if (width == 1 && tag != TAG_TELETEX_STRING) {
        while (code >= 0xc0 && size < 4 && text->size > 0 && (text->data[0] & 0xc0) == 0x80)
            utf8[size++] = *span_take(text, 1).data;
        return size;
    }
    if (code < 0x80)
        return 1;
    if (code > 0x10ffff)
        code = 0xfffd;
    size = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        utf8[i] = (uint8_t)(0x80 | (code & 0x3f));
    utf8[0] = (uint8_t)(0xf00U >> size | code);
    return size;
}

void put_text(struct output *output, uint32_t tag, struct span bytes, text_writer *write)
{
    while (bytes.size > 0) {
        uint8_t utf8[4];
        char escaped[4 * sizeof "\\xNN"];
        const size_t size = take_character(tag, &bytes, utf8);

        cmsk_text_escape(utf8, size, escaped, sizeof escaped);
        write(output, escaped);
    }
}
