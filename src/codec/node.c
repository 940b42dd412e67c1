/* The nodes of a document: making and counting them, walking them, and their paths. */
#include "base/text.h"
#include "codec/outline.h"

/* A block is small enough for the fast path of the allocator. */
enum { NODES_IN_A_BLOCK = 10, FIELDS_FOR_EACH_MEMBER = 64, ELEMENTS_FOR_EACH_MEMBER = 256 };

static const struct {
    const asn_type *type;
    const char *what;
} MEMBERS[] = {
    [MEMBER_SIGNER] = {&asn_DEF_SignerInfo, "signers and countersigners"},
    [MEMBER_RECIPIENT] = {&asn_DEF_RecipientInfo, "recipients"},
    [MEMBER_RECIPIENT_KEY] = {&asn_DEF_RecipientEncryptedKey, "key agreement recipients"},
    [MEMBER_CERTIFICATE] = {&asn_DEF_CertificateChoices, "certificates"},
    [MEMBER_CRL] = {&asn_DEF_RevocationInfoChoice, "CRLs"},
    [MEMBER_ATTRIBUTE] = {&asn_DEF_Attribute, "attributes"},
    [MEMBER_VALUE] = {&asn_DEF_AttributeValue, "attribute values"},
    [MEMBER_DIGEST_ALGORITHM] = {&asn_DEF_DigestAlgorithmIdentifier, "digest algorithms"},
};

/* Each takes time to walk, however small. A low limit allows as many as one of 256 does. */
uint64_t elements_allowed(const struct budget *budget)
{
    const uint64_t members = budget->limits.most[CMSK_LIMIT_MEMBERS];

    return ELEMENTS_FOR_EACH_MEMBER * (members < 256 ? 256 : members < UINT32_MAX ? members : UINT32_MAX);
}

bool element_count(struct budget *budget, cmsk_error *error)
{
    return ++budget->members[MEMBER_ELEMENT] <= elements_allowed(budget) ||
           limits_check(&budget->limits, CMSK_LIMIT_MEMBERS, UINT64_MAX, "times 256 elements", error);
}

/* A SignerInfo is the one structure that can hold another of its kind. */
static bool check_nesting(const struct node *parent, cmsk_error *error)
{
    size_t levels = 0;

    for (; parent != NULL; parent = parent->parent)
        levels += parent->type == &asn_DEF_SignerInfo;
    return limits_check_nesting(CMSK_LIMIT_DEPTH, levels, "nested countersignatures", error);
}

static bool count(struct budget *budget, const struct node *parent, const asn_type *type, cmsk_error *error)
{
    const bool is_member =
        parent != NULL && (type_is_list(parent->type) || parent->type == &asn_DEF_AttributeValue);
    const uint64_t fields = budget->members[MEMBER_FIELD]++;

    for (size_t kind = 0; is_member && kind < COUNT(MEMBERS); kind++)
        if (type == MEMBERS[kind].type && !limits_check(&budget->limits, CMSK_LIMIT_MEMBERS,
                                                        ++budget->members[kind], MEMBERS[kind].what, error))
            return false;
    if (type == &asn_DEF_SignerInfo && !check_nesting(parent, error))
        return false;
    /* A few bytes of a name can become a hundred of memory. The first 4096 fields serve any low limit. */
    return fields < 4096 || limits_check(&budget->limits, CMSK_LIMIT_MEMBERS, fields / FIELDS_FOR_EACH_MEMBER,
                                         "times 64 fields", error);
}

struct node *node_add(struct document *document, struct node *parent, struct node *previous, asn_type *type,
                      uint64_t offset, cmsk_error *error)
{
    if (!count(document->budget, parent, type, error)) {
        node_locate(parent, error);
        if (error != NULL)
            error->offset = offset;
        return NULL;
    }
    if (document->spare_count == 0) {
        document->spare = list_add_new(&document->storage, NODES_IN_A_BLOCK * sizeof *document->spare);
        if (document->spare == NULL) {
            fail_memory(error);
            return NULL;
        }
        document->spare_count = NODES_IN_A_BLOCK;
    }

    struct node *node = &document->spare[--document->spare_count];

    node->type = type;
    node->parent = parent;
    node->offset = offset;
    *(previous != NULL ? &previous->next : parent != NULL ? &parent->child : &document->root) = node;
    return node;
}

struct span node_bytes(const struct node *node)
{
    return node->bytes == NULL ? SPAN_EMPTY : span_of(node->bytes + node->inner_offset, node->inner_size);
}

struct place node_place(const struct node *node)
{
    return (struct place){node->value, node->type->elements_count > 0 ? type_size(node->type) : 0};
}

struct node *node_within(const struct node *node, const asn_type *type)
{
    while (node != NULL && node->type != type)
        node = node->parent;
    return (struct node *)node;
}

struct node *node_beyond(const struct node *node, const struct node *top)
{
    while (node != top && node->next == NULL)
        node = node->parent;
    return node == top ? NULL : node->next;
}

struct node *node_after(const struct node *node, const struct node *top)
{
    return node->child != NULL ? node->child : node_beyond(node, top);
}

/* What a node adds to its parent's path. */
static struct span step_of(const struct node *node, char text[80])
{
    int size = 0;

    if (node->name != NULL)
        size = snprintf(text, 80, ".%s", node->name);
    else if (node->parent != NULL && !(node->flags & NODE_OPENED))
        size = snprintf(text, 80, "[%u]", (unsigned)node->index);
    return span_of(text, (size_t)size);
}

static size_t steps_size(const struct node *node)
{
    size_t size = 0;
    char text[80];

    for (; node != NULL; node = node->parent)
        size += step_of(node, text).size;
    return size;
}

/* Writes as much of the path as there is room for, and returns its size. */
static size_t write_path(const struct node *node, uint8_t *out, size_t capacity)
{
    const size_t whole = steps_size(node), size = whole < capacity ? whole : capacity;
    char text[80];

    for (size_t at = whole; node != NULL; node = node->parent) {
        const struct span step = step_of(node, text);

        at -= step.size;
        if (at < size)
            memcpy(out + at, step.data, step.size < size - at ? step.size : size - at);
    }
    if (size == 0 || out[0] != '.')
        return size;
    memmove(out, out + 1, size - 1);
    return size - 1;
}

void node_path(const struct node *node, struct buffer *path)
{
    const size_t room = steps_size(node);
    uint8_t *out = buffer_extend(path, room);

    if (out != NULL)
        path->size -= room - write_path(node, out, room);
}

bool node_locate(const struct node *node, cmsk_error *error)
{
    /* A little more than fits, so that a longer path is marked as cut. */
    uint8_t path[sizeof error->path + 1] = {0};

    if (error == NULL || node == NULL || error->status == CMSK_ERR_MEMORY)
        return false;
    cmsk_text_escape(path, write_path(node, path, sizeof path), error->path, sizeof error->path);
    error->offset = node->offset;
    return false;
}

bool fail_missing(const struct node *parent, const asn_TYPE_member_t *field, cmsk_error *error)
{
    malformed_set(error, FAULT_STRUCTURE, parent->offset, "%s ends without its %s", parent->type->name,
                  field->name);
    node_locate(parent, error);
    if (error != NULL)
        text_append(error->path, sizeof error->path, "%s%s", error->path[0] != '\0' ? "." : "", field->name);
    return false;
}

bool fail_unexpected(const struct node *parent, int next_field, uint32_t tag, uint64_t offset,
                     cmsk_error *error)
{
    const asn_TYPE_member_t *field =
        type_first_required(parent->type, next_field, parent->type->elements_count);
    char found[TAG_TEXT_SIZE];

    if (field == NULL)
        malformed_set(error, FAULT_STRUCTURE, offset, "%s has no field here that could be %s",
                      parent->type->name, tag_text(tag, found));
    else
        malformed_set(error, FAULT_STRUCTURE, offset, "expected the %s of %s, but found %s", field->name,
                      parent->type->name, tag_text(tag, found));
    node_locate(parent, error);
    if (error != NULL) {
        error->offset = offset;
        if (field != NULL)
            text_append(error->path, sizeof error->path, "%s%s", error->path[0] != '\0' ? "." : "",
                        field->name);
    }
    return false;
}
