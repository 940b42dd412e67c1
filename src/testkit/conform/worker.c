#include "testkit/conform/worker.h"

#include "testkit/conform/fault.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* Starting may mean compiling on a loaded machine, so it is not counted against a case. */
enum { START_LIMIT_MS = 180 * 1000, EXIT_GRACE_MS = 500 };

bool worker_is_busy(const struct worker *worker)
{
    return worker->is_starting || worker->trial != NULL;
}

bool worker_start(struct worker *worker, cmsk_error *error)
{
    if (!launch_start(worker->launch, &worker->process, error))
        return false;
    worker->is_starting = !worker->launch->adapter->is_command;
    worker->since = monotonic_ms();
    return true;
}

static bool send_trial(struct worker *worker, cmsk_error *error)
{
    json_t *fields = worker->trial->fields;

    snprintf(worker->out, sizeof worker->out, "%s/content", worker->process.folder);
    if (json_object_set_new(fields, "out", json_string(worker->out)) != 0)
        return conform_fault(error, "cannot put the path %s into JSON, which needs UTF-8", worker->out);

    char *line = json_dumps(fields, JSON_ENSURE_ASCII);
    const bool sent = line != NULL && process_send(&worker->process, line);

    free(line);
    remove(worker->out);
    worker->since = monotonic_ms();
    return sent || conform_no_memory(error);
}

bool worker_assign(struct worker *worker, const struct trial *trial, struct grade *grade, cmsk_error *error)
{
    worker->trial = trial;
    worker->grade = grade;
    if (worker->process.pid == 0 && !worker_start(worker, error))
        return false;
    return worker->is_starting || send_trial(worker, error);
}

static size_t trimmed_size(const char *text, size_t size)
{
    while (size > 0 && isspace((unsigned char)text[size - 1]))
        size--;
    return size;
}

/* Stops an adapter that gave no answer, and says what it did instead. */
static void give_up(struct worker *worker, enum process_state state, int64_t limit_ms, struct grade *grade)
{
    struct process *process = &worker->process;
    const int status = process_stop(process, state == PROCESS_ENDED ? EXIT_GRACE_MS : 0);
    char why[80];

    if (state == PROCESS_BUSY)
        snprintf(why, sizeof why, "timed out: no answer in %g s", (double)limit_ms / 1000);
    else if (state == PROCESS_FLOODED)
        snprintf(why, sizeof why, "the answer is longer than %d bytes", PROCESS_LINE_LIMIT);
    else if (WIFSIGNALED(status))
        snprintf(why, sizeof why, "no answer: ended by signal %d", WTERMSIG(status));
    else
        snprintf(why, sizeof why, "no answer: ended with status %d", WEXITSTATUS(status));
    grade_error(grade, why, process->log, trimmed_size(process->log, process->log_size));
}

static bool take_greeting(struct worker *worker, enum process_state state, cmsk_error *error)
{
    const struct process *process = &worker->process;
    struct column *column = worker->column;

    if (state != PROCESS_ANSWERED) {
        struct grade grade;

        give_up(worker, state, START_LIMIT_MS, &grade);
        if (process->log_size == 0)
            return conform_fault(error, "adapter %s did not start: %s", column->name, grade.detail);
        return conform_fault(error, "adapter %s did not start: %.*s", column->name,
                             (int)trimmed_size(process->log, process->log_size), process->log);
    }

    json_t *greeting = json_loadb(process->output, process->output_size, 0, NULL);
    const char *version = json_string_value(json_object_get(greeting, "version"));
    const bool greeted = version != NULL;

    if (greeted)
        cmsk_text_escape(version, strlen(version), column->version, sizeof column->version);
    json_decref(greeting);
    if (!greeted)
        return conform_fault(error, "adapter %s did not greet with a version", column->name);
    worker->is_starting = false;
    return worker->trial == NULL || send_trial(worker, error);
}

/* After nonsense the adapter may be out of step, and only a fresh one is fair to the next case. */
static void take_answer(struct worker *worker, enum process_state state)
{
    struct process *process = &worker->process;

    worker->grade->elapsed_ms = monotonic_ms() - worker->since;
    if (state != PROCESS_ANSWERED)
        give_up(worker, state, worker->timeout_ms, worker->grade);
    else if (!grade_answer(worker->grade, worker->trial, process->output,
                           trimmed_size(process->output, process->output_size), worker->out))
        process_stop(process, 0);
    worker->trial = NULL;
}

bool worker_step(struct worker *worker, cmsk_error *error)
{
    const int64_t waited = monotonic_ms() - worker->since;
    const enum process_state state = process_pump(&worker->process);

    if (state == PROCESS_BUSY && waited < (worker->is_starting ? START_LIMIT_MS : worker->timeout_ms))
        return true;
    if (worker->is_starting)
        return take_greeting(worker, state, error);
    take_answer(worker, state);
    return true;
}
