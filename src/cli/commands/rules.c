#include <string.h>

#include "cli/help.h"
#include "cli/json.h"
#include "cli/terminal.h"
#include "cli/values.h"

/* The profile that cites a rule: the one asked for, or else the latest that has it. */
static cmsk_profile citing_profile(const struct args *args, const cmsk_rule *rule)
{
    unsigned profile = value_profile(args);

    while (profile > CMSK_PROFILE_RFC2630 && !(rule->profiles & profile))
        profile >>= 1;
    return (cmsk_profile)profile;
}

static bool is_listed(const struct args *args, const cmsk_rule *rule)
{
    if (args->operand_count > 0)
        return strcmp(rule->id, args->operands[0]) == 0;
    return !args_has(args, OPT_RULES_PROFILE) || (rule->profiles & value_profile(args));
}

static json_t *json_of_rule(const cmsk_rule *rule, cmsk_profile profile)
{
    json_t *profiles = json_array();
    const char *name;

    for (size_t i = 0; (name = profile_name(i)) != NULL; i++)
        if (rule->profiles & 1U << i)
            json_push(&profiles, json_string(name));
    return json_pack("{ss ss ss ss ss so sb}", "rule", rule->id, "severity",
                     cmsk_severity_name(rule->severity), "source", cmsk_rule_source(rule, profile), "section",
                     cmsk_rule_section(rule, profile), "summary", rule->summary, "profiles", profiles,
                     "fatal", rule->fatal);
}

static bool list_as_json(const struct args *args, cmsk_error *error)
{
    json_t *rules = json_array();
    const cmsk_rule *rule;

    for (size_t i = 0; (rule = cmsk_rule_at(i)) != NULL; i++)
        if (is_listed(args, rule))
            json_push(&rules, json_of_rule(rule, citing_profile(args, rule)));
    return json_print(stdout, rules, JSON_INDENT(1), error);
}

static void list(const struct args *args)
{
    const cmsk_rule *rule;
    size_t width = 0;

    for (size_t i = 0; (rule = cmsk_rule_at(i)) != NULL; i++)
        width = strlen(rule->id) > width ? strlen(rule->id) : width;
    for (size_t i = 0; (rule = cmsk_rule_at(i)) != NULL; i++) {
        const cmsk_profile profile = citing_profile(args, rule);

        if (is_listed(args, rule))
            printf("%-*s  %s%-7s%s  %s %-8s  %s\n", (int)width, rule->id,
                   colour(stdout, severity_colour(rule->severity)), cmsk_severity_name(rule->severity),
                   colour(stdout, COLOUR_OFF), cmsk_rule_source(rule, profile),
                   cmsk_rule_section(rule, profile), rule->summary);
    }
}

static const char *consequence(const cmsk_rule *rule)
{
    if (rule->fatal)
        return "fatal: verify, decrypt and open refuse the message";
    if (rule->severity == CMSK_SEVERITY_ERROR)
        return "lint fails; the other commands refuse the message only under --strict";
    return rule->severity == CMSK_SEVERITY_WARNING ? "lint fails only under --fail-on-warning"
                                                   : "advice only";
}

static void explain(const cmsk_rule *rule)
{
    const char *name;

    printf("%s%s%s\n", colour(stdout, COLOUR_BOLD), rule->id, colour(stdout, COLOUR_OFF));
    help_paragraph(rule->summary, 0, 2);
    printf("\n  %-9s%s\n", cmsk_severity_name(rule->severity), consequence(rule));
    for (size_t i = 0; (name = profile_name(i)) != NULL; i++) {
        const cmsk_profile profile = (cmsk_profile)(1U << i);

        if (rule->profiles & profile)
            printf("  %-9s%s, section %s\n", name, cmsk_rule_source(rule, profile),
                   cmsk_rule_section(rule, profile));
        else
            printf("  %-9sdoes not apply\n", name);
    }
}

static bool run(const struct args *args, cmsk_error *error)
{
    const cmsk_rule *rule = NULL;

    if (args->operand_count > 0 && (rule = value_rule(args->operands[0], error)) == NULL)
        return false;
    if (args_has(args, OPT_JSON))
        return list_as_json(args, error);
    if (rule != NULL)
        explain(rule);
    else
        list(args);
    return true;
}

static const struct option_group OWN = {"Options", OPTION_LIST(OPT_RULES_PROFILE, OPT_JSON)};

const struct command COMMAND_RULES = {
    .name = "rules",
    .operands = "[RULE]",
    .most_operands = 1,
    .summary = "list the rules that lint checks, or explain one",
    .description =
        "Lists every rule with its severity and the section of the RFC that states it, or explains "
        "the one named.",
    .example = "cmskit rules --profile rfc2630\n"
               "cmskit rules signer.version\n",
    .groups = {&OWN},
    .run = run,
};
