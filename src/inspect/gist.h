/* Saying a structure in a few words. */
#ifndef CMSKIT_INSPECT_GIST_H
#define CMSKIT_INSPECT_GIST_H

#include "inspect/view.h"

/* Sets the item's gist, if the node has one, to text; and says whether that tells all. */
void gist_of(struct view *view, const struct node *node, struct item *item, char text[GIST_SIZE]);

/* Whether the gist of the node's parent, or the labels of its children, stand in for it. */
bool gist_covers(const struct node *node);

/* Whether the node is among the details of a certificate or CRL, which only a full view shows. */
bool gist_omits(const struct node *node);

#endif
