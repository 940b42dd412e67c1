/* Showing a message to people and to programs. */
#ifndef CMSKIT_INSPECT_H
#define CMSKIT_INSPECT_H

#include <cmskit/base.h>
#include <cmskit/reader.h>

CMSK_BEGIN_DECLS

/* An indented tree with offsets, JSON, or the XML encoding of X.693. */
typedef enum cmsk_format { CMSK_FORMAT_TREE, CMSK_FORMAT_JSON, CMSK_FORMAT_XER } cmsk_format;

/* The flags of cmsk_reader_inspect(). */
enum cmsk_inspect_flag {
    CMSK_INSPECT_FULL = 1 << 0,  /* cut no long value, and expand certificates and CRLs */
    CMSK_INSPECT_COLOUR = 1 << 1 /* ANSI colours in the tree */
};

/*
 * Describes the message that a reader has finished in CMSK_MODE_INSPECT, as text for sink. Of a damaged
 * message it shows all up to the fault, and points at it; the status is that of the showing alone.
 */
CMSK_API cmsk_status cmsk_reader_inspect(cmsk_reader *reader, cmsk_format format, unsigned flags,
                                         cmsk_sink *sink, void *context, cmsk_error *error);

CMSK_END_DECLS

#endif
