/* The values of options: numbers, times, hex, attributes, rules and limits. */
#ifndef CMSKIT_CLI_VALUES_H
#define CMSKIT_CLI_VALUES_H

#include <cmskit/rule.h>

#include "cli/options.h"

/* These leave the result as it is when the option was not given. */
bool value_number(const struct args *args, enum option_id id, uint64_t least, uint64_t most, uint64_t *number,
                  cmsk_error *error);
bool value_time(const struct args *args, enum option_id id, int64_t *time, cmsk_error *error);

/* Whether all of the text is a decimal number. */
bool number_parse(const char *text, uint64_t *number);

/* Whether the text is pairs of hex digits, with or without colons and white space between. */
bool hex_is_valid(const void *text, size_t size);

/* Replaces valid hex by the bytes that it stands for. */
void hex_decode(cmsk_buffer *bytes);

/* Fills an empty buffer from an option's hex. Even for no bytes, its data is then not NULL. */
bool value_hex(enum option_id id, const char *text, cmsk_buffer *bytes, cmsk_error *error);

/* Hands take() each OID=HEX of an option. */
typedef void attribute_taker(void *context, const char *oid, const cmsk_buffer *der);
bool value_attributes(const struct args *args, enum option_id id, attribute_taker *take, void *context,
                      cmsk_error *error);

/* NULL for an unknown id, which the error explains. */
const cmsk_rule *value_rule(const char *id, cmsk_error *error);

cmsk_profile value_profile(const struct args *args);

/* --jobs, or else the number of processors. */
bool value_jobs(const struct args *args, size_t *jobs, cmsk_error *error);

enum { LIMIT_COUNT = CMSK_LIMIT_EXPANSION + 1 };

/* The defaults, as changed by each --limit. */
bool value_limits(const struct args *args, uint64_t limits[LIMIT_COUNT], cmsk_error *error);

#endif
