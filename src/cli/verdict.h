/* What verify and open say about each layer and each signer. */
#ifndef CMSKIT_CLI_VERDICT_H
#define CMSKIT_CLI_VERDICT_H

#include <stdio.h>

#include <cmskit/reader.h>

#include "cli/options.h"

/* A line for each signer; and for each layer with all_layers, or else for one that is checked otherwise. */
void verdict_print(FILE *stream, const cmsk_reader *reader, bool all_layers);

/* reader is NULL if the work never began, and outcome is NULL if it succeeded. */
bool verdict_print_json(FILE *stream, const struct args *args, const cmsk_reader *reader,
                        const cmsk_error *outcome, cmsk_error *error);

#endif
