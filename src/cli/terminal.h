/* Colour, and text that is safe to print. */
#ifndef CMSKIT_CLI_TERMINAL_H
#define CMSKIT_CLI_TERMINAL_H

#include <stdio.h>

#include <cmskit/rule.h>

enum colour { COLOUR_OFF, COLOUR_BOLD, COLOUR_RED, COLOUR_GREEN, COLOUR_YELLOW, COLOUR_CYAN };

/* Looks once at the standard streams and NO_COLOR. */
void terminal_init(void);

/* Whether stdout or stderr is a terminal that wants colour; false for any other stream. */
bool terminal_has_colour(const FILE *stream);

/* The sequence that switches to a colour on such a terminal, and otherwise "". */
const char *colour(const FILE *stream, enum colour colour);
enum colour severity_colour(cmsk_severity severity);

/* Room for a whole file name in which every byte needs an escape. */
enum { SHOWN_SIZE = 4 * 4096 };

/* Escapes untrusted text, such as a file name. Returns shown. */
const char *show(const char *text, char shown[SHOWN_SIZE]);

/* Flushes standard output, and refuses if any of it was lost. */
bool terminal_flush(cmsk_error *error);

#endif
