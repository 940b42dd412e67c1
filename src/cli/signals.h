/* What has to be undone when a signal ends the program. */
#ifndef CMSKIT_CLI_SIGNALS_H
#define CMSKIT_CLI_SIGNALS_H

#include <signal.h>

/* Makes an interrupt run the undo list, and turns SIGPIPE and SIGXFSZ into errors of write(). */
void signals_init(void);

/* Interrupts wait between these two calls. A thread that is started between them never gets one. */
void signals_hold(sigset_t *before);
void signals_release(const sigset_t *before);

struct undo {
    void (*run)(const void *context); /* within a signal handler */
    const void *context;
    struct undo *next;
};

/* Call these while signals are held. Removing what is not on the list does nothing. */
void undo_add(struct undo *undo);
void undo_remove(const struct undo *undo);

#endif
