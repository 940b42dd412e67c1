/* Finding, reading and adding attributes. A set is any of the SET OF Attribute types, or NULL. */
#ifndef CMSKIT_RULES_ATTRIBUTE_H
#define CMSKIT_RULES_ATTRIBUTE_H

#include "codec/document.h"

/* The five kinds of set have one shape. */
typedef SignedAttributes_t attribute_set;

/* The first attribute of a type, or NULL. */
Attribute_t *attribute_find(const void *set, const char *oid);

/* The ASN.1 type of the values of an attribute that the CMS defines; NULL for any other. */
asn_type *attribute_syntax(const Attribute_t *attribute);

/* The first value of the first such attribute, decoded; NULL if there is none, or it has another type. */
const void *attribute_value(struct document *document, const void *set, const char *oid);

/* Adds a value, to the attribute of its type if the set has one. */
bool attribute_add(void *set, const char *oid, struct span ber, cmsk_error *error);
bool attribute_add_encoded(void *set, const char *oid, asn_type *type, const void *value, cmsk_error *error);

/* Adds an attribute with one value, whatever the set has. */
bool attribute_append(void *set, const char *oid, struct span ber, cmsk_error *error);

/* False if the set has no such attribute. */
bool attribute_remove(void *set, const char *oid);

#endif
