/* Dates in UTC, without the C library's time zone. */
#ifndef CMSKIT_BASE_CALENDAR_H
#define CMSKIT_BASE_CALENDAR_H

#include <cmskit/base.h>

struct date {
    int year, month, day, hour, minute, second;
};

bool date_is_valid(const struct date *date);
int64_t date_to_time(const struct date *date);

/* False outside the years 0 to 9999. */
bool date_from_time(int64_t time, struct date *date);

/* The default cmsk_clock. */
int64_t clock_now(void *unused);

#endif
