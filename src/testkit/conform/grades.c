#include "testkit/conform/grades.h"

#include "testkit/conform/fault.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *result_name(enum result result)
{
    static const char *const NAMES[] = {"accept", "reject", "unsupported", "error"};

    return NAMES[result];
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const NAMES[] = {"passed", "failed", "unsupported", "unearned"};

    return NAMES[verdict];
}

static bool add_columns(struct grades *grades, cmsk_error *error)
{
    const struct conform_plan *plan = grades->plan;

    grades->columns = calloc(plan->adapter_count, sizeof *grades->columns);
    if (grades->columns == NULL)
        return conform_no_memory(error);
    while (grades->column_count < plan->adapter_count) {
        const char *name = plan->adapters[grades->column_count].name;
        struct column *column = &grades->columns[grades->column_count++];

        cmsk_text_escape(name, strlen(name), column->name, sizeof column->name);
        column->grades = calloc(grades->trials.count, sizeof *column->grades);
        if (column->grades == NULL)
            return conform_no_memory(error);
    }
    return true;
}

struct grades *grades_new(const struct conform_plan *plan, cmsk_error *error)
{
    struct grades *grades = calloc(1, sizeof *grades);

    if (grades == NULL) {
        conform_no_memory(error);
        return NULL;
    }
    grades->plan = plan;
    if (!trials_load(&grades->trials, plan->corpus, error) || !add_columns(grades, error))
        conform_free(&grades);
    return grades;
}

void conform_free(struct grades **grades)
{
    if (*grades == NULL)
        return;
    for (size_t i = 0; i < (*grades)->column_count; i++)
        free((*grades)->columns[i].grades);
    free((*grades)->columns);
    trials_free(&(*grades)->trials);
    free(*grades);
    *grades = NULL;
}

/* Writes "why: said", or whichever of the two is not empty. */
static void explain(struct grade *grade, const char *why, const char *said, size_t size)
{
    cmsk_text_escape(why, strlen(why), grade->detail, DETAIL_SIZE / 2);

    char *end = strchr(grade->detail, '\0');

    if (*why != '\0' && size > 0)
        end = stpcpy(end, ": ");
    cmsk_text_escape(said, size, end, (size_t)(grade->detail + DETAIL_SIZE - end));
}

void grade_error(struct grade *grade, const char *why, const char *said, size_t size)
{
    grade->result = RESULT_ERROR;
    grade->verdict = VERDICT_FAILED;
    explain(grade, why, said, size);
}

static bool same_bytes(const char *one, const char *other)
{
    FILE *files[] = {fopen(one, "rb"), fopen(other, "rb")};
    char blocks[2][4096];
    bool same = files[0] != NULL && files[1] != NULL;

    for (size_t size = 1; same && size > 0;) {
        size = fread(blocks[0], 1, sizeof blocks[0], files[0]);
        same = fread(blocks[1], 1, sizeof blocks[1], files[1]) == size &&
               memcmp(blocks[0], blocks[1], size) == 0 && !ferror(files[0]) && !ferror(files[1]);
    }
    for (size_t i = 0; i < 2; i++) {
        if (files[i] != NULL)
            fclose(files[i]);
    }
    return same;
}

/* What is wrong with accepting this case, or "". */
static const char *fault_of_acceptance(const struct trial *trial, const char *out)
{
    struct stat status;

    if (trial->expected == EXPECT_REJECT)
        return "accepted, but must be refused";
    if (!trial->has_output)
        return "";
    if (stat(out, &status) != 0 || !S_ISREG(status.st_mode))
        return "accepted, but wrote no content";
    return *trial->content == '\0' || same_bytes(trial->content, out) ? "" : "accepted, with wrong content";
}

static void judge(struct grade *grade, const struct trial *trial, const json_t *detail, const char *out)
{
    const char *fault = grade->result == RESULT_ACCEPT ? fault_of_acceptance(trial, out) : "";

    if (grade->result == RESULT_UNSUPPORTED)
        grade->verdict = VERDICT_UNSUPPORTED;
    else if (grade->result == RESULT_REJECT)
        grade->verdict = trial->expected == EXPECT_ACCEPT ? VERDICT_FAILED : VERDICT_PASSED;
    else
        grade->verdict = grade->result == RESULT_ERROR || *fault != '\0' ? VERDICT_FAILED : VERDICT_PASSED;
    explain(grade, fault, json_is_string(detail) ? json_string_value(detail) : "",
            json_string_length(detail));
}

static bool is_text(const json_t *value, const char *text)
{
    return json_is_string(value) && json_string_length(value) == strlen(text) &&
           strcmp(json_string_value(value), text) == 0;
}

bool grade_answer(struct grade *grade, const struct trial *trial, const char *line, size_t size,
                  const char *out)
{
    json_t *answer = json_loadb(line, size, JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES, NULL);
    const char *nonsense = NULL;

    grade->result = RESULT_ACCEPT;
    while (grade->result < RESULT_COUNT &&
           !is_text(json_object_get(answer, "result"), result_name(grade->result)))
        grade->result++;
    if (!json_is_object(answer))
        nonsense = "the answer is not a JSON object";
    else if (!is_text(json_object_get(answer, "id"), trial->id))
        nonsense = "the answer does not have the id of the case";
    else if (grade->result == RESULT_COUNT)
        nonsense = "the answer's result is not accept, reject or unsupported";
    if (nonsense != NULL)
        grade_error(grade, nonsense, line, size);
    else
        judge(grade, trial, json_object_get(answer, "detail"), out);
    json_decref(answer);
    return nonsense == NULL;
}

void grades_discount(const struct trials *trials, struct column *column)
{
    for (size_t i = 0; i < trials->count; i++) {
        const struct trial *twin = trials->items[i].twin;
        struct grade *grade = &column->grades[i];

        if (twin != NULL && grade->result == RESULT_REJECT && grade->verdict == VERDICT_PASSED &&
            column->grades[twin - trials->items].verdict != VERDICT_PASSED)
            grade->verdict = VERDICT_UNEARNED;
    }
}

const struct grade *grade_of(const struct grades *grades, const struct column *column,
                             const struct trial *trial)
{
    return &column->grades[trial - grades->trials.items];
}

struct tally grades_tally(const struct grades *grades, const struct column *column)
{
    struct tally tally = {0};

    for (size_t i = 0; i < grades->trials.count; i++) {
        const enum verdict verdict = column->grades[i].verdict;

        if (!grades->trials.items[i].in_shard)
            continue;
        tally.all[verdict]++;
        if (grades->trials.items[i].expected == EXPECT_ACCEPT) {
            tally.valid[verdict]++;
            tally.valid_count++;
        } else {
            tally.negative[verdict]++;
            tally.negative_count++;
        }
    }
    return tally;
}

size_t conform_failures(const struct grades *grades)
{
    size_t failures = 0;

    for (size_t i = 0; i < grades->column_count; i++)
        failures += grades_tally(grades, &grades->columns[i]).all[VERDICT_FAILED];
    return failures;
}
