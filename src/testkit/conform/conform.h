/* Grading implementations on a corpus: what the command sees. */
#ifndef TESTKIT_CONFORM_CONFORM_H
#define TESTKIT_CONFORM_CONFORM_H

#include <cmskit/base.h>
#include <stdio.h>

struct conform_adapter {
    const char *name; /* of an adapter that comes with cmskit, or a shell command */
    bool is_command;
};

struct conform_progress {
    const char *adapter;
    size_t done, total; /* cases, for this adapter; reported at 0, and after each */
};

/* Everything here is borrowed until the grades are freed. */
struct conform_plan {
    const char *corpus; /* the folder with cases.json */
    const struct conform_adapter *adapters;
    size_t adapter_count;
    size_t jobs;
    size_t shard, shard_count; /* shard counts from 0 */
    int64_t timeout_ms;
    void (*progress)(const struct conform_progress *progress, void *context);
    void *context;
};

struct grades;

/*
 * Feeds every case to every adapter. NULL where the run itself fails: a failed case is a grade. On SIGINT,
 * SIGTERM or SIGHUP it ends the adapters, removes their files, and raises the signal again.
 */
struct grades *conform_run(const struct conform_plan *plan, cmsk_error *error);

size_t conform_failures(const struct grades *grades);
void conform_free(struct grades **grades);

/* False when out of memory. A failed write shows in ferror(). */
typedef bool conform_report(const struct grades *grades, FILE *out);

conform_report conform_report_table, conform_report_json, conform_report_junit, conform_report_html;

#endif
