/* The framer: walks the headers of one BER element, in pieces of any size and without recursion. */
#ifndef CMSKIT_CODEC_FRAMER_H
#define CMSKIT_CODEC_FRAMER_H

#include "base/error.h"
#include "base/limits.h"
#include "codec/header.h"

/* The ids of the rules that the codec itself enforces. */
#define FAULT_FRAMING "ber.framing"
#define FAULT_VALUE "ber.value"
#define FAULT_TRUNCATED "ber.truncated"
#define FAULT_STRUCTURE "asn1.structure"

/* Sets a CMSK_ERR_MALFORMED that breaks one of them, and yields false. */
#define malformed(error, ...) (malformed_set(error, __VA_ARGS__), false)
void malformed_set(cmsk_error *error, const char *rule, uint64_t offset, const char *format, ...)
    PRINTF_LIKE(4, 5);

enum frame_kind {
    FRAME_MORE,  /* the input is used up, or the outermost element is closed */
    FRAME_OPEN,  /* an element's header */
    FRAME_DATA,  /* some contents of a primitive element */
    FRAME_CLOSE, /* its end, with the end-of-contents octets if it has them */
    FRAME_FAILED
};

/* What the framer met. Together, the frames' bytes are the input. */
struct frame {
    enum frame_kind kind;
    struct span bytes;    /* valid until the next call */
    struct header header; /* of the element */
    uint64_t start;       /* the offset of the element's first byte */
    size_t depth;         /* 1 for the outermost element */
    bool segment;         /* the element is a part of a constructed universal string */
};

struct framer {
    const struct limits *limits;
    uint64_t offset;
    struct framer_level *levels;
    size_t depth, capacity;
    bool done;
    bool ragged; /* the last segment of a BIT STRING ended within an octet */
    uint8_t partial[HEADER_MAX_SIZE];
    size_t partial_size;
};

void framer_init(struct framer *framer, const struct limits *limits);
void framer_free(struct framer *framer);

/* Takes the next frame off the input. Once framer->done is set, the input holds what follows the element. */
enum frame_kind framer_next(struct framer *framer, struct span *input, struct frame *frame,
                            cmsk_error *error);

/*
 * Just after a FRAME_OPEN: takes all of the element's contents at once if they are at hand and plain DER. The
 * elements within are added to *count, unless that would take it past most: then nothing is taken.
 */
struct span framer_take_plain(struct framer *framer, struct span *input, uint64_t *count, uint64_t most);

/* At the end of the input: fails unless the element is complete. */
bool framer_finish(const struct framer *framer, cmsk_error *error);

/* Checks the contents octets of a primitive universal type; other tags pass. */
bool contents_check(uint32_t tag, struct span contents, uint64_t offset, cmsk_error *error);

/* Checks that ber is exactly one element, with well-formed contents throughout. */
bool element_check(struct span ber, const struct limits *limits, cmsk_error *error);

/* The same check on contents for a FRAME_CLOSE, whose element ends just before end. */
bool frame_check(const struct frame *frame, const uint8_t *end, cmsk_error *error);

#endif
