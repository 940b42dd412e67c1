/* Text around messages: PEM, bare base64 and S/MIME, as streaming filters. */
#ifndef CMSKIT_ARMOR_H
#define CMSKIT_ARMOR_H

#include <cmskit/base.h>
#include <cmskit/reader.h>

CMSK_BEGIN_DECLS

/*
 * Takes a message in any form, recognised by its bytes, and passes on the binary message. Of a time-stamp
 * response (RFC 3161 2.4.2) that is the token.
 */
typedef struct cmsk_input cmsk_input;

/*
 * Feeds a reader, which it borrows and whose settings must be complete. The signed part of a
 * multipart/signed message becomes the reader's detached content. In CMSK_MODE_OPEN, data that is
 * itself an S/MIME entity becomes a further layer. The caller owns the result. Here and below,
 * NULL means that memory ran out, and the calls that take it say so; the first error sticks.
 */
CMSK_API cmsk_input *cmsk_input_new(cmsk_reader *reader);

/* Feeds a sink instead. Of a multipart/signed message it passes on the signature. The caller owns it. */
CMSK_API cmsk_input *cmsk_input_new_sink(cmsk_sink *sink, void *context);

/* Frees the filter alone: its reader stays the caller's. */
CMSK_API void cmsk_input_free(cmsk_input **input);

/* Takes the next piece of the input, of any size. */
CMSK_API cmsk_status cmsk_input_update(cmsk_input *input, const void *bytes, size_t size);

/* The same as a cmsk_sink, whose context is the cmsk_input. */
CMSK_API int cmsk_input_feed(const void *bytes, size_t size, void *input);

/* Ends the input and finishes the reader, whose verdict it returns. */
CMSK_API cmsk_status cmsk_input_finish(cmsk_input *input, cmsk_error *error);

/* Writes one PEM block. */
typedef struct cmsk_pem cmsk_pem;

/*
 * label is "CMS", "CERTIFICATE" or the like. Nothing reaches the sink before the first byte or the end. The
 * caller owns the result.
 */
CMSK_API cmsk_pem *cmsk_pem_new(const char *label, cmsk_sink *sink, void *context);
CMSK_API void cmsk_pem_free(cmsk_pem **pem);

/* A cmsk_sink whose context is the cmsk_pem, so that a writer can feed it. */
CMSK_API int cmsk_pem_feed(const void *bytes, size_t size, void *pem);

/* Writes the last line and the end of the block. */
CMSK_API cmsk_status cmsk_pem_finish(cmsk_pem *pem, cmsk_error *error);

CMSK_END_DECLS

#endif
