/* A command is a file in commands/, a line in commands.def, and its options' rows in options.def. */
#ifndef CMSKIT_CLI_COMMAND_H
#define CMSKIT_CLI_COMMAND_H

#include "cli/options.h"

/* Options that stand under one heading in the help. */
struct option_group {
    const char *title;
    const enum option_id *options; /* ends with OPT_NONE */
};

#define OPTION_LIST(...) ((const enum option_id[]){__VA_ARGS__, OPT_NONE})

enum { MOST_GROUPS = 4 };

struct command {
    const char *name;
    const char *operands; /* for the usage line: "[INPUT]" */
    size_t most_operands;
    const char *summary;     /* for the list of commands */
    const char *description; /* a paragraph for its own help */
    const char *example;     /* lines that each end with a newline */
    const struct option_group *groups[MOST_GROUPS];
    bool (*run)(const struct args *args, cmsk_error *error);
};

#define HEADING(text)
#define COMMAND(id) extern const struct command COMMAND_##id;
#include "cli/commands.def"
#undef COMMAND
#undef HEADING

/* NULL for an unknown name, which the error explains. */
const struct command *command_find(const char *name, cmsk_error *error);

/* A command's options, --help among them; OPT_NONE past the last, or for an unknown name. */
enum option_id command_option_at(const struct command *command, size_t index);
enum option_id command_option_named(const struct command *command, const char *name);
bool command_takes(const struct command *command, enum option_id id);

#endif
