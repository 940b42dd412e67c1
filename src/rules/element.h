/* Putting elements together by hand, for the faults that the generated encoder will not write. */
#ifndef CMSKIT_RULES_ELEMENT_H
#define CMSKIT_RULES_ELEMENT_H

#include "codec/header.h"
#include "rules/tampering.h"

/* A string literal of BER. */
#define BER(literal) span_of(literal, sizeof(literal) - 1)

/* All that follows the identifier and length octets. */
struct span element_after_header(struct span element);

/* Appends a constructed element, whose length takes padding more octets than it needs. */
void element_append(struct buffer *out, uint32_t tag, struct span contents, size_t padding);

/* Has a value encode as a constructed element with these contents. */
bool keep_contents(struct tampering *tampering, asn_type *type, void *value, uint32_t tag,
                   const struct buffer *contents);

/* Has a SET OF encode with its least member last. False if that changes nothing. */
bool keep_unsorted(struct tampering *tampering, asn_type *type, void *set);

#endif
