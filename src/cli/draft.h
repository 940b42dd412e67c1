/*
 * A file that is written beside its target and takes its place in one step. Until then only its owner
 * can read it, and where the system allows it has no name, so that even SIGKILL leaves nothing behind.
 * The functions that return false set errno.
 */
#ifndef CMSKIT_CLI_DRAFT_H
#define CMSKIT_CLI_DRAFT_H

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "cli/signals.h"

struct draft {
    int file;
    char target[PATH_MAX];    /* with its symbolic links followed */
    char temporary[PATH_MAX]; /* "" while the draft has no name */
    char backup[PATH_MAX];    /* a second name for the replaced file, or "" */
    bool replaces;
    struct stat replaced;
    struct undo undo;
};

/* Finds the target, and what it holds now. */
bool draft_aim(struct draft *draft, const char *path);

/* The draft must stay where it is until draft_close(), which removes whatever was not published. */
bool draft_open(struct draft *draft);
void draft_close(struct draft *draft);

/* The remaining steps are taken with signals held. This one sets the mode, and names and closes the file. */
bool draft_seal(struct draft *draft, bool is_private);
bool draft_publish(struct draft *draft, bool retractable);
void draft_retract(struct draft *draft);

#endif
