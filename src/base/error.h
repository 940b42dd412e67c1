/* Filling in a cmsk_error. Internal functions return false, or NULL, once they have done so. */
#ifndef CMSKIT_BASE_ERROR_H
#define CMSKIT_BASE_ERROR_H

#include <stdarg.h>

#include <cmskit/base.h>

#define PRINTF_LIKE(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

/* Sets the status and the sentence, escaped, and clears the rest. error may be NULL. */
void error_set(cmsk_error *error, cmsk_status status, const char *format, ...) PRINTF_LIKE(3, 4);
void error_set_v(cmsk_error *error, cmsk_status status, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
void error_clear(cmsk_error *error);

static inline bool error_with_remedy(cmsk_error *error, cmsk_remedy remedy)
{
    if (error != NULL)
        error->remedy = remedy;
    return false;
}

/* These yield false, for `return fail(error, CMSK_ERR_USAGE, "...")`. */
#define fail(error, ...) fail_with(error, CMSK_REMEDY_NONE, __VA_ARGS__)
#define fail_with(error, remedy, ...) (error_set(error, __VA_ARGS__), error_with_remedy(error, remedy))
#define fail_memory(error) fail(error, CMSK_ERR_MEMORY, "out of memory")

/* For a sink that has failed to take the "content" or the "message". Yields false. */
bool fail_sink(cmsk_error *error, cmsk_sink *sink, const char *what);

/*
 * For a question whose answer is only yes or no. Where it cannot be answered for lack of memory, the answer
 * is no, and *starved (unless it is NULL) is set for whoever gives the final verdict. Yields false.
 */
static inline bool note_starved(const cmsk_error *cause, bool *starved)
{
    if (starved != NULL && cause->status == CMSK_ERR_MEMORY)
        *starved = true;
    return false;
}

/* Ends a public call: copies an outcome to the caller's error, which may be NULL. */
cmsk_status error_report(const cmsk_error *outcome, cmsk_error *to);

#endif
