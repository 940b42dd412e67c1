#include "rules/element.h"

struct span element_after_header(struct span element)
{
    struct header header;

    return header_read(element, &header, NULL) == HEADER_READ ? span_after(element, header.size) : SPAN_EMPTY;
}

void element_append(struct buffer *out, uint32_t tag, struct span contents, size_t padding)
{
    uint8_t header[TAG_MAX_SIZE + LENGTH_MAX_SIZE];
    size_t size = tag_write(tag, true, header);

    size += length_write(contents.size, padding, header + size);
    buffer_append(out, span_of(header, size));
    buffer_append(out, contents);
}

bool keep_contents(struct tampering *tampering, asn_type *type, void *value, uint32_t tag,
                   const struct buffer *contents)
{
    struct buffer whole = {0};

    element_append(&whole, tag, buffer_span(contents), 0);

    const bool ok = contents->failed || whole.failed
                        ? fail_memory(tampering->error)
                        : codec_keep(type, value, buffer_span(&whole), tampering->error);

    buffer_free(&whole);
    return ok;
}

bool keep_unsorted(struct tampering *tampering, asn_type *type, void *set)
{
    struct buffer der = {0}, members = {0};
    bool ok = codec_encode(type, set, &der, tampering->error);
    const struct span sorted = element_after_header(buffer_span(&der));
    struct span rest = sorted, least;

    ok = ok && rest.size > 0 && element_take(&rest, &least);
    if (ok) {
        buffer_append(&members, rest);
        buffer_append(&members, least);
        ok = !span_equals(buffer_span(&members), sorted) &&
             keep_contents(tampering, type, set, TAG_SET, &members);
    }
    buffer_free(&der);
    buffer_free(&members);
    return ok;
}
