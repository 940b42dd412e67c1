#include "testkit/conform/grades.h"

static json_t *describe_adapter(const struct grades *grades, const struct column *column)
{
    const struct tally tally = grades_tally(grades, column);

    return json_pack("{ss ss* sI sI sI sI}", "name", column->name, "version",
                     *column->version != '\0' ? column->version : NULL, "passed",
                     (json_int_t)tally.all[VERDICT_PASSED], "failed", (json_int_t)tally.all[VERDICT_FAILED],
                     "unsupported", (json_int_t)tally.all[VERDICT_UNSUPPORTED], "unearned",
                     (json_int_t)tally.all[VERDICT_UNEARNED]);
}

static json_t *describe_result(const struct column *column, const struct trial *trial,
                               const struct grade *grade)
{
    return json_pack("{ss ss ss ss sb ss ss ss* ss*}", "id", trial->id, "adapter", column->name, "expected",
                     expectation_name(trial->expected), "result", result_name(grade->result), "passed",
                     grade->verdict == VERDICT_PASSED, "detail", grade->detail, "verdict",
                     verdict_name(grade->verdict), "rule", *trial->rule != '\0' ? trial->rule : NULL, "twin",
                     trial->twin != NULL ? trial->twin->id : NULL);
}

bool conform_report_json(const struct grades *grades, FILE *out)
{
    json_t *report = json_pack("{ss s[] s[]}", "cmskit", cmsk_version(), "adapters", "results");
    json_t *adapters = json_object_get(report, "adapters"), *results = json_object_get(report, "results");
    bool ok = report != NULL;

    for (size_t i = 0; ok && i < grades->column_count; i++) {
        const struct column *column = &grades->columns[i];

        ok = json_array_append_new(adapters, describe_adapter(grades, column)) == 0;
        for (size_t j = 0; ok && j < grades->trials.count; j++) {
            const struct trial *trial = &grades->trials.items[j];

            if (trial->in_shard)
                ok = json_array_append_new(results, describe_result(column, trial, &column->grades[j])) == 0;
        }
    }
    ok = ok && json_dumpf(report, out, JSON_INDENT(1) | JSON_ENSURE_ASCII) == 0;
    fputc('\n', out);
    json_decref(report);
    return ok;
}
