/* One page that needs no other file and runs no script: the filter is a checkbox and a style rule. */
#include "testkit/conform/grades.h"
#include "testkit/conform/markup.h"

#include <stdlib.h>
#include <string.h>

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>CMS conformance</title>\n<style>\n"
    ":root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }\n"
    "body { max-width: 84rem; margin: 2rem auto; padding: 0 1rem }\n"
    "table { border-collapse: collapse; margin: 1rem 0 }\n"
    "th, td { padding: .3rem .6rem; border: 1px solid #8884; text-align: left; vertical-align: top }\n"
    "#summary td, #summary thead tr + tr th { text-align: right; font-variant-numeric: tabular-nums }\n"
    "#cases { width: 100%; min-width: 72rem; table-layout: fixed; overflow-wrap: anywhere }\n"
    "#cases td, #cases thead th { padding-inline: .4rem; font-size: .85rem }\n"
    "#cases thead th { position: sticky; top: 0; background: Canvas }\n"
    "#cases thead th:first-child { width: 28% }\n"
    "#cases thead th:nth-child(2) { width: 4.6rem }\n"
    "#cases tbody th { font-weight: normal }\n"
    "#cases tbody th[colspan] { font-weight: bold; background: #8883 }\n"
    "small { display: block; font-weight: normal; opacity: .75 }\n"
    "summary, label { cursor: pointer }\n"
    "samp { font-size: .8rem }\n"
    ".passed { background: #2a52 } .failed { background: #e335 }\n"
    ".unsupported { background: #8881 } .unearned { background: #eb24 }\n"
    "li span { padding: 0 .3rem }\n"
    "#filter:checked ~ #cases .agreed { display: none }\n"
    "</style>\n</head>\n<body>\n<h1>CMS conformance</h1>\n";

static const char LEGEND[] =
    "<ul>\n<li><span class=\"passed\">\u2713 passed</span> It read a valid case, refused one that it must, "
    "or "
    "answered one where either is right.</li>\n"
    "<li><span class=\"failed\">\u2717 failed</span> It gave the wrong answer, wrong content, or no "
    "answer.</li>\n"
    "<li><span class=\"unsupported\">unsupported</span> It lacks something that the case needs.</li>\n"
    "<li><span class=\"unearned\">\u25cb unearned</span> It refused a negative case, but did not read the "
    "valid "
    "twin that the case was made from.</li>\n</ul>\n";

static void write_summary(const struct grades *grades, FILE *out)
{
    struct tally tally = grades_tally(grades, grades->columns);

    markup(out, "<p>Graded by cmskit %s", cmsk_version());
    if (grades->plan->shard_count > 1)
        markup(out, ", shard %zu of %zu", grades->plan->shard + 1, grades->plan->shard_count);
    markup(out,
           ".</p>\n<table id=\"summary\">\n<thead><tr><th rowspan=\"2\">implementation</th>"
           "<th colspan=\"3\">%zu valid cases</th><th colspan=\"4\">%zu negative cases</th></tr>\n<tr>",
           tally.valid_count, tally.negative_count);
    for (enum verdict verdict = 0; verdict < VERDICT_UNEARNED; verdict++)
        markup(out, "<th class=\"%s\">%s</th>", verdict_name(verdict), verdict_name(verdict));
    for (enum verdict verdict = 0; verdict < VERDICT_COUNT; verdict++)
        markup(out, "<th class=\"%s\">%s</th>", verdict_name(verdict), verdict_name(verdict));
    markup(out, "</tr></thead>\n");
    for (size_t i = 0; i < grades->column_count; i++) {
        const struct column *column = &grades->columns[i];

        tally = grades_tally(grades, column);
        markup(out, "<tr><th>%s</th>", *column->version != '\0' ? column->version : column->name);
        for (enum verdict verdict = 0; verdict < VERDICT_UNEARNED; verdict++)
            markup(out, "<td>%zu</td>", tally.valid[verdict]);
        for (enum verdict verdict = 0; verdict < VERDICT_COUNT; verdict++)
            markup(out, "<td>%zu</td>", tally.negative[verdict]);
        markup(out, "</tr>\n");
    }
    markup(out, "</table>\n");
}

/* One implementation disagrees with the corpus, or accepts what another refuses. */
static bool is_disputed(const struct grades *grades, const struct trial *trial)
{
    bool seen[RESULT_COUNT] = {false};

    for (size_t i = 0; i < grades->column_count; i++) {
        const struct grade *grade = grade_of(grades, &grades->columns[i], trial);

        if (grade->verdict == VERDICT_FAILED)
            return true;
        seen[grade->result] = true;
    }
    return seen[RESULT_ACCEPT] && seen[RESULT_REJECT];
}

static size_t count_disputed(const struct grades *grades, const struct trial *const *rows, size_t count)
{
    size_t disputed = 0;

    for (size_t i = 0; i < count; i++)
        disputed += is_disputed(grades, rows[i]);
    return disputed;
}

static void write_cell(const struct grade *grade, FILE *out)
{
    static const char *const MARKS[VERDICT_COUNT] = {"\u2713 ", "\u2717 ", "", "\u25cb "};
    const char *mark = MARKS[grade->verdict], *result = result_name(grade->result);

    markup(out, "<td class=\"%s\">", verdict_name(grade->verdict));
    if (*grade->detail == '\0')
        markup(out, "%s%s</td>", mark, result);
    else
        markup(out, "<details><summary>%s%s</summary><samp>%s</samp></details></td>", mark, result,
               grade->detail);
}

static void write_row(const struct grades *grades, const struct trial *trial, FILE *out)
{
    markup(out, "<tr class=\"%s\"><th><code>%s</code><small>%s</small>",
           is_disputed(grades, trial) ? "disputed" : "agreed", trial->id, trial->description);
    if (*trial->rule != '\0')
        markup(out, "<small>rule <code>%s</code></small>", trial->rule);
    if (trial->twin != NULL)
        markup(out, "<small>twin <code>%s</code></small>", trial->twin->id);
    markup(out, "</th><td>%s</td>", expectation_name(trial->expected));
    for (size_t i = 0; i < grades->column_count; i++)
        write_cell(grade_of(grades, &grades->columns[i], trial), out);
    markup(out, "</tr>\n");
}

/* By RFC and section; after those, the cases that cite none, by operation. */
static int compare_groups(const struct trial *one, const struct trial *other)
{
    if (*one->source == '\0' && *other->source == '\0')
        return strcmp(one->op, other->op);
    if (*one->source == '\0' || *other->source == '\0')
        return *one->source == '\0' ? 1 : -1;

    const int order = strverscmp(one->source, other->source);

    return order != 0 ? order : strverscmp(one->section, other->section);
}

static int compare_rows(const void *left, const void *right)
{
    const struct trial *one = *(const struct trial *const *)left,
                       *other = *(const struct trial *const *)right;
    const int order = compare_groups(one, other);

    return order != 0 ? order : (one > other) - (one < other);
}

static void write_group(const struct grades *grades, const struct trial *const *rows, size_t count, FILE *out)
{
    markup(out, "<tbody class=\"%s\"><tr><th colspan=\"%zu\">",
           count_disputed(grades, rows, count) > 0 ? "disputed" : "agreed", grades->column_count + 2);
    if (*rows[0]->source == '\0')
        markup(out, "Cases for <code>%s</code>", rows[0]->op);
    else
        markup(out, "%s%s%s", rows[0]->source, *rows[0]->section != '\0' ? ", section " : "",
               rows[0]->section);
    markup(out, "</th></tr>\n");
    for (size_t i = 0; i < count; i++)
        write_row(grades, rows[i], out);
    markup(out, "</tbody>\n");
}

static void write_cases(const struct grades *grades, const struct trial *const *rows, size_t count, FILE *out)
{
    markup(
        out,
        "<input type=\"checkbox\" id=\"filter\"> <label for=\"filter\">Show only the %zu disagreements: an "
        "implementation fails the case, or accepts what another refuses</label>\n"
        "<table id=\"cases\">\n<thead><tr><th>case</th><th>expected</th>",
        count_disputed(grades, rows, count));
    for (size_t i = 0; i < grades->column_count; i++)
        markup(out, "<th>%s</th>", grades->columns[i].name);
    markup(out, "</tr></thead>\n");
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_groups(rows[first], rows[end]) == 0)
            end++;
        write_group(grades, rows + first, end - first, out);
    }
    markup(out, "</table>\n");
}

bool conform_report_html(const struct grades *grades, FILE *out)
{
    const struct trial **rows = calloc(grades->trials.count, sizeof *rows);
    size_t count = 0;

    if (rows == NULL)
        return false;
    for (size_t i = 0; i < grades->trials.count; i++) {
        if (grades->trials.items[i].in_shard)
            rows[count++] = &grades->trials.items[i];
    }
    qsort(rows, count, sizeof *rows, compare_rows);
    fputs(HEAD, out);
    write_summary(grades, out);
    fputs(LEGEND, out);
    write_cases(grades, rows, count, out);
    fputs("</body>\n</html>\n", out);
    free(rows);
    return true;
}
