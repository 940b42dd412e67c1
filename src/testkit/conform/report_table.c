/* The summary for a terminal: the first failures of each adapter, then a row for each. */
#include "testkit/conform/grades.h"

#include <string.h>

enum { FAILURES_SHOWN = 5, LABEL_SIZE = 33 };

static void write_failures(const struct grades *grades, const struct column *column, FILE *out)
{
    char label[LABEL_SIZE], id[128], detail[128];
    size_t count = 0;

    cmsk_text_escape(column->name, strlen(column->name), label, sizeof label);
    for (size_t i = 0; i < grades->trials.count; i++) {
        const struct trial *trial = &grades->trials.items[i];
        const struct grade *grade = &column->grades[i];

        if (!trial->in_shard || grade->verdict != VERDICT_FAILED || ++count > FAILURES_SHOWN)
            continue;
        cmsk_text_escape(trial->id, strlen(trial->id), id, sizeof id);
        cmsk_text_escape(grade->detail, strlen(grade->detail), detail, sizeof detail);
        fprintf(out, "%s fails %s: %s%s%s\n", label, id, grade->result == RESULT_REJECT ? "refused" : "",
                grade->result == RESULT_REJECT && *detail != '\0' ? ": " : "", detail);
    }
    if (count > FAILURES_SHOWN)
        fprintf(out, "%s fails %zu more; a --report lists them all\n", label, count - FAILURES_SHOWN);
    if (count > 0)
        fputc('\n', out);
}

/* Fills label, and returns its length. */
static int label_of(const struct column *column, char label[LABEL_SIZE])
{
    cmsk_text_escape(column->name, strlen(column->name), label, LABEL_SIZE);
    return (int)strlen(label);
}

bool conform_report_table(const struct grades *grades, FILE *out)
{
    const struct column *const end = grades->columns + grades->column_count;
    struct tally tally = grades_tally(grades, grades->columns);
    char label[LABEL_SIZE], valid[48];
    int width = (int)strlen("adapter");
    bool has_unearned = false;

    for (const struct column *column = grades->columns; column < end; column++) {
        const int length = label_of(column, label);

        width = length > width ? length : width;
        write_failures(grades, column, out);
    }
    snprintf(valid, sizeof valid, "%zu valid", tally.valid_count);
    fprintf(out, "%-*s  %-25s   %zu negative\n", width, "", valid, tally.negative_count);
    fprintf(out, "%-*s  passed failed unsupported   passed failed unsupported unearned\n", width, "adapter");
    for (const struct column *column = grades->columns; column < end; column++) {
        tally = grades_tally(grades, column);
        label_of(column, label);
        fprintf(out, "%-*s  %6zu %6zu %11zu   %6zu %6zu %11zu %8zu%s%s\n", width, label,
                tally.valid[VERDICT_PASSED], tally.valid[VERDICT_FAILED], tally.valid[VERDICT_UNSUPPORTED],
                tally.negative[VERDICT_PASSED], tally.negative[VERDICT_FAILED],
                tally.negative[VERDICT_UNSUPPORTED], tally.negative[VERDICT_UNEARNED],
                *column->version != '\0' ? "  " : "", column->version);
        has_unearned |= tally.negative[VERDICT_UNEARNED] > 0;
    }
    if (has_unearned)
        fputs("\nunearned: refused, but its valid twin was not read either\n", out);
    return true;
}
