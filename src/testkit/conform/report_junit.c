/* JUnit XML: a suite for each adapter. What neither passes nor fails is skipped. */
#include "testkit/conform/grades.h"
#include "testkit/conform/markup.h"

static void write_case(FILE *out, const struct column *column, const struct trial *trial,
                       const struct grade *grade)
{
    markup(out, "    <testcase classname=\"%s\" name=\"%s\"", column->name, trial->id);
    fprintf(out, " time=\"%.3f\">", (double)grade->elapsed_ms / 1000);
    if (grade->verdict == VERDICT_FAILED)
        markup(out, "<failure message=\"expected %s, got %s\">%s</failure>",
               expectation_name(trial->expected), result_name(grade->result), grade->detail);
    else if (grade->verdict == VERDICT_UNSUPPORTED)
        markup(out, "<skipped message=\"unsupported\">%s</skipped>", grade->detail);
    else if (grade->verdict == VERDICT_UNEARNED)
        markup(out, "<skipped message=\"unearned: its valid twin %s was not read\">%s</skipped>",
               trial->twin->id, grade->detail);
    markup(out, "</testcase>\n");
}

bool conform_report_junit(const struct grades *grades, FILE *out)
{
    markup(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"cmskit conform\">\n");
    for (size_t i = 0; i < grades->column_count; i++) {
        const struct column *column = &grades->columns[i];
        const struct tally tally = grades_tally(grades, column);

        markup(out, "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n",
               column->name, tally.valid_count + tally.negative_count, tally.all[VERDICT_FAILED],
               tally.all[VERDICT_UNSUPPORTED] + tally.all[VERDICT_UNEARNED]);
        for (size_t j = 0; j < grades->trials.count; j++) {
            if (grades->trials.items[j].in_shard)
                write_case(out, column, &grades->trials.items[j], &column->grades[j]);
        }
        markup(out, "  </testsuite>\n");
    }
    markup(out, "</testsuites>\n");
    return true;
}
