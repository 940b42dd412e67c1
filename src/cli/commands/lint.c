#include <stdlib.h>

#include "cli/files.h"
#include "cli/jobs.h"
#include "cli/json.h"
#include "cli/notes.h"
#include "cli/progress.h"
#include "cli/reading.h"
#include "cli/terminal.h"

enum { SEVERITY_COUNT = CMSK_SEVERITY_ERROR + 1 };

/* What a thread found in one file, until its turn comes to be printed. */
struct result {
    char *text;
    size_t size;
    size_t counts[SEVERITY_COUNT];
    cmsk_status status;
    cmsk_error *trouble; /* a failure that gets a line on standard error, or NULL */
};

struct lint {
    struct settings settings;
    struct files files;
    struct result *results;
    size_t counts[SEVERITY_COUNT];
    size_t failed;
    cmsk_status worst;
    bool has_untold_failure;
    cmsk_error stop; /* what ended the run early */
};

static void print_text(FILE *stream, const char *path, const cmsk_reader *reader, cmsk_profile profile)
{
    char name[SHOWN_SIZE], where[PLACE_SIZE];
    const cmsk_finding *finding;

    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++) {
        const cmsk_rule *rule = finding->rule;

        fprintf(stream, "%s: %s%s%s: %s", show(path, name), colour(stdout, severity_colour(rule->severity)),
                cmsk_severity_name(rule->severity), colour(stdout, COLOUR_OFF), finding->message);
        if (*place(finding->path, finding->offset, finding->layer, where) != '\0')
            fprintf(stream, " (at %s)", where);
        fprintf(stream, " [%s, %s %s]\n", rule->id, cmsk_rule_source(rule, profile),
                cmsk_rule_section(rule, profile));
    }
}

static bool print_json(FILE *stream, const struct args *args, const char *path, const cmsk_reader *reader,
                       const cmsk_error *failure)
{
    const cmsk_profile profile = value_profile(args);
    json_t *findings = json_array();
    const cmsk_finding *finding;
    cmsk_error unused;

    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++)
        json_push(&findings, json_of_finding(finding, profile));

    json_t *line = json_pack("{so ss so}", "file", json_of_text(path), "profile", cmsk_profile_name(profile),
                             "findings", findings);

    if (failure != NULL && json_object_set_new(line, "error", json_of_error(args, failure)) != 0) {
        json_decref(line);
        return false;
    }
    return json_print(stream, line, 0, &unused);
}

static bool render(struct result *result, const struct args *args, const char *path,
                   const cmsk_reader *reader, const cmsk_error *failure)
{
    FILE *stream = open_memstream(&result->text, &result->size);
    bool ok = true;

    if (stream == NULL)
        return false;
    if (args_has(args, OPT_JSON))
        ok = print_json(stream, args, path, reader, failure);
    else
        print_text(stream, path, reader, value_profile(args));
    ok = ok && !ferror(stream);
    return fclose(stream) == 0 && ok && result->text != NULL;
}

static bool keep_trouble(struct result *result, const char *path, const cmsk_error *error)
{
    result->trouble = malloc(sizeof *result->trouble);
    if (result->trouble == NULL)
        return false;
    *result->trouble = *error;
    if (error->status != CMSK_ERR_IO)
        problem_name_file(result->trouble, path);
    return true;
}

static void lint_file(void *context, size_t index)
{
    const struct lint *lint = context;
    const struct args *args = lint->settings.args;
    const char *path = lint->files.paths[index];
    struct result *result = &lint->results[index];
    struct reading reading = {&lint->settings, .shows_progress = lint->files.count == 1};
    const cmsk_finding *finding;
    cmsk_error error;
    const bool ok = reading_open(&reading, path, &error) && reading_run(&reading, &error);

    for (size_t i = 0; (finding = cmsk_reader_finding(reading.reader, i)) != NULL; i++)
        result->counts[finding->rule->severity]++;
    if (!ok)
        result->status = error.status;
    else if (result->counts[CMSK_SEVERITY_ERROR] > 0 ||
             (result->counts[CMSK_SEVERITY_WARNING] > 0 && args_has(args, OPT_FAIL_ON_WARNING)))
        result->status = CMSK_ERR_CHECK;

    /* Among many files, one that cannot be decoded is a finding like any other. */
    const bool is_told = ok || (lint->files.count > 1 && error.status == CMSK_ERR_MALFORMED &&
                                result->counts[CMSK_SEVERITY_ERROR] > 0);

    if (!render(result, args, path, reading.reader, ok ? NULL : &error) ||
        (!is_told && !keep_trouble(result, path, &error)))
        result->status = CMSK_ERR_MEMORY;
    reading_free(&reading);
}

static void result_free(struct result *result)
{
    free(result->text);
    free(result->trouble);
    *result = (struct result){0};
}

static bool print_result(void *context, size_t index)
{
    struct lint *lint = context;
    struct result *result = &lint->results[index];

    if (result->status == CMSK_ERR_MEMORY)
        return refuse_memory(&lint->stop);
    if (result->size > 0 || result->trouble != NULL) {
        progress_suspend();
        if (fwrite(result->text, 1, result->size, stdout) != result->size)
            problem_set_errno(&lint->stop, "write", "standard output");
        else if (result->trouble != NULL && terminal_flush(&lint->stop))
            note_error(lint->settings.args, result->trouble);
        progress_resume();
    }
    progress_add(1);
    for (size_t i = 0; i < SEVERITY_COUNT; i++)
        lint->counts[i] += result->counts[i];
    lint->failed += result->status != CMSK_OK;
    lint->has_untold_failure |= result->status != CMSK_OK && result->trouble == NULL;
    if (problem_exit_status(result->status) > problem_exit_status(lint->worst))
        lint->worst = result->status;
    result_free(result);
    return lint->stop.status == CMSK_OK;
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static bool conclude(const struct lint *lint, cmsk_error *error)
{
    const size_t count = lint->files.count;
    char totals[128] = "";

    if (lint->stop.status != CMSK_OK) {
        *error = lint->stop;
        return false;
    }
    for (size_t i = SEVERITY_COUNT; i-- > 0;)
        append(totals, sizeof totals, "%zu %s%s%s", lint->counts[i], cmsk_severity_name((cmsk_severity)i),
               plural(lint->counts[i]), i > 0 ? ", " : "");
    if (lint->failed == 0 && !args_has(lint->settings.args, OPT_JSON))
        printf("%zu file%s passed: %s\n", count, plural(count), totals);
    if (!terminal_flush(error))
        return false;
    if (lint->failed == 0)
        return true;
    problem_set(error, lint->worst, "%zu of %zu file%s failed: %s", lint->failed, count, plural(count),
                totals);
    /* The line about a lone file that could not be read has said it all. */
    if (count == 1 && !lint->has_untold_failure)
        error->message[0] = '\0';
    return false;
}

static bool gather(struct lint *lint, const struct args *args, cmsk_error *error)
{
    if (args->operand_count == 0 && !files_add(&lint->files, "-", error))
        return false;
    for (size_t i = 0; i < args->operand_count; i++)
        if (!files_add(&lint->files, args->operands[i], error))
            return false;
    if (lint->files.count == 0)
        return refuse_usage(error, "there is no file in %s", args_input(args));
    lint->results = calloc(lint->files.count, sizeof *lint->results);
    return lint->results != NULL || refuse_memory(error);
}

static bool run(const struct args *args, cmsk_error *error)
{
    struct lint lint = {0};
    struct jobs jobs = {.context = &lint, .work = lint_file, .deliver = print_result};
    bool ok = value_jobs(args, &jobs.threads, error) &&
              settings_load(&lint.settings, args, CMSK_MODE_LINT, error) && gather(&lint, args, error);

    jobs.count = lint.files.count;
    /* Jansson asks for this before threads use it. */
    json_object_seed(0);
    if (ok && jobs.count > 1)
        progress_start(jobs.count, "files");
    ok = ok && jobs_run(&jobs, error);
    progress_stop();
    ok = ok && conclude(&lint, error);
    for (size_t i = 0; lint.results != NULL && i < jobs.count; i++)
        result_free(&lint.results[i]);
    free(lint.results);
    files_free(&lint.files);
    settings_free(&lint.settings);
    return ok;
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_PROFILE, OPT_JSON, OPT_JOBS, OPT_IGNORE, OPT_FAIL_ON_WARNING, OPT_SPOOL, OPT_LIMIT,
                OPT_NEVER_TRUST),
};

const struct command COMMAND_LINT = {
    .name = "lint",
    .operands = "[INPUT...]",
    .most_operands = SIZE_MAX,
    .summary = "list the rules of the RFCs that messages break",
    .description =
        "Lists every rule that each INPUT breaks; a directory stands for all files under it. Digests "
        "and signatures are checked, but not trust. With credentials, so are MACs, keys, padding "
        "and inner layers.",
    .example = "cmskit lint report.p7m secret.p7m --key me.key\n",
    .groups = {&OWN, &CREDENTIAL_OPTIONS},
    .run = run,
};
