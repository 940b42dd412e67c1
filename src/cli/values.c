#include "cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/suggest.h"

enum { MOST_JOBS = 1024 };

bool number_parse(const char *text, uint64_t *number)
{
    char *end;

    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && *end == '\0' && errno == 0;
}

bool value_number(const struct args *args, enum option_id id, uint64_t least, uint64_t most, uint64_t *number,
                  cmsk_error *error)
{
    const char *text = args_value(args, id);

    return text == NULL || (number_parse(text, number) && *number >= least && *number <= most) ||
           refuse_usage(error, "--%s takes a number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                        OPTIONS[id].name, least, most, text);
}

bool value_time(const struct args *args, enum option_id id, int64_t *time, cmsk_error *error)
{
    const char *text = args_value(args, id);

    return text == NULL || cmsk_time_parse(text, time) ||
           refuse_usage(error, "--%s takes an ISO 8601 time such as 2026-01-31T12:00:00Z, not '%s'",
                        OPTIONS[id].name, text);
}

bool hex_is_valid(const void *text, size_t size)
{
    const uint8_t *characters = text;
    size_t digits = 0;

    for (size_t i = 0; i < size; i++) {
        if (isxdigit(characters[i]))
            digits++;
        else if (characters[i] == ':' ? digits % 2 != 0 : !isspace(characters[i]))
            return false;
    }
    return digits % 2 == 0;
}

void hex_decode(cmsk_buffer *bytes)
{
    size_t digits = 0;

    for (size_t i = 0; i < bytes->size; i++) {
        const unsigned digit = bytes->data[i];
        const unsigned value = (digit & 0xf) + 9 * (digit >> 6);

        if (!isxdigit((int)digit))
            continue;
        bytes->data[digits / 2] = (uint8_t)(digits % 2 == 0 ? value << 4 : bytes->data[digits / 2] | value);
        digits++;
    }
    bytes->size = digits / 2;
}

bool value_hex(enum option_id id, const char *text, cmsk_buffer *bytes, cmsk_error *error)
{
    if (!hex_is_valid(text, strlen(text)))
        return refuse_usage(error, "--%s takes pairs of hex digits, such as 0a1B or 0a:1b", OPTIONS[id].name);
    if (cmsk_buffer_append(text, strlen(text) + 1, bytes) < 0)
        return refuse_memory(error);
    hex_decode(bytes);
    return true;
}

bool value_attributes(const struct args *args, enum option_id id, attribute_taker *take, void *context,
                      cmsk_error *error)
{
    bool ok = true;

    for (size_t i = 0; ok && i < args->counts[id]; i++) {
        const char *text = args_value_at(args, id, i);
        const char *equals = strchr(text, '=');
        cmsk_buffer der = {0};

        if (equals == NULL)
            return refuse_usage(error, "--%s takes OID=HEX, such as 1.2.3.4=0500, not '%s'", OPTIONS[id].name,
                                text);

        char *oid = strndup(text, (size_t)(equals - text));

        ok = oid != NULL ? value_hex(id, equals + 1, &der, error) : refuse_memory(error);
        if (ok)
            take(context, oid, &der);
        cmsk_buffer_free(&der);
        free(oid);
    }
    return ok;
}

const cmsk_rule *value_rule(const char *id, cmsk_error *error)
{
    struct suggestion near = {.word = id};
    const cmsk_rule *rule = cmsk_rule_find(id);

    if (rule != NULL)
        return rule;
    for (size_t i = 0; (rule = cmsk_rule_at(i)) != NULL; i++)
        suggestion_offer(&near, rule->id);
    if (near.best != NULL)
        problem_set(error, CMSK_ERR_USAGE, "there is no rule '%s'; did you mean %s?", id, near.best);
    else
        problem_set(error, CMSK_ERR_USAGE, "there is no rule '%s'; 'cmskit rules' lists them", id);
    return NULL;
}

cmsk_profile value_profile(const struct args *args)
{
    const enum option_id id = args_has(args, OPT_RULES_PROFILE) ? OPT_RULES_PROFILE : OPT_PROFILE;

    return args_has(args, id) ? (cmsk_profile)(1U << args_choice(args, id, 0)) : CMSK_PROFILE_RFC5652;
}

bool value_jobs(const struct args *args, size_t *jobs, cmsk_error *error)
{
    const long processors = sysconf(_SC_NPROCESSORS_ONLN);
    uint64_t number = processors > 0 ? (uint64_t)processors : 1;
    const bool ok = value_number(args, OPT_JOBS, 1, MOST_JOBS, &number, error);

    *jobs = (size_t)number;
    return ok;
}

bool value_limits(const struct args *args, uint64_t limits[LIMIT_COUNT], cmsk_error *error)
{
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        limits[i] = cmsk_limit_default((cmsk_limit)i);
    for (size_t i = 0; i < args->counts[OPT_LIMIT]; i++) {
        const char *text = args_value_at(args, OPT_LIMIT, i);
        const size_t size = strcspn(text, "=");
        uint64_t number;
        char name[64];

        snprintf(name, sizeof name, "%.*s", (int)size, text);
        if (text[size] != '=' || !number_parse(text + size + 1, &number))
            return refuse_usage(error, "--limit takes NAME=N, such as depth=200, not '%s'", text);
        if (!choice_check(limit_name, name, "--limit", error))
            return false;
        limits[choice_index(limit_name, name)] = number;
    }
    return true;
}
