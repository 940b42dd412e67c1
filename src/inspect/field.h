/* Reading nodes by their received bytes, which a damaged message has even where it has no values. */
#ifndef CMSKIT_INSPECT_FIELD_H
#define CMSKIT_INSPECT_FIELD_H

#include "codec/content_type.h"
#include "codec/document.h"
#include "codec/oid.h"

/* Each takes NULL for a node, and then finds nothing. */
bool field_is_complete(const struct node *node);
const struct node *field_named(const struct node *node, const char *name);
size_t field_count(const struct node *node);

/* Whether the node's type is this constructed one, under whatever name. */
bool field_is(const struct node *node, const asn_type *type);

/* The dotted form of an OBJECT IDENTIFIER, or of the one that starts a structure. NULL if there is none. */
const char *field_oid(const struct node *node, char text[OID_TEXT_SIZE]);

/* The contents octets of a whole element. The segments of a string of type `tag` are joined in `joined`. */
struct span element_contents(struct span element, uint32_t tag, struct buffer *joined);

/* "sha256 (2.16.840.1.101.3.4.2.1)", or the dotted form alone. Returns text. */
const char *dotted_describe(const char *dotted, char *text, size_t capacity);

/* The type of an open type, or of the value within an extension's OCTET STRING; NULL if it is not known. */
asn_type *field_open_type(const struct node *node);

/* The content type of a SignedData, an EnvelopedData and so on; NULL for any other structure. */
const struct content_type *layer_type_of(const asn_type *structure);

#endif
