#include "codec/framer.h"

#include <inttypes.h>
#include <stdlib.h>

#include "codec/plain.h"

struct framer_level {
    struct header header;
    uint64_t start;
    uint64_t end; /* for an indefinite length, that of the nearest definite element around it */
    bool segment;
};

void malformed_set(cmsk_error *error, const char *rule, uint64_t offset, const char *format, ...)
{
    va_list arguments;

    if (error == NULL)
        return;
    va_start(arguments, format);
    error_set_v(error, CMSK_ERR_MALFORMED, format, arguments);
    va_end(arguments);
    error->rule = rule;
    error->offset = offset;
}

void framer_init(struct framer *framer, const struct limits *limits)
{
    *framer = (struct framer){.limits = limits};
}

void framer_free(struct framer *framer)
{
    free(framer->levels);
    framer->levels = NULL;
}

static enum frame_kind emit(struct framer *framer, struct frame *frame, enum frame_kind kind,
                            struct span bytes)
{
    const struct framer_level *level = &framer->levels[framer->depth - 1];

    *frame = (struct frame){kind, bytes, level->header, level->start, framer->depth, level->segment};
    framer->offset += bytes.size;
    if (kind == FRAME_CLOSE)
        framer->done = --framer->depth == 0;
    return kind;
}

/* Reads a header in place if it is whole, and otherwise gathers it across pieces. */
static enum header_result take_header(struct framer *framer, struct span *input, struct header *header,
                                      struct span *bytes, const char **why)
{
    enum header_result result = framer->partial_size == 0 ? header_read(*input, header, why) : HEADER_SHORT;

    if (result == HEADER_READ) {
        *bytes = span_take(input, header->size);
        return result;
    }
    while (result == HEADER_SHORT && input->size > 0) {
        framer->partial[framer->partial_size++] = *span_take(input, 1).data;
        *bytes = span_of(framer->partial, framer->partial_size);
        result = header_read(*bytes, header, why);
    }
    if (result == HEADER_READ)
        framer->partial_size = 0;
    return result;
}

static bool check_form(const struct header *header, uint64_t offset, cmsk_error *error)
{
    char name[TAG_TEXT_SIZE];

    return tag_allows_form(header->tag, header->constructed) ||
           malformed(error, FAULT_FRAMING, offset, "%s must be %s", tag_text(header->tag, name),
                     header->constructed ? "primitive" : "constructed");
}

/* X.690 8.6.4, 8.7.3, 8.23.5. Senders also split a character string into segments of its own type. */
static bool check_segment(const struct framer *framer, uint32_t string, uint32_t tag, cmsk_error *error)
{
    char outer[TAG_TEXT_SIZE], inner[TAG_TEXT_SIZE];

    if (tag != string && (tag != TAG_OCTET_STRING || string == TAG_BIT_STRING))
        return malformed(error, FAULT_FRAMING, framer->offset, "a constructed %s has %s as a segment",
                         tag_text(string, outer), tag_text(tag, inner));
    return !framer->ragged || malformed(error, FAULT_VALUE, framer->offset,
                                        "a segment of a BIT STRING follows one that has unused bits");
}

static bool push(struct framer *framer, const struct framer_level *level, cmsk_error *error)
{
    if (!limits_check(framer->limits, CMSK_LIMIT_DEPTH, framer->depth + 1, "nested BER elements", error)) {
        if (error != NULL)
            error->offset = framer->offset;
        return false;
    }
    if (framer->depth == framer->capacity) {
        const size_t capacity = 2 * framer->capacity + 16;
        struct framer_level *levels = realloc(framer->levels, capacity * sizeof *levels);

        if (levels == NULL)
            return fail_memory(error);
        framer->levels = levels;
        framer->capacity = capacity;
    }
    framer->levels[framer->depth++] = *level;
    return true;
}

static bool open_element(struct framer *framer, const struct header *header, cmsk_error *error)
{
    static const struct framer_level outside = {.end = UINT64_MAX};
    const struct framer_level *parent = framer->depth > 0 ? &framer->levels[framer->depth - 1] : &outside;
    const uint64_t bound = parent->end;
    const uint64_t size = header->size + header->length;
    const struct framer_level level = {*header, framer->offset,
                                       header->indefinite ? bound : framer->offset + size,
                                       tag_is_string(parent->header.tag)};

    if (size > bound - framer->offset)
        return malformed(error, FAULT_FRAMING, framer->offset,
                         "an element of %" PRIu64
                         " bytes runs past the end of the one around it, at byte %" PRIu64,
                         size, bound);
    if (!level.segment)
        framer->ragged = false;
    else if (!check_segment(framer, parent->header.tag, header->tag, error))
        return false;
    return check_form(header, framer->offset, error) && push(framer, &level, error);
}

/* X.690 8.1.5 */
static bool check_end_of_contents(const struct framer *framer, const struct header *header, cmsk_error *error)
{
    const struct framer_level *level = framer->depth > 0 ? &framer->levels[framer->depth - 1] : NULL;

    if (header->constructed || header->size != 2 || header->length != 0)
        return malformed(error, FAULT_FRAMING, framer->offset,
                         "tag 0 is for the end-of-contents octets 00 00 alone");
    return (level != NULL && level->header.indefinite) ||
           malformed(error, FAULT_FRAMING, framer->offset,
                     "end-of-contents octets where no indefinite length is open");
}

static enum frame_kind next_header(struct framer *framer, struct span *input, struct frame *frame,
                                   cmsk_error *error)
{
    struct header header;
    struct span bytes = SPAN_EMPTY;
    const char *why = NULL;

    switch (take_header(framer, input, &header, &bytes, &why)) {
    case HEADER_SHORT:
        return FRAME_MORE;
    case HEADER_BAD:
        malformed_set(error, FAULT_FRAMING, framer->offset, "%s", why);
        return FRAME_FAILED;
    case HEADER_READ:
        break;
    }
    if (header.tag == TAG_END_OF_CONTENTS)
        return check_end_of_contents(framer, &header, error) ? emit(framer, frame, FRAME_CLOSE, bytes)
                                                             : FRAME_FAILED;
    return open_element(framer, &header, error) ? emit(framer, frame, FRAME_OPEN, bytes) : FRAME_FAILED;
}

enum frame_kind framer_next(struct framer *framer, struct span *input, struct frame *frame, cmsk_error *error)
{
    if (framer->depth == 0)
        return framer->done ? FRAME_MORE : next_header(framer, input, frame, error);

    const struct framer_level *level = &framer->levels[framer->depth - 1];
    const uint64_t left = level->end - framer->offset;

    if (level->header.indefinite && left < 2) {
        malformed_set(error, FAULT_FRAMING, level->start,
                      "an indefinite length is still open where the element around it ends");
        return FRAME_FAILED;
    }
    if (left == 0)
        return emit(framer, frame, FRAME_CLOSE, SPAN_EMPTY);
    if (level->header.constructed)
        return next_header(framer, input, frame, error);
    if (input->size == 0)
        return FRAME_MORE;
    if (level->header.tag == TAG_BIT_STRING && left == level->header.length)
        framer->ragged = input->data[0] != 0;
    return emit(framer, frame, FRAME_DATA, span_take(input, left));
}

struct span framer_take_plain(struct framer *framer, struct span *input, uint64_t *count, uint64_t most)
{
    const struct header *header = &framer->levels[framer->depth - 1].header;
    uint64_t within;

    if (!header->constructed || header->indefinite || tag_is_string(header->tag) ||
        header->length > input->size ||
        !elements_are_plain(span_of(input->data, (size_t)header->length),
                            framer->limits->most[CMSK_LIMIT_DEPTH] - framer->depth, &within) ||
        *count + within > most)
        return SPAN_EMPTY;
    *count += within;
    framer->offset += header->length;
    return span_take(input, header->length);
}

bool framer_finish(const struct framer *framer, cmsk_error *error)
{
    const uint64_t received = framer->offset + framer->partial_size;

    if (framer->done)
        return true;
    if (received == 0)
        return malformed(error, FAULT_TRUNCATED, 0, "the input is empty");
    if (framer->depth > 0 && !framer->levels[0].header.indefinite)
        return malformed(error, FAULT_TRUNCATED, received,
                         "the input is cut off: it ends after %" PRIu64 " of the %" PRIu64
                         " bytes that it announces",
                         received, framer->levels[0].end);
    return malformed(error, FAULT_TRUNCATED, received, "the input is cut off: it ends inside an element");
}
