/* The rule table, and its public face. */
#include "rules/rule.h"

static const struct rule *const TABLE[] = {
#define RULE(name) &RULE_##name,
#include "rules/table.def"
#undef RULE
};

const struct rule *rule_at(size_t index)
{
    return index < COUNT(TABLE) ? TABLE[index] : NULL;
}

const struct rule *rule_find(const char *id)
{
    for (size_t i = 0; id != NULL && i < COUNT(TABLE); i++)
        if (strcmp(TABLE[i]->info.id, id) == 0)
            return TABLE[i];
    return NULL;
}

/* The public part is a rule's first member. */
static const struct rule *whole(const cmsk_rule *rule)
{
    return (const struct rule *)rule;
}

const cmsk_rule *cmsk_rule_at(size_t index)
{
    return (const cmsk_rule *)rule_at(index);
}

const cmsk_rule *cmsk_rule_find(const char *id)
{
    return (const cmsk_rule *)rule_find(id);
}

/* The profile itself if it has the rule, or else the latest that does. */
static cmsk_profile citing_profile(const cmsk_rule *rule, cmsk_profile profile)
{
    if (rule->profiles & profile)
        return profile;
    if (rule->profiles & CMSK_PROFILE_RFC5652)
        return CMSK_PROFILE_RFC5652;
    return rule->profiles & CMSK_PROFILE_RFC3369 ? CMSK_PROFILE_RFC3369 : CMSK_PROFILE_RFC2630;
}

static bool cites_2630(const cmsk_rule *rule, cmsk_profile profile)
{
    return citing_profile(rule, profile) == CMSK_PROFILE_RFC2630 &&
           (whole(rule)->source == NULL || whole(rule)->section_2630 != NULL);
}

const char *cmsk_rule_source(const cmsk_rule *rule, cmsk_profile profile)
{
    if (rule == NULL)
        return NULL;
    if (cites_2630(rule, profile))
        return "RFC 2630";
    if (whole(rule)->source != NULL)
        return whole(rule)->source;
    return citing_profile(rule, profile) == CMSK_PROFILE_RFC3369 ? "RFC 3369" : "RFC 5652";
}

const char *cmsk_rule_section(const cmsk_rule *rule, cmsk_profile profile)
{
    if (rule == NULL)
        return NULL;
    return cites_2630(rule, profile) && whole(rule)->section_2630 != NULL ? whole(rule)->section_2630
                                                                          : whole(rule)->section;
}

bool cmsk_rule_is_weakness(const cmsk_rule *rule)
{
    return rule != NULL && whole(rule)->weakness;
}

const char *cmsk_severity_name(cmsk_severity severity)
{
    return severity == CMSK_SEVERITY_ERROR     ? "error"
           : severity == CMSK_SEVERITY_WARNING ? "warning"
                                               : "notice";
}
