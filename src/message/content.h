/* What is remembered of content as it streams past: its digests, and its beginning or all of it. */
#ifndef CMSKIT_MESSAGE_CONTENT_H
#define CMSKIT_MESSAGE_CONTENT_H

#include "base/spool.h"
#include "codec/header.h"
#include "crypto/digest.h"

/* Start from {0}. */
struct content {
    struct list digests; /* one for each algorithm, however many signers use it */
    struct spool held;   /* the first SPOOL_MEMORY bytes, or with hold_all every byte */
    bool hold_all;
    bool line_ends_unknown; /* it is text, and too little was held to try other line ends */
    uint64_t size;
    uint8_t front[HEADER_MAX_SIZE];
    size_t
        matched; /* how much of the start of a message-digest attribute has just passed, or has ever if all */
};

void content_free(struct content *content);

/* Before the first byte: asks for a digest to be computed on the way. */
bool content_want_digest(struct content *content, const struct algorithm *algorithm, cmsk_error *error);
bool content_update(struct content *content, struct span bytes, cmsk_error *error);

/* The calls below come after the last byte. Where they need content that was not held: CMSK_REMEDY_HOLD. */
bool content_digest(struct content *content, const struct algorithm *algorithm, struct digest_value *value,
                    cmsk_error *error);
bool content_bytes(struct content *content, struct span *bytes, cmsk_error *error);

enum line_ends { LINE_ENDS_CRLF, LINE_ENDS_LF };

/* The digest that the content would have with other line ends. False if that cannot be known. */
bool content_digest_converted(struct content *content, const struct algorithm *algorithm, enum line_ends ends,
                              struct digest_value *value);

/* Where a digest fails for that reason alone, a clause that says so; else an empty string. */
const char *content_explain_mismatch(struct content *content, const struct algorithm *algorithm,
                                     struct span expected);
const char *line_ends_clause(enum line_ends ends);

/* Whether the content is itself a set of signed or authenticated attributes. */
bool content_is_attributes(const struct content *content);

#endif
