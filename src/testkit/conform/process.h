/* An adapter's process: in a group of its own, with a scratch folder, and never waited on without a limit. */
#ifndef TESTKIT_CONFORM_PROCESS_H
#define TESTKIT_CONFORM_PROCESS_H

#include <cmskit/base.h>
#include <limits.h>
#include <poll.h>
#include <sys/types.h>

enum { PROCESS_LINE_LIMIT = 1 << 20, PROCESS_PIPES = 3 };

/* Start from {0}. */
struct process {
    pid_t pid;                /* 0 while none runs */
    int pipes[PROCESS_PIPES]; /* our ends, by the child's descriptor; -1 once closed */
    char folder[PATH_MAX];    /* its TMPDIR, removed when it stops */
    cmsk_buffer input;
    size_t input_sent;
    char *output; /* what has come on standard output, and is not yet taken */
    size_t output_size;
    char log[400]; /* the end of what it wrote on standard error since the last request */
    size_t log_size;
};

enum process_state {
    PROCESS_BUSY,
    PROCESS_ANSWERED, /* `output` holds a whole line */
    PROCESS_FLOODED,  /* PROCESS_LINE_LIMIT bytes came without a line end */
    PROCESS_ENDED
};

/* `self` is the path that the child gets in CMSKIT. */
bool process_start(struct process *process, char *const arguments[], const char *self, cmsk_error *error);

/* Queues a line for its standard input. False when out of memory. */
bool process_send(struct process *process, const char *line);

/* What to poll for. Closed pipes have a negative descriptor. */
void process_watch(const struct process *process, struct pollfd watched[PROCESS_PIPES]);

/* Moves what bytes can be moved without waiting. */
enum process_state process_pump(struct process *process);

/* Ends its input, and lets it finish for so long before its group is killed. Returns the wait status. */
int process_stop(struct process *process, int64_t grace_ms);

int64_t monotonic_ms(void);

#endif
