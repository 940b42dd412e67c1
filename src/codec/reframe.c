#include "codec/reframe.h"

#include <cmskit/writer.h>

#include "codec/type.h"

#define END_OF_CONTENTS span_of("\0", 2)

static bool is_segmented(const struct framing *framing)
{
    return !framing->whole_element && (framing->ber || framing->forms != 0);
}

bool framing_is_definite(const struct framing *framing)
{
    return (framing->forms & CMSK_BER_MIXED) || !(framing->ber || (framing->forms & CMSK_BER_INDEFINITE));
}

enum { FRONT_MAX_SIZE = TAG_MAX_SIZE + LENGTH_MAX_SIZE };

static size_t write_header(const struct framing *framing, uint32_t tag, bool constructed, uint64_t length,
                           uint8_t *out)
{
    const size_t size = tag_write(tag, constructed, out);

    return size + length_write(length, framing->forms & CMSK_BER_PADDED ? 2 : 0, out + size);
}

/* What goes before and after one segment of the content. */
struct segment_frame {
    uint8_t front[2 + 2 * FRONT_MAX_SIZE];
    size_t front_size;
    struct span back;
};

static struct segment_frame frame_segment(const struct framing *framing, size_t size)
{
    struct segment_frame frame = {.front = {0x24, 0x80}};

    if (framing->forms & CMSK_BER_NESTED_SEGMENTS) {
        frame.front_size = 2;
        frame.back = END_OF_CONTENTS;
    }
    if (framing->forms & CMSK_BER_EMPTY_SEGMENTS)
        frame.front_size += write_header(framing, TAG_OCTET_STRING, false, 0, frame.front + frame.front_size);
    frame.front_size += write_header(framing, TAG_OCTET_STRING, false, size, frame.front + frame.front_size);
    return frame;
}

static uint64_t segment_bytes(const struct framing *framing, size_t size)
{
    const struct segment_frame frame = frame_segment(framing, size);

    return size == 0 ? 0 : frame.front_size + size + frame.back.size;
}

/* The bytes between head and tail. */
static uint64_t streamed_bytes(const struct framing *framing)
{
    if (!is_segmented(framing))
        return framing->content_size;
    return framing->content_size / framing->segment_size * segment_bytes(framing, framing->segment_size) +
           segment_bytes(framing, (size_t)(framing->content_size % framing->segment_size));
}

static bool write_segment(const struct segmenter *segmenter, struct span content)
{
    const struct segment_frame frame = frame_segment(segmenter->framing, content.size);

    return segmenter->consume(segmenter->context, span_of(frame.front, frame.front_size)) &&
           segmenter->consume(segmenter->context, content) &&
           (frame.back.size == 0 || segmenter->consume(segmenter->context, frame.back));
}

bool segmenter_finish(struct segmenter *segmenter)
{
    const struct span waiting = buffer_span(&segmenter->waiting);

    segmenter->waiting.size = 0;
    return waiting.size == 0 || write_segment(segmenter, waiting);
}

bool segmenter_update(struct segmenter *segmenter, struct span content, cmsk_error *error)
{
    const size_t size = segmenter->framing->segment_size;
    struct buffer *waiting = &segmenter->waiting;

    if (!is_segmented(segmenter->framing))
        return segmenter->consume(segmenter->context, content);
    while (content.size > 0) {
        const struct span piece = span_take(&content, size - waiting->size);

        if (piece.size < size && !buffer_append(waiting, piece))
            return fail_memory(error);
        if (piece.size == size ? !write_segment(segmenter, piece)
                               : waiting->size == size && !segmenter_finish(segmenter))
            return false;
    }
    return true;
}

void segmenter_free(struct segmenter *segmenter)
{
    buffer_free(&segmenter->waiting);
}

struct reframer {
    const struct framing *framing;
    const struct document *document;
    struct span der;
    struct buffer *out;
    bool passed_content;
    size_t split; /* where in out the content goes */
};

/* The way from ContentInfo to the content, which is all that plain DER and BER have to rewrite. */
static bool surrounds_content(const struct reframer *reframer, const struct node *node)
{
    return node == reframer->document->root || node == reframer->document->body ||
           (node->flags & NODE_CONTENT) || node->type == &asn_DEF_EncapsulatedContentInfo ||
           node->type == &asn_DEF_EncryptedContentInfo;
}

/* Bytes that are signed, or that others compare as they are. */
static bool is_fixed(const struct node *node)
{
    return node->type == &asn_DEF_SignedAttributes || node->type == &asn_DEF_AuthAttributes ||
           node->type == &asn_DEF_Name || type_kind(node->type) == TYPE_ANY || (node->flags & NODE_OPAQUE);
}

static bool is_indefinite(const struct reframer *reframer, const struct node *node, unsigned depth)
{
    const unsigned forms = reframer->framing->forms;

    if (forms & CMSK_BER_MIXED)
        return (depth % 2 == 0) == ((forms & CMSK_BER_INDEFINITE) != 0);
    return (forms & CMSK_BER_INDEFINITE) || (reframer->framing->ber && surrounds_content(reframer, node));
}

static void write_string(struct reframer *reframer, struct span contents)
{
    for (size_t size = (contents.size + 1) / 2; contents.size > 0;) {
        const struct span part = span_take(&contents, size);
        uint8_t front[FRONT_MAX_SIZE];

        buffer_append(reframer->out, span_of(front, write_header(reframer->framing, TAG_OCTET_STRING, false,
                                                                 part.size, front)));
        buffer_append(reframer->out, part);
    }
}

static void write_node(struct reframer *reframer, const struct node *node, unsigned depth);

static void pass_content(struct reframer *reframer)
{
    reframer->passed_content = true;
    reframer->split = reframer->out->size;
}

/* Writes what is inside a node's own header, and returns whether that is constructed. */
static bool write_contents(struct reframer *reframer, const struct node *node, const struct header *header,
                           struct span contents, unsigned depth)
{
    if (node->flags & NODE_CONTENT) {
        pass_content(reframer);
        return is_segmented(reframer->framing);
    }
    if (type_kind(node->type) != TYPE_LEAF) {
        FOR_EACH_CHILD (child, node)
            write_node(reframer, child, depth + 1);
        return true;
    }
    if ((reframer->framing->forms & CMSK_BER_SPLIT_STRINGS) &&
        type_base_tag(node->type) == TAG_OCTET_STRING) {
        write_string(reframer, contents);
        return true;
    }
    buffer_append(reframer->out, contents);
    return header->constructed;
}

/* Writes the element at offset: an EXPLICIT tag of the node, or the node itself. */
static void write_element(struct reframer *reframer, const struct node *node, uint64_t offset, unsigned depth)
{
    const bool is_tag = offset < node->offset + node->inner_offset;
    const bool passed_before = reframer->passed_content;
    const size_t start = reframer->out->size;
    struct span contents = span_after(reframer->der, offset);
    struct header header;
    uint8_t front[FRONT_MAX_SIZE];
    bool constructed = true;

    if (!is_tag && (node->flags & NODE_CONTENT) && reframer->framing->whole_element) {
        pass_content(reframer);
        return;
    }
    if (!is_tag && type_kind(node->type) == TYPE_CHOICE) {
        write_node(reframer, node->child, depth);
        return;
    }
    header_read(contents, &header, NULL);
    span_take(&contents, header.size);
    if (is_tag)
        write_element(reframer, node, offset + header.size, depth + 1);
    else
        constructed = write_contents(reframer, node, &header, span_take(&contents, header.length), depth);

    const bool holds_content = reframer->passed_content && !passed_before;
    const uint64_t length =
        reframer->out->size - start + (holds_content ? streamed_bytes(reframer->framing) : 0);
    size_t size = write_header(reframer->framing, header.tag, constructed, length, front);

    if (constructed && is_indefinite(reframer, node, depth)) {
        size = tag_write(header.tag, true, front);
        front[size++] = 0x80;
        buffer_append(reframer->out, END_OF_CONTENTS);
    }
    buffer_insert(reframer->out, start, span_of(front, size));
    reframer->split += holds_content ? size : 0;
}

static void write_node(struct reframer *reframer, const struct node *node, unsigned depth)
{
    struct span rest = span_after(reframer->der, node->offset);

    if (surrounds_content(reframer, node) || (reframer->framing->forms != 0 && !is_fixed(node)))
        write_element(reframer, node, node->offset, depth);
    else
        buffer_append(reframer->out, span_take(&rest, node->size));
}

bool reframe(const struct framing *framing, const struct document *document, struct span der,
             struct buffer *head, struct buffer *tail, cmsk_error *error)
{
    struct reframer reframer = {.framing = framing, .document = document, .der = der, .out = head};

    write_node(&reframer, document->root, 0);
    if (head->failed || !buffer_append(tail, span_after(buffer_span(head), reframer.split)))
        return fail_memory(error);
    head->size = reframer.split;
    return true;
}
