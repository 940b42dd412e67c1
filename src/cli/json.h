/* Results as JSON, through Jansson. A NULL value stands for a failed allocation, and spreads upwards. */
#ifndef CMSKIT_CLI_JSON_H
#define CMSKIT_CLI_JSON_H

#include <stdio.h>

#include <jansson.h>

#include <cmskit/reader.h>

#include "cli/options.h"

/* Escaped text, or null. */
json_t *json_of_text(const char *text);
json_t *json_of_finding(const cmsk_finding *finding, cmsk_profile profile);
json_t *json_of_error(const struct args *args, const cmsk_error *error);

/* Appends item, which it takes over. On failure it releases *array and clears it. */
void json_push(json_t **array, json_t *item);

/* Prints a value and a line end, and releases the value. flags are those of json_dumpf(). */
bool json_print(FILE *stream, json_t *value, size_t flags, cmsk_error *error);

#endif
