/* What asn1c's descriptors say about a type, and walking values by them. */
#ifndef CMSKIT_CODEC_TYPE_H
#define CMSKIT_CODEC_TYPE_H

#include "codec/codec.h"

enum type_kind { TYPE_SEQUENCE, TYPE_SET, TYPE_SEQUENCE_OF, TYPE_SET_OF, TYPE_CHOICE, TYPE_ANY, TYPE_LEAF };

/* Completes the descriptors, once for all threads. Every way into the codec calls it. */
void types_prepare(void);

static inline enum type_kind type_kind(const asn_type *type)
{
    if (type->elements_count == 0)
        return type->specifics == asn_DEF_ANY.specifics ? TYPE_ANY : TYPE_LEAF;
    if (type->ber_decoder == SEQUENCE_decode_ber)
        return TYPE_SEQUENCE;
    if (type->ber_decoder == SET_OF_decode_ber)
        return type->xer_encoder == SET_OF_encode_xer ? TYPE_SET_OF : TYPE_SEQUENCE_OF;
    return type->ber_decoder == CHOICE_decode_ber ? TYPE_CHOICE : TYPE_SET;
}

static inline bool type_is_list(const asn_type *type)
{
    return type_kind(type) == TYPE_SET_OF || type_kind(type) == TYPE_SEQUENCE_OF;
}

/* The universal tag beneath a leaf's own. */
uint32_t type_base_tag(const asn_type *type);

/* The size of a constructed type's structure. */
size_t type_size(const asn_type *type);

/* A type that stands alone, described as a field is. */
asn_TYPE_member_t type_as_field(asn_type *type);

/* Whether an element with this outermost tag can be the field. */
bool field_accepts(const asn_TYPE_member_t *field, uint32_t tag);

/* The first field from index `from` on that accepts the tag; -1 if there is none. */
int type_find_field(const asn_type *type, int from, uint32_t tag);

/* The first field in [from, to) that is not OPTIONAL; NULL if there is none. */
const asn_TYPE_member_t *type_first_required(const asn_type *type, int from, int to);

/* A field's value within its parent; NULL if it is absent. */
void *field_value(const asn_TYPE_member_t *field, void *parent);

/* Visits a value and then all within it, until visit returns false. Returns whether it never did. */
typedef bool value_visitor(asn_type *type, void *value, void *context);
bool value_walk(asn_type *type, void *value, value_visitor *visit, void *context);

/* Has a constructed value encode as, or an open type hold, bytes that outlive it. */
void value_borrow(asn_type *type, void *value, struct span ber);

/* Marks an empty CHOICE as holding the alternative that ber starts with, if there is one. */
void choice_select(asn_type *type, void *value, struct span ber);

#endif
