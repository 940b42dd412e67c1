#include "rules/tampering.h"

#include "codec/type.h"

static bool is_for(const struct rule *rule, const asn_type *type)
{
    if (rule->target != NULL)
        return type == rule->target;
    for (size_t i = 0; i < MORE_SUBJECTS; i++)
        if (type == rule->also[i])
            return true;
    return type == rule->subject;
}

static bool offer(asn_type *type, void *value, void *context)
{
    struct tampering *tampering = context;
    const struct rule *rule = tampering->rule;

    if (is_for(rule, type))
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
