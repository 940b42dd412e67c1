/* The course of the commands that recover content: verify, decrypt, open and extract. */
#ifndef CMSKIT_CLI_RECOVER_H
#define CMSKIT_CLI_RECOVER_H

#include "cli/reading.h"

/* Reads INPUT, reports on it, and commits the content to path: a file, "-", or NULL for nowhere. */
bool recover(const struct args *args, cmsk_mode mode, const char *path, cmsk_error *error);

#endif
