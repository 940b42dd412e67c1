/*
 * The structures between ContentInfo and the content form the spine. They are filled field by field, as
 * each arrives whole and is decoded by asn1c, so that the content never has to be held. The sets that can
 * hold members of unknown kinds are part of the spine too, so that such a member can be passed over.
 */
#include "codec/decoder.h"

#include "codec/oid.h"
#include "codec/outline.h"
#include "codec/value.h"

static bool is_spine(const asn_type *type)
{
    return type == &asn_DEF_EncapsulatedContentInfo || type == &asn_DEF_EncryptedContentInfo ||
           type == &asn_DEF_OriginatorInfo || type == &asn_DEF_CertificateSet ||
           type == &asn_DEF_RevocationInfoChoices || type == &asn_DEF_RecipientInfos ||
           type == &asn_DEF_SignerInfos;
}

/* In each of these, the last field is or leads to the content. */
static bool leads_to_content(const struct node *parent, int index)
{
    return index == parent->type->elements_count - 1 &&
           (parent->type == &asn_DEF_ContentInfo || parent->type == &asn_DEF_EncapsulatedContentInfo ||
            parent->type == &asn_DEF_EncryptedContentInfo);
}

static const asn_TYPE_member_t *field_of(const struct node *node)
{
    return &node->parent->type->elements[type_is_list(node->parent->type) ? 0 : node->index];
}

void decoder_init(struct decoder *decoder, struct document *document, const struct content_type *type)
{
    *decoder = (struct decoder){.document = document, .type = type};
    framer_init(&decoder->framer, &document->budget->limits);
}

void decoder_free(struct decoder *decoder)
{
    framer_free(&decoder->framer);
    buffer_free(&decoder->bytes);
}

/* Gives a node a zeroed value in its place: in its parent's structure or list, or in the document. */
static bool allocate(struct decoder *decoder, struct node *node, size_t size, cmsk_error *error)
{
    struct document *document = decoder->document;
    void *value;

    if (node == document->root || node == document->body) {
        value = node->value = list_add(&document->owners, node) ? calloc(1, size) : NULL;
    } else if (type_is_list(node->parent->type)) {
        value = value_add_member(node->parent->value, size, error);
    } else {
        if (field_of(node)->flags & ATF_POINTER)
            *(void **)(void *)((char *)node->parent->value + field_of(node)->memb_offset) = calloc(1, size);
        value = field_value(field_of(node), node->parent->value);
    }
    return value != NULL ? node_bind(document, node, value, error) : fail_memory(error);
}

static bool refuse(const struct node *node, const struct frame *frame, const char *wanted, cmsk_error *error)
{
    char found[TAG_TEXT_SIZE];

    malformed_set(error, FAULT_STRUCTURE, frame->start, "expected %s, but found %s%s", wanted,
                  frame->header.constructed || (frame->header.tag & 3) == 0 ? "" : "a primitive ",
                  tag_text(frame->header.tag, found));
    node_locate(node, error);
    error->offset = frame->start;
    return false;
}

static bool enter(struct decoder *decoder, struct node *node, bool is_tag, const struct frame *frame,
                  cmsk_error *error)
{
    if (!frame->header.constructed)
        return refuse(node, frame, "a constructed element", error);
    decoder->levels[decoder->depth++] = (struct decoder_level){.node = node, .is_tag = is_tag};
    if (is_tag)
        return true;
    node->flags |= NODE_SPINE;
    node->inner_offset = (uint32_t)(frame->start - node->offset);
    return allocate(decoder, node, type_size(node->type), error);
}

static bool enter_sequence(struct decoder *decoder, struct node *node, const struct frame *frame,
                           cmsk_error *error)
{
    char wanted[64];

    if (frame->header.tag == TAG_SEQUENCE)
        return enter(decoder, node, false, frame, error);
    snprintf(wanted, sizeof wanted, "the SEQUENCE of a %s", node->type->name);
    return refuse(node, frame, wanted, error);
}

static bool begin_content(struct decoder *decoder, struct node *node, const struct frame *frame,
                          cmsk_error *error)
{
    decoder->document->content = decoder->unit = node;
    decoder->unit_depth = frame->depth;
    decoder->document->content_tag = frame->header.tag;
    node->flags |= NODE_CONTENT;
    node->inner_offset = (uint32_t)(frame->start - node->offset);
    if (decoder->document->pkcs7_content)
        decoder->announced = frame->bytes;
    return allocate(decoder, node, sizeof(OCTET_STRING_t), error);
}

/* RFC 5652 5.2.1: PKCS #7 has content of any ASN.1 type in signed and digested data. */
static bool allows_pkcs7_content(const struct decoder *decoder, const struct node *node)
{
    if (node == decoder->document->body)
        return decoder->type->id == CMSK_TYPE_OTHER;
    return decoder->type->id == CMSK_TYPE_SIGNED || decoder->type->id == CMSK_TYPE_DIGESTED;
}

/* The one element inside the EXPLICIT tag of ContentInfo's content, or of eContent. */
static bool open_tagged(struct decoder *decoder, struct decoder_level *level, const struct frame *frame,
                        cmsk_error *error)
{
    struct node *node = level->node;
    const bool is_body = node == decoder->document->body;

    if (level->next++ > 0)
        return refuse(node, frame, "the end of the EXPLICIT tag", error);
    if (is_body && content_type_is_layer(decoder->type))
        return enter_sequence(decoder, node, frame, error);
    if (frame->header.tag != TAG_OCTET_STRING || node->type == &asn_DEF_ANY) {
        if (!allows_pkcs7_content(decoder, node))
            return refuse(node, frame, "the OCTET STRING of the content", error);
        decoder->document->pkcs7_content = true;
    }
    return begin_content(decoder, node, frame, error);
}

static bool open_root(struct decoder *decoder, const struct frame *frame, cmsk_error *error)
{
    asn_type *type = decoder->type != NULL ? decoder->type->structure : &asn_DEF_ContentInfo;
    struct node *root = node_add(decoder->document, NULL, NULL, type, frame->start, error);

    if (root == NULL)
        return false;
    if (decoder->type != NULL) {
        root->name = "content";
        decoder->document->body = root;
    }
    return enter_sequence(decoder, root, frame, error);
}

static bool begin_unit(struct decoder *decoder, struct node *node, const struct frame *frame,
                       cmsk_error *error)
{
    const struct limits *limits = &decoder->document->budget->limits;

    if (!limits_check(limits, CMSK_LIMIT_METADATA, limits->spent[CMSK_LIMIT_METADATA] + frame->header.length,
                      "bytes other than content", error))
        return node_locate(node, error);
    decoder->unit = node;
    decoder->unit_depth = frame->depth;
    return buffer_append(&decoder->bytes, frame->bytes) || fail_memory(error);
}

static bool open_field(struct decoder *decoder, struct decoder_level *level, const struct frame *frame,
                       cmsk_error *error)
{
    struct node *parent = level->node;
    const bool is_member = type_is_list(parent->type);
    const int index = is_member ? level->next : type_find_field(parent->type, level->next, frame->header.tag);

    if (index < 0 || (!is_member && type_first_required(parent->type, level->next, index) != NULL))
        return fail_unexpected(parent, level->next, frame->header.tag, frame->start, error);

    const asn_TYPE_member_t *field = &parent->type->elements[is_member ? 0 : index];
    struct node *node = node_add(decoder->document, parent, level->last, field->type, frame->start, error);

    if (node == NULL)
        return false;
    node->name = is_member ? NULL : field->name;
    node->index = (uint32_t)index;
    level->last = node;
    level->next = index + 1;
    if (is_spine(node->type))
        return enter(decoder, node, false, frame, error);
    if (!leads_to_content(parent, index))
        return begin_unit(decoder, node, frame, error);
    if (parent->type == &asn_DEF_ContentInfo) {
        decoder->type = content_type_by_oid(&((const ContentInfo_t *)parent->value)->contentType);
        decoder->document->body = node;
        node->type = decoder->type->structure;
    }
    return field->tag_mode > 0 ? enter(decoder, node, true, frame, error)
                               : begin_content(decoder, node, frame, error);
}

static void complete(const struct decoder *decoder, struct node *node)
{
    node->size = decoder->framer.offset - node->offset;
    node->flags |= NODE_COMPLETE;
}

static bool close_level(struct decoder *decoder, cmsk_error *error)
{
    const struct decoder_level *level = &decoder->levels[--decoder->depth];
    const asn_type *type = level->node->type;

    if (level->is_tag && level->next == 0) {
        malformed_set(error, FAULT_STRUCTURE, level->node->offset,
                      "an EXPLICIT tag must hold exactly one element");
        return node_locate(level->node, error);
    }
    if (!level->is_tag && !type_is_list(type) && type_first_required(type, level->next, type->elements_count))
        return fail_missing(level->node, type_first_required(type, level->next, type->elements_count), error);
    complete(decoder, level->node);
    return true;
}

/* RFC 5652 5.1, 6.2: a later version of a SignerInfo or a RecipientInfo may have other fields. */
static bool has_later_version(const struct node *member)
{
    const struct node *version = member;
    struct header header;
    int64_t number;

    while (version->child != NULL)
        version = version->child;
    if (version->type != &asn_DEF_CMSVersion ||
        header_read(node_bytes(version), &header, NULL) != HEADER_READ)
        return false;

    const INTEGER_t integer = {(uint8_t *)node_bytes(version).data + header.size, (int)header.length};

    return !integer_get(&integer, &number) || number > (member->type == &asn_DEF_SignerInfo ? 3 : 4);
}

static bool keep_opaque(struct decoder *decoder, struct node *node, struct span bytes, cmsk_error *error)
{
    if (node->value == NULL && !allocate(decoder, node, type_size(node->type), error))
        return false;
    value_borrow(node->type, node->value, bytes);
    node->child = NULL;
    node->bytes = bytes.data;
    node->inner_size = (uint32_t)bytes.size;
    node->flags |= NODE_OPAQUE;
    complete(decoder, node);
    return true;
}

static bool decode_member(struct decoder *decoder, struct node *node, struct span bytes, uint32_t tag,
                          cmsk_error *error)
{
    const asn_TYPE_member_t *field = field_of(node);

    if (!allocate(decoder, node, type_size(node->type), error))
        return false;
    /* Certificates and CRLs are decoded only when they are needed. */
    if (node->type == &asn_DEF_CertificateChoices || node->type == &asn_DEF_RevocationInfoChoice) {
        choice_select(node->type, node->value, bytes);
        return keep_opaque(decoder, node, bytes, error);
    }
    if (node->type == &asn_DEF_RecipientInfo && !field_accepts(field, tag))
        return keep_opaque(decoder, node, bytes, error);
    if (outline_decode(decoder->document, node, field, bytes, &node->value, error))
        return true;
    if (error->status != CMSK_ERR_MALFORMED || !has_later_version(node))
        return false;
    error_clear(error);
    return keep_opaque(decoder, node, bytes, error);
}

/* The document takes over the bytes gathered so far. */
static bool store_bytes(struct decoder *decoder, struct span *bytes)
{
    *bytes = buffer_span(&decoder->bytes);
    if (!list_add(&decoder->document->storage, decoder->bytes.data))
        return false;
    decoder->bytes = (struct buffer){0};
    return true;
}

static bool decode_unit(struct decoder *decoder, uint32_t tag, cmsk_error *error)
{
    struct node *node = decoder->unit;
    const asn_TYPE_member_t *field = field_of(node);
    void *in_place = (char *)node->parent->value + field->memb_offset;
    struct span bytes;

    decoder->unit = NULL;
    if (!store_bytes(decoder, &bytes))
        return fail_memory(error);
    if (type_is_list(node->parent->type))
        return decode_member(decoder, node, bytes, tag, error);
    return outline_decode(decoder->document, node, field, bytes,
                          field->flags & ATF_POINTER ? in_place : &in_place, error);
}

/* Gives an error of the framer, which knows only the offset, its path. */
static enum step locate_fault(struct decoder *decoder, cmsk_error *error)
{
    const uint64_t offset = error->offset != CMSK_NO_OFFSET ? error->offset : decoder->framer.offset;
    struct node *unit = decoder->unit;
    /* To find the field within a long unit is the very work that a limit is there to prevent. */
    const bool too_costly = error->status == CMSK_ERR_LIMIT && decoder->bytes.size > 65536;
    struct span bytes;

    error->offset = offset;
    if (unit != NULL && !(unit->flags & NODE_CONTENT) && !too_costly && store_bytes(decoder, &bytes))
        outline_fault(decoder->document, unit, field_of(unit), bytes, error);
    else if (unit != NULL || decoder->depth > 0)
        node_locate(unit != NULL ? unit : decoder->levels[decoder->depth - 1].node, error);
    error->offset = error->status == CMSK_ERR_MEMORY ? CMSK_NO_OFFSET : offset;
    decoder->unit = NULL;
    return STEP_FAILED;
}

static enum step gather(struct decoder *decoder, const struct frame *frame, cmsk_error *error)
{
    if (!buffer_append(&decoder->bytes, frame->bytes) && !fail_memory(error))
        return STEP_FAILED;
    if (!frame_check(frame, decoder->bytes.data + decoder->bytes.size, error))
        return locate_fault(decoder, error);
    if (frame->kind == FRAME_CLOSE && frame->depth == decoder->unit_depth)
        return decode_unit(decoder, frame->header.tag, error) ? STEP_MORE : STEP_FAILED;
    return STEP_MORE;
}

static enum step pass_content(struct decoder *decoder, const struct frame *frame, struct span *piece,
                              cmsk_error *error)
{
    const bool whole_element = decoder->document->pkcs7_content;
    const bool ends = frame->kind == FRAME_CLOSE && frame->depth == decoder->unit_depth;

    if (frame->kind == FRAME_OPEN && !whole_element && frame->header.tag != TAG_OCTET_STRING) {
        refuse(decoder->unit, frame, "a segment of the content", error);
        return STEP_FAILED;
    }
    if (ends) {
        complete(decoder, decoder->unit);
        decoder->unit = NULL;
    }
    if (frame->bytes.size == 0 || (frame->kind != FRAME_DATA && !whole_element))
        return STEP_MORE;
    *piece = frame->bytes;
    return ends ? STEP_CONTENT_FRAMING : STEP_CONTENT;
}

static enum step take_frame(struct decoder *decoder, const struct frame *frame, struct span *piece,
                            cmsk_error *error)
{
    struct decoder_level *level = &decoder->levels[decoder->depth > 0 ? decoder->depth - 1 : 0];

    if (decoder->unit != NULL && (decoder->unit->flags & NODE_CONTENT))
        return pass_content(decoder, frame, piece, error);
    if (!limits_spend(&decoder->document->budget->limits, CMSK_LIMIT_METADATA, frame->bytes.size,
                      "bytes other than content", error))
        return locate_fault(decoder, error);
    if (frame->kind == FRAME_OPEN && !element_count(decoder->document->budget, error))
        return locate_fault(decoder, error);
    if (decoder->unit != NULL)
        return gather(decoder, frame, error);
    if (frame->kind == FRAME_CLOSE)
        return !close_level(decoder, error) ? STEP_FAILED : decoder->depth == 0 ? STEP_DONE : STEP_MORE;

    const bool opened = decoder->depth == 0 ? open_root(decoder, frame, error)
                        : level->is_tag     ? open_tagged(decoder, level, frame, error)
                                            : open_field(decoder, level, frame, error);

    if (!opened)
        return STEP_FAILED;
    return decoder->unit != NULL && (decoder->unit->flags & NODE_CONTENT) ? STEP_CONTENT_BEGINS : STEP_MORE;
}

enum step decoder_next(struct decoder *decoder, struct span *input, struct span *piece, cmsk_error *error)
{
    enum step step = STEP_MORE;
    struct frame frame;

    if (decoder->announced.size > 0) {
        *piece = span_take(&decoder->announced, HEADER_MAX_SIZE);
        step = STEP_CONTENT_FRAMING;
    }
    while (step == STEP_MORE) {
        const enum frame_kind kind = framer_next(&decoder->framer, input, &frame, error);

        if (kind == FRAME_MORE)
            return STEP_MORE;
        step =
            kind == FRAME_FAILED ? locate_fault(decoder, error) : take_frame(decoder, &frame, piece, error);
        /* A field that has just opened may be at hand whole. */
        if (step == STEP_MORE && kind == FRAME_OPEN && decoder->unit != NULL &&
            frame.depth == decoder->unit_depth) {
            struct budget *budget = decoder->document->budget;
            const struct span contents = framer_take_plain(
                &decoder->framer, input, &budget->members[MEMBER_ELEMENT], elements_allowed(budget));

            frame = (struct frame){.kind = FRAME_DATA, .bytes = contents};
            step = take_frame(decoder, &frame, piece, error);
        }
    }
    if (step == STEP_CONTENT || step == STEP_CONTENT_FRAMING)
        decoder->document->content_size += piece->size;
    return step;
}

bool decoder_finish(struct decoder *decoder, cmsk_error *error)
{
    return framer_finish(&decoder->framer, error) || locate_fault(decoder, error) != STEP_FAILED;
}
