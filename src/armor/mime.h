/* S/MIME (RFC 8551 3): application/pkcs7-mime and multipart/signed. */
#ifndef CMSKIT_ARMOR_MIME_H
#define CMSKIT_ARMOR_MIME_H

#include "armor/base64.h"
#include "armor/header.h"

struct mime;

/* Whether a header announces S/MIME, or a multipart, which must not be searched as plain text. */
bool mime_applies(const struct mime_header *header);

/* Reads the body that follows such a header. It borrows output and base64; NULL on failure. */
struct mime *mime_new(const struct mime_header *header, struct output *output, struct base64 *base64);
bool mime_take(struct mime *mime, const struct line *line);
bool mime_finish(struct mime *mime);

/* Not before the reader has finished: it reads the signed part from here. */
void mime_free(struct mime **mime);

#endif
