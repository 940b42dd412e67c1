#include "codec/document.h"

#include "codec/outline.h"

void document_init(struct document *document, struct budget *budget)
{
    types_prepare();
    *document = (struct document){.budget = budget};
}

static void free_value(void *owner)
{
    const struct node *node = owner;

    codec_free(node->type, node->value);
}

void document_free(struct document *document)
{
    list_free(&document->owners, free_value);
    list_free(&document->storage, free);
    free(document->index);
    *document = (struct document){0};
}

static struct node **slot_for(struct node **index, size_t size, const void *value)
{
    /* Neighbours in memory get neighbouring slots, which spares a large document most cache misses. */
    const uint64_t address = (uintptr_t)value;
    size_t at = (size_t)(((address >> 10) * 0x9e3779b97f4a7c15U >> 32) + (address >> 3 & 127)) & (size - 1);

    while (index[at] != NULL && index[at]->value != value)
        at = (at + 1) & (size - 1);
    return &index[at];
}

static bool grow_index(struct document *document)
{
    const size_t size = document->index_size == 0 ? 128 : 2 * document->index_size;
    struct node **index = calloc(size, sizeof *index);

    if (index == NULL)
        return false;
    for (size_t i = 0; i < document->index_size; i++)
        if (document->index[i] != NULL)
            *slot_for(index, size, document->index[i]->value) = document->index[i];
    free(document->index);
    document->index = index;
    document->index_size = size;
    return true;
}

bool node_bind(struct document *document, struct node *node, void *value, cmsk_error *error)
{
    node->value = value;
    /* A first field has the address of its parent, and is found from there. */
    if (document->transient || (node->parent != NULL && node->parent->value == value))
        return true;
    if (2 * document->index_count >= document->index_size && !grow_index(document))
        return fail_memory(error);
    *slot_for(document->index, document->index_size, value) = node;
    document->index_count++;
    return true;
}

struct node *document_node(const struct document *document, struct place place)
{
    struct node *node =
        document->index_size == 0 ? NULL : *slot_for(document->index, document->index_size, place.value);

    if (node == NULL)
        return document->root;
    while (node->child != NULL && node->child->value == place.value && place.size < type_size(node->type))
        node = node->child;
    return node;
}

struct span document_bytes(const struct document *document, struct place place)
{
    return node_bytes(document_node(document, place));
}

bool document_locate(const struct document *document, struct place place, cmsk_error *error)
{
    return node_locate(document_node(document, place), error);
}

/* Decodes a node's bytes into a new value that the document owns. */
static void *decode_owned(struct document *document, struct node *node, struct span bytes, cmsk_error *error)
{
    const asn_TYPE_member_t field = type_as_field(node->type);
    void *value = NULL;

    if (!list_add(&document->owners, node)) {
        fail_memory(error);
        return NULL;
    }

    const bool ok = outline_decode(document, node, &field, bytes, &value, error);

    node->value = value;
    return ok ? value : NULL;
}

void *document_decode(struct document *document, asn_type *type, struct span ber, cmsk_error *error)
{
    const asn_TYPE_member_t field = type_as_field(type);
    struct node *root = node_add(document, NULL, NULL, type, 0, error);

    if (root == NULL)
        return NULL;
    if (element_check(ber, &document->budget->limits, error))
        return decode_owned(document, root, ber, error);
    if (error != NULL)
        outline_fault(document, root, &field, ber, error);
    return NULL;
}

void *document_open(struct document *document, struct place place, asn_type *type, cmsk_error *error)
{
    struct node *outer = document_node(document, place), *last = NULL;
    const struct budget before = *document->budget;
    cmsk_error outcome;

    FOR_EACH_CHILD (child, outer) {
        if (child->type == type && (child->flags & NODE_OPENED))
            return child->value;
        last = child;
    }
    if (document->failure.status != CMSK_OK) {
        error_report(&document->failure, error);
        return NULL;
    }

    struct node *node = node_add(document, outer, last, type, outer->offset + outer->inner_offset, &outcome);

    if (node != NULL) {
        node->flags = NODE_OPENED;
        if (decode_owned(document, node, node_bytes(outer), &outcome) != NULL)
            return node->value;
        *(last != NULL ? &last->next : &outer->child) = NULL;
    }
    /* What did not decode is no member, though its nodes still take memory. */
    memcpy(document->budget->members, before.members, MEMBER_FIELD * sizeof before.members[0]);
    if (outcome.status != CMSK_ERR_MALFORMED)
        document->failure = outcome;
    error_report(&outcome, error);
    return NULL;
}
