#include "codec/moment.h"

#include "base/calendar.h"
#include "codec/value.h"

static bool is_digit(struct span text, size_t at)
{
    return at < text.size && text.data[at] >= '0' && text.data[at] <= '9';
}

static bool take_pair(struct span *text, int *value)
{
    if (!is_digit(*text, 0) || !is_digit(*text, 1))
        return false;

    const uint8_t *digits = span_take(text, 2).data;

    *value = (digits[0] - '0') * 10 + (digits[1] - '0');
    return true;
}

static bool take_char(struct span *text, char wanted)
{
    return text->size > 0 && text->data[0] == (uint8_t)wanted && span_take(text, 1).size > 0;
}

/* X.680 46.3: the last unit given may have a fraction. */
static bool take_fraction(struct span *text, int unit, int *seconds)
{
    int64_t numerator = 0, denominator = 1;

    if (!take_char(text, '.') && !take_char(text, ','))
        return true;
    for (; is_digit(*text, 0); span_take(text, 1)) {
        if (denominator < 1000000000) {
            numerator = numerator * 10 + (text->data[0] - '0');
            denominator *= 10;
        }
    }
    *seconds = (int)(unit * numerator / denominator);
    return denominator > 1;
}

/* X.680 46.3, 47.3: UTCTime needs a zone, and its offset has minutes. */
static bool take_zone(struct span *text, bool generalized, int *seconds_ahead)
{
    const int sign = take_char(text, '+') ? 1 : take_char(text, '-') ? -1 : 0;
    int hours = 0, minutes = 0;

    if (sign == 0)
        return take_char(text, 'Z') || generalized;
    if (!take_pair(text, &hours) || (!take_pair(text, &minutes) && !generalized))
        return false;
    *seconds_ahead = sign * (hours * 3600 + minutes * 60);
    return hours <= 23 && minutes <= 59;
}

bool moment_parse(struct span text, bool generalized, int64_t *time)
{
    struct date date = {0};
    int century = 0, fraction = 0, seconds_ahead = 0;

    if ((generalized && !take_pair(&text, &century)) || !take_pair(&text, &date.year) ||
        !take_pair(&text, &date.month) || !take_pair(&text, &date.day) || !take_pair(&text, &date.hour))
        return false;
    /* RFC 5652 11.3 */
    date.year += generalized ? 100 * century : date.year >= 50 ? 1900 : 2000;

    const int unit = !take_pair(&text, &date.minute) ? 3600 : !take_pair(&text, &date.second) ? 60 : 1;

    if (generalized ? !take_fraction(&text, unit, &fraction) : unit == 3600)
        return false;
    if (!take_zone(&text, generalized, &seconds_ahead) || text.size > 0)
        return false;

    /* Midnight as 24:00:00 is a time all the same; a rule reports it. */
    const bool end_of_day = date.hour == 24 && date.minute == 0 && date.second == 0;

    date.hour = end_of_day ? 0 : date.hour;
    if (!date_is_valid(&date))
        return false;
    *time = date_to_time(&date) + (end_of_day ? 86400 : 0) + fraction - seconds_ahead;
    return true;
}

bool moment_needs_generalized(int64_t time)
{
    struct date date;

    return !date_from_time(time, &date) || date.year < 1950 || date.year > 2049;
}

bool moment_set(OCTET_STRING_t *text, bool generalized, int64_t time, cmsk_error *error)
{
    struct date d;
    char digits[80];

    if (!date_from_time(time, &d))
        return fail(error, CMSK_ERR_USAGE, "a time must lie within the years 0 to 9999");

    const int size = snprintf(digits, sizeof digits, "%04d%02d%02d%02d%02d%02dZ", d.year, d.month, d.day,
                              d.hour, d.minute, d.second);

    return SET_BYTES(text, span_after(span_of(digits, (size_t)size), generalized ? 0 : 2), error);
}

bool cms_time_get(const CMSTime_t *value, int64_t *time)
{
    if (value->present == CMSTime_PR_generalTime)
        return moment_parse(SPAN(&value->choice.generalTime), true, time);
    return moment_parse(SPAN(&value->choice.utcTime), false, time);
}

bool cms_time_set(CMSTime_t *value, int64_t time, cmsk_error *error)
{
    const bool generalized = moment_needs_generalized(time);

    value->present = generalized ? CMSTime_PR_generalTime : CMSTime_PR_utcTime;
    return moment_set(generalized ? &value->choice.generalTime : &value->choice.utcTime, generalized, time,
                      error);
}
