/* Asking the user for a secret, with echo off. */
#ifndef CMSKIT_CLI_PROMPT_H
#define CMSKIT_CLI_PROMPT_H

#include <cmskit/base.h>

/* Appends a line without its end. With confirm, it has to be typed twice. option is for the question. */
bool prompt_secret(const char *option, bool confirm, cmsk_buffer *line, cmsk_error *error);

#endif
