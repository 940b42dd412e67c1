#include "codec/plain.h"

#include "codec/framer.h"

/* This bounds the recursion. */
enum { DEEPEST = 24 };

/* X.690 10.1 */
static bool has_shortest_length(const struct header *header)
{
    const unsigned octets = (unsigned)header->size - header->tag_size - 1;

    if (octets == 0)
        return !header->indefinite;
    return octets <= 4 && header->length >= 0x80 && header->length >> 8 * (octets - 1) != 0;
}

/* X.690 8.3.2, 11.1, 11.2.1 */
static bool is_plain_primitive(uint32_t tag, struct span contents)
{
    if (!contents_check(tag, contents, 0, NULL))
        return false;
    switch (tag) {
    case TAG_BOOLEAN:
        return contents.data[0] == 0 || contents.data[0] == 0xff;
    case TAG_INTEGER:
    case TAG_ENUMERATED:
        return contents.size == 1 || contents.data[0] != (contents.data[1] & 0x80 ? 0xff : 0x00);
    case TAG_BIT_STRING:
        return (contents.data[contents.size - 1] & ((1U << contents.data[0]) - 1)) == 0;
    default:
        return tag != TAG_END_OF_CONTENTS && tag_allows_form(tag, false);
    }
}

static bool are_plain(struct span rest, bool sorted, uint64_t depth, uint64_t *count)
{
    struct span previous = SPAN_EMPTY;
    struct header header;

    for (; rest.size > 0; ++*count) {
        if (depth == 0 || header_read(rest, &header, NULL) != HEADER_READ || !has_shortest_length(&header) ||
            header.length > rest.size - header.size)
            return false;

        const struct span element = span_take(&rest, header.size + header.length);
        const struct span contents = span_after(element, header.size);
        const bool nests = header.tag == TAG_SEQUENCE || header.tag == TAG_SET || (header.tag & 3) != 0;

        if (header.constructed ? !nests || !are_plain(contents, header.tag == TAG_SET, depth - 1, count)
                               : !is_plain_primitive(header.tag, contents))
            return false;
        /* X.690 11.6 */
        if (sorted && previous.size > 0 && span_compare(previous, element) > 0)
            return false;
        previous = element;
    }
    return true;
}

bool elements_are_plain(struct span elements, uint64_t depth, uint64_t *count)
{
    *count = 0;
    return are_plain(elements, false, depth < DEEPEST ? depth : DEEPEST, count);
}

bool element_is_plain(struct span element, uint64_t depth)
{
    struct header header;
    uint64_t count;

    return header_read(element, &header, NULL) == HEADER_READ &&
           header.length == element.size - header.size && elements_are_plain(element, depth, &count);
}
