/* What the rules about attributes share: the places of a set, and the attributes that the CMS defines. */
#ifndef CMSKIT_RULES_ATTRIBUTE_SET_H
#define CMSKIT_RULES_ATTRIBUTE_SET_H

#include "rules/attribute.h"
#include "rules/review.h"
#include "rules/tampering.h"

enum attribute_place {
    IN_SIGNER = 1 << 0,
    IN_COUNTERSIGNER = 1 << 1,
    IN_AUTHENTICATED = 1 << 2,
    IN_AUTH_ENVELOPED = 1 << 3,
    IN_UNSIGNED = 1 << 4,
    IN_UNAUTHENTICATED = 1 << 5,
    IN_UNPROTECTED = 1 << 6,
    IN_PROTECTED = IN_SIGNER | IN_COUNTERSIGNER | IN_AUTHENTICATED | IN_AUTH_ENVELOPED
};

enum attribute_place attribute_place(const struct review *review, const attribute_set *set);

/* The SignerInfo, AuthenticatedData or other structure that has the set as a field. */
const void *attribute_owner(const struct review *review, const attribute_set *set);

/* The subjects of a rule about signed and authenticated attributes alike. */
#define PROTECTED_ATTRIBUTES .subject = &asn_DEF_SignedAttributes, .also = {&asn_DEF_AuthAttributes}

/* Each section from RFC 5652 11.1 on makes the same four demands, which attribute_set.c checks. */
struct attribute_kind {
    const char *name, *oid;
    asn_type *type;
    unsigned places;
    const struct rule *placement;
    const struct rule *repeated; /* NULL where an attribute, and so a value, may come more than once */
    const struct rule *values;
    const struct rule *syntax;
};

extern const struct attribute_kind ATTRIBUTE_CONTENT_TYPE, ATTRIBUTE_MESSAGE_DIGEST, ATTRIBUTE_SIGNING_TIME,
    ATTRIBUTE_COUNTERSIGNATURE, ATTRIBUTE_ALGORITHM_PROTECTION;

enum { ATTRIBUTE_KIND_COUNT = 5 };
extern const struct attribute_kind *const ATTRIBUTE_KINDS[ATTRIBUTE_KIND_COUNT];

/* An index into those; ATTRIBUTE_KIND_COUNT for any other attribute. */
size_t attribute_kind_of(const Attribute_t *attribute);

/* The value of a set's first attribute of a kind, decoded; NULL unless it has exactly one, of its type. */
const void *attribute_sole_value(struct review *review, const attribute_set *set,
                                 const struct attribute_kind *kind);

/* Whether a SignerInfo that does not decode starts with a version that is later than any we know. */
bool signer_is_later(struct span ber);

/* The ends of the rows of the four rules, for a protected attribute with a single value. */
bool attribute_misplace(struct tampering *tampering, void *subject);
bool attribute_repeat(struct tampering *tampering, void *subject);
bool attribute_repeat_value(struct tampering *tampering, void *subject);
bool attribute_spoil_value(struct tampering *tampering, void *subject);
#define BREAK_PLACEMENT .target = &asn_DEF_SignerInfo, .violate = attribute_misplace
#define BREAK_REPEATED PROTECTED_ATTRIBUTES, .violate = attribute_repeat
#define BREAK_VALUES PROTECTED_ATTRIBUTES, .violate = attribute_repeat_value
#define BREAK_SYNTAX PROTECTED_ATTRIBUTES, .violate = attribute_spoil_value

/* For violations: the first value of such an attribute, or NULL; and adding an unsigned attribute. */
AttributeValue_t *attribute_first_value(const void *set, const char *oid);
bool signer_add_unsigned(SignerInfo_t *signer, const char *oid, struct span ber, cmsk_error *error);

#endif
