#include "base/calendar.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { SECONDS_A_DAY = 86400, DAYS_BEFORE_1970 = 719528, LAST_YEAR = 9999 };

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    return days[month - 1] + (month == 2 && leap);
}

static int64_t days_before_year(int64_t year)
{
    return 365 * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
}

bool date_is_valid(const struct date *date)
{
    return date->month >= 1 && date->month <= 12 && date->day >= 1 &&
           date->day <= days_in_month(date->year, date->month) && date->hour <= 23 && date->minute <= 59 &&
           date->second <= 60;
}

int64_t date_to_time(const struct date *date)
{
    int64_t days = days_before_year(date->year) - DAYS_BEFORE_1970 + date->day - 1;

    for (int month = 1; month < date->month; month++)
        days += days_in_month(date->year, month);
    return days * SECONDS_A_DAY + date->hour * 3600 + date->minute * 60 + date->second;
}

bool date_from_time(int64_t time, struct date *date)
{
    const int64_t first = -(int64_t)DAYS_BEFORE_1970 * SECONDS_A_DAY;

    if (time < first || time >= first + days_before_year(LAST_YEAR + 1) * SECONDS_A_DAY)
        return false;

    const int seconds = (int)((time - first) % SECONDS_A_DAY);
    int64_t days = (time - first) / SECONDS_A_DAY;

    *date = (struct date){(int)(days / 366), 1, 1, seconds / 3600, seconds / 60 % 60, seconds % 60};
    while (days_before_year(date->year + 1) <= days)
        date->year++;
    for (days -= days_before_year(date->year); days >= days_in_month(date->year, date->month); date->month++)
        days -= days_in_month(date->year, date->month);
    date->day += (int)days;
    return true;
}

int64_t clock_now(void *unused)
{
    (void)unused;
    return time(NULL);
}

void cmsk_time_format(int64_t time, char text[CMSK_TIME_SIZE])
{
    struct date d;

    if (date_from_time(time, &d))
        snprintf(text, CMSK_TIME_SIZE, "%04d-%02d-%02dT%02d:%02d:%02dZ", d.year, d.month, d.day, d.hour,
                 d.minute, d.second);
    else
        snprintf(text, CMSK_TIME_SIZE, "(out of range)");
}

static bool skip(const char **text, const char *any_of)
{
    const bool found = **text != '\0' && strchr(any_of, **text) != NULL;

    *text += found;
    return found;
}

/* Reads a number of a fixed width, after an optional separator. */
static bool number(const char **text, const char *separator, int width, int *value)
{
    const char *at = *text;
    int sum = 0;

    skip(&at, separator);
    for (; width > 0; width--, at++) {
        if (*at < '0' || *at > '9')
            return false;
        sum = sum * 10 + (*at - '0');
    }
    *text = at;
    *value = sum;
    return true;
}

static bool zone(const char **text, int *seconds_ahead)
{
    const int sign = **text == '-' ? -1 : 1;
    int hours = 0, minutes = 0;

    if (!skip(text, "Zz") && skip(text, "+-")) {
        if (!number(text, "", 2, &hours))
            return false;
        number(text, ":", 2, &minutes);
    }
    *seconds_ahead = sign * (hours * 3600 + minutes * 60);
    return hours <= 23 && minutes <= 59;
}

bool cmsk_time_parse(const char *text, int64_t *time)
{
    struct date d = {0};
    int seconds_ahead = 0;

    if (text == NULL || !number(&text, "", 4, &d.year) || !number(&text, "-", 2, &d.month) ||
        !number(&text, "-", 2, &d.day))
        return false;
    if (skip(&text, "Tt ")) {
        if (!number(&text, "", 2, &d.hour) || !number(&text, ":", 2, &d.minute))
            return false;
        if (number(&text, ":", 2, &d.second) && skip(&text, ".,"))
            text += strspn(text, "0123456789");
        if (!zone(&text, &seconds_ahead))
            return false;
    }
    if (*text != '\0' || !date_is_valid(&d))
        return false;
    *time = date_to_time(&d) - seconds_ahead;
    return true;
}
