#include "base/limits.h"

#include <inttypes.h>

#include "base/error.h"

static const struct {
    const char *name;
    uint64_t most;
} DEFAULTS[LIMIT_COUNT] = {
    [CMSK_LIMIT_DEPTH] = {"depth", 128},
    [CMSK_LIMIT_LAYERS] = {"layers", 32},
    [CMSK_LIMIT_METADATA] = {"metadata", 64 * 1024 * 1024},
    [CMSK_LIMIT_MEMBERS] = {"members", 20000},
    [CMSK_LIMIT_ITERATIONS] = {"iterations", 10000000},
    [CMSK_LIMIT_KEY_BITS] = {"key-bits", 16384},
    [CMSK_LIMIT_EXPANSION] = {"expansion", 2000},
};

const char *cmsk_limit_name(cmsk_limit limit)
{
    return (unsigned)limit < LIMIT_COUNT ? DEFAULTS[limit].name : NULL;
}

uint64_t cmsk_limit_default(cmsk_limit limit)
{
    return (unsigned)limit < LIMIT_COUNT ? DEFAULTS[limit].most : 0;
}

void limits_init(struct limits *limits)
{
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        limits->most[i] = DEFAULTS[i].most;
        limits->spent[i] = 0;
    }
}

bool limits_set(struct limits *limits, cmsk_limit limit, uint64_t value, cmsk_error *error)
{
    if (cmsk_limit_name(limit) == NULL)
        return fail(error, CMSK_ERR_USAGE, "there is no limit number %u", (unsigned)limit);
    limits->most[limit] = value;
    return true;
}

bool limits_check(const struct limits *limits, cmsk_limit limit, uint64_t amount, const char *what,
                  cmsk_error *error)
{
    return amount <= limits->most[limit] || fail_with(error, CMSK_REMEDY_LIMIT, CMSK_ERR_LIMIT,
                                                      "more than %" PRIu64 " %s: past the '%s' limit",
                                                      limits->most[limit], what, DEFAULTS[limit].name);
}

bool limits_check_nesting(cmsk_limit limit, uint64_t levels, const char *what, cmsk_error *error)
{
    return levels <= MOST_NESTING ||
           fail(error, CMSK_ERR_LIMIT, "more than %d %s: past what the '%s' limit can allow", MOST_NESTING,
                what, DEFAULTS[limit].name);
}

bool limits_spend(struct limits *limits, cmsk_limit limit, uint64_t amount, const char *what,
                  cmsk_error *error)
{
    uint64_t *spent = &limits->spent[limit];

    *spent = amount > UINT64_MAX - *spent ? UINT64_MAX : *spent + amount;
    return limits_check(limits, limit, *spent, what, error);
}
