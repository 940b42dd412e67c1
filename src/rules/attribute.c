#include "rules/attribute.h"

#include "rules/attribute_set.h"

Attribute_t *attribute_find(const void *set, const char *oid)
{
    FOR_EACH (Attribute_t, attribute, (const attribute_set *)set)
        if (oid_is(&attribute->attrType, oid))
            return attribute;
    return NULL;
}

const struct attribute_kind *const ATTRIBUTE_KINDS[ATTRIBUTE_KIND_COUNT] = {
    &ATTRIBUTE_CONTENT_TYPE,     &ATTRIBUTE_MESSAGE_DIGEST,       &ATTRIBUTE_SIGNING_TIME,
    &ATTRIBUTE_COUNTERSIGNATURE, &ATTRIBUTE_ALGORITHM_PROTECTION,
};

size_t attribute_kind_of(const Attribute_t *attribute)
{
    size_t i = 0;

    while (i < ATTRIBUTE_KIND_COUNT && !oid_is(&attribute->attrType, ATTRIBUTE_KINDS[i]->oid))
        i++;
    return i;
}

asn_type *attribute_syntax(const Attribute_t *attribute)
{
    const size_t kind = attribute_kind_of(attribute);

    return kind < ATTRIBUTE_KIND_COUNT ? ATTRIBUTE_KINDS[kind]->type : NULL;
}

const void *attribute_value(struct document *document, const void *set, const char *oid)
{
    const Attribute_t *attribute = attribute_find(set, oid);

    if (attribute == NULL || attribute->attrValues.list.count == 0)
        return NULL;
    return document_open(document, AT(attribute->attrValues.list.array[0]), attribute_syntax(attribute),
                         NULL);
}

static bool add_value(Attribute_t *attribute, struct span ber, cmsk_error *error)
{
    AttributeValue_t *value = NEW_MEMBER(&attribute->attrValues, error);

    return value != NULL && SET_BYTES(value, ber, error);
}

bool attribute_append(void *set, const char *oid, struct span ber, cmsk_error *error)
{
    Attribute_t *attribute = NEW_MEMBER((attribute_set *)set, error);

    return attribute != NULL && oid_set(&attribute->attrType, oid, error) && add_value(attribute, ber, error);
}

bool attribute_add(void *set, const char *oid, struct span ber, cmsk_error *error)
{
    Attribute_t *attribute = attribute_find(set, oid);

    return attribute != NULL ? add_value(attribute, ber, error) : attribute_append(set, oid, ber, error);
}

bool attribute_add_encoded(void *set, const char *oid, asn_type *type, const void *value, cmsk_error *error)
{
    struct buffer der = {0};
    const bool ok =
        codec_encode(type, value, &der, error) && attribute_add(set, oid, buffer_span(&der), error);

    buffer_free(&der);
    return ok;
}

bool attribute_remove(void *set, const char *oid)
{
    attribute_set *attributes = set;

    for (int i = 0; i < MEMBER_COUNT(attributes); i++) {
        if (oid_is(&attributes->list.array[i]->attrType, oid)) {
            codec_free(&asn_DEF_Attribute, attributes->list.array[i]);
            asn_set_del(&attributes->list, i, 0);
            return true;
        }
    }
    return false;
}
