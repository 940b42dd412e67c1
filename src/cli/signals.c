#include "cli/signals.h"

#include <stddef.h>

static const int INTERRUPTS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
enum { INTERRUPT_COUNT = sizeof INTERRUPTS / sizeof *INTERRUPTS };

static struct undo *volatile undo_list;

static void fill(sigset_t *set)
{
    sigemptyset(set);
    for (size_t i = 0; i < INTERRUPT_COUNT; i++)
        sigaddset(set, INTERRUPTS[i]);
}

/* Dying of the signal itself tells a shell to stop its loop too. */
static void on_interrupt(int number)
{
    for (const struct undo *undo = undo_list; undo != NULL; undo = undo->next)
        undo->run(undo->context);
    signal(number, SIG_DFL);
    raise(number);
}

/* Unlike SIG_IGN, a handler is not passed on to the programs that cmskit starts. */
static void on_failed_write(int number)
{
    (void)number;
}

void signals_init(void)
{
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART}, inherited;

    fill(&action.sa_mask);
    for (size_t i = 0; i < INTERRUPT_COUNT; i++)
        if (sigaction(INTERRUPTS[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(INTERRUPTS[i], &action, NULL);
    action.sa_handler = on_failed_write;
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
}

void signals_hold(sigset_t *before)
{
    sigset_t set;

    fill(&set);
    pthread_sigmask(SIG_BLOCK, &set, before);
}

void signals_release(const sigset_t *before)
{
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

void undo_add(struct undo *undo)
{
    undo->next = undo_list;
    undo_list = undo;
}

void undo_remove(const struct undo *undo)
{
    struct undo *volatile *link = &undo_list;

    while (*link != NULL && *link != undo)
        link = &(*link)->next;
    if (*link != NULL)
        *link = undo->next;
}
