/* The help, made from the tables. The bash completion reads it. */
#ifndef CMSKIT_CLI_HELP_H
#define CMSKIT_CLI_HELP_H

#include "cli/command.h"

void help_overview(void);
void help_command(const struct command *command);

/* Prints text on standard output, from column on, in lines that start at indent. */
void help_paragraph(const char *text, size_t column, size_t indent);

#endif
