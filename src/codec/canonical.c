#include "codec/canonical.h"

#include <stdlib.h>

#include "codec/plain.h"

static int compare_members(const void *a, const void *b)
{
    return span_compare(*(const struct span *)a, *(const struct span *)b);
}

static bool is_sorted(struct span members, size_t *count)
{
    struct span previous = SPAN_EMPTY, member;
    bool sorted = true;

    for (*count = 0; members.size > 0 && element_take(&members, &member); previous = member, ++*count)
        sorted = sorted && span_compare(previous, member) <= 0;
    return sorted;
}

/* X.690 10.3: this is DER for a SET, and the tags do not tell one from a SET OF. */
static bool has_rising_tags(struct span members)
{
    struct span member;
    struct header header;
    uint64_t least = 0;

    while (members.size > 0 && element_take(&members, &member) &&
           header_read(member, &header, NULL) == HEADER_READ) {
        const uint64_t rank = (uint64_t)(member.data[0] >> 6) << 32 | header.tag >> 2;

        if (rank < least)
            return false;
        least = rank + 1;
    }
    return true;
}

/* X.690 11.6 */
static void sort_members(struct buffer *der, size_t start)
{
    struct span rest = span_after(buffer_span(der), start);
    struct buffer sorted = {0};
    size_t count;

    if (is_sorted(rest, &count) || count == 0 || has_rising_tags(rest))
        return;

    struct span *members = calloc(count, sizeof *members);

    if (members != NULL) {
        for (size_t i = 0; i < count; i++)
            element_take(&rest, &members[i]);
        qsort(members, count, sizeof *members, compare_members);
        for (size_t i = 0; i < count; i++)
            buffer_append(&sorted, members[i]);
    }
    der->size = start;
    der->failed |= members == NULL || sorted.failed;
    buffer_append(der, buffer_span(&sorted));
    buffer_free(&sorted);
    free(members);
}

/* X.690 8.3.2, 11.1, 11.2.1, 11.6 */
static void normalise(struct buffer *der, size_t start, uint32_t tag)
{
    const size_t size = der->size - start;
    uint8_t *contents = size > 0 ? der->data + start : NULL;
    size_t padding = 0;

    if (size == 0)
        return;
    if (tag == TAG_SET)
        sort_members(der, start);
    else if (tag == TAG_BOOLEAN && contents[0] != 0)
        contents[0] = 0xff;
    else if (tag == TAG_BIT_STRING && size > 1)
        contents[size - 1] &= (uint8_t)(0xff << (contents[0] & 7));
    if (tag != TAG_INTEGER && tag != TAG_ENUMERATED)
        return;
    while (padding + 1 < size && contents[padding] == (contents[padding + 1] & 0x80 ? 0xff : 0x00))
        padding++;
    memmove(contents, contents + padding, size - padding);
    der->size -= padding;
}

struct canonical {
    struct buffer *der;
    struct buffer starts; /* for each open element, where its contents start in der */
    bool is_set;
    bool framing_only;
};

static size_t innermost_start(const struct canonical *state)
{
    size_t start;

    /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the framer opens an element first */
    memcpy(&start, state->starts.data + state->starts.size - sizeof start, sizeof start);
    return start;
}

static uint32_t tag_of(const struct canonical *state, const struct frame *frame)
{
    return state->is_set && frame->depth == 1 ? TAG_SET : frame->header.tag;
}

/* Writes the tag and one octet for the length, which is enough for most. */
static void open_element(struct canonical *state, const struct frame *frame)
{
    const uint32_t tag = tag_of(state, frame);
    struct span identifier = span_of(frame->bytes.data, frame->header.tag_size);
    uint8_t rewritten[TAG_MAX_SIZE];

    if (tag == TAG_SET || tag_is_string(tag))
        identifier = span_of(rewritten, tag_write(tag, tag == TAG_SET, rewritten));
    buffer_append(state->der, identifier);
    buffer_append_byte(state->der, 0);
    buffer_append(&state->starts, span_of(&state->der->size, sizeof state->der->size));
    if (tag == TAG_BIT_STRING)
        buffer_append_byte(state->der, 0);
}

static void close_element(struct canonical *state, const struct frame *frame)
{
    const size_t start = innermost_start(state);
    uint8_t length[LENGTH_MAX_SIZE];

    state->starts.size -= sizeof start;
    if (!state->framing_only)
        normalise(state->der, start, tag_of(state, frame));

    const size_t size = length_write(state->der->size - start, 0, length);

    state->der->data[start - 1] = length[0];
    buffer_insert(state->der, start, span_of(length + 1, size - 1));
}

static void take_frame(struct canonical *state, struct frame *frame)
{
    if (frame->kind == FRAME_DATA) {
        if (frame->header.tag == TAG_BIT_STRING)
            state->der->data[innermost_start(state)] = *span_take(&frame->bytes, 1).data;
        buffer_append(state->der, frame->bytes);
    } else if (!frame->segment) {
        (frame->kind == FRAME_OPEN ? open_element : close_element)(state, frame);
    }
}

static bool convert(struct canonical state, struct span ber, cmsk_error *error)
{
    struct limits checked_before = {.most = {[CMSK_LIMIT_DEPTH] = UINT64_MAX}};
    const struct buffer *der = state.der;
    struct framer framer;
    struct frame frame;
    enum frame_kind kind = FRAME_OPEN;

    if (!state.is_set && element_is_plain(ber, UINT64_MAX))
        return buffer_append(state.der, ber) || fail_memory(error);
    framer_init(&framer, &checked_before);
    while (!der->failed && !state.starts.failed &&
           (kind = framer_next(&framer, &ber, &frame, error)) != FRAME_MORE && kind != FRAME_FAILED)
        take_frame(&state, &frame);

    const bool ok = der->failed || state.starts.failed ? fail_memory(error)
                                                       : kind == FRAME_MORE && framer_finish(&framer, error);

    framer_free(&framer);
    buffer_free(&state.starts);
    return ok;
}

bool canonical_append(struct span ber, bool is_set, struct buffer *der, cmsk_error *error)
{
    return convert((struct canonical){.der = der, .is_set = is_set}, ber, error);
}

bool canonical_append_framing(struct span ber, struct buffer *der, cmsk_error *error)
{
    return convert((struct canonical){.der = der, .framing_only = true}, ber, error);
}
