/* The run: each adapter in turn, with as many copies of it as there are jobs, all served by one poll loop. */
#include "testkit/conform/conform.h"

#include "testkit/conform/fault.h"
#include "testkit/conform/worker.h"

#include <signal.h>
#include <stdlib.h>

/* A tick bounds how late a time-out, or the exit of a process whose pipes live on, is noticed. */
enum { TICK_MS = 50, STOP_GRACE_MS = 2000 };

struct team {
    struct launch launch;
    struct column *column;
    struct worker *workers;
    struct pollfd *watched;
    size_t size;
};

/* Adapters have process groups of their own, so a signal from the terminal does not reach them. */
static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGCHLD};
static volatile sig_atomic_t caught;

enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static void note_signal(int number)
{
    if (number != SIGPIPE && number != SIGCHLD)
        caught = number;
}

static void catch_signals(struct sigaction before[SIGNAL_COUNT])
{
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};

    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(SIGNALS[i], NULL, &before[i]);
        /* An ignored SIGCHLD would lose the adapters' exit statuses. */
        if (before[i].sa_handler != SIG_IGN || SIGNALS[i] == SIGCHLD)
            sigaction(SIGNALS[i], &action, NULL);
    }
}

static void restore_signals(const struct sigaction before[SIGNAL_COUNT])
{
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        sigaction(SIGNALS[i], &before[i], NULL);
    if (caught != 0)
        raise(caught);
}

static bool team_prepare(struct team *team, struct grades *grades, size_t index, size_t size,
                         cmsk_error *error)
{
    if (!launch_prepare(&team->launch, &grades->plan->adapters[index], error))
        return false;
    team->column = &grades->columns[index];
    team->workers = calloc(size, sizeof *team->workers);
    team->watched = calloc(size, PROCESS_PIPES * sizeof *team->watched);
    if (team->workers == NULL || team->watched == NULL)
        return conform_no_memory(error);
    for (; team->size < size; team->size++) {
        team->workers[team->size] = (struct worker){
            .launch = &team->launch, .column = team->column, .timeout_ms = grades->plan->timeout_ms};
    }
    return true;
}

static void team_stop(struct team *team)
{
    for (size_t i = 0; i < team->size; i++) {
        struct worker *worker = &team->workers[i];

        process_stop(&worker->process, caught != 0 || worker_is_busy(worker) ? 0 : STOP_GRACE_MS);
    }
}

static bool team_wait(struct team *team, cmsk_error *error)
{
    nfds_t count = 0;

    for (size_t i = 0; i < team->size; i++) {
        if (worker_is_busy(&team->workers[i])) {
            process_watch(&team->workers[i].process, team->watched + count);
            count += PROCESS_PIPES;
        }
    }
    poll(team->watched, count, TICK_MS);
    return caught == 0 || conform_fault(error, "interrupted");
}

/* One copy of each adapter that greets starts before any case, so that a missing peer is known at once. */
static bool team_greet(struct team *team, cmsk_error *error)
{
    struct worker *first = &team->workers[0];
    bool ok = team->launch.adapter->is_command || worker_start(first, error);

    while (ok && worker_is_busy(first))
        ok = team_wait(team, error) && worker_step(first, error);
    return ok;
}

static bool team_grade(struct team *team, const struct grades *grades, size_t total, cmsk_error *error)
{
    const struct trials *trials = &grades->trials;
    struct column *column = team->column;
    struct conform_progress progress = {.adapter = column->name, .total = total};
    size_t next = 0;

    grades->plan->progress(&progress, grades->plan->context);
    while (progress.done < total) {
        for (struct worker *worker = team->workers; worker < team->workers + team->size; worker++) {
            if (worker_is_busy(worker)) {
                if (!worker_step(worker, error))
                    return false;
                if (worker_is_busy(worker))
                    continue;
                progress.done++;
                grades->plan->progress(&progress, grades->plan->context);
            }
            while (next < trials->count && !trials->items[next].is_needed)
                next++;
            if (next == trials->count)
                continue;
            if (!worker_assign(worker, &trials->items[next], &column->grades[next], error))
                return false;
            next++;
        }
        if (progress.done < total && !team_wait(team, error))
            return false;
    }
    grades_discount(trials, column);
    return true;
}

static bool run_teams(struct team *teams, struct grades *grades, cmsk_error *error)
{
    const struct conform_plan *plan = grades->plan;
    const size_t total = trials_select(&grades->trials, plan->shard, plan->shard_count);
    bool ok = true;

    for (size_t i = 0; ok && i < plan->adapter_count; i++)
        ok = team_prepare(&teams[i], grades, i, plan->jobs, error);
    for (size_t i = 0; ok && i < plan->adapter_count; i++)
        ok = team_greet(&teams[i], error);
    for (size_t i = 0; i < plan->adapter_count; i++) {
        ok = ok && team_grade(&teams[i], grades, total, error);
        team_stop(&teams[i]);
        free(teams[i].workers);
        free(teams[i].watched);
    }
    return ok;
}

struct grades *conform_run(const struct conform_plan *plan, cmsk_error *error)
{
    struct sigaction before[SIGNAL_COUNT];
    struct team *teams = calloc(plan->adapter_count, sizeof *teams);
    struct grades *grades = teams != NULL ? grades_new(plan, error) : NULL;

    if (teams == NULL)
        conform_no_memory(error);
    catch_signals(before);
    if (grades != NULL && !run_teams(teams, grades, error))
        conform_free(&grades);
    free(teams);
    restore_signals(before);
    return grades;
}
