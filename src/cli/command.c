#include "cli/command.h"

#include <string.h>

#include "cli/suggest.h"

static const struct command *const COMMANDS[] = {
#define HEADING(text)
#define COMMAND(id) &COMMAND_##id,
#include "cli/commands.def"
};

const struct command *command_find(const char *name, cmsk_error *error)
{
    struct suggestion near = {.word = name};

    for (size_t i = 0; i < sizeof COMMANDS / sizeof *COMMANDS; i++) {
        if (strcmp(COMMANDS[i]->name, name) == 0)
            return COMMANDS[i];
        suggestion_offer(&near, COMMANDS[i]->name);
    }
    if (near.best != NULL)
        problem_set(error, CMSK_ERR_USAGE, "there is no command '%s'; did you mean %s?", name, near.best);
    else if (name[0] == '-')
        problem_set(error, CMSK_ERR_USAGE, "a command comes before its options; 'cmskit --help' lists them");
    else
        problem_set(error, CMSK_ERR_USAGE, "there is no command '%s'; 'cmskit --help' lists them", name);
    return NULL;
}

enum option_id command_option_at(const struct command *command, size_t index)
{
    for (size_t g = 0; g < MOST_GROUPS && command->groups[g] != NULL; g++)
        for (const enum option_id *id = command->groups[g]->options; *id != OPT_NONE; id++)
            if (index-- == 0)
                return *id;
    return index == 0 ? OPT_HELP : OPT_NONE;
}

enum option_id command_option_named(const struct command *command, const char *name)
{
    enum option_id id;

    for (size_t i = 0; (id = command_option_at(command, i)) != OPT_NONE; i++)
        if (strcmp(OPTIONS[id].name, name) == 0)
            break;
    return id;
}

bool command_takes(const struct command *command, enum option_id id)
{
    return command_option_named(command, OPTIONS[id].name) == id;
}
