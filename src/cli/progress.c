/* A thread draws the bar, so that it moves during a long key derivation or a stalled pipe too. */
#include "cli/progress.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/problem.h"
#include "cli/signals.h"

enum { CELLS = 24, TICKS_A_SECOND = 10, BILLION = 1000000000 };

static struct {
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    pthread_t thread;
    bool running;
    atomic_uint_least64_t done;
    uint64_t total;
    const char *unit;
    int width; /* of what is on the screen */
} bar = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

static void erase(void)
{
    if (bar.width > 0)
        fprintf(stderr, "\r%*s\r", bar.width, "");
    bar.width = 0;
}

static void draw(uint64_t ticks)
{
    const uint64_t done = atomic_load(&bar.done);
    const double share = done < bar.total ? (double)done / (double)bar.total : 1;
    char line[80] = "[";

    for (unsigned cell = 0; cell < CELLS; cell++) {
        const bool full = bar.total > 0 ? cell + 1 <= share * CELLS : (ticks + CELLS - cell) % CELLS < 3;

        line[cell + 1] = full ? '#' : '.';
    }
    append(line, sizeof line, "]");
    if (bar.total > 0)
        append(line, sizeof line, " %3d%%", (int)(100 * share));
    if (bar.unit != NULL)
        append(line, sizeof line, "  %" PRIu64 " %s", done, bar.unit);
    else if (done > 0)
        append(line, sizeof line, "  %.1f MiB", (double)done / (1024 * 1024));
    append(line, sizeof line, "  %" PRIu64 " s", ticks / TICKS_A_SECOND);
    bar.width = (int)strlen(line);
    fprintf(stderr, "\r%s", line);
}

static void *tick(void *unused)
{
    pthread_mutex_lock(&bar.lock);
    for (uint64_t ticks = 1; bar.running; ticks++) {
        struct timespec next;

        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_nsec += BILLION / TICKS_A_SECOND;
        next.tv_sec += next.tv_nsec / BILLION;
        next.tv_nsec %= BILLION;
        while (bar.running && pthread_cond_timedwait(&bar.stopped, &bar.lock, &next) == 0)
            continue;
        if (bar.running && ticks >= TICKS_A_SECOND)
            draw(ticks);
    }
    erase();
    pthread_mutex_unlock(&bar.lock);
    return unused;
}

void progress_start(uint64_t total, const char *unit)
{
    sigset_t before;

    progress_stop();
    if (!isatty(STDERR_FILENO))
        return;
    atomic_store(&bar.done, 0);
    bar.total = total;
    bar.unit = unit;
    bar.running = true;
    signals_hold(&before);
    if (pthread_create(&bar.thread, NULL, tick, NULL) != 0)
        bar.running = false;
    signals_release(&before);
}

void progress_add(uint64_t amount)
{
    atomic_fetch_add_explicit(&bar.done, amount, memory_order_relaxed);
}

void progress_suspend(void)
{
    pthread_mutex_lock(&bar.lock);
    erase();
}

void progress_resume(void)
{
    pthread_mutex_unlock(&bar.lock);
}

void progress_stop(void)
{
    if (!bar.running)
        return;
    pthread_mutex_lock(&bar.lock);
    bar.running = false;
    pthread_cond_signal(&bar.stopped);
    pthread_mutex_unlock(&bar.lock);
    pthread_join(bar.thread, NULL);
}
