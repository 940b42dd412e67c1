#include "armor/base64.h"

#include <inttypes.h>

void base64_start(struct base64 *base64, struct output *output, consumer *consume, void *context)
{
    base64->output = output;
    base64->consume = consume;
    base64->context = context;
    base64->size = 0;
    base64_decode_init(&base64->nettle);
}

bool base64_finish(struct base64 *base64)
{
    const struct span decoded = span_of(base64->decoded, base64->size);

    base64->size = 0;
    return base64->consume(base64->context, decoded);
}

/* NUL and Ctrl-Z pad the ends of files; C2 A0 is the no-break space of text copied from a page. */
static bool is_filler(uint8_t byte)
{
    return byte == 0 || byte == 0x1a || byte == 0xc2 || byte == 0xa0;
}

static bool decode_singly(struct base64 *base64, struct span text, uint64_t line)
{
    for (size_t i = 0; i < text.size; i++) {
        const uint8_t byte = text.data[i];
        const int count = base64_decode_single(&base64->nettle, base64->decoded + base64->size, (char)byte);

        if (count >= 0)
            base64->size += (size_t)count;
        else if (!is_filler(byte))
            return output_refuse(base64->output,
                                 "the base64 is damaged at '%c' in line %" PRIu64
                                 "%s: get a fresh copy of the message",
                                 byte, line, base64->nettle.padding > 0 ? ", after its final '='" : "");
    }
    return true;
}

bool base64_update(struct base64 *base64, struct span text, uint64_t line)
{
    const struct base64_decode_ctx before = base64->nettle;
    size_t size = 0;

    if (sizeof base64->decoded - base64->size < FRAGMENT_SIZE && !base64_finish(base64))
        return false;
    if (base64_decode_update(&base64->nettle, &size, base64->decoded + base64->size, text.size,
                             (const char *)text.data)) {
        base64->size += size;
        return true;
    }
    base64->nettle = before;
    return decode_singly(base64, text, line);
}

uint8_t base64_first_member(struct span text)
{
    struct base64_decode_ctx nettle;
    uint8_t head[BASE64_PEEK_SIZE / 4 * 3] = {0};
    size_t size = 0;

    base64_decode_init(&nettle);
    for (size_t i = 0; i < text.size && size < sizeof head; i++) {
        const int count = base64_decode_single(&nettle, head + size, (char)text.data[i]);

        if (count < 0 && !is_filler(text.data[i]))
            return 0;
        size += count > 0;
    }

    const size_t member = head[1] > 0x80 ? 2U + head[1] - 0x80 : 2;

    return head[0] == STARTS_SEQUENCE && member < size ? head[member] : 0;
}
