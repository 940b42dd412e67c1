/* One running copy of an adapter, taken through its cases one at a time. */
#ifndef TESTKIT_CONFORM_WORKER_H
#define TESTKIT_CONFORM_WORKER_H

#include "testkit/conform/grades.h"
#include "testkit/conform/launch.h"

/* Start from {launch, column, timeout_ms}. */
struct worker {
    const struct launch *launch;
    struct column *column;
    int64_t timeout_ms;

    struct process process;
    bool is_starting;          /* its greeting is awaited */
    const struct trial *trial; /* the case in hand, or NULL */
    struct grade *grade;
    int64_t since;
    char out[PATH_MAX + 16];
};

/* These return false where the run cannot go on. A fault of the adapter on a case is only a grade. */

bool worker_start(struct worker *worker, cmsk_error *error);

/* Hands a case to a worker that is not busy, starting the adapter if need be. */
bool worker_assign(struct worker *worker, const struct trial *trial, struct grade *grade, cmsk_error *error);

/* Does what a busy worker can do without waiting. */
bool worker_step(struct worker *worker, cmsk_error *error);

bool worker_is_busy(const struct worker *worker);

#endif
