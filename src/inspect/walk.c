#include "inspect/walk.h"

#include <inttypes.h>

#include "base/text.h"
#include "codec/type.h"
#include "inspect/field.h"
#include "inspect/gist.h"

static bool is_brief(const struct view *view)
{
    return view->format->for_people && !view->full;
}

bool item_open(struct view *view, struct item *item)
{
    item->is_minor = item->is_minor && is_brief(view);
    item->has_children = item->has_children && !(item->is_told && is_brief(view));
    if (!item->is_minor)
        view->format->open(view, item);
    view->nesting++;
    return item->has_children;
}

void item_close(struct view *view, const struct item *item)
{
    view->nesting--;
    if (!item->is_minor)
        view->format->close(view, item);
}

void item_add_step(struct item *item, const char *name, bool is_alternative)
{
    if (item->step_count < ITEM_MAX_STEPS)
        item->steps[item->step_count++] = (struct item_step){name, is_alternative};
}

static struct item item_of(const struct scene *scene, const struct node *node, const struct item *parent)
{
    return (struct item){
        .parent = parent,
        .name = node->name,
        .index = node->index,
        .declared_type = node->type->name,
        .offset = scene->base + node->offset,
        .size = node->size,
        .relative = scene->relative,
        .incomplete = !field_is_complete(node),
        .is_minor = gist_covers(node),
    };
}

static struct scene scene_within(const struct scene *scene, const struct node *node)
{
    return (struct scene){.base = scene->base + node->offset + node->inner_offset,
                          .relative = scene->relative};
}

static void walk_root(struct view *view, const struct shown_layer *layer, const struct item *parent)
{
    const struct scene scene = {.layer = layer, .relative = parent != NULL};
    struct item item;

    if (layer->document->root == NULL)
        return;
    item = item_of(&scene, layer->document->root, parent);
    item.name = NULL;
    walk_node(view, &scene, layer->document->root, &item);
}

void walk_layer(struct view *view, const struct shown_layer *layer)
{
    walk_root(view, layer, NULL);
}

/* The type of clear content that is ASN.1, where the modules have it. */
static asn_type *content_structure(const struct node *node)
{
    const struct node *const oid = node->parent->child;
    const struct content_type *const type = content_type_by_oid(oid->value);

    return content_type_is_layer(type) ? type->structure : field_open_type(node);
}

static const char *describe_fault(const cmsk_error *fault, char text[GIST_SIZE])
{
    text_append(text, GIST_SIZE, "damaged");
    if (fault->offset != CMSK_NO_OFFSET)
        text_append(text, GIST_SIZE, " at +%" PRIu64, fault->offset);
    text_append(text, GIST_SIZE, "%s%s: %s", fault->path[0] != '\0' ? " in " : "", fault->path,
                fault->message);
    return text;
}

static void walk_content(struct view *view, const struct shown_layer *layer, const struct node *node,
                         struct item *item)
{
    const struct document *const document = layer->document;
    const bool is_encrypted = field_is(node->parent, &asn_DEF_EncryptedContentInfo);
    const bool is_whole = field_is_complete(node) && layer->content.size == document->content_size;
    const struct scene inside = {.relative = true};
    char remark[GIST_SIZE] = "";

    item->has_value = item->is_content = true;
    item->tag = TAG_OCTET_STRING;
    item->value = layer->content;
    item->content_size = document->content_size;
    /* A damaged inner layer does not make the outer one malformed, so this is the only word of it. */
    if (layer->inner != NULL && layer->inner->fault != NULL)
        item->gist = describe_fault(layer->inner->fault, remark);
    if (layer->inner != NULL && layer->inner->document->root != NULL && !view->format->modules_only) {
        item->has_children = view->nesting < WALK_MAX_NESTING;
        if (item_open(view, item))
            walk_root(view, layer->inner, item);
        item_close(view, item);
    } else if (is_whole && !is_encrypted) {
        walk_wrapper(view, &inside, layer->content, content_structure(node), item);
    } else {
        walk_wrapper(view, &inside, SPAN_EMPTY, NULL, item);
    }
    item->gist = NULL;
}

static void walk_leaf(struct view *view, const struct scene *scene, const struct node *node,
                      struct item *item)
{
    struct scene inside = scene_within(scene, node);
    struct buffer joined = {0};
    char gist[GIST_SIZE];
    bool wraps;

    item->has_value = true;
    item->tag = type_base_tag(node->type);
    item->value = element_contents(node_bytes(node), item->tag, &joined);
    item->is_serial = node->type == &asn_DEF_CertificateSerialNumber;
    gist_of(view, node, item, gist);
    if (joined.failed)
        output_fail_memory(&view->output);
    wraps = field_is(node->parent, &asn_DEF_Extension) && item->tag == TAG_OCTET_STRING && joined.size == 0;
    inside.base += node->inner_size - item->value.size;
    walk_wrapper(view, &inside, wraps ? item->value : SPAN_EMPTY, wraps ? field_open_type(node) : NULL, item);
    buffer_free(&joined);
}

static void walk_constructed(struct view *view, const struct scene *scene, const struct node *node,
                             struct item *item)
{
    char gist[GIST_SIZE];

    gist_of(view, node, item, gist);
    item->is_list = type_is_list(node->type);
    item->has_children = node->child != NULL;
    FOR_EACH_CHILD (child, node)
        item->abridged = item->abridged || (!view->full && gist_omits(child));
    if (item_open(view, item)) {
        for (const struct node *child = node->child; child != NULL && !output_failed(&view->output);
             child = child->next) {
            struct item part = item_of(scene, child, item);

            if (!(child->flags & NODE_OPENED) && (view->full || !gist_omits(child)))
                walk_node(view, scene, child, &part);
        }
    }
    item_close(view, item);
}

void walk_node(struct view *view, const struct scene *scene, const struct node *node, struct item *item)
{
    const enum type_kind kind = type_kind(node->type);
    const struct scene inside = scene_within(scene, node);
    const bool is_opaque = node->flags & NODE_OPAQUE;

    item->type = node->type->name;
    if (scene->layer != NULL && node == scene->layer->document->body && item->name != NULL &&
        kind != TYPE_ANY)
        item_add_step(item, node->type->name, false);
    if (scene->layer != NULL && (node->flags & NODE_CONTENT)) {
        walk_content(view, scene->layer, node, item);
    } else if (is_opaque || (kind == TYPE_ANY && field_is_complete(node))) {
        asn_type *const type = is_opaque ? node->type : field_open_type(node);

        item->type = is_opaque ? item->type : NULL;
        walk_bytes(view, &inside, node_bytes(node), type, item);
    } else if (kind == TYPE_LEAF && field_is_complete(node)) {
        walk_leaf(view, scene, node, item);
    } else if (kind == TYPE_CHOICE && node->child != NULL) {
        item_add_step(item, node->child->name, true);
        walk_node(view, scene, node->child, item);
    } else {
        walk_constructed(view, scene, node, item);
    }
}
