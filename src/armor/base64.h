/* Decoding base64, line by line, into large pieces. */
#ifndef CMSKIT_ARMOR_BASE64_H
#define CMSKIT_ARMOR_BASE64_H

#include <nettle/base64.h>

#include "armor/line.h"
#include "armor/output.h"
#include "base/spool.h"

struct base64 {
    struct output *output;
    consumer *consume;
    void *context;
    struct base64_decode_ctx nettle;
    size_t size;
    uint8_t decoded[64 * 1024];
};

void base64_start(struct base64 *base64, struct output *output, consumer *consume, void *context);

/* Takes at most a fragment of a line. White space is skipped; any other stray character is refused. */
bool base64_update(struct base64 *base64, struct span text, uint64_t line);

/* Passes on the rest. The padding may be missing. */
bool base64_finish(struct base64 *base64);

/*
 * Decodes the start of text. If that is a SEQUENCE, gives the tag of its first member; otherwise, or if
 * there is too little, 0.
 */
uint8_t base64_first_member(struct span text);

/* Identifier octets. */
enum { STARTS_INTEGER = 0x02, STARTS_OID = 0x06, STARTS_SEQUENCE = 0x30 };

/* Enough characters for base64_first_member(). */
enum { BASE64_PEEK_SIZE = 16 };

#endif
