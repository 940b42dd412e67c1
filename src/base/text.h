/* Bytes as text, for messages. */
#ifndef CMSKIT_BASE_TEXT_H
#define CMSKIT_BASE_TEXT_H

#include "base/span.h"

/* Lower-case hex; what does not fit is cut, with "...". Returns out. */
const char *text_hex(struct span bytes, char *out, size_t capacity);

/* Appends to a string in a fixed array; what does not fit is cut, with "...". */
void text_append(char *out, size_t capacity, const char *format, ...) __attribute__((format(printf, 3, 4)));

#endif
