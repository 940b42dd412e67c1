#include "testkit/corpus/element.h"

#include <string.h>

enum { LONG_FORM = 0x80 };

static bool read_element(const cmsk_buffer *ber, size_t start, struct element *element)
{
    if (start + 2 > ber->size)
        return false;

    const uint8_t first = ber->data[start + 1];
    size_t length = first < LONG_FORM ? first : 0;
    struct element member;

    *element = (struct element){.start = start, .contents = start + 2};
    for (int i = LONG_FORM; i < first && element->contents < ber->size; i++)
        length = length << 8 | ber->data[element->contents++];
    element->contents_end = element->end = element->contents + length;
    if (first != LONG_FORM)
        return element->end <= ber->size;
    while (read_element(ber, element->end, &member)) {
        element->contents_end = member.start;
        element->end = member.end;
        if (ber->data[member.start] == 0)
            return true;
    }
    return false;
}

/* Goes to the member of this index, or to the last if there are fewer. Returns how many it has read. */
static size_t descend(const cmsk_buffer *ber, const struct element *parent, size_t index,
                      struct element *member)
{
    size_t count = 0;

    for (size_t at = parent->contents; count <= index && at < parent->contents_end; at = member->end, count++)
        if (!read_element(ber, at, member))
            return 0;
    return count;
}

bool element_find(const cmsk_buffer *ber, const char *path, struct element *element)
{
    if (!read_element(ber, 0, element))
        return false;
    for (; *path != '\0'; path++) {
        const struct element parent = *element;
        const size_t count = descend(ber, &parent, SIZE_MAX, element);
        const size_t index = *path <= '9' ? (size_t)(*path - '0') : count - 1 - (size_t)('z' - *path);

        if (index >= count)
            return false;
        descend(ber, &parent, index, element);
    }
    return true;
}

void builder_add(struct builder *builder, const void *bytes, size_t size)
{
    builder->failed = builder->failed || cmsk_buffer_append(bytes, size, &builder->bytes) != 0;
}

void builder_wrap(struct builder *builder, size_t offset, uint8_t tag)
{
    const size_t length = builder->bytes.size - offset;
    uint8_t header[4] = {tag};
    size_t size = 1;

    if (length >= LONG_FORM)
        header[size++] = length > 0xff ? LONG_FORM + 2 : LONG_FORM + 1;
    if (length > 0xff)
        header[size++] = (uint8_t)(length >> 8);
    header[size++] = (uint8_t)length;
    builder_add(builder, header, size);
    if (builder->failed)
        return;
    memmove(builder->bytes.data + offset + size, builder->bytes.data + offset, length);
    memcpy(builder->bytes.data + offset, header, size);
}
