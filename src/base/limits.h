/* The limits, and what a message has spent of them over all of its layers. */
#ifndef CMSKIT_BASE_LIMITS_H
#define CMSKIT_BASE_LIMITS_H

#include <cmskit/base.h>

enum { LIMIT_COUNT = CMSK_LIMIT_EXPANSION + 1 };

struct limits {
    uint64_t most[LIMIT_COUNT];
    uint64_t spent[LIMIT_COUNT];
};

void limits_init(struct limits *limits);
bool limits_set(struct limits *limits, cmsk_limit limit, uint64_t value, cmsk_error *error);

/* Fails, naming the limit, if amount is past it. what is a plural: "PBKDF2 iterations". */
bool limits_check(const struct limits *limits, cmsk_limit limit, uint64_t amount, const char *what,
                  cmsk_error *error);

/* What is read by recursion has a bound of its own, so that no raised limit can exhaust the stack. */
enum { MOST_NESTING = 128 };
bool limits_check_nesting(cmsk_limit limit, uint64_t levels, const char *what, cmsk_error *error);

/* Adds to the running total, and checks that. */
bool limits_spend(struct limits *limits, cmsk_limit limit, uint64_t amount, const char *what,
                  cmsk_error *error);

#endif
