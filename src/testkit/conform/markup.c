#include "testkit/conform/markup.h"

#include <cmskit/base.h>
#include <stdarg.h>
#include <string.h>

static void escape(FILE *out, const char *untrusted)
{
    char text[4096];

    cmsk_text_escape(untrusted, strlen(untrusted), text, sizeof text);
    for (const char *at = text; *at != '\0'; at++) {
        if (strchr("&<>\"'", *at) != NULL) {
            fprintf(out, "&#%d;", *at);
        } else if (strncmp(at, "\xef\xbf\xbe", 3) == 0 || strncmp(at, "\xef\xbf\xbf", 3) == 0) {
            /* U+FFFE and U+FFFF are good UTF-8, but XML has no way to write them. */
            fputs("&#xFFFD;", out);
            at += 2;
        } else {
            fputc(*at, out);
        }
    }
}

void markup(FILE *out, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    for (const char *at = format; *at != '\0'; at++) {
        if (strncmp(at, "%s", 2) == 0) {
            escape(out, va_arg(arguments, const char *));
            at += 1;
        } else if (strncmp(at, "%zu", 3) == 0) {
            fprintf(out, "%zu", va_arg(arguments, size_t));
            at += 2;
        } else {
            fputc(*at, out);
        }
    }
    va_end(arguments);
}
