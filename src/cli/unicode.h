/* Text files as Notepad and PowerShell save them. */
#ifndef CMSKIT_CLI_UNICODE_H
#define CMSKIT_CLI_UNICODE_H

#include <cmskit/base.h>

/*
 * Appends as plain UTF-8 a text that starts with the byte-order mark of UTF-8 or UTF-16. For anything
 * else it appends nothing. False if memory runs out.
 */
bool unicode_decode_marked(const cmsk_buffer *text, cmsk_buffer *plain);

/* Whether each lead byte has its continuation bytes, which text in a code page hardly ever does. */
bool unicode_is_utf8(const cmsk_buffer *text);

#endif
