/* The lines on standard error: the one error, or the warnings of a run that succeeded. */
#ifndef CMSKIT_CLI_NOTES_H
#define CMSKIT_CLI_NOTES_H

#include <cmskit/writer.h>

#include "cli/options.h"

enum { ADVICE_SIZE = 160, PLACE_SIZE = 384 };

/* The way out of an error, in the options of the command that is running; "" if none is known. */
const char *advice(const struct args *args, const cmsk_error *error, char text[ADVICE_SIZE]);

/* "content.signerInfos[0], byte 812", with the layer if it is an inner one; "" outside a message. */
const char *place(const char *path, uint64_t offset, uint32_t layer, char text[PLACE_SIZE]);

void note_error(const struct args *args, const cmsk_error *error);
void note_warning(const char *format, ...) PRINTF_LIKE(1, 2);

/* One warning for all weak algorithms and keys, and one for all broken rules that were let pass. */
void note_reader_findings(const cmsk_reader *reader);
void note_writer_findings(const cmsk_writer *writer);

#endif
