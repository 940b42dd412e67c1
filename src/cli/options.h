/* The command line. options.def drives parsing, help, completion and the suggestions for misspellings. */
#ifndef CMSKIT_CLI_OPTIONS_H
#define CMSKIT_CLI_OPTIONS_H

#include "cli/choices.h"
#include "cli/problem.h"

enum option_id {
    OPT_NONE,
#define OPTION(id, ...) OPT_##id,
#include "cli/options.def"
#undef OPTION
    OPTION_COUNT
};

struct option {
    const char *name;
    const char *argument; /* its placeholder in the help; NULL for a switch */
    enum { ONCE, MANY } times;
    name_list *choices; /* the values that it takes, or NULL for any */
    const char *help;
};

extern const struct option OPTIONS[OPTION_COUNT];

struct command;

struct given {
    enum option_id id;
    char *value; /* within argv; NULL for a switch */
};

struct args {
    const struct command *command;
    struct given *given; /* in the order of the command line */
    size_t given_count;
    char **operands;
    size_t operand_count;
    size_t counts[OPTION_COUNT];
};

/* Parses the words after the command's name. Call args_free() whatever the result. */
bool args_parse(struct args *args, const struct command *command, char **words, size_t count,
                cmsk_error *error);
void args_free(struct args *args);

static inline bool args_has(const struct args *args, enum option_id id)
{
    return args->counts[id] > 0;
}

/* The index-th value of an option, or its first; NULL if there is none. */
char *args_value_at(const struct args *args, enum option_id id, size_t index);
char *args_value(const struct args *args, enum option_id id);

/* The place of an option's value among its choices; fallback if it was not given. */
size_t args_choice(const struct args *args, enum option_id id, size_t fallback);

/* The first operand, or "-". */
const char *args_input(const struct args *args);

/* A table of switches and the flags that they stand for ends with {0}. */
struct switch_flag {
    enum option_id id;
    unsigned flag;
};

unsigned args_flags(const struct args *args, const struct switch_flag *table);

#endif
