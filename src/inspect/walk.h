/* The parts of the walk: nodes (walk.c), and the bytes within them (walk_bytes.c). */
#ifndef CMSKIT_INSPECT_WALK_H
#define CMSKIT_INSPECT_WALK_H

#include "inspect/view.h"

/* What lies deeper is shown as bytes, whatever the 'depth' limit allows: the walk is recursive. */
enum { WALK_MAX_NESTING = 160 };

/* Where the nodes of a document stand. */
struct scene {
    const struct shown_layer *layer; /* NULL for a document that is not a message */
    uint64_t base;                   /* the offset of the document's first byte */
    bool relative;
};

/* Between these two come the item's children, if the first returns true. */
bool item_open(struct view *view, struct item *item);
void item_close(struct view *view, const struct item *item);
void item_add_step(struct item *item, const char *name, bool is_alternative);

/* Each shows an item whose name and place are set, and all within it. */
void walk_node(struct view *view, const struct scene *scene, const struct node *node, struct item *item);

/* ber is one well-formed element that stands at the scene's base. type may be NULL, or turn out wrong. */
void walk_bytes(struct view *view, const struct scene *scene, struct span ber, asn_type *type,
                struct item *item);

/* Shows an item with a value, and below it the element that the value is, if it is one. */
void walk_wrapper(struct view *view, const struct scene *scene, struct span ber, asn_type *type,
                  struct item *item);

#endif
