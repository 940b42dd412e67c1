/* The identifier and length octets of one BER element (X.690 8.1). */
#ifndef CMSKIT_CODEC_HEADER_H
#define CMSKIT_CODEC_HEADER_H

#include "base/buffer.h"

/* A tag as asn1c's descriptors hold it: the number, then two bits of class. */
#define TAG_UNIVERSAL(number) ((uint32_t)(number) << 2)
#define TAG_CONTEXT(number) ((uint32_t)(number) << 2 | 2)

enum {
    TAG_END_OF_CONTENTS = TAG_UNIVERSAL(0),
    TAG_BOOLEAN = TAG_UNIVERSAL(1),
    TAG_INTEGER = TAG_UNIVERSAL(2),
    TAG_BIT_STRING = TAG_UNIVERSAL(3),
    TAG_OCTET_STRING = TAG_UNIVERSAL(4),
    TAG_NULL = TAG_UNIVERSAL(5),
    TAG_OID = TAG_UNIVERSAL(6),
    TAG_ENUMERATED = TAG_UNIVERSAL(10),
    TAG_SEQUENCE = TAG_UNIVERSAL(16),
    TAG_SET = TAG_UNIVERSAL(17),
    TAG_UTC_TIME = TAG_UNIVERSAL(23),
    TAG_GENERALIZED_TIME = TAG_UNIVERSAL(24)
};

/* Ten octets of tag number, and 126 of length. */
enum { HEADER_MAX_SIZE = 138 };

struct header {
    uint64_t length;
    uint32_t tag; /* numbers too large for asn1c all read as the largest one */
    uint8_t tag_size;
    uint8_t size;
    bool constructed;
    bool indefinite;
};

enum header_result { HEADER_READ, HEADER_SHORT, HEADER_BAD };

enum header_result header_read_any(struct span bytes, struct header *header, const char **why);

/* On HEADER_BAD, *why is a static sentence. why may be NULL. Most headers are two plain octets. */
static inline enum header_result header_read(struct span bytes, struct header *header, const char **why)
{
    if (bytes.size < 2 || (bytes.data[0] & 0x1f) == 0x1f || bytes.data[1] >= 0x80)
        return header_read_any(bytes, header, why);
    *header = (struct header){
        bytes.data[1], (bytes.data[0] & 0x1fU) << 2 | bytes.data[0] >> 6, 1, 2, bytes.data[0] & 0x20, false};
    return HEADER_READ;
}

/* Each writes into out and returns the size. The length takes padding more octets than it needs. */
enum { TAG_MAX_SIZE = 6, LENGTH_MAX_SIZE = 16 };
size_t tag_write(uint32_t tag, bool constructed, uint8_t out[TAG_MAX_SIZE]);
size_t length_write(uint64_t length, size_t padding, uint8_t out[LENGTH_MAX_SIZE]);

/* Takes one whole element off the front of BER that the framer has passed. False if it is cut short. */
bool element_take(struct span *cursor, struct span *element);

/* Whether a tag is that of a universal type that BER may split into segments. */
bool tag_is_string(uint32_t tag);
bool tag_allows_form(uint32_t tag, bool is_constructed);

/* "SEQUENCE", "[0]" or "[APPLICATION 5]". Returns text, or a static string. */
enum { TAG_TEXT_SIZE = 32 };
const char *tag_text(uint32_t tag, char text[TAG_TEXT_SIZE]);

#endif
