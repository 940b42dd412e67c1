#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "cli/terminal.h"

enum { WIDTH = 79, HELP_COLUMN = 26 };

/* Placeholders that need explaining, wherever an option has them. */
static const struct {
    const char *argument;
    const char *meaning;
} PLACEHOLDERS[] = {
    {"SECRET", "A SECRET is pass:TEXT, hex:DIGITS, file:PATH, env:NAME, fd:N or ask."},
    {"KEY", "A KEY or CERT is a file: DER, PEM or PKCS #12. Name one that holds both once."},
    {"TIME", "A TIME is ISO 8601, such as 2026-01-31 or 2026-01-31T12:00:00Z."},
};

void help_paragraph(const char *text, size_t column, size_t indent)
{
    for (bool first = true; *text != '\0'; first = false) {
        const size_t size = strcspn(text, " ");
        size_t gap = first ? indent - column : 1;

        if (first ? column > 0 && column + 2 > indent : column + 1 + size > WIDTH) {
            putchar('\n');
            column = 0;
            gap = indent;
        }
        printf("%*s%.*s", (int)gap, "", (int)size, text);
        column += gap + size;
        text += size + strspn(text + size, " ");
    }
    putchar('\n');
}

static void heading(const char *text)
{
    printf("\n%s%s:%s\n", colour(stdout, COLOUR_BOLD), text, colour(stdout, COLOUR_OFF));
}

void help_overview(void)
{
    puts("usage: cmskit COMMAND [INPUT] [OPTION...]\n\n"
         "Makes, reads and checks messages in the Cryptographic Message Syntax (RFC 5652).\n"
         "INPUT is a file, or standard input when it is - or absent.");
#define HEADING(text) heading(text);
#define COMMAND(id) printf("  %-12s %s\n", COMMAND_##id.name, COMMAND_##id.summary);
#include "cli/commands.def"
    heading("Exit status");
    puts("  0  done, and every check held    3  malformed message, or past a limit\n"
         "  1  a check failed                4  unknown content type or algorithm\n"
         "  2  wrong usage, or a file that cannot be read or written");
    heading("Example");
    puts("  cmskit keygen --name 'Test signer' -o me\n"
         "  cmskit sign report.pdf --signer me.crt --key me.key -o report.p7m\n"
         "  cmskit verify report.p7m --trust me.crt -o checked.pdf\n\n"
         "'cmskit COMMAND --help' explains a command; 'cmskit --version' names the release.");
}

static void describe_option(const struct option *option)
{
    char text[1024] = "";
    const char *choice;

    append(text, sizeof text, "  %s--%s", strcmp(option->name, "output") == 0 ? "-o, " : "", option->name);
    if (option->argument != NULL)
        append(text, sizeof text, " %s%s", option->argument, option->times == MANY ? "..." : "");
    fputs(text, stdout);
    help_paragraph(option->help, strlen(text), HELP_COLUMN);
    if (option->choices == NULL)
        return;
    snprintf(text, sizeof text, "[");
    for (size_t i = 0; (choice = option->choices(i)) != NULL; i++)
        append(text, sizeof text, "%s%s", i > 0 ? " " : "", choice);
    append(text, sizeof text, "]");
    help_paragraph(text, 0, HELP_COLUMN);
}

static bool has_placeholder(const struct command *command, const char *argument)
{
    enum option_id id;

    for (size_t i = 0; (id = command_option_at(command, i)) != OPT_NONE; i++)
        if (OPTIONS[id].argument != NULL && strcmp(OPTIONS[id].argument, argument) == 0)
            return true;
    return false;
}

void help_command(const struct command *command)
{
    const char *gap = "\n";

    printf("usage: cmskit %s %s%s[OPTION...]\n\n", command->name, command->operands,
           command->most_operands > 0 ? " " : "");
    help_paragraph(command->description, 0, 0);
    for (size_t g = 0; g < MOST_GROUPS && command->groups[g] != NULL; g++) {
        heading(command->groups[g]->title);
        for (const enum option_id *id = command->groups[g]->options; *id != OPT_NONE; id++)
            describe_option(&OPTIONS[*id]);
    }
    for (size_t i = 0; i < sizeof PLACEHOLDERS / sizeof *PLACEHOLDERS; i++) {
        if (has_placeholder(command, PLACEHOLDERS[i].argument)) {
            printf("%s%s\n", gap, PLACEHOLDERS[i].meaning);
            gap = "";
        }
    }
    heading("Example");
    for (const char *line = command->example; *line != '\0'; line += strcspn(line, "\n") + 1)
        printf("  %.*s\n", (int)strcspn(line, "\n"), line);
}
