/* The inside of a writer. */
#ifndef CMSKIT_MESSAGE_WRITER_H
#define CMSKIT_MESSAGE_WRITER_H

#include <cmskit/writer.h>

#include "codec/reframe.h"
#include "message/protected.h"
#include "message/reader.h"

struct cmsk_writer {
    cmsk_error error;
    cmsk_sink *sink;
    void *sink_context;

    const struct content_type *type;
    unsigned flags;
    cmsk_profile profile;
    struct limits limits;
    struct random random;
    cmsk_clock *clock;
    void *clock_context;
    const cmsk_algorithms *algorithms;
    const struct algorithm *digest, *cipher, *mac; /* NULL for the default */
    ContentType_t content_type;                    /* empty for data */
    struct secret secret_key;
    cmsk_bag *bag;
    attribute_set protected_attributes, unprotected_attributes;
    struct list signers; /* of cmsk_signer */
    struct addressing addressing;
    struct tampering tampering;
    struct layer *original; /* the message that is written again, or NULL */
    bool size_known;
    uint64_t size;

    enum { WRITER_NEW, WRITER_PEEKING, WRITER_RUNNING, WRITER_FINISHED } stage;
    struct nest *nest;
    struct framer element; /* finds the contents octets of PKCS #7 content */
    const struct writing *writing;
    void *body; /* the SignedData, EnvelopedData and so on */
    void *state;
    bool has_slot;      /* the message holds the content */
    bool unpredictable; /* the sizes that a rehearsal gives may not hold */
    bool tampered_in_seal;
    uint64_t received;
    struct content content;

    struct framing framing;
    struct segmenter segmenter;
    bool streaming;     /* the head is out, and content follows it as it comes */
    struct spool spool; /* otherwise it waits here */
    size_t tail_size;
    bool holds_last_byte;
    uint8_t last_byte; /* kept back, to cut the message short */
    struct findings findings;
};

/* One content type's part in writing. Each function puts its failure in writer->error. */
struct writing {
    size_t state_size; /* of writer->state, which starts zeroed */

    /* Fills in all of the body that does not depend on the content. */
    bool (*begin)(cmsk_writer *writer);

    /* Gives the content, as the message holds it, to writer_store(). */
    bool (*take)(cmsk_writer *writer, struct span bytes);

    /*
     * Fills in the rest, after the content. It is rehearsed before the content, with zeros for what is not
     * known yet, so that the lengths can be written and the rules checked before any output.
     */
    bool (*seal)(cmsk_writer *writer, bool rehearsal);
    int (*version)(const cmsk_writer *writer);

    /* The size of what is stored for this much content. NULL where they are the same. */
    uint64_t (*stored_size)(const cmsk_writer *writer, uint64_t size);
    void (*release)(void *state);
};

extern const struct writing WRITE_SIGNED, WRITE_DIGESTED, WRITE_AUTHENTICATED, WRITE_ENVELOPED,
    WRITE_ENCRYPTED, WRITE_AUTH_ENVELOPED, WRITE_COMPRESSED;

/* Whether the writer can still take settings. It records the reason if not. */
bool writer_is_settable(cmsk_writer *writer);

/* Starts the message, once its settings and its content's type are known; then takes its content. */
bool writer_start(cmsk_writer *writer);
bool writer_take(void *writer, struct span bytes);

/* A consumer of the content as the message holds it. */
bool writer_store(void *writer, struct span bytes);

/* These fill in empty structures, and offer them for tampering. */
bool writer_put_encapsulated(cmsk_writer *writer, EncapsulatedContentInfo_t *info);
bool writer_put_algorithm(cmsk_writer *writer, const struct algorithm *algorithm, asn_type *type,
                          AlgorithmIdentifier_t *identifier);

/* Draws a key for the recipients, and fills in their set and, if there is anything for it, originatorInfo. */
bool writer_put_recipients(cmsk_writer *writer, const struct key_shape *shape, struct secret *key,
                           RecipientInfos_t *infos, OriginatorInfo_t **originator);

/* Fails on content that a reader would take for the stripped attributes of another message. */
bool writer_check_bare_content(cmsk_writer *writer);

/* render.c: encodes the body, checks it against the rules, and frames it around the content. */
bool writer_render(cmsk_writer *writer, struct buffer *head, struct buffer *tail);

/* output.c: the bytes on their way to the sink, where the rules of the encoding itself can be broken. */
bool writer_output(void *writer, struct span bytes);
bool writer_output_front(cmsk_writer *writer, struct buffer *front);
bool writer_output_finish(cmsk_writer *writer);

/* After the rehearsal: fails if the rule to be broken has found no place. */
bool writer_check_violation(cmsk_writer *writer);

/* nest.c: takes a message, and gives its inner structure to writer_take(). */
bool nest_update(cmsk_writer *writer, struct span bytes);
bool nest_finish(cmsk_writer *writer);
void nest_free(struct nest *nest);

/* rewrite.c: readies the original message's structures for encoding again. */
bool rewrite_prepare(cmsk_writer *writer);

#endif
