/*
 * Basic XER (X.693). asn1c's encoder needs whole values, which a damaged message and streamed content do not
 * have, and it lets control characters through.
 */
#include <inttypes.h>

#include "inspect/reading.h"

/* Decimal costs the square of the size. This holds the largest key that the default limit allows. */
enum { INTEGER_MAX_SIZE = 2049, INDENT = 2 };

static void put_escaped(struct output *output, const char *text)
{
    for (; *text != '\0'; text++) {
        if (*text == '<' || *text == '>' || *text == '&') {
            put(output, *text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;");
        } else if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0) {
            /* XML has no such characters. */
            text += 2;
            put(output, *text == '\xbe' ? "\\ufffe" : "\\uffff");
        } else {
            put_span(output, span_of(text, 1));
        }
    }
}

/* A comment cannot hold two hyphens in a row. */
static void put_comment_text(struct output *output, const char *text)
{
    for (; *text != '\0'; text++) {
        put_span(output, span_of((uint8_t)*text < 0x80 ? text : "?", 1));
        if (text[0] == '-' && text[1] == '-')
            put(output, " ");
    }
}

static void put_decimal(struct output *output, struct span contents)
{
    const bool is_negative = contents.data[0] & 0x80;
    const uint32_t base = 1000000000;
    uint32_t limbs[INTEGER_MAX_SIZE / 3 + 1] = {0}; /* the least significant first */
    size_t count = 1;

    for (size_t i = 0; i < contents.size; i++) {
        uint64_t carry = is_negative ? 255U - contents.data[i] + (i + 1 == contents.size) : contents.data[i];

        for (size_t at = 0; at < count || carry > 0; at++) {
            carry += limbs[at] * UINT64_C(256);
            limbs[at] = (uint32_t)(carry % base);
            carry /= base;
            count = at < count ? count : at + 1;
        }
    }
    put_format(output, "%s%" PRIu32, is_negative ? "-" : "", limbs[--count]);
    while (count-- > 0)
        put_format(output, "%09" PRIu32, limbs[count]);
}

static void put_bits(struct output *output, const struct reading *reading)
{
    for (size_t i = 0; i + reading->unused_bits < 8 * reading->bytes.size; i++)
        put(output, reading->bytes.data[i / 8] & 0x80 >> i % 8 ? "1" : "0");
}

static void put_value(struct output *output, const struct item *item)
{
    struct reading reading;

    reading_of(item, true, &reading);
    if (item->tag == TAG_BOOLEAN) {
        put_format(output, "<%s/>", reading.word);
    } else if (item->tag == TAG_INTEGER && item->value.size <= INTEGER_MAX_SIZE) {
        put_decimal(output, item->value);
    } else if (item->tag == TAG_BIT_STRING) {
        put_bits(output, &reading);
    } else if (reading.kind == READING_OID || reading.kind == READING_LITERAL) {
        put(output, reading.word);
    } else if (reading.kind == READING_TIME || (reading.kind == READING_TEXT && !item->is_content)) {
        put_text(output, item->tag, item->value, put_escaped);
    } else {
        put(output, item->tag == TAG_INTEGER ? "<!-- in hex -->" : "");
        put_hex(output, reading.bytes);
        if (reading.bytes.size < reading.size)
            put_format(output, "<!-- cut: %" PRIu64 " bytes in all -->", reading.size);
    }
}

/* The element that stands for the item itself; NULL for a CHOICE in a list, which has none. */
static const char *element_of(const struct item *item)
{
    if (item->name != NULL)
        return item->name;
    return item->parent != NULL && item->step_count > 0 && item->steps[0].is_alternative
               ? NULL
               : item->declared_type;
}

/* Type names such as OCTET STRING take an underscore. */
static void put_tag(struct output *output, const char *name, bool is_end)
{
    if (name == NULL)
        return;
    put(output, is_end ? "</" : "<");
    for (; *name != '\0'; name++)
        put_span(output, span_of(*name == ' ' ? "_" : name, 1));
    put(output, ">");
}

static void begin(struct view *view)
{
    put(&view->output, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
}

static void open_item(struct view *view, const struct item *item)
{
    struct output *const output = &view->output;

    view->has_message = true;
    put_spaces(output, INDENT * view->depth++);
    put_tag(output, element_of(item), false);
    for (size_t i = 0; i < item->step_count; i++)
        put_tag(output, item->steps[i].name, false);
    if (item->unknown.size > 0)
        put_hex(output, item->unknown);
    else if (item->has_value)
        put_value(output, item);
    put(output, item->incomplete ? "<!-- unfinished -->" : "");
    put(output, item->has_children ? "\n" : "");
}

static void close_item(struct view *view, const struct item *item)
{
    view->depth--;
    put_spaces(&view->output, item->has_children ? INDENT * view->depth : 0);
    for (size_t i = item->step_count; i > 0; i--)
        put_tag(&view->output, item->steps[i - 1].name, true);
    put_tag(&view->output, element_of(item), true);
    put(&view->output, "\n");
}

static void end(struct view *view, const cmsk_error *fault)
{
    struct output *const output = &view->output;

    put(output, view->has_message ? "" : "<ContentInfo/>\n");
    if (fault == NULL)
        return;
    put(output, "<!-- fault");
    if (fault->offset != CMSK_NO_OFFSET)
        put_format(output, " at byte %" PRIu64, fault->offset);
    put(output, fault->path[0] != '\0' ? " in " : "");
    put_comment_text(output, fault->path);
    put(output, ": ");
    put_comment_text(output, fault->message);
    put(output, " -->\n");
}

const struct format FORMAT_XER = {
    .begin = begin, .open = open_item, .close = close_item, .end = end, .modules_only = true};
