#include <fcntl.h>
#include <gnutls/gnutls.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/help.h"
#include "cli/notes.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "cli/terminal.h"

/* Most commands never need GnuTLS, and libcmskit-pki starts it for those that do. */
#pragma GCC visibility push(default)
GNUTLS_SKIP_GLOBAL_INIT
#pragma GCC visibility pop

/* A closed standard stream gets a stand-in that fails on use, so that no file takes its number. */
static bool reserve_standard_streams(cmsk_error *error)
{
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        if (fcntl(file, F_GETFD) < 0 && open("/dev/null", file == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
            return refuse_errno(error, "open", "/dev/null");
    return true;
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static bool run(char **words, size_t count, struct args *args, cmsk_error *error)
{
    if (count == 0)
        return refuse_usage(error, "a command is needed; 'cmskit --help' lists them");
    if (strcmp(words[0], "--version") == 0) {
        printf("cmskit %s\n", cmsk_version());
        return true;
    }
    if (asks_for_help(words[0]) && count == 1) {
        help_overview();
        return true;
    }

    const bool help = asks_for_help(words[0]);
    const struct command *command = command_find(words[help ? 1 : 0], error);

    if (command == NULL || (!help && !args_parse(args, command, words + 1, count - 1, error)))
        return false;
    if (help || args_has(args, OPT_HELP)) {
        help_command(command);
        return true;
    }
    return command->run(args, error);
}

int main(int argc, char **argv)
{
    cmsk_error error = {.status = CMSK_ERR_USAGE};
    struct args args = {0};

    signals_init();
    terminal_init();

    bool ok =
        reserve_standard_streams(&error) && run(argv + 1, argc > 0 ? (size_t)argc - 1 : 0, &args, &error);

    progress_stop();
    ok = ok && terminal_flush(&error);
    fflush(stdout);
    if (!ok && error.message[0] != '\0')
        note_error(&args, &error);
    args_free(&args);
    /* A failure is never reported as success, whatever its status says. */
    return ok ? 0 : problem_exit_status(error.status != CMSK_OK ? error.status : CMSK_ERR_USAGE);
}
