#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/values.h"
#include "testkit/conform/conform.h"

enum { MOST_JOBS = 256, LONGEST_TIMEOUT = 24 * 60 * 60, SECONDS_BETWEEN_LINES = 5 };

/* NULL for a name that has no known ending. */
static conform_report *form_of(const char *name)
{
    const char *ending = strrchr(name, '.');

    if (ending == NULL)
        return NULL;
    if (strcmp(ending, ".json") == 0)
        return conform_report_json;
    if (strcmp(ending, ".xml") == 0)
        return conform_report_junit;
    return strcmp(ending, ".html") == 0 ? conform_report_html : NULL;
}

static bool read_timeout(const char *text, struct conform_plan *plan, cmsk_error *error)
{
    char *end;
    const double seconds = strtod(text, &end);

    if (*end != '\0' || !(seconds >= 0.001 && seconds <= LONGEST_TIMEOUT))
        return refuse_usage(error, "--timeout takes seconds, from 0.001 to %d, not '%s'", LONGEST_TIMEOUT,
                            text);
    plan->timeout_ms = (int64_t)(1000 * seconds + 0.001);
    return true;
}

static bool read_shard(const char *text, struct conform_plan *plan, cmsk_error *error)
{
    const char *slash = strchr(text, '/');
    char first[24] = "";
    uint64_t shard, count;

    if (slash != NULL && (size_t)(slash - text) < sizeof first)
        memcpy(first, text, (size_t)(slash - text));
    if (slash == NULL || !number_parse(first, &shard) || !number_parse(slash + 1, &count) || shard == 0 ||
        shard > count || count > INT32_MAX)
        return refuse_usage(error, "--shard takes I/N with I from 1 to N, such as 2/4, not '%s'", text);
    plan->shard = (size_t)shard - 1;
    plan->shard_count = (size_t)count;
    return true;
}

static bool read_plan(const struct args *args, struct conform_plan *plan, struct conform_adapter *adapters,
                      cmsk_error *error)
{
    uint64_t jobs = 1;

    if (args->operand_count == 0)
        return refuse_usage(error, "name the folder of a corpus; 'cmskit corpus -o DIR' makes one");
    plan->corpus = args->operands[0];
    plan->adapters = adapters;
    for (const struct given *given = args->given; given < args->given + args->given_count; given++)
        if (given->id == OPT_ADAPTER || given->id == OPT_ADAPTER_COMMAND)
            adapters[plan->adapter_count++] =
                (struct conform_adapter){given->value, given->id == OPT_ADAPTER_COMMAND};
    if (plan->adapter_count == 0)
        return refuse_usage(error, "say what to grade, with --adapter NAME or --command CMD");
    if (!value_number(args, OPT_COPIES, 1, MOST_JOBS, &jobs, error))
        return false;
    plan->jobs = (size_t)jobs;
    return (!args_has(args, OPT_TIMEOUT) || read_timeout(args_value(args, OPT_TIMEOUT), plan, error)) &&
           (!args_has(args, OPT_SHARD) || read_shard(args_value(args, OPT_SHARD), plan, error));
}

/* A terminal gets a bar, and a log gets a line now and then. Both get a line as each adapter ends. */
static void show_progress(const struct conform_progress *progress, void *context)
{
    time_t *last_line = context;
    const time_t now = time(NULL);

    if (progress->done == 0) {
        progress_start(progress->total, "cases");
        *last_line = now;
    } else {
        progress_add(1);
    }
    if (progress->done == progress->total)
        progress_stop();
    else if (now - *last_line < SECONDS_BETWEEN_LINES || isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "%s: %zu of %zu cases run\n", progress->adapter, progress->done, progress->total);
    *last_line = now;
}

/* Before the run, which may be long. */
static bool open_reports(const struct args *args, struct output *reports, cmsk_error *error)
{
    for (size_t i = 0; i < args->counts[OPT_REPORT]; i++) {
        const char *name = args_value_at(args, OPT_REPORT, i);

        if (form_of(name) == NULL)
            return refuse_usage(error, "the name of a report ends in .json, .xml or .html, unlike '%s'",
                                name);
        if (!output_open(&reports[i], name, OUTPUT_TEXT, error))
            return false;
    }
    return true;
}

static bool write_report(const struct grades *grades, struct output *report, cmsk_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    bool made = memory != NULL && form_of(report->name)(grades, memory) && !ferror(memory);

    if (memory != NULL && fclose(memory) != 0)
        made = false;
    if (made)
        output_write(text, size, report);
    free(text);
    return made ? output_flush(report, error) : refuse_memory(error);
}

static bool grade(const struct conform_plan *plan, struct output *reports, size_t count, cmsk_error *error)
{
    struct grades *grades = conform_run(plan, error);
    bool ok = grades != NULL && conform_report_table(grades, stdout);

    for (size_t i = 0; ok && i < count; i++)
        ok = write_report(grades, &reports[i], error);
    ok = ok && output_commit_all(reports, count, error);
    if (ok && conform_failures(grades) > 0)
        ok = refuse(error, CMSK_ERR_CHECK, "%zu %s failed", conform_failures(grades),
                    conform_failures(grades) == 1 ? "case" : "cases");
    conform_free(&grades);
    return ok;
}

static bool run(const struct args *args, cmsk_error *error)
{
    time_t last_line = 0;
    struct conform_plan plan = {
        .shard_count = 1, .timeout_ms = 10 * 1000, .progress = show_progress, .context = &last_line};
    const size_t count = args->counts[OPT_REPORT];
    struct conform_adapter *adapters = calloc(args->given_count + 1, sizeof *adapters);
    struct output *reports = calloc(count + 1, sizeof *reports);
    const bool ok = adapters != NULL && reports != NULL
                        ? read_plan(args, &plan, adapters, error) && open_reports(args, reports, error) &&
                              grade(&plan, reports, count, error)
                        : refuse_memory(error);

    for (size_t i = 0; reports != NULL && i < count; i++)
        output_close(&reports[i]);
    free(reports);
    free(adapters);
    return ok;
}

static const struct option_group OWN = {
    "Options", OPTION_LIST(OPT_ADAPTER, OPT_ADAPTER_COMMAND, OPT_REPORT, OPT_TIMEOUT, OPT_COPIES, OPT_SHARD)};

const struct command COMMAND_CONFORM = {
    .name = "conform",
    .operands = "DIR",
    .most_operands = 1,
    .summary = "grade implementations on a corpus",
    .description = "Feeds each case of the corpus in DIR to each adapter, and counts what it passes, fails "
                   "and lacks. An adapter reads one case a line as JSON, and answers one line with the "
                   "case's id and a result: accept, reject or unsupported. The status is 1 if any case "
                   "failed.",
    .example = "cmskit conform corpus --adapter openssl --command ./my-adapter --report report.html\n",
    .groups = {&OWN},
    .run = run,
};
