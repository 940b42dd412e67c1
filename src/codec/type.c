#include "codec/type.h"

#include "codec/header.h"

uint32_t type_base_tag(const asn_type *type)
{
    int i = 0;

    /* After its own tag, a string or a time lists those of the types that it is built on. */
    while (i + 1 < type->all_tags_count && BER_TAG_CLASS(type->all_tags[i]) != ASN_TAG_CLASS_UNIVERSAL)
        i++;
    return type->all_tags[i];
}

size_t type_size(const asn_type *type)
{
    /* The specifics of every constructed type start with this. */
    return (size_t) * (const int *)type->specifics;
}

asn_TYPE_member_t type_as_field(asn_type *type)
{
    return (asn_TYPE_member_t){.type = type, .tag = type->tags_count > 0 ? type->tags[0] : (ber_tlv_tag_t)-1};
}

bool field_accepts(const asn_TYPE_member_t *field, uint32_t tag)
{
    if (field->tag != (ber_tlv_tag_t)-1)
        return field->tag == tag;
    return type_kind(field->type) == TYPE_ANY || type_find_field(field->type, 0, tag) >= 0;
}

int type_find_field(const asn_type *type, int from, uint32_t tag)
{
    for (int i = from; i < type->elements_count; i++)
        if (field_accepts(&type->elements[i], tag))
            return i;
    return -1;
}

const asn_TYPE_member_t *type_first_required(const asn_type *type, int from, int to)
{
    for (int i = from; i < to; i++)
        if (!type->elements[i].optional)
            return &type->elements[i];
    return NULL;
}

void *field_value(const asn_TYPE_member_t *field, void *parent)
{
    void *place = (char *)parent + field->memb_offset;

    return field->flags & ATF_POINTER ? *(void **)place : place;
}

/* Every generated CHOICE starts with an enumeration that counts its alternatives from 1. */
static unsigned *chosen(void *choice)
{
    return choice;
}

void choice_select(asn_type *type, void *value, struct span ber)
{
    struct header header;

    if (type_kind(type) != TYPE_CHOICE || *chosen(value) != 0 ||
        header_read(ber, &header, NULL) != HEADER_READ)
        return;
    *chosen(value) = (unsigned)(type_find_field(type, 0, header.tag) + 1);
}

/* No type of ours contains itself, so the modules bound the recursion. */
bool value_walk(asn_type *type, void *value, value_visitor *visit, void *context)
{
    if (value == NULL)
        return true;
    if (!visit(type, value, context))
        return false;
    if (type_is_list(type)) {
        const asn_anonymous_set_ *list = value;

        for (int i = 0; i < list->count; i++)
            if (!value_walk(type->elements->type, list->array[i], visit, context))
                return false;
        return true;
    }
    for (int i = 0; i < type->elements_count; i++) {
        const asn_TYPE_member_t *field = &type->elements[i];

        if ((type_kind(type) != TYPE_CHOICE || *chosen(value) == (unsigned)i + 1) &&
            !value_walk(field->type, field_value(field, value), visit, context))
            return false;
    }
    return true;
}
