/* A little reader and writer of BER elements that shares nothing with src/codec, to make its test input. */
#ifndef CMSKIT_TESTS_TLV_H
#define CMSKIT_TESTS_TLV_H

#include "base/buffer.h"

enum { TLV_CONSTRUCTED = 0x20 };

struct tlv {
    uint8_t tag; /* the identifier octet: tag numbers above 30 are not read */
    bool indefinite;
    struct span contents; /* without end-of-contents octets */
    struct span whole;
};

/* Takes one element off the front. False if there is none. */
bool tlv_take(struct span *cursor, struct tlv *element);

/* A length form is one of these, or the number of length octets beyond the fewest. */
enum { TLV_INDEFINITE = -1, TLV_SHORTEST = 0 };

/* Makes an element of the bytes in out from start on. */
void tlv_wrap(struct buffer *out, size_t start, uint8_t tag, int form);

#endif
