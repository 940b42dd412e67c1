#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/suggest.h"

const struct option OPTIONS[OPTION_COUNT] = {
#define OPTION(id, ...) [OPT_##id] = {__VA_ARGS__},
#include "cli/options.def"
#undef OPTION
};

/* Pairs that contradict each other. */
static const enum option_id CONFLICTS[][2] = {
    {OPT_DER, OPT_BER},
    {OPT_KEY_DER, OPT_KEY_PEM},
    {OPT_NEST, OPT_CONTENT_TYPE},
    {OPT_NEST, OPT_PKCS7_CONTENT},
    {OPT_ADD_TO, OPT_NEST},
    {OPT_ADD_TO, OPT_CONTENT_TYPE},
    {OPT_ADD_TO, OPT_PKCS7_CONTENT},
    {OPT_NO_SIGNED_ATTRIBUTES, OPT_SIGNED_ATTRIBUTE},
    {OPT_NO_AUTH_ATTRIBUTES, OPT_AUTH_ATTRIBUTE},
    {OPT_NO_TRUST, OPT_TRUST},
    {OPT_NO_TRUST, OPT_MORE_CRLS},
};

/* The first would have no effect without one of the others. */
static const enum option_id NEEDS[][4] = {
    {OPT_SALT_SIZE, OPT_PSS},
    {OPT_OAEP, OPT_TO},
    {OPT_COFACTOR, OPT_TO},
    {OPT_UKM, OPT_TO},
    {OPT_ORIGINATOR, OPT_TO},
    {OPT_ORIGINATOR_KEY, OPT_TO},
    {OPT_ITERATIONS, OPT_NEW_PASSWORD},
    {OPT_PWRI_KEY_WRAP, OPT_NEW_PASSWORD, OPT_NEW_KEK},
    {OPT_KDF_DIGEST, OPT_TO, OPT_NEW_PASSWORD},
    {OPT_WRAP, OPT_TO, OPT_NEW_KEK, OPT_NEW_PASSWORD},
    {OPT_KEK_DATE, OPT_KEK_ID, OPT_RECIPIENT_KEY_ID},
    {OPT_KEK_ATTRIBUTE, OPT_KEK_ID, OPT_RECIPIENT_KEY_ID},
    {OPT_INHERIT, OPT_GROUP},
};

/* Options of the other making commands, which a user may expect here too. */
static const struct {
    const struct command *command;
    enum option_id option;
    const char *reason;
} POINTLESS[] = {
    {&COMMAND_BUNDLE, OPT_NEST, "it reads no INPUT, and carries no content"},
    {&COMMAND_COUNTERSIGN, OPT_NEST, "it keeps the content of INPUT as it is"},
    {&COMMAND_COUNTERSIGN, OPT_CONTENT_TYPE, "it keeps the content of INPUT as it is"},
    {&COMMAND_KEYGEN, OPT_BER, "keys and certificates are DER, bare or in PEM"},
    {&COMMAND_KEYGEN, OPT_NEST, "it makes no message"},
    {&COMMAND_KEYGEN, OPT_CONTENT_TYPE, "it makes no message"},
    {&COMMAND_KEYGEN, OPT_VIOLATE, "it makes no message"},
};

static bool refuse_unknown(const struct command *command, const char *word, cmsk_error *error)
{
    const char *name = word + strspn(word, "-");
    struct suggestion near = {.word = name};
    enum option_id id;

    for (size_t i = 0; i < sizeof POINTLESS / sizeof *POINTLESS; i++)
        if (POINTLESS[i].command == command && strcmp(OPTIONS[POINTLESS[i].option].name, name) == 0)
            return refuse_usage(error, "%s has no use for --%s: %s", command->name, name,
                                POINTLESS[i].reason);
    for (size_t i = 0; (id = command_option_at(command, i)) != OPT_NONE; i++)
        suggestion_offer(&near, OPTIONS[id].name);
    if (near.best != NULL)
        return refuse_usage(error, "%s has no option %s; did you mean --%s?", command->name, word, near.best);
    return refuse_usage(error, "%s has no option %s; 'cmskit %s --help' lists its options", command->name,
                        word, command->name);
}

/* Finds the option that a word names. A value that is attached to it is cut off, and put in *value. */
static enum option_id identify(const struct command *command, char *word, char **value)
{
    if (strcmp(word, "-h") == 0)
        return OPT_HELP;
    /* -out is a habit from other tools, and not a wish for a file named "ut". */
    if (word[1] == 'o' && strncmp(word, "-out", strlen("-out")) != 0) {
        *value = word[2] != '\0' ? word + 2 : NULL;
        return command_option_named(command, "output");
    }
    *value = strchr(word, '=');
    if (*value != NULL)
        *(*value)++ = '\0';
    return word[1] == '-' ? command_option_named(command, word + 2) : OPT_NONE;
}

static bool check_value(const struct option *option, const char *value, cmsk_error *error)
{
    char what[64] = "";

    if (option->argument == NULL)
        return value == NULL || refuse_usage(error, "--%s takes no value", option->name);
    if (value == NULL)
        return refuse_usage(error, "--%s needs a value: %s", option->name, option->argument);
    append(what, sizeof what, "--%s", option->name);
    return option->choices == NULL || choice_check(option->choices, value, what, error);
}

/* Takes the option at words[*at], and moves *at to its last word. */
static bool take_option(struct args *args, char **words, size_t count, size_t *at, cmsk_error *error)
{
    char *value = NULL;
    const enum option_id id = identify(args->command, words[*at], &value);
    const struct option *option = &OPTIONS[id];

    if (id == OPT_NONE)
        return refuse_unknown(args->command, words[*at], error);
    if (option->argument != NULL && value == NULL && *at + 1 < count)
        value = words[++*at];
    if (!check_value(option, value, error))
        return false;
    if (option->times == ONCE && option->argument != NULL && args_has(args, id))
        return refuse_usage(error, "--%s may be given only once", option->name);
    args->given[args->given_count++] = (struct given){id, value};
    args->counts[id]++;
    return true;
}

static bool check_need(const struct args *args, const enum option_id need[4], cmsk_error *error)
{
    char names[128] = "";

    if (!args_has(args, need[0]))
        return true;
    for (size_t i = 1; i < 4 && need[i] != OPT_NONE; i++) {
        if (args_has(args, need[i]))
            return true;
        append(names, sizeof names, "%s--%s", i > 1 ? " or " : "", OPTIONS[need[i]].name);
    }
    return refuse_usage(error, "--%s has no effect without %s", OPTIONS[need[0]].name, names);
}

static bool check_whole(const struct args *args, cmsk_error *error)
{
    const struct command *command = args->command;

    for (size_t i = 0; i < sizeof CONFLICTS / sizeof *CONFLICTS; i++)
        if (args_has(args, CONFLICTS[i][0]) && args_has(args, CONFLICTS[i][1]))
            return refuse_usage(error, "--%s and --%s cannot be used together", OPTIONS[CONFLICTS[i][0]].name,
                                OPTIONS[CONFLICTS[i][1]].name);
    for (size_t i = 0; i < sizeof NEEDS / sizeof *NEEDS; i++)
        if (!check_need(args, NEEDS[i], error))
            return false;
    if (args->operand_count > command->most_operands)
        return refuse_usage(error, "'%s' is one argument too many; the usage is: cmskit %s %s%s[OPTION...]",
                            args->operands[command->most_operands], command->name, command->operands,
                            command->most_operands > 0 ? " " : "");
    return true;
}

bool args_parse(struct args *args, const struct command *command, char **words, size_t count,
                cmsk_error *error)
{
    bool options_ended = false;

    *args = (struct args){.command = command};
    args->given = calloc(count + 1, sizeof *args->given);
    args->operands = calloc(count + 1, sizeof *args->operands);
    if (args->given == NULL || args->operands == NULL)
        return refuse_memory(error);
    for (size_t at = 0; at < count && !args_has(args, OPT_HELP); at++) {
        if (options_ended || words[at][0] != '-' || words[at][1] == '\0')
            args->operands[args->operand_count++] = words[at];
        else if (strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (!take_option(args, words, count, &at, error))
            return false;
    }
    return args_has(args, OPT_HELP) || check_whole(args, error);
}

void args_free(struct args *args)
{
    free(args->given);
    free(args->operands);
    *args = (struct args){0};
}

char *args_value_at(const struct args *args, enum option_id id, size_t index)
{
    for (size_t i = 0; i < args->given_count; i++)
        if (args->given[i].id == id && index-- == 0)
            return args->given[i].value;
    return NULL;
}

char *args_value(const struct args *args, enum option_id id)
{
    return args_value_at(args, id, 0);
}

size_t args_choice(const struct args *args, enum option_id id, size_t fallback)
{
    return args_has(args, id) ? choice_index(OPTIONS[id].choices, args_value(args, id)) : fallback;
}

const char *args_input(const struct args *args)
{
    return args->operand_count > 0 ? args->operands[0] : "-";
}

unsigned args_flags(const struct args *args, const struct switch_flag *table)
{
    unsigned flags = 0;

    for (; table->id != OPT_NONE; table++)
        flags |= args_has(args, table->id) ? table->flag : 0;
    return flags;
}
