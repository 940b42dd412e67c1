#include "cli/notes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "cli/command.h"
#include "cli/terminal.h"
#include "cli/values.h"

enum { MOST_MENTIONS = 6, LINE_SIZE = 2048 };

/* How the ids of the rules about skipped recipients start. */
static const char SKIPPED_RULES[] = "recipient.skipped";

/* The first row whose option the command takes is used. */
static const struct {
    cmsk_remedy remedy;
    enum option_id option;
    const char *text;
} ADVICE[] = {
    {CMSK_REMEDY_CONTENT, OPT_CONTENT, "give it with --content FILE"},
    {CMSK_REMEDY_CONTENT, OPT_ADD_TO, "give it as INPUT"},
    {CMSK_REMEDY_CONTENT, OPT_WHAT, "check it with 'cmskit verify --content FILE'"},
    {CMSK_REMEDY_NO_CONTENT, OPT_CONTENT, "leave out --content"},
    {CMSK_REMEDY_TRUST, OPT_TRUST,
     "give trust anchors with --trust FILE, or check signatures only with --no-trust"},
    {CMSK_REMEDY_ALLOW_WEAK, OPT_ALLOW_WEAK, "--allow-weak accepts it"},
    {CMSK_REMEDY_CERTIFICATE, OPT_MORE_CERTS, "give the certificate with --certs FILE"},
    {CMSK_REMEDY_CERTIFICATE, OPT_CERTS, "give the certificate with --certs FILE"},
    {CMSK_REMEDY_CREDENTIAL, OPT_KEY, "give a recipient's --key, --password or --kek"},
    {CMSK_REMEDY_SECRET_KEY, OPT_SECRET_KEY, "give it with --secret-key SECRET"},
    {CMSK_REMEDY_KEY_PASSWORD, OPT_KEY_PASSWORD, "give its password with --key-password SECRET"},
    {CMSK_REMEDY_HOLD, OPT_SPOOL, "run again with --spool"},
    {CMSK_REMEDY_VERIFY, OPT_HELP, "use 'cmskit verify', or 'cmskit open' for any type"},
    {CMSK_REMEDY_DECRYPT, OPT_HELP, "use 'cmskit decrypt', or 'cmskit open' for any type"},
    {CMSK_REMEDY_EXTRACT, OPT_HELP, "use 'cmskit extract'"},
    {CMSK_REMEDY_BAG, OPT_HELP, "'cmskit extract --what certs' writes the certificates that it carries"},
};

/* The first few different texts, and whether there were more. */
struct mentions {
    const char *texts[MOST_MENTIONS];
    size_t count;
    bool more;
};

struct summary {
    struct mentions weak, skipped, broken;
};

static const char *named_limit(const cmsk_error *error)
{
    const char *name;

    for (size_t i = 0; (name = limit_name(i)) != NULL; i++) {
        char quoted[32] = "";

        append(quoted, sizeof quoted, "'%s'", name);
        if (strstr(error->message, quoted) != NULL)
            return name;
    }
    return "NAME";
}

const char *advice(const struct args *args, const cmsk_error *error, char text[ADVICE_SIZE])
{
    text[0] = '\0';
    if (args->command == NULL)
        return text;
    if (error->remedy == CMSK_REMEDY_LIMIT && command_takes(args->command, OPT_LIMIT))
        append(text, ADVICE_SIZE, "raise it with --limit %s=N", named_limit(error));
    for (size_t i = 0; text[0] == '\0' && i < sizeof ADVICE / sizeof *ADVICE; i++)
        if (ADVICE[i].remedy == error->remedy && command_takes(args->command, ADVICE[i].option))
            append(text, ADVICE_SIZE, "%s", ADVICE[i].text);
    return text;
}

const char *place(const char *path, uint64_t offset, uint32_t layer, char text[PLACE_SIZE])
{
    snprintf(text, PLACE_SIZE, "%s", path);
    if (offset != CMSK_NO_OFFSET)
        append(text, PLACE_SIZE, "%sbyte %" PRIu64, *text != '\0' ? ", " : "", offset);
    if (layer > 0)
        append(text, PLACE_SIZE, "%slayer %" PRIu32, *text != '\0' ? " of " : "", layer);
    return text;
}

void note_error(const struct args *args, const cmsk_error *error)
{
    const cmsk_rule *rule = error->rule != NULL ? cmsk_rule_find(error->rule) : NULL;
    const cmsk_profile profile = value_profile(args);
    char line[LINE_SIZE] = "", where[PLACE_SIZE], way_out[ADVICE_SIZE];

    append(line, sizeof line, "%s", error->message);
    if (*place(error->path, error->offset, error->layer, where) != '\0')
        append(line, sizeof line, " (at %s)", where);
    if (rule != NULL)
        append(line, sizeof line, " [%s, %s %s]", rule->id, cmsk_rule_source(rule, profile),
               cmsk_rule_section(rule, profile));
    if (*advice(args, error, way_out) != '\0')
        append(line, sizeof line, "; %s", way_out);
    fprintf(stderr, "%scmskit:%s %s\n", colour(stderr, COLOUR_RED), colour(stderr, COLOUR_OFF), line);
}

void note_warning(const char *format, ...)
{
    char text[LINE_SIZE], shown[SHOWN_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "cmskit: %swarning:%s %s\n", colour(stderr, COLOUR_YELLOW), colour(stderr, COLOUR_OFF),
            show(text, shown));
}

static void mention(struct mentions *mentions, const char *text)
{
    for (size_t i = 0; i < mentions->count; i++)
        if (strcmp(mentions->texts[i], text) == 0)
            return;
    if (mentions->count < MOST_MENTIONS)
        mentions->texts[mentions->count++] = text;
    else
        mentions->more = true;
}

static const char *joined(const struct mentions *mentions, const char *separator, char line[LINE_SIZE])
{
    line[0] = '\0';
    for (size_t i = 0; i < mentions->count; i++)
        append(line, LINE_SIZE, "%s%s", i > 0 ? separator : "", mentions->texts[i]);
    if (mentions->more)
        append(line, LINE_SIZE, "%sand more", separator);
    return line;
}

static void sort_finding(struct summary *summary, const cmsk_finding *finding)
{
    if (cmsk_rule_is_weakness(finding->rule))
        mention(&summary->weak, finding->message);
    else if (strncmp(finding->rule->id, SKIPPED_RULES, strlen(SKIPPED_RULES)) == 0)
        mention(&summary->skipped, finding->message);
    else if (finding->rule->severity == CMSK_SEVERITY_ERROR)
        mention(&summary->broken, finding->rule->id);
}

void note_reader_findings(const cmsk_reader *reader)
{
    struct summary summary = {0};
    const cmsk_finding *finding;
    char line[LINE_SIZE];

    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++)
        sort_finding(&summary, finding);
    if (summary.weak.count > 0)
        note_warning("%s", joined(&summary.weak, "; ", line));
    if (summary.skipped.count > 0)
        note_warning("%s", joined(&summary.skipped, "; ", line));
    if (summary.broken.count > 0)
        note_warning("the message breaks %s; 'cmskit lint' explains, and --strict refuses it",
                     joined(&summary.broken, ", ", line));
}

void note_writer_findings(const cmsk_writer *writer)
{
    struct summary summary = {0};
    const cmsk_finding *finding;
    char line[LINE_SIZE];

    for (size_t i = 0; (finding = cmsk_writer_finding(writer, i)) != NULL; i++)
        sort_finding(&summary, finding);
    if (summary.weak.count > 0)
        note_warning("%s", joined(&summary.weak, "; ", line));
    if (summary.broken.count > 0)
        note_warning("the new message breaks %s", joined(&summary.broken, ", ", line));
}
