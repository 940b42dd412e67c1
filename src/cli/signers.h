/* The signer options of sign and countersign. */
#ifndef CMSKIT_CLI_SIGNERS_H
#define CMSKIT_CLI_SIGNERS_H

#include "cli/making.h"

extern const struct option_group SIGNER_OPTIONS;

/* Refuses, before any input is read, a command line without a signer or with options that contradict. */
bool signers_check(const struct args *args, cmsk_error *error);

writer_setup signers_add, countersigners_add;

#endif
