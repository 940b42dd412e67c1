/* Whoever names content beside a message that has its own expects to sign that content. */
#ifndef CMSKIT_CLI_COMPARE_H
#define CMSKIT_CLI_COMPARE_H

#include "cli/reading.h"

/* Reads the message of a finished reading again, and refuses unless its content is that of the file. */
bool compare_content(struct reading *reading, const char *path, cmsk_error *error);

#endif
