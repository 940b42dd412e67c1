#include "codec/value.h"

#include <inttypes.h>

#include "base/text.h"

bool value_set_bytes(uint8_t **buf, int *size, struct span bytes, cmsk_error *error)
{
    /* asn1c ends every string with a zero that its size does not count. */
    uint8_t *copy = bytes.size < INT_MAX ? malloc(bytes.size + 1) : NULL;

    if (copy == NULL)
        return fail_memory(error);
    if (bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    copy[bytes.size] = 0;
    free(*buf);
    *buf = copy;
    *size = (int)bytes.size;
    return true;
}

void *value_add_member(void *list, size_t size, cmsk_error *error)
{
    void *member = calloc(1, size);

    if (member != NULL && asn_set_add(list, member) == 0)
        return member;
    free(member);
    fail_memory(error);
    return NULL;
}

/* X.690 8.3.2: drops the leading octets that only repeat the sign. */
static struct span without_padding(struct span bytes)
{
    while (bytes.size > 1 && bytes.data[0] == (bytes.data[1] & 0x80 ? 0xff : 0x00))
        span_take(&bytes, 1);
    return bytes;
}

bool integer_is_padded(const INTEGER_t *integer)
{
    return without_padding(SPAN(integer)).size != (size_t)integer->size;
}

bool integer_get(const INTEGER_t *integer, int64_t *value)
{
    const struct span bytes = without_padding(SPAN(integer));

    if (bytes.size == 0 || bytes.size > sizeof *value)
        return false;
    *value = bytes.data[0] & 0x80 ? -1 : 0;
    for (size_t i = 0; i < bytes.size; i++)
        *value = *value * 256 + bytes.data[i];
    return true;
}

bool integer_equals(const INTEGER_t *integer, int64_t value)
{
    int64_t held;

    return integer_get(integer, &held) && held == value;
}

bool integer_set(INTEGER_t *integer, int64_t value, cmsk_error *error)
{
    uint8_t bytes[sizeof value];

    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)((uint64_t)value >> 8 * (sizeof bytes - 1 - i));
    return SET_BYTES(integer, without_padding(span_of(bytes, sizeof bytes)), error);
}

const char *integer_text(const INTEGER_t *integer, char text[INTEGER_TEXT_SIZE])
{
    int64_t value;

    if (integer_get(integer, &value)) {
        snprintf(text, INTEGER_TEXT_SIZE, "%" PRId64, value);
        return text;
    }
    text[0] = '0';
    text[1] = 'x';
    text_hex(SPAN(integer), text + 2, INTEGER_TEXT_SIZE - 2);
    return text;
}

bool any_is_null(const ANY_t *any)
{
    /* The framer has seen to it that a NULL is empty, however its length is written. */
    return any != NULL && any->size >= 2 && any->buf[0] == 0x05;
}

bool any_set(ANY_t **any, struct span ber, cmsk_error *error)
{
    ANY_t *fresh = NULL;

    if (!NEW_FIELD(fresh, error) || !SET_BYTES(fresh, ber, error)) {
        free(fresh);
        return false;
    }
    codec_free(&asn_DEF_ANY, *any);
    *any = fresh;
    return true;
}
