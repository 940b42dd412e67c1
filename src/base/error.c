#include "base/error.h"

#include <stdio.h>
#include <string.h>

void error_clear(cmsk_error *error)
{
    if (error == NULL)
        return;
    error->status = CMSK_OK;
    error->remedy = CMSK_REMEDY_NONE;
    error->rule = NULL;
    error->offset = CMSK_NO_OFFSET;
    error->layer = 0;
    error->path[0] = '\0';
    error->message[0] = '\0';
}

void error_set_v(cmsk_error *error, cmsk_status status, const char *format, va_list arguments)
{
    char text[sizeof error->message + 8];

    if (error == NULL)
        return;
    /* Formatting comes first, since an argument may be the error's old message. */
    vsnprintf(text, sizeof text, format, arguments);
    error_clear(error);
    error->status = status;
    cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
}

void error_set(cmsk_error *error, cmsk_status status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    error_set_v(error, status, format, arguments);
    va_end(arguments);
}

bool fail_sink(cmsk_error *error, cmsk_sink *sink, const char *what)
{
    if (sink == cmsk_buffer_append)
        return fail_memory(error);
    return fail(error, CMSK_ERR_IO, "the %s could not be written", what);
}

cmsk_status error_report(const cmsk_error *outcome, cmsk_error *to)
{
    if (outcome->status == CMSK_OK)
        error_clear(to);
    else if (to != NULL && to != outcome)
        *to = *outcome;
    return outcome->status;
}
