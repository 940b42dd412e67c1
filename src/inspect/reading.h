/* How the contents octets of a value read. */
#ifndef CMSKIT_INSPECT_READING_H
#define CMSKIT_INSPECT_READING_H

#include "codec/oid.h"
#include "inspect/view.h"

enum reading_kind {
    READING_NULL,
    READING_LITERAL, /* a truth value, or a number that a double holds exactly */
    READING_OID,
    READING_TIME,
    READING_TEXT,
    READING_BYTES
};

struct reading {
    enum reading_kind kind;
    char word[OID_TEXT_SIZE]; /* a literal, a dotted OID or an ISO 8601 time */
    struct span bytes;        /* of text and of bytes: those to show */
    uint64_t size;            /* and how many there are in all */
    unsigned unused_bits;
};

void reading_of(const struct item *item, bool full, struct reading *reading);

/* Passes on text in the character set of its tag as UTF-8, with its control characters escaped. */
typedef void text_writer(struct output *output, const char *text);
void put_text(struct output *output, uint32_t tag, struct span bytes, text_writer *write);

/* Whether there is some, and all of it is ASCII that prints or lays out. */
bool is_plain_text(struct span bytes);

#endif
