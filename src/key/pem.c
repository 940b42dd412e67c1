#include "key/pem.h"

#include <ctype.h>
#include <nettle/base64.h>

#include "codec/framer.h"

#define LITERAL(text) span_of(text, sizeof(text) - 1)
#define BEGIN LITERAL("-----BEGIN ")
#define END LITERAL("-----END ")
#define DASHES LITERAL("-----")

/* Moves a cursor past the first marker, and sets *before to what it passed. Leaves it if there is none. */
static bool take_through(struct span *cursor, struct span marker, struct span *before)
{
    const uint8_t *at =
        cursor->size == 0 ? NULL : memmem(cursor->data, cursor->size, marker.data, marker.size);

    if (at == NULL)
        return false;
    *before = span_take(cursor, (size_t)(at - cursor->data));
    span_take(cursor, marker.size);
    return true;
}

static bool contains(struct span text, struct span marker)
{
    return take_through(&text, marker, &(struct span){0});
}

static bool starts_with(struct span text, struct span prefix)
{
    return span_equals(span_take(&text, prefix.size), prefix);
}

static struct span take_line(struct span *cursor)
{
    size_t size = 0;

    while (size < cursor->size && cursor->data[size] != '\n' && cursor->data[size] != '\r')
        size++;
    return span_take(cursor, size);
}

static struct span trim(struct span text)
{
    while (text.size > 0 && isspace(text.data[0]))
        span_take(&text, 1);
    while (text.size > 0 && isspace(text.data[text.size - 1]))
        text.size--;
    return text;
}

/* A SEQUENCE starts as the digit 0 does, but a long length or the tag of an INTEGER or OID is not text. */
static bool is_binary(struct span bytes)
{
    enum { WINDOW = 16 };

    for (size_t i = 1; i < WINDOW && i < bytes.size && bytes.data[0] == 0x30; i++)
        if (bytes.data[i] < '\t' || (i == 1 && (bytes.data[i] & 0xf0) == 0x80))
            return true;
    return false;
}

static bool take_element(struct span *cursor, struct span *element, cmsk_error *error)
{
    struct limits limits;
    struct framer framer;
    struct frame frame;
    cmsk_error cause;
    enum frame_kind kind;

    *element = *cursor;
    limits_init(&limits);
    framer_init(&framer, &limits);
    do
        kind = framer_next(&framer, cursor, &frame, &cause);
    while (kind != FRAME_MORE && kind != FRAME_FAILED);

    const bool ok = kind == FRAME_MORE && framer_finish(&framer, &cause);

    framer_free(&framer);
    element->size -= cursor->size;
    return ok || fail(error, cause.status, "the DER is cut off or damaged: %s", cause.message);
}

/* Replaces what out holds. Missing padding is let through: the DER shows whether it is whole. */
static bool decode_base64(struct span text, struct buffer *out)
{
    struct base64_decode_ctx state;
    size_t size = 0;

    buffer_free(out);
    *out = BUFFER_SECRET;
    base64_decode_init(&state);

    const bool ok = buffer_extend(out, BASE64_DECODE_LENGTH(text.size) + 1) != NULL &&
                    base64_decode_update(&state, &size, out->data, text.size, (const char *)text.data);

    if (ok)
        out->size = size;
    cmsk_wipe(&state, sizeof state);
    return ok;
}

/* Only ASCII matters, so any other character becomes a question mark. */
static void narrow_utf16(struct pem_reader *reader)
{
    const struct span text = reader->rest;
    const bool marked = starts_with(text, LITERAL("\xff\xfe")) || starts_with(text, LITERAL("\xfe\xff"));

    if (!marked &&
        (text.size < 4 || !((text.data[0] | text.data[2]) == 0 || (text.data[1] | text.data[3]) == 0)))
        return;

    const size_t low = text.data[0] == 0xfe || text.data[0] == 0 ? 1 : 0;

    for (size_t at = marked ? 2 : 0; at + 1 < text.size; at += 2)
        buffer_append_byte(&reader->converted, text.data[at + 1 - low] == 0 && text.data[at + low] < 0x80
                                                   ? text.data[at + low]
                                                   : '?');
    reader->rest = buffer_span(&reader->converted);
}

bool pem_open(struct pem_reader *reader, struct span bytes, cmsk_error *error)
{
    *reader = (struct pem_reader){.rest = bytes, .converted = BUFFER_SECRET, .decoded = BUFFER_SECRET};
    narrow_utf16(reader);
    if (reader->converted.failed)
        return fail_memory(error);
    if (starts_with(reader->rest, LITERAL("\xef\xbb\xbf")))
        span_take(&reader->rest, 3);
    if (trim(reader->rest).size == 0)
        return fail(error, CMSK_ERR_MALFORMED, "the file is empty");
    if (is_binary(reader->rest) || contains(reader->rest, BEGIN))
        return true;
    if (contains(reader->rest, END))
        return fail(error, CMSK_ERR_MALFORMED, "the PEM block is cut off: it has no BEGIN line");
    if (!decode_base64(reader->rest, &reader->decoded))
        return !reader->decoded.failed || fail_memory(error);
    buffer_free(&reader->converted);
    reader->converted = reader->decoded;
    reader->decoded = BUFFER_SECRET;
    reader->rest = buffer_span(&reader->converted);
    return true;
}

/* RFC 1421 4.6. Base64 has no colon, so the headers end with the last line that has one. */
static void take_headers(struct span *body, struct pem_block *block)
{
    struct span headers = *body, passed;

    if (take_through(&headers, LITERAL("DEK-Info:"), &passed)) {
        const struct span value = trim(take_line(&headers));

        cmsk_text_escape(value.data, value.size, block->dek_info, sizeof block->dek_info);
    }
    while (take_through(body, LITERAL(":"), &passed))
        take_line(body);
}

static bool read_block(struct pem_reader *reader, struct pem_block *block, cmsk_error *error)
{
    struct span label = SPAN_EMPTY, body;
    const bool labelled = take_through(&reader->rest, DASHES, &label);

    cmsk_text_escape(label.data, label.size, block->label, sizeof block->label);
    if (!labelled || !take_through(&reader->rest, END, &body) || contains(body, BEGIN))
        return fail(error, CMSK_ERR_MALFORMED, "the PEM block '%s' is cut off: it has no END line",
                    block->label);
    take_headers(&body, block);
    if (!decode_base64(body, &reader->decoded))
        return reader->decoded.failed
                   ? fail_memory(error)
                   : fail(error, CMSK_ERR_MALFORMED, "the PEM block '%s' is not valid base64", block->label);

    struct span der = block->der = buffer_span(&reader->decoded);

    /* OpenSSL's TRUSTED CERTIFICATE has a second element, which is left behind. */
    return block->dek_info[0] != '\0' || !is_binary(der) || take_element(&der, &block->der, error);
}

bool pem_next(struct pem_reader *reader, struct pem_block *block, cmsk_error *error)
{
    *block = (struct pem_block){0};
    error_clear(error);
    if (is_binary(reader->rest))
        return take_element(&reader->rest, &block->der, error);
    return take_through(&reader->rest, BEGIN, &(struct span){0}) && read_block(reader, block, error);
}

void pem_close(struct pem_reader *reader)
{
    buffer_free(&reader->converted);
    buffer_free(&reader->decoded);
}
