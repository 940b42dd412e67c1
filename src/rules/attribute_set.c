/* What holds for every set of attributes: its size, and the place, number and type of what is in it. */
#include "rules/attribute_set.h"

#include "rules/identifier.h"

static const struct node *set_node(const struct review *review, const attribute_set *set)
{
    return document_node(review->document, AT(set));
}

const void *attribute_owner(const struct review *review, const attribute_set *set)
{
    return set_node(review, set)->parent->value;
}

enum attribute_place attribute_place(const struct review *review, const attribute_set *set)
{
    const struct node *node = set_node(review, set);

    if (node->type == &asn_DEF_SignedAttributes)
        return node->parent->flags & NODE_OPENED ? IN_COUNTERSIGNER : IN_SIGNER;
    if (node->type == &asn_DEF_AuthAttributes)
        return node->parent->type == &asn_DEF_AuthenticatedData ? IN_AUTHENTICATED : IN_AUTH_ENVELOPED;
    if (node->type == &asn_DEF_UnsignedAttributes)
        return IN_UNSIGNED;
    return node->type == &asn_DEF_UnauthAttributes ? IN_UNAUTHENTICATED : IN_UNPROTECTED;
}

const void *attribute_sole_value(struct review *review, const attribute_set *set,
                                 const struct attribute_kind *kind)
{
    const Attribute_t *attribute = attribute_find(set, kind->oid);

    if (attribute == NULL || MEMBER_COUNT(&attribute->attrValues) != 1)
        return NULL;
    return document_open(review->document, AT(attribute->attrValues.list.array[0]), kind->type, NULL);
}

static void check_syntax(struct review *review, const struct attribute_kind *kind,
                         const AttributeValue_t *value)
{
    cmsk_error error;

    /* Once it is opened, the value is reviewed in its turn. */
    if (document_open(review->document, AT(value), kind->type, &error) != NULL ||
        !review_is_malformed(review, &error))
        return;
    if (kind == &ATTRIBUTE_COUNTERSIGNATURE && signer_is_later(SPAN(value)))
        report(review, &RULE_SIGNER_LATER_VERSION, AT(value),
               "this countersignature has a later version, with fields that are not known");
    else
        report(review, kind->syntax, AT(value), "the value of the %s attribute is not a %s: %s", kind->name,
               kind->type->name, error.message);
}

static void check_values(struct review *review, const struct attribute_kind *kind,
                         const Attribute_t *attribute)
{
    const int count = MEMBER_COUNT(&attribute->attrValues);

    if (count == 0 || (count > 1 && kind->repeated != NULL))
        report(review, kind->values, AT(&attribute->attrValues),
               "the %s attribute has %d values, but needs %s one", kind->name, count,
               kind->repeated != NULL ? "exactly" : "at least");
    FOR_EACH (const AttributeValue_t, value, &attribute->attrValues)
        check_syntax(review, kind, value);
}

static void check_unknown(struct review *review, const Attribute_t *attribute)
{
    char text[OID_TEXT_SIZE];

    if (MEMBER_COUNT(&attribute->attrValues) == 0)
        report(review, &RULE_ATTRIBUTE_NO_VALUE, AT(&attribute->attrValues), "the attribute %s has no value",
               oid_describe(&attribute->attrType, text));
}

static void check_set(struct review *review, const void *subject)
{
    const attribute_set *set = subject;
    const enum attribute_place place = attribute_place(review, set);
    const char *field = set_node(review, set)->name;
    bool seen[ATTRIBUTE_KIND_COUNT] = {false};

    if (MEMBER_COUNT(set) == 0)
        report(review, &RULE_ATTRIBUTES_EMPTY, AT(set), "%s is empty; without attributes it is left out",
               field);
    FOR_EACH (const Attribute_t, attribute, set) {
        const size_t index = attribute_kind_of(attribute);

        if (index == ATTRIBUTE_KIND_COUNT) {
            check_unknown(review, attribute);
            continue;
        }

        const struct attribute_kind *kind = ATTRIBUTE_KINDS[index];

        /* An attribute in the wrong place means nothing there, so its values stay closed. */
        if (!(kind->places & place)) {
            report(review, kind->placement, AT(attribute), "a %s attribute must not be among the %s",
                   kind->name, field);
            continue;
        }
        if (seen[index] && kind->repeated != NULL)
            report(review, kind->repeated, AT(attribute), "%s has more than one %s attribute", field,
                   kind->name);
        seen[index] = true;
        check_values(review, kind, attribute);
    }
}

static bool add_empty_set(struct tampering *tampering, void *subject)
{
    SignerInfo_t *signer = subject;

    return signer->unsignedAttrs == NULL && NEW_FIELD(signer->unsignedAttrs, tampering->error);
}

const struct rule RULE_ATTRIBUTES_EMPTY = {
    RULE_ERROR("attributes.empty", ALL_PROFILES, "A set of attributes that is present has at least one."),
    .section = "12.1",
    .section_2630 = "Appendix A",
    .subject = &asn_DEF_SignedAttributes,
    .also = {&asn_DEF_UnsignedAttributes, &asn_DEF_AuthAttributes, &asn_DEF_UnauthAttributes,
             &asn_DEF_UnprotectedAttributes},
    .check = check_set,
    .violate = add_empty_set,
    .target = &asn_DEF_SignerInfo,
    .needs = "a signer without unsigned attributes",
};

bool signer_add_unsigned(SignerInfo_t *signer, const char *oid, struct span ber, cmsk_error *error)
{
    if (signer->unsignedAttrs == NULL && !NEW_FIELD(signer->unsignedAttrs, error))
        return false;
    if (ber.size > 0)
        return attribute_append(signer->unsignedAttrs, oid, ber, error);

    Attribute_t *attribute = NEW_MEMBER(signer->unsignedAttrs, error);

    return attribute != NULL && oid_set(&attribute->attrType, oid, error);
}

static bool add_valueless(struct tampering *tampering, void *subject)
{
    return signer_add_unsigned(subject, OID_EXAMPLE, SPAN_EMPTY, tampering->error);
}

/* The CMS itself sets no least size for attrValues, but the syntax that it follows does. */
const struct rule RULE_ATTRIBUTE_NO_VALUE = {
    RULE_NOTICE("attribute.no-value", ALL_PROFILES, "An attribute has at least one value, as in X.501."),
    .section = "11",
    .violate = add_valueless,
    .target = &asn_DEF_SignerInfo,
    .needs = "a signer",
};

AttributeValue_t *attribute_first_value(const void *set, const char *oid)
{
    const Attribute_t *attribute = attribute_find(set, oid);

    return attribute != NULL && MEMBER_COUNT(&attribute->attrValues) > 0 ? attribute->attrValues.list.array[0]
                                                                         : NULL;
}

/* The attribute whose rule is being broken. */
static const char *victim(const struct tampering *tampering)
{
    const struct rule *rule = tampering->rule;
    const struct attribute_kind *const *kind = ATTRIBUTE_KINDS;

    while (rule != (*kind)->placement && rule != (*kind)->repeated && rule != (*kind)->values &&
           rule != (*kind)->syntax)
        kind++;
    return (*kind)->oid;
}

bool attribute_misplace(struct tampering *tampering, void *subject)
{
    SignerInfo_t *signer = subject;
    const AttributeValue_t *value = attribute_first_value(signer->signedAttrs, victim(tampering));

    return value != NULL && signer_add_unsigned(signer, victim(tampering), SPAN(value), tampering->error);
}

bool attribute_repeat(struct tampering *tampering, void *subject)
{
    const AttributeValue_t *value = attribute_first_value(subject, victim(tampering));

    return value != NULL && attribute_append(subject, victim(tampering), SPAN(value), tampering->error);
}

bool attribute_repeat_value(struct tampering *tampering, void *subject)
{
    const AttributeValue_t *value = attribute_first_value(subject, victim(tampering));

    return value != NULL && attribute_add(subject, victim(tampering), SPAN(value), tampering->error);
}

bool attribute_spoil_value(struct tampering *tampering, void *subject)
{
    return attribute_remove(subject, victim(tampering)) &&
           attribute_add(subject, victim(tampering), BER_NULL, tampering->error);
}
