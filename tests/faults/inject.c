#include "faults/inject.h"

#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "faults/wrap.h"

enum { MOST_OUTPUT = 1 << 21, PATH_DEPTH = 10, TRACE_DEPTH = 16, PATH_SLOTS = 1 << 18 };

static const char *const FAULT_NAMES[] = {"allocation", "file call", "random", "sink", "source", "token"};

struct run {
    enum fault kind;
    size_t fatal_call; /* counted from 1; 0 for none */
    bool at_new_path;  /* instead, the first allocation that no run has failed from the same callers */
    bool struck;
    size_t calls[FAULT_KINDS], output_size;
    long blocks, files;
    uint64_t seed;
    void *callers[TRACE_DEPTH]; /* of the call that failed */
    int caller_count;
};

static struct run now;
static uint8_t output[MOST_OUTPUT];
static void (*watcher)(struct span block);

static bool is_new_path(void)
{
    static uint64_t seen[PATH_SLOTS];
    void *callers[PATH_DEPTH];
    const int count = backtrace(callers, PATH_DEPTH);
    uint64_t hash = 1;

    for (int i = 0; i < count; i++)
        hash = (hash ^ (uintptr_t)callers[i]) * 0x9e3779b97f4a7c15U;

    size_t at = (size_t)(hash >> 32) % PATH_SLOTS;

    while (seen[at] != 0 && seen[at] != hash)
        at = (at + 1) % PATH_SLOTS;

    const bool is_new = seen[at] == 0;

    seen[at] = hash;
    return is_new;
}

bool strikes(enum fault kind)
{
    const size_t call = ++now.calls[kind];

    if (kind != now.kind || now.struck || now.fatal_call == 0 || call < now.fatal_call ||
        (now.at_new_path && !is_new_path()))
        return false;
    now.struck = true;
    now.fatal_call = call;
    errno = kind == FAULT_MEMORY ? ENOMEM : EIO;
    now.caller_count = backtrace(now.callers, TRACE_DEPTH);
    return true;
}

void watch_freeing(void (*look)(struct span block))
{
    watcher = look;
}

static void *counted(void *block)
{
    now.blocks += block != NULL;
    return block;
}

static void show(void *block)
{
    if (watcher != NULL && block != NULL)
        watcher(span_of(block, malloc_usable_size(block)));
}

WRAP(void *, malloc, size_t size)
{
    return strikes(FAULT_MEMORY) ? NULL : counted(__real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size)
{
    return strikes(FAULT_MEMORY) ? NULL : counted(__real_calloc(count, size));
}

WRAP(char *, strdup, const char *text)
{
    return strikes(FAULT_MEMORY) ? NULL : counted(__real_strdup(text));
}

WRAP(void *, realloc, void *block, size_t size)
{
    if (strikes(FAULT_MEMORY))
        return NULL;
    show(block);
    return block == NULL ? counted(__real_realloc(NULL, size)) : __real_realloc(block, size);
}

WRAP(void, free, void *block)
{
    show(block);
    now.blocks -= block != NULL;
    __real_free(block);
}

WRAP(ssize_t, write, int file, const void *bytes, size_t size)
{
    return file > STDERR_FILENO && strikes(FAULT_FILE) ? -1 : __real_write(file, bytes, size);
}

WRAP(ssize_t, pread64, int file, void *bytes, size_t size, off_t offset)
{
    return strikes(FAULT_FILE) ? -1 : __real_pread64(file, bytes, size, offset);
}

WRAP(void *, mmap64, void *at, size_t size, int access, int flags, int file, off_t offset)
{
    return strikes(FAULT_FILE) ? MAP_FAILED : __real_mmap64(at, size, access, flags, file, offset);
}

int faulty_random(void *bytes, size_t size, void *unused)
{
    (void)unused;
    return strikes(FAULT_RANDOM) ? -1 : test_random(bytes, size, &now.seed);
}

void note(struct span bytes)
{
    if (bytes.size > MOST_OUTPUT - now.output_size)
        abort();
    if (bytes.size > 0)
        memcpy(output + now.output_size, bytes.data, bytes.size);
    now.output_size += bytes.size;
}

void note_text(const char *text)
{
    note(test_text(text != NULL ? text : "(none)"));
}

size_t output_size(void)
{
    return now.output_size;
}

int faulty_sink(const void *bytes, size_t size, void *unused)
{
    (void)unused;
    if (strikes(FAULT_SINK))
        return -1;
    note(span_of(bytes, size));
    return 0;
}

static int lowest_free_descriptor(void)
{
    const int file = dup(STDERR_FILENO);

    close(file);
    return file;
}

static struct run perform(struct run plan, job *run, const void *argument, cmsk_error *error)
{
    const int descriptor = lowest_free_descriptor();

    /* A job that leaves its error unset must not pass for one that set it. */
    *error = (cmsk_error){.status = CMSK_ERR_USAGE, .message = "the error was not set"};
    now = plan;

    const cmsk_status status = run(argument, error);

    plan = now;
    now = (struct run){0};
    plan.files = lowest_free_descriptor() - descriptor;
    if (status != error->status)
        *error = (cmsk_error){.status = CMSK_ERR_USAGE, .message = "the status is not the error's"};
    return plan;
}

static struct span saved_output(const struct run *run)
{
    return span_of(memcpy(test_allocate(run->output_size), output, run->output_size), run->output_size);
}

struct span run_well(job *run, const void *argument, cmsk_error *error)
{
    const struct run done = perform((struct run){0}, run, argument, error);

    CHECK(done.blocks == 0 && done.files == 0);
    return saved_output(&done);
}

struct subject {
    const char *name;
    job *run;
    const void *argument;
    cmsk_error outcome; /* without a fault */
    struct span output;
    unsigned complaints;
};

static const char *complaint(const struct subject *subject, const struct run *run, const cmsk_error *error)
{
    if (run->blocks != 0 || run->files != 0)
        return "leaks";
    if (error->status == (run->kind == FAULT_MEMORY ? CMSK_ERR_MEMORY : CMSK_ERR_IO))
        return error->message[0] == '\0' ? "has no message" : NULL;
    if (error->status != subject->outcome.status)
        return "has the wrong status";
    if (error->status != CMSK_OK)
        return NULL;
    if (run->kind != FAULT_MEMORY)
        return "goes unnoticed";
    return span_equals(span_of(output, run->output_size), subject->output) ? NULL : "changes the output";
}

static void fail_in_turn(struct subject *subject, struct run plan)
{
    for (plan.fatal_call = 1;; plan.fatal_call++) {
        cmsk_error error;
        const struct run done = perform(plan, subject->run, subject->argument, &error);

        if (!done.struck)
            return;
        plan.fatal_call = done.fatal_call;

        const char *wrong = complaint(subject, &done, &error);

        if (wrong == NULL)
            continue;
        subject->complaints++;
        fprintf(stderr, "\n%s: failing %s %zu %s (%d, \"%s\")\n", subject->name, FAULT_NAMES[plan.kind],
                plan.fatal_call, wrong, error.status, error.message);
        backtrace_symbols_fd(done.callers, done.caller_count, STDERR_FILENO);
    }
}

struct span sweep(const char *name, job *run, const void *argument, cmsk_status expected)
{
    struct subject subject = {.name = name, .run = run, .argument = argument};
    const struct run well = perform((struct run){0}, run, argument, &subject.outcome);

    subject.output = saved_output(&well);
    if (subject.outcome.status != expected)
        fprintf(stderr, "\n    %s: %s", name, subject.outcome.message);
    REQUIRE(subject.outcome.status == expected && well.calls[FAULT_MEMORY] > 0);
    CHECK(well.blocks == 0 && well.files == 0);
    for (enum fault kind = 0; kind < FAULT_KINDS; kind++)
        if (well.calls[kind] > 0)
            fail_in_turn(&subject, (struct run){.kind = kind});
    CHECK(subject.complaints == 0);
    return subject.output;
}

struct span sweep_for(const char *name, enum fault kind, job *run, const void *argument)
{
    struct subject subject = {.name = name, .run = run, .argument = argument};
    const struct run well = perform((struct run){0}, run, argument, &subject.outcome);

    subject.output = saved_output(&well);
    REQUIRE(subject.outcome.status == CMSK_OK && well.calls[kind] > 0);
    fail_in_turn(&subject, (struct run){.kind = kind});
    CHECK(subject.complaints == 0);
    return subject.output;
}

void sweep_new_paths(const char *name, job *run, const void *argument)
{
    struct subject subject = {.name = name, .run = run, .argument = argument};

    subject.output = run_well(run, argument, &subject.outcome);
    fail_in_turn(&subject, (struct run){.kind = FAULT_MEMORY, .at_new_path = true});
    CHECK(subject.complaints == 0);
}
