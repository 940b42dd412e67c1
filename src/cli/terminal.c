#include "cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/problem.h"

static bool colour_on_stdout, colour_on_stderr;

void terminal_init(void)
{
    const char *no_colour = getenv("NO_COLOR");

    if (no_colour == NULL || *no_colour == '\0') {
        colour_on_stdout = isatty(STDOUT_FILENO);
        colour_on_stderr = isatty(STDERR_FILENO);
    }
}

bool terminal_has_colour(const FILE *stream)
{
    return stream == stdout ? colour_on_stdout : stream == stderr && colour_on_stderr;
}

const char *colour(const FILE *stream, enum colour colour)
{
    static const char *const SEQUENCES[] = {
        [COLOUR_OFF] = "\033[0m",    [COLOUR_BOLD] = "\033[1m",    [COLOUR_RED] = "\033[31m",
        [COLOUR_GREEN] = "\033[32m", [COLOUR_YELLOW] = "\033[33m", [COLOUR_CYAN] = "\033[36m",
    };

    return terminal_has_colour(stream) ? SEQUENCES[colour] : "";
}

enum colour severity_colour(cmsk_severity severity)
{
    if (severity == CMSK_SEVERITY_ERROR)
        return COLOUR_RED;
    return severity == CMSK_SEVERITY_WARNING ? COLOUR_YELLOW : COLOUR_CYAN;
}

const char *show(const char *text, char shown[SHOWN_SIZE])
{
    cmsk_text_escape(text, strlen(text), shown, SHOWN_SIZE);
    return shown;
}

bool terminal_flush(cmsk_error *error)
{
    if (fflush(stdout) != 0)
        return refuse_errno(error, "write", "standard output");
    return !ferror(stdout) || refuse(error, CMSK_ERR_IO, "cannot write standard output");
}
