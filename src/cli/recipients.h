/* The recipient options of encrypt and mac. */
#ifndef CMSKIT_CLI_RECIPIENTS_H
#define CMSKIT_CLI_RECIPIENTS_H

#include "cli/making.h"

extern const struct option_group RECIPIENT_OPTIONS;

bool recipients_are_named(const struct args *args);

writer_setup recipients_add;

#endif
