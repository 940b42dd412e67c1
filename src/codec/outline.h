/* Matching one element against asn1c's descriptors, and having asn1c decode it. For codec/ alone. */
#ifndef CMSKIT_CODEC_OUTLINE_H
#define CMSKIT_CODEC_OUTLINE_H

#include "codec/document.h"
#include "codec/type.h"

/* Adds a node after `previous`, its parent's last child so far (or NULL), and counts it against the limits.
 */
struct node *node_add(struct document *document, struct node *parent, struct node *previous, asn_type *type,
                      uint64_t offset, cmsk_error *error);

/* Counts a BER element that is not content against the limits. */
bool element_count(struct budget *budget, cmsk_error *error);
uint64_t elements_allowed(const struct budget *budget);

/* Gives a node its value, by which document_node() then finds it. */
bool node_bind(struct document *document, struct node *node, void *value, cmsk_error *error);

/* Errors for a field that does not come before an element with this tag, or before the parent's end. */
bool fail_unexpected(const struct node *parent, int next_field, uint32_t tag, uint64_t offset,
                     cmsk_error *error);
bool fail_missing(const struct node *parent, const asn_TYPE_member_t *field, cmsk_error *error);

/*
 * Decodes the bytes of a node, which the framer has passed, as a field. *value is the structure to fill,
 * or NULL for a new one, and is the caller's to free even on failure. The node gains those within it.
 */
bool outline_decode(struct document *document, struct node *node, const asn_TYPE_member_t *field,
                    struct span bytes, void **value, cmsk_error *error);

/* For bytes that the framer has refused: gives the node what it can, and the error the path of the fault. */
void outline_fault(struct document *document, struct node *node, const asn_TYPE_member_t *field,
                   struct span bytes, cmsk_error *error);

#endif
