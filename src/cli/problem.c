#include "cli/problem.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A long file name is cut, to leave room for what is said about it. */
enum { NAME_SIZE = 320 };

void problem_set(cmsk_error *error, cmsk_status status, const char *format, ...)
{
    char text[sizeof error->message + 8];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (cmsk_error){.status = status, .offset = CMSK_NO_OFFSET};
    cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
}

void problem_set_errno(cmsk_error *error, const char *verb, const char *name)
{
    const char *cause = strerror(errno);
    char shown[NAME_SIZE];

    cmsk_text_escape(name, strlen(name), shown, sizeof shown);
    problem_set(error, CMSK_ERR_IO, "cannot %s %s: %s", verb, *shown != '\0' ? shown : "''", cause);
}

void problem_name_file(cmsk_error *error, const char *name)
{
    char text[NAME_SIZE + sizeof ": " + sizeof error->message];

    cmsk_text_escape(name, strlen(name), text, NAME_SIZE);
    append(text, sizeof text, ": %s", error->message);
    cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
}

int problem_exit_status(cmsk_status status)
{
    switch (status) {
    case CMSK_OK:
        return 0;
    case CMSK_ERR_CHECK:
        return 1;
    case CMSK_ERR_MALFORMED:
    case CMSK_ERR_LIMIT:
        return 3;
    case CMSK_ERR_UNSUPPORTED:
        return 4;
    default:
        return 2;
    }
}

void append(char *text, size_t capacity, const char *format, ...)
{
    const size_t used = strlen(text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text + used, capacity - used, format, arguments);
    va_end(arguments);
}
