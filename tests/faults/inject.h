/* Makes each call that can fail do so in turn. The linker puts inject.c before the allocator and the files.
 */
#ifndef CMSKIT_TESTS_FAULTS_INJECT_H
#define CMSKIT_TESTS_FAULTS_INJECT_H

#include <cmskit/cmskit.h>

#include "support/test.h"

enum fault { FAULT_MEMORY, FAULT_FILE, FAULT_RANDOM, FAULT_SINK, FAULT_SOURCE, FAULT_TOKEN, FAULT_KINDS };

/* Counts a call, and says whether it is the one to fail. */
bool strikes(enum fault kind);

/* A cmsk_random that starts afresh with each run, and a cmsk_sink that adds to the run's output. */
int faulty_random(void *bytes, size_t size, void *unused);
int faulty_sink(const void *bytes, size_t size, void *unused);

/* Adds to the output without fail. */
void note(struct span bytes);
void note_text(const char *text);
size_t output_size(void);

/* Uses the library, frees all that it made, and gives the outcome. */
typedef cmsk_status job(const void *argument, cmsk_error *error);

/* Runs a job without a fault. Its output lives until the test ends. */
struct span run_well(job *run, const void *argument, cmsk_error *error);

/*
 * Runs a job once for each call that can fail. Each run must leak nothing, and either name its fault or end
 * with the status and the output of a run without one, which must be `expected`. Returns that output.
 */
struct span sweep(const char *name, job *run, const void *argument, cmsk_status expected);

/* The same for a job that succeeds, but only for one kind of call. */
struct span sweep_for(const char *name, enum fault kind, job *run, const void *argument);

/* The same, whatever the status, but only for allocations whose callers no earlier sweep of this kind met. */
void sweep_new_paths(const char *name, job *run, const void *argument);

/* Shows each block to a function, or with NULL to none, before it is freed or moved. */
void watch_freeing(void (*look)(struct span block));

#endif
