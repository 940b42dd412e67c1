/* The inside of a reader: a chain of layers, each of which feeds its content to the next. */
#ifndef CMSKIT_MESSAGE_READER_H
#define CMSKIT_MESSAGE_READER_H

#include <cmskit/reader.h>

#include "codec/decoder.h"
#include "message/content.h"
#include "recipient/recipient.h"

struct layer;

/*
 * Looks for a further layer in the data of the innermost one, in CMSK_MODE_OPEN. It sets layer->inner and
 * feeds that, or else gives the data to reader_deliver(). A failure is put in layer->error; one of the inner
 * layer stays there, and is not returned.
 */
struct data_filter {
    void *(*start)(struct layer *layer); /* NULL if memory ran out */
    consumer *take;
    bool (*finish)(void *state);
    void (*release)(void *state);
};

struct cmsk_reader {
    cmsk_error error;
    cmsk_sink *sink;
    void *sink_context;

    cmsk_mode mode;
    unsigned flags;
    cmsk_profile profile;
    struct budget budget;
    struct random random;
    unsigned threads;
    const cmsk_algorithms *algorithms;
    cmsk_trust *trust;
    cmsk_bag *given;
    struct credentials credentials;
    struct secret secret_key;
    cmsk_source *source; /* of detached content */
    void *source_context;
    bool source_used;
    bool source_is_inner; /* it comes out of a layer, and is no further input */
    uint64_t detached_size;
    const struct data_filter *data_filter; /* or NULL */

    struct list layers; /* from the outermost; empty until the first byte */
    struct findings findings;
    struct spool withheld;
    uint8_t front[16]; /* the first bytes, to tell what an input that is no message is */
    size_t front_size;
    bool finished;
    bool rewritten; /* a writer has taken over its structures */
};

/* One content type's part in reading. Each function puts its failure in layer->error. */
struct reading {
    cmsk_mode mode;                     /* the mode that is for this type */
    bool is_clear;                      /* the content can be had without running any of these functions */
    size_t state_size;                  /* of layer->state, which starts zeroed */
    bool (*begin)(struct layer *layer); /* the fields before the content are decoded */
    bool (*take)(struct layer *layer, struct span bytes); /* gives the clear content to layer_emit() */
    bool (*end)(struct layer *layer); /* the document is reviewed; a fatal finding refuses it */
    void (*release)(void *state);
};

extern const struct reading READ_SIGNED, READ_DIGESTED, READ_AUTHENTICATED, READ_ENVELOPED, READ_ENCRYPTED,
    READ_AUTH_ENVELOPED, READ_COMPRESSED;

struct layer {
    cmsk_reader *reader;
    cmsk_error error;
    cmsk_error
        postponed; /* what stopped the reading functions; it waits for the message to prove well formed */
    struct document document;
    struct decoder decoder; /* decoder.type is the layer's content type */
    struct review review;
    const struct reading *reading;
    void *state;
    bool active;  /* the reading functions run */
    bool decoded; /* to its last byte */
    bool has_content;
    struct content content; /* in CMSK_MODE_INSPECT and CMSK_MODE_KEEP, as it stands in the message */
    struct layer *inner;
    void *filter; /* the state of reader->data_filter, where that takes the content */
    uint64_t trailing;
    bool trailing_is_padding;

    cmsk_layer summary;
    struct list signatures; /* of struct signature */
    struct list strings;
    cmsk_bag *carried;
};

struct signature {
    cmsk_signature summary;
    const SignerInfo_t *info; /* NULL where its version is unknown */
};

/* Adds a layer to the reader. type is NULL for a ContentInfo. */
struct layer *layer_new(cmsk_reader *reader, const struct content_type *type, cmsk_error *error);
void layer_free(void *item);
bool layer_feed(struct layer *layer, struct span bytes);

/* At the end of the layer's bytes: gives its verdict, and then that of the layers within. */
bool layer_finish(struct layer *layer);

/* A consumer of a layer's clear content: the next layer gets it, or else the reader's sink. */
bool layer_emit(void *layer, struct span bytes);

/* Gives clear content to layer->content first. */
bool layer_hash_and_emit(struct layer *layer, struct span bytes);

/* The SignedData, EnvelopedData and so on, as far as it is decoded. */
static inline void *layer_body(const struct layer *layer)
{
    return layer->document.body->value;
}

/* Gives layer->error the place of a value, and returns false. */
bool layer_locate(struct layer *layer, struct place place);

/* Looks up a received identifier. NULL on failure. */
const struct algorithm *layer_algorithm(struct layer *layer, cmsk_algorithm_kind kind,
                                        const AlgorithmIdentifier_t *identifier);

/* The same for a digest, where senders also put the OID of a signature algorithm. */
const struct algorithm *layer_digest(const struct layer *layer, const AlgorithmIdentifier_t *identifier,
                                     cmsk_error *error);

/* A copy that lives as long as the layer. If memory runs out it is empty, and the reader fails. */
const char *layer_keep_text(struct layer *layer, const char *text);

/* The type of what the layer holds; NULL for data, or before it is decoded. */
const ContentType_t *layer_content_type(const struct layer *layer);

/* The certificates and CRLs that the layer carries. NULL on failure. */
const cmsk_bag *layer_carried(struct layer *layer, cmsk_error *error);
bool layer_cert_sources(struct layer *layer, struct cert_sources *sources);

/* Recovers a key of opening->shape from the recipients, filling in the rest of opening. */
bool layer_open_recipients(struct layer *layer, const RecipientInfos_t *infos, struct opening *opening);

/* Fails on PKCS #7 content that is not a SEQUENCE: no digest covers its tag, so anyone could have changed it.
 */
bool layer_check_pkcs7_tag(struct layer *layer);

/* The one finding for a bad PKCS #1 block, a wrong key and bad padding (RFC 3218 2.3.2). */
void layer_report_undecryptable(struct layer *layer);

/* The layer at an index, or NULL. */
struct layer *reader_layer(const cmsk_reader *reader, size_t index);

/* Gives content to the sink, or holds it back. */
bool reader_deliver(cmsk_reader *reader, struct span bytes, cmsk_error *error);

/* For armor/. An error given to reader_abort() becomes the verdict, and in CMSK_MODE_LINT a finding. */
const struct limits *reader_limits(const cmsk_reader *reader);
bool reader_has_content(const cmsk_reader *reader);
void reader_set_inner_content(cmsk_reader *reader, cmsk_source *source, void *context);
void reader_abort(cmsk_reader *reader, const cmsk_error *error);

#endif
