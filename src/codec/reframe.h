/* Framing a message for writing: lengths around content that streams past, in DER or in BER. */
#ifndef CMSKIT_CODEC_REFRAME_H
#define CMSKIT_CODEC_REFRAME_H

#include "base/spool.h"
#include "codec/document.h"

enum { SEGMENT_SIZE = 64 * 1024 };

struct framing {
    bool ber;            /* indefinite lengths around the content */
    unsigned forms;      /* CMSK_BER_ flags */
    size_t segment_size; /* of content, under either */
    bool whole_element;  /* RFC 5652 5.2.1: the content brings its own tag and length */
    uint64_t content_size;
};

/* Whether anything before the content depends on content_size, or on the size of what follows. */
bool framing_is_definite(const struct framing *framing);

/*
 * Takes the DER of a message whose content is empty, and its document. head receives what goes before the
 * content and tail what goes after it; without content, tail receives all.
 */
bool reframe(const struct framing *framing, const struct document *document, struct span der,
             struct buffer *head, struct buffer *tail, cmsk_error *error);

/* Cuts content into the segments that reframe() has allowed for, however it arrives. */
struct segmenter {
    const struct framing *framing;
    consumer *consume;
    void *context;
    struct buffer waiting;
};

/* If consume fails, error is left alone. */
bool segmenter_update(struct segmenter *segmenter, struct span content, cmsk_error *error);
bool segmenter_finish(struct segmenter *segmenter);
void segmenter_free(struct segmenter *segmenter);

#endif
