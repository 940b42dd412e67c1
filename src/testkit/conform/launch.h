/* Finding the program behind an adapter. */
#ifndef TESTKIT_CONFORM_LAUNCH_H
#define TESTKIT_CONFORM_LAUNCH_H

#include "testkit/conform/conform.h"
#include "testkit/conform/process.h"

struct launch {
    const struct conform_adapter *adapter;
    char self[PATH_MAX];    /* the running binary */
    char program[PATH_MAX]; /* of an adapter that comes with cmskit */
};

bool launch_prepare(struct launch *launch, const struct conform_adapter *adapter, cmsk_error *error);

/* An adapter that comes with cmskit is asked to greet; a shell command is not. */
bool launch_start(const struct launch *launch, struct process *process, cmsk_error *error);

#endif
