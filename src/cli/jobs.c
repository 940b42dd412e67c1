#include "cli/jobs.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/problem.h"

struct run {
    const struct jobs *jobs;
    atomic_size_t next;
    atomic_bool *finished;
    atomic_bool ended;
    pthread_mutex_t delivery;
    size_t delivered;
};

static void deliver_finished(struct run *run)
{
    const struct jobs *jobs = run->jobs;

    while (!run->ended && run->delivered < jobs->count && run->finished[run->delivered])
        if (!jobs->deliver(jobs->context, run->delivered++))
            run->ended = true;
}

/* No thread waits for its turn: a result that it cannot deliver now goes out with a later one. */
static void *work(void *context)
{
    struct run *run = context;

    for (size_t index; !run->ended && (index = run->next++) < run->jobs->count;) {
        run->jobs->work(run->jobs->context, index);
        run->finished[index] = true;
        if (pthread_mutex_trylock(&run->delivery) == 0) {
            deliver_finished(run);
            pthread_mutex_unlock(&run->delivery);
        }
    }
    return NULL;
}

bool jobs_run(const struct jobs *jobs, cmsk_error *error)
{
    struct run run = {.jobs = jobs, .delivery = PTHREAD_MUTEX_INITIALIZER};
    const size_t wanted = jobs->threads < jobs->count ? jobs->threads : jobs->count;
    pthread_t *helpers = calloc(wanted + 1, sizeof *helpers);
    size_t started = 0;

    run.finished = calloc(jobs->count + 1, sizeof *run.finished);

    const bool ok = helpers != NULL && run.finished != NULL;

    if (ok) {
        /* This thread works too, and does it all if no other can be had. */
        while (started + 1 < wanted && pthread_create(&helpers[started], NULL, work, &run) == 0)
            started++;
        work(&run);
        while (started > 0)
            pthread_join(helpers[--started], NULL);
        deliver_finished(&run);
    }
    free(helpers);
    free(run.finished);
    return ok || refuse_memory(error);
}
