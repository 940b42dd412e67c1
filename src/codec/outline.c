/*
 * asn1c refuses some valid BER, accepts some that is malformed, and does not say where it stopped. So an
 * element is first outlined: each header is matched with the descriptors and becomes a node, and is copied
 * into a plain form (definite lengths, primitive strings) that asn1c is known to decode rightly.
 */
#include "codec/outline.h"

#include <errno.h>

#include "codec/value.h"

/* Plain lengths take four octets, which are filled in when the element ends. */
enum { PLAIN_LENGTH_SIZE = 4 };

struct outline {
    struct document *document;
    struct span bytes;
    uint64_t base; /* the offset of bytes in the message */
    size_t at;
    struct buffer plain;
    cmsk_error *error;
};

/* An element that has been entered. */
struct scope {
    struct header header;
    uint64_t end;
    size_t plain_start;
};

static bool outline_field(struct outline *outline, struct node *node, const asn_TYPE_member_t *field);

static uint64_t offset_of(const struct outline *outline)
{
    return outline->base + outline->at;
}

/* Only outline_fault() passes bytes that can run out. */
static bool cut_short(const struct outline *outline)
{
    return malformed(outline->error, FAULT_TRUNCATED, offset_of(outline), "the input is cut off");
}

static bool peek(const struct outline *outline, struct header *header)
{
    return header_read(span_after(outline->bytes, outline->at), header, NULL) == HEADER_READ ||
           cut_short(outline);
}

static bool enter(struct outline *outline, struct scope *scope, bool plain_constructed)
{
    uint8_t plain[TAG_MAX_SIZE + 1 + PLAIN_LENGTH_SIZE] = {0};

    if (!peek(outline, &scope->header))
        return false;

    const size_t size = tag_write(scope->header.tag, plain_constructed, plain);

    plain[size] = 0x80 | PLAIN_LENGTH_SIZE;
    outline->at += scope->header.size;
    scope->end = outline->at + scope->header.length;
    scope->plain_start = outline->plain.size + size + 1 + PLAIN_LENGTH_SIZE;
    return buffer_append(&outline->plain, span_of(plain, size + 1 + PLAIN_LENGTH_SIZE)) ||
           fail_memory(outline->error);
}

static bool at_end(const struct outline *outline, const struct scope *scope)
{
    if (!scope->header.indefinite)
        return outline->at >= scope->end;
    return outline->at + 2 <= outline->bytes.size && outline->bytes.data[outline->at] == 0;
}

static bool leave(struct outline *outline, const struct scope *scope)
{
    const size_t length = outline->plain.size - scope->plain_start;

    if (outline->plain.failed)
        return fail_memory(outline->error);
    for (size_t i = 0; i < PLAIN_LENGTH_SIZE; i++)
        outline->plain.data[scope->plain_start - 1 - i] = (uint8_t)(length >> 8 * i);
    if (scope->header.indefinite)
        outline->at += 2;
    return true;
}

static bool take(struct outline *outline, struct span *element)
{
    struct span rest = span_after(outline->bytes, outline->at);

    if (!element_take(&rest, element))
        return cut_short(outline);
    outline->at += element->size;
    return true;
}

/* Joins the segments of a string. Under an IMPLICIT tag the framer could not know that it is one. */
static bool join_segments(struct outline *outline, const struct node *node, struct span element, size_t start)
{
    const uint32_t base = type_base_tag(node->type);
    struct header header;
    uint8_t unused_bits = 0;

    if (!tag_is_string(base))
        return malformed(outline->error, FAULT_FRAMING, node->offset, "%s must be primitive",
                         node->type->name);
    if (base == TAG_BIT_STRING)
        buffer_append_byte(&outline->plain, 0);
    for (bool outermost = true; header_read(element, &header, NULL) == HEADER_READ; outermost = false) {
        span_take(&element, header.size);
        if (outermost || header.tag == TAG_END_OF_CONTENTS)
            continue;
        if (unused_bits != 0 ||
            (header.tag != base && (header.tag != TAG_OCTET_STRING || base == TAG_BIT_STRING)))
            return malformed(outline->error, FAULT_FRAMING, node->offset,
                             "a string has a segment that cannot be one");
        if (header.constructed)
            continue;

        struct span contents = span_take(&element, header.length);

        if (base == TAG_BIT_STRING && contents.size > 0)
            unused_bits = *span_take(&contents, 1).data;
        buffer_append(&outline->plain, contents);
    }
    if (base == TAG_BIT_STRING && !outline->plain.failed)
        outline->plain.data[start] = unused_bits;
    return true;
}

static bool outline_leaf(struct outline *outline, const struct node *node)
{
    const size_t start = outline->at;
    struct scope scope;
    struct span element;

    if (!enter(outline, &scope, false))
        return false;
    outline->at = start;
    if (!take(outline, &element))
        return false;
    if (!scope.header.constructed)
        buffer_append(&outline->plain, span_after(element, scope.header.size));
    else if (!join_segments(outline, node, element, scope.plain_start))
        return node_locate(node, outline->error);
    scope.header.indefinite = false; /* take() has passed the end-of-contents octets */
    return leave(outline, &scope) &&
           (contents_check(type_base_tag(node->type),
                           span_after(buffer_span(&outline->plain), scope.plain_start), node->offset,
                           outline->error) ||
            node_locate(node, outline->error));
}

/* An open type has no structure for asn1c to decode: it sees a NULL, which bind_values() replaces. */
static bool outline_any(struct outline *outline)
{
    struct span element;

    return take(outline, &element) &&
           (buffer_append(&outline->plain, BER_NULL) || fail_memory(outline->error));
}

static bool outline_child(struct outline *outline, struct node *parent, struct node **last, int index)
{
    const bool is_member = type_is_list(parent->type);
    const asn_TYPE_member_t *field = &parent->type->elements[is_member ? 0 : index];

    *last = node_add(outline->document, parent, *last, field->type, offset_of(outline), outline->error);
    if (*last == NULL)
        return false;
    (*last)->name = is_member ? NULL : field->name;
    (*last)->index = (uint32_t)index;
    return outline_field(outline, *last, field);
}

static bool outline_choice(struct outline *outline, struct node *node)
{
    struct node *last = NULL;
    struct header header;
    char found[TAG_TEXT_SIZE];

    if (!peek(outline, &header))
        return false;

    const int index = type_find_field(node->type, 0, header.tag);

    if (index >= 0)
        return outline_child(outline, node, &last, index);
    malformed_set(outline->error, FAULT_STRUCTURE, node->offset, "%s is no alternative of %s",
                  tag_text(header.tag, found), node->type->name);
    return node_locate(node, outline->error);
}

static bool enter_constructed(struct outline *outline, const struct node *node, struct scope *scope)
{
    char found[TAG_TEXT_SIZE];

    if (!enter(outline, scope, true))
        return false;
    if (scope->header.constructed)
        return true;
    malformed_set(outline->error, FAULT_FRAMING, node->offset, "%s must be constructed here",
                  tag_text(scope->header.tag, found));
    return node_locate(node, outline->error);
}

static bool outline_constructed(struct outline *outline, struct node *node)
{
    const enum type_kind kind = type_kind(node->type);
    struct node *last = NULL;
    struct scope scope;
    struct header header;
    int next = 0;

    if (!enter_constructed(outline, node, &scope))
        return false;
    while (!at_end(outline, &scope)) {
        if (!peek(outline, &header))
            return false;

        const int index = type_is_list(node->type)
                              ? next
                              : type_find_field(node->type, kind == TYPE_SET ? 0 : next, header.tag);

        if (index < 0 || (kind == TYPE_SEQUENCE && type_first_required(node->type, next, index) != NULL))
            return fail_unexpected(node, next, header.tag, offset_of(outline), outline->error);
        if (!outline_child(outline, node, &last, index))
            return false;
        next = index + 1;
    }

    const asn_TYPE_member_t *missing =
        kind == TYPE_SEQUENCE ? type_first_required(node->type, next, node->type->elements_count) : NULL;

    return missing == NULL ? leave(outline, &scope) : fail_missing(node, missing, outline->error);
}

static bool outline_untagged(struct outline *outline, struct node *node)
{
    const size_t start = outline->at;
    const enum type_kind kind = type_kind(node->type);

    node->inner_offset = (uint32_t)(offset_of(outline) - node->offset);

    const bool ok = kind == TYPE_LEAF     ? outline_leaf(outline, node)
                    : kind == TYPE_ANY    ? outline_any(outline)
                    : kind == TYPE_CHOICE ? outline_choice(outline, node)
                                          : outline_constructed(outline, node);

    node->inner_size = ok ? (uint32_t)(outline->at - start) : 0;
    return ok;
}

static bool expect_tag(struct outline *outline, const struct node *node, uint32_t tag)
{
    struct header header;
    char wanted[TAG_TEXT_SIZE], found[TAG_TEXT_SIZE];

    if (!peek(outline, &header))
        return false;
    if (header.tag == tag)
        return true;
    malformed_set(outline->error, FAULT_STRUCTURE, node->offset, "expected %s (%s), but found %s",
                  node->type->name, tag_text(tag, wanted), tag_text(header.tag, found));
    return node_locate(node, outline->error);
}

/* Matches the field's tags from the level-th on. All are EXPLICIT but the last of a type that has its own. */
static bool outline_tagged(struct outline *outline, struct node *node, const asn_TYPE_member_t *field,
                           int level)
{
    const int added = field->tag_mode > 0;
    const int count = node->type->tags_count + added;
    const bool tagless = type_kind(node->type) == TYPE_CHOICE || type_kind(node->type) == TYPE_ANY;
    struct scope scope;

    if (level == count)
        return outline_untagged(outline, node);
    if (!expect_tag(outline, node,
                    level == 0 && field->tag_mode != 0 ? field->tag : node->type->tags[level - added]))
        return false;
    if (level == count - 1 && !tagless)
        return outline_untagged(outline, node);
    if (!enter_constructed(outline, node, &scope))
        return false;

    const bool empty = at_end(outline, &scope);

    if (!empty && !outline_tagged(outline, node, field, level + 1))
        return false;
    if (!empty && at_end(outline, &scope))
        return leave(outline, &scope);
    malformed_set(outline->error, FAULT_STRUCTURE, node->offset,
                  "an EXPLICIT tag must hold exactly one element");
    return node_locate(node, outline->error);
}

/* No type of ours contains itself, so the modules bound the recursion. */
static bool outline_field(struct outline *outline, struct node *node, const asn_TYPE_member_t *field)
{
    node->bytes = span_after(outline->bytes, outline->at).data;
    if (!outline_tagged(outline, node, field, 0))
        return false;
    node->size = offset_of(outline) - node->offset;
    node->flags |= NODE_COMPLETE;
    return true;
}

/* Pairs the nodes with the values that asn1c made of them. */
static bool bind_values(struct document *document, struct node *node, void *value, cmsk_error *error)
{
    if (value == NULL)
        return fail_memory(error);
    if (!node_bind(document, node, value, error))
        return false;
    if (type_kind(node->type) == TYPE_ANY) {
        if (document->transient)
            return SET_BYTES((ANY_t *)value, node_bytes(node), error);
        value_borrow(node->type, value, node_bytes(node));
    }
    FOR_EACH_CHILD (child, node) {
        void *part = type_is_list(node->type) ? ((asn_anonymous_set_ *)value)->array[child->index]
                                              : field_value(&node->type->elements[child->index], value);

        if (!bind_values(document, child, part, error))
            return false;
    }
    return true;
}

static bool decode_plain(const struct outline *outline, const struct node *node, int tag_mode, void **value)
{
    /* asn1c's stack guard misfires under AddressSanitizer, and the modules bound its depth anyway. */
    asn_codec_ctx_t no_guard = {0};

    errno = 0;

    const asn_dec_rval_t result = node->type->ber_decoder(&no_guard, node->type, value, outline->plain.data,
                                                          outline->plain.size, tag_mode);

    if (result.code == RC_OK && result.consumed == outline->plain.size)
        return true;
    if (errno == ENOMEM)
        return fail_memory(outline->error);
    malformed_set(outline->error, FAULT_STRUCTURE, node->offset, "this is not a valid %s", node->type->name);
    return node_locate(node, outline->error);
}

bool outline_decode(struct document *document, struct node *node, const asn_TYPE_member_t *field,
                    struct span bytes, void **value, cmsk_error *error)
{
    /* Private keys are decoded through transient documents. */
    struct outline outline = {document, bytes, node->offset, 0, {.secret = document->transient}, error};

    if (bytes.size >= (size_t)1 << 29) {
        error_set(error, CMSK_ERR_LIMIT,
                  "one field of 512 MiB or more is past what the 'metadata' limit can allow");
        return node_locate(node, error);
    }

    /* Room for the usual case at once; a failure sticks. */
    buffer_extend(&outline.plain, bytes.size < 4096 ? 2 * bytes.size : 0);
    outline.plain.size = 0;

    const bool ok = outline_field(&outline, node, field) &&
                    decode_plain(&outline, node, field->tag_mode, value) &&
                    bind_values(document, node, *value, error);

    buffer_free(&outline.plain);
    return ok;
}

void outline_fault(struct document *document, struct node *node, const asn_TYPE_member_t *field,
                   struct span bytes, cmsk_error *error)
{
    struct outline outline = {document, bytes, node->offset, 0, {.secret = document->transient}, NULL};
    const uint64_t fault = error->offset;

    outline_field(&outline, node, field);
    buffer_free(&outline.plain);
    for (const struct node *child = node->child; child != NULL;) {
        if (child->offset <= fault &&
            (!(child->flags & NODE_COMPLETE) || fault - child->offset < child->size)) {
            node = (struct node *)child;
            child = child->child;
        } else {
            child = child->next;
        }
    }
    node_locate(node, error);
    if (fault != CMSK_NO_OFFSET)
        error->offset = fault;
}
