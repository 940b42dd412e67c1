/* Breaking one rule on purpose, while a message is written. */
#ifndef CMSKIT_RULES_TAMPERING_H
#define CMSKIT_RULES_TAMPERING_H

#include "base/random.h"
#include "rules/rule.h"

/* With rule NULL, as in ordinary use, nothing here has any effect. */
struct tampering {
    const struct rule *rule;
    cmsk_profile profile;
    struct random *random;
    cmsk_error *error; /* where a violate function that fails says why */
    bool done;
};

/*
 * Offers a completed value, and every value within it, to the rule's violate function. It fails only if
 * that did.
 */
bool tamper(struct tampering *tampering, asn_type *type, void *value);

/* Whether this rule is still to be broken. A caller that is told so must break it. */
bool violates(struct tampering *tampering, const struct rule *rule);

#endif
