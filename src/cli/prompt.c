#include "cli/prompt.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "cli/problem.h"
#include "cli/signals.h"

struct console {
    int in, out;
    struct termios settings; /* as they were found */
};

static void restore(const void *context)
{
    const struct console *console = context;

    tcsetattr(console->in, TCSANOW, &console->settings);
}

static bool read_line(const struct console *console, const char *option, const char *again, cmsk_buffer *line,
                      cmsk_error *error)
{
    char next = '\0';
    ssize_t count;

    dprintf(console->out, "Enter the %s%s: ", option, again);
    while ((count = read(console->in, &next, 1)) == 1 && next != '\n')
        if (cmsk_buffer_append(&next, 1, line) < 0)
            return refuse_memory(error);
    if (count < 0)
        return refuse_errno(error, "read", "the terminal");
    dprintf(console->out, "\n");
    return count == 1 || refuse_usage(error, "no %s was entered", option);
}

static bool converse(const struct console *console, const char *option, bool confirm, cmsk_buffer *line,
                     cmsk_error *error)
{
    cmsk_buffer second = {0};
    bool ok = read_line(console, option, "", line, error) &&
              (!confirm || read_line(console, option, " again", &second, error));

    if (ok && confirm &&
        (second.size != line->size || (second.size > 0 && memcmp(second.data, line->data, second.size) != 0)))
        ok = refuse_usage(error, "the two entries for --%s differ", option);
    cmsk_buffer_free(&second);
    return ok;
}

static bool ask_without_echo(struct console *console, const char *option, bool confirm, cmsk_buffer *line,
                             cmsk_error *error)
{
    struct undo undo = {.run = restore, .context = console};
    struct termios quiet = console->settings;
    sigset_t before;

    quiet.c_lflag = (quiet.c_lflag | ICANON) & ~(tcflag_t)(ECHO | ECHONL);
    signals_hold(&before);
    undo_add(&undo);
    signals_release(&before);

    const bool ok = tcsetattr(console->in, TCSANOW, &quiet) == 0
                        ? converse(console, option, confirm, line, error)
                        : refuse_errno(error, "turn off the echo of", "the terminal");

    signals_hold(&before);
    restore(console);
    undo_remove(&undo);
    signals_release(&before);
    return ok;
}

bool prompt_secret(const char *option, bool confirm, cmsk_buffer *line, cmsk_error *error)
{
    const int own = open("/dev/tty", O_RDWR | O_CLOEXEC | O_NOCTTY);
    struct console console = {.in = own >= 0 ? own : STDIN_FILENO, .out = own >= 0 ? own : STDERR_FILENO};
    const bool ok =
        tcgetattr(console.in, &console.settings) == 0
            ? ask_without_echo(&console, option, confirm, line, error)
            : refuse_usage(error, "--%s ask needs a terminal; use file:PATH, env:NAME or fd:N", option);

    if (own >= 0)
        close(own);
    return ok;
}
