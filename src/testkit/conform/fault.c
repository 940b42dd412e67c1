#include "testkit/conform/fault.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool conform_fault(cmsk_error *error, const char *format, ...)
{
    char text[sizeof error->message + 1];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (cmsk_error){.status = CMSK_ERR_USAGE, .offset = CMSK_NO_OFFSET};
    cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
    return false;
}

bool conform_no_memory(cmsk_error *error)
{
    conform_fault(error, "out of memory");
    error->status = CMSK_ERR_MEMORY;
    return false;
}
