#include "rules/tampering.h"

#include "codec/type.h"

static bool offer(asn_type *type, void *value, void *context)
{
    struct tampering *tampering = context;
    const struct rule *rule = tampering->rule;

    if (rule->target != NULL ? type == rule->target : type == rule->subject || type == rule->also)
        tampering->done = rule->violate(tampering, value);
    return !tampering->done && tampering->error->status == CMSK_OK;
}

bool tamper(struct tampering *tampering, asn_type *type, void *value)
{
    if (tampering->rule == NULL || tampering->rule->violate == NULL || tampering->done)
        return true;
    types_prepare();
    value_walk(type, value, offer, tampering);
    return tampering->error->status == CMSK_OK;
}

bool violates(struct tampering *tampering, const struct rule *rule)
{
    if (tampering->rule != rule || tampering->done)
        return false;
    tampering->done = true;
    return true;
}
