/* Decoding a message as a stream: its fields into a document, its content past the codec. */
#ifndef CMSKIT_CODEC_DECODER_H
#define CMSKIT_CODEC_DECODER_H

#include "codec/content_type.h"
#include "codec/document.h"

enum step {
    STEP_MORE,            /* the input is used up */
    STEP_CONTENT_BEGINS,  /* all fields before the content are in the document */
    STEP_CONTENT,         /* a piece of it */
    STEP_CONTENT_FRAMING, /* the outer tag and length of PKCS #7 content, which no digest covers */
    STEP_DONE,            /* the document is complete, and the input holds what follows the message */
    STEP_FAILED
};

/* A structure on the way from ContentInfo to the content, or an EXPLICIT tag around one. */
struct decoder_level {
    struct node *node;
    struct node *last; /* its last child so far */
    int next;          /* the index of the next field or member */
    bool is_tag;
};

struct decoder {
    struct document *document;
    const struct content_type *type; /* NULL until it is known */
    struct framer framer;
    struct decoder_level levels[8];
    size_t depth;
    struct node *unit;     /* the field or member whose bytes are being gathered, or the content */
    size_t unit_depth;     /* the framer's depth at its header */
    struct buffer bytes;   /* those gathered */
    struct span announced; /* the header of PKCS #7 content, still to be passed on */
};

/* type is NULL for a ContentInfo. An inner layer has none, and its type is known from the outer one. */
void decoder_init(struct decoder *decoder, struct document *document, const struct content_type *type);
void decoder_free(struct decoder *decoder);

/* Goes on to the next step. piece is valid until the next call. */
enum step decoder_next(struct decoder *decoder, struct span *input, struct span *piece, cmsk_error *error);

/* At the end of the input: fails, with the path reached, unless STEP_DONE has come. */
bool decoder_finish(struct decoder *decoder, cmsk_error *error);

#endif
