#include "testkit/conform/process.h"

#include "testkit/conform/fault.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int64_t monotonic_ms(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void close_pipe(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static bool make_folder(char folder[PATH_MAX], cmsk_error *error)
{
    const char *parent = getenv("TMPDIR");
    static const char NAME[] = "/cmskit-XXXXXX";

    if (parent == NULL || *parent == '\0')
        parent = "/tmp";
    if (realpath(parent, folder) != NULL && strlen(folder) + sizeof NAME <= PATH_MAX) {
        memcpy(strchr(folder, '\0'), NAME, sizeof NAME);
        if (mkdtemp(folder) != NULL)
            return true;
    }
    *folder = '\0';
    return conform_fault(error, "cannot make a scratch folder in %s: %s", parent, strerror(errno));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

static void release(struct process *process)
{
    for (int i = 0; i < PROCESS_PIPES; i++)
        close_pipe(&process->pipes[i]);
    if (*process->folder != '\0')
        nftw(process->folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    cmsk_buffer_free(&process->input);
    free(process->output);
    process->output = NULL;
    process->pid = 0;
}

static bool make_pipes(int ours[PROCESS_PIPES], int theirs[PROCESS_PIPES])
{
    for (int i = 0; i < PROCESS_PIPES; i++) {
        int ends[2];

        if (pipe2(ends, O_CLOEXEC) != 0)
            return false;
        ours[i] = ends[i == STDIN_FILENO];
        theirs[i] = ends[i != STDIN_FILENO];
        if (fcntl(ours[i], F_SETFL, O_NONBLOCK) != 0)
            return false;
    }
    return true;
}

static _Noreturn void become(char *const arguments[], const int pipes[PROCESS_PIPES], const char *folder,
                             const char *self)
{
    bool ready = setpgid(0, 0) == 0 && signal(SIGPIPE, SIG_DFL) != SIG_ERR;

    for (int i = 0; i < PROCESS_PIPES; i++)
        ready = ready && dup2(pipes[i], i) == i && fcntl(i, F_SETFD, 0) == 0;
    if (ready && setenv("TMPDIR", folder, 1) == 0 && setenv("CMSKIT", self, 1) == 0 &&
        setenv("PYTHONDONTWRITEBYTECODE", "1", 1) == 0)
        execv(arguments[0], arguments);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", arguments[0], strerror(errno));
    _exit(127);
}

bool process_start(struct process *process, char *const arguments[], const char *self, cmsk_error *error)
{
    int theirs[PROCESS_PIPES] = {-1, -1, -1};

    *process = (struct process){.pipes = {-1, -1, -1}};
    if (!make_folder(process->folder, error))
        return false;
    process->output = malloc(PROCESS_LINE_LIMIT);
    process->pid = process->output != NULL && make_pipes(process->pipes, theirs) ? fork() : -1;
    if (process->pid == 0)
        become(arguments, theirs, process->folder, self);
    if (process->pid < 0) {
        conform_fault(error, "cannot start an adapter: %s", strerror(errno));
        release(process);
    } else {
        /* The child does the same: whichever is first, the group exists before it can be killed. */
        setpgid(process->pid, process->pid);
    }
    for (int i = 0; i < PROCESS_PIPES; i++)
        close_pipe(&theirs[i]);
    return process->pid != 0;
}

bool process_send(struct process *process, const char *line)
{
    process->input.size = process->input_sent = process->output_size = process->log_size = 0;
    return cmsk_buffer_append(line, strlen(line), &process->input) == 0 &&
           cmsk_buffer_append("\n", 1, &process->input) == 0;
}

void process_watch(const struct process *process, struct pollfd watched[PROCESS_PIPES])
{
    const bool has_input = process->input_sent < process->input.size;

    watched[0] = (struct pollfd){.fd = has_input ? process->pipes[STDIN_FILENO] : -1, .events = POLLOUT};
    watched[1] = (struct pollfd){.fd = process->pipes[STDOUT_FILENO], .events = POLLIN};
    watched[2] = (struct pollfd){.fd = process->pipes[STDERR_FILENO], .events = POLLIN};
}

/* The count from a read or a write. A pipe that has ended is closed. */
static size_t moved(ssize_t count, int *descriptor)
{
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR))
        close_pipe(descriptor);
    return count > 0 ? (size_t)count : 0;
}

static void read_log(struct process *process)
{
    int *from = &process->pipes[STDERR_FILENO];
    char text[sizeof process->log + 64 * 1024];
    size_t size = process->log_size;

    if (*from < 0)
        return;
    memcpy(text, process->log, size);
    size += moved(read(*from, text + size, sizeof text - size), from);
    process->log_size = size < sizeof process->log ? size : sizeof process->log;
    memcpy(process->log, text + size - process->log_size, process->log_size);
}

/* Leaves it a zombie, so that the number of its group cannot be given to another. */
static bool has_exited(pid_t pid)
{
    siginfo_t info = {0};

    return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

enum process_state process_pump(struct process *process)
{
    int *to = &process->pipes[STDIN_FILENO], *from = &process->pipes[STDOUT_FILENO];
    const size_t unsent = process->input.size - process->input_sent;
    const bool exited = has_exited(process->pid);
    char *const fresh = process->output + process->output_size;
    size_t size = 0;

    if (*to >= 0 && unsent > 0)
        process->input_sent += moved(write(*to, process->input.data + process->input_sent, unsent), to);
    read_log(process);
    if (*from >= 0)
        size = moved(read(*from, fresh, PROCESS_LINE_LIMIT - process->output_size), from);
    process->output_size += size;
    if (memchr(fresh, '\n', size) != NULL)
        return PROCESS_ANSWERED;
    if (process->output_size == PROCESS_LINE_LIMIT)
        return PROCESS_FLOODED;
    return *from < 0 || (exited && size == 0) ? PROCESS_ENDED : PROCESS_BUSY;
}

int process_stop(struct process *process, int64_t grace_ms)
{
    const int64_t deadline = monotonic_ms() + grace_ms;
    int status = 0;

    if (process->pid == 0)
        return 0;
    close_pipe(&process->pipes[STDIN_FILENO]);
    while (!has_exited(process->pid) && monotonic_ms() < deadline) {
        read_log(process);
        poll(NULL, 0, 2);
    }
    kill(-process->pid, SIGKILL);
    kill(process->pid, SIGKILL);
    while (waitpid(process->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    read_log(process);
    release(process);
    return status;
}
