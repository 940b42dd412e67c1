/* A TimeStampResp (RFC 3161 2.4.2): a status, and then the message, which is the token. */
#ifndef CMSKIT_ARMOR_TIME_STAMP_H
#define CMSKIT_ARMOR_TIME_STAMP_H

#include "base/error.h"
#include "base/span.h"

/* A response whose token does not start well within so many bytes is not recognised. */
enum { TIME_STAMP_HEAD_SIZE = 4096 };

/* Whether these first bytes are too few to tell if they start a response, and where its token is. */
bool time_stamp_needs_more(struct span head);

/* Takes all that comes before the token off a response, and leaves other bytes alone. Fails without one. */
bool time_stamp_unwrap(struct span *head, cmsk_error *error);

#endif
