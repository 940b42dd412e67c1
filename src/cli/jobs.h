/* Many independent jobs on several threads, with their results taken in order. */
#ifndef CMSKIT_CLI_JOBS_H
#define CMSKIT_CLI_JOBS_H

#include <cmskit/base.h>

struct jobs {
    size_t count;
    size_t threads;
    void *context;
    void (*work)(void *context, size_t index);    /* on any thread, beside other calls */
    bool (*deliver)(void *context, size_t index); /* one at a time, in order; false ends the run */
};

/* Fails only for want of memory. */
bool jobs_run(const struct jobs *jobs, cmsk_error *error);

#endif
