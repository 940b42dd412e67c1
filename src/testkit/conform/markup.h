/* Writing XML and HTML so that text stays text. */
#ifndef TESTKIT_CONFORM_MARKUP_H
#define TESTKIT_CONFORM_MARKUP_H

#include <stdio.h>

/* Writes `format` as it is, but for %zu, and %s, whose text is escaped for an element or an attribute. */
__attribute__((format(printf, 2, 3))) void markup(FILE *out, const char *format, ...);

#endif
