/* What each adapter made of each case. */
#ifndef TESTKIT_CONFORM_GRADES_H
#define TESTKIT_CONFORM_GRADES_H

#include "testkit/conform/cases.h"
#include "testkit/conform/conform.h"

/* RESULT_ERROR: the adapter, or the implementation behind it, gave no verdict. */
enum result { RESULT_ACCEPT, RESULT_REJECT, RESULT_UNSUPPORTED, RESULT_ERROR, RESULT_COUNT };

/* VERDICT_UNEARNED: a negative case was refused, but its valid twin was not read either. */
enum verdict { VERDICT_PASSED, VERDICT_FAILED, VERDICT_UNSUPPORTED, VERDICT_UNEARNED, VERDICT_COUNT };

enum { DETAIL_SIZE = 1024, NAME_SIZE = 512 };

struct grade {
    enum result result;
    enum verdict verdict;
    int64_t elapsed_ms;
    char detail[DETAIL_SIZE]; /* UTF-8 without control characters */
};

/* One adapter's grades, in the order of the cases. */
struct column {
    char name[NAME_SIZE];
    char version[NAME_SIZE]; /* of the implementation; empty if the adapter does not greet */
    struct grade *grades;
};

struct grades {
    const struct conform_plan *plan;
    struct trials trials;
    struct column *columns;
    size_t column_count;
};

/* The cases of the shard: valid ones, then negative ones, by verdict. */
struct tally {
    size_t valid[VERDICT_COUNT], negative[VERDICT_COUNT], all[VERDICT_COUNT];
    size_t valid_count, negative_count;
};

struct grades *grades_new(const struct conform_plan *plan, cmsk_error *error);

/* Grades an adapter's line and the content at `out`. False if the line is not an answer to this case. */
bool grade_answer(struct grade *grade, const struct trial *trial, const char *line, size_t size,
                  const char *out);

/* Fails a case that got no answer. `said` is the adapter's untrusted text, and may be empty. */
void grade_error(struct grade *grade, const char *why, const char *said, size_t size);

/* Once all of a column is graded, takes the credit from refusals whose twin was not read. */
void grades_discount(const struct trials *trials, struct column *column);

const struct grade *grade_of(const struct grades *grades, const struct column *column,
                             const struct trial *trial);
struct tally grades_tally(const struct grades *grades, const struct column *column);

const char *result_name(enum result result);
const char *verdict_name(enum verdict verdict);

#endif
