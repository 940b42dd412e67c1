/* A bar on standard error, if that is a terminal, for work that lasts over a second. One at a time. */
#ifndef CMSKIT_CLI_PROGRESS_H
#define CMSKIT_CLI_PROGRESS_H

#include <stdint.h>

/* unit is a static word such as "files", or NULL for bytes. A total of 0 is unknown. */
void progress_start(uint64_t total, const char *unit);

/* Any thread may call these three. Whatever is printed while the bar runs goes between the last two. */
void progress_add(uint64_t amount);
void progress_suspend(void);
void progress_resume(void);

/* Takes the bar off the screen. It does nothing when there is none. */
void progress_stop(void);

#endif
