/* Reading a binary message as a stream. <cmskit/armor.h> puts PEM and S/MIME in front of it. */
#ifndef CMSKIT_READER_H
#define CMSKIT_READER_H

#include <cmskit/algorithm.h>
#include <cmskit/base.h>
#include <cmskit/key.h>
#include <cmskit/rule.h>
#include <cmskit/trust.h>

CMSK_BEGIN_DECLS

/* Reads one message: give it settings, feed it, finish it, and then ask what it saw. */
typedef struct cmsk_reader cmsk_reader;

/* What a reader is to do with the message. */
typedef enum cmsk_mode {
    CMSK_MODE_VERIFY,  /* the default: check signed-data, digested-data or authenticated-data */
    CMSK_MODE_DECRYPT, /* open enveloped-data, auth-enveloped-data or encrypted-data */
    CMSK_MODE_OPEN,    /* check and open every layer, whatever its type */
    CMSK_MODE_EXTRACT, /* give the clear content of the outer layer, unchecked */
    CMSK_MODE_INSPECT, /* decode only, for cmsk_reader_inspect() and cmsk_reader_bag() */
    CMSK_MODE_LINT,    /* check all that can be checked, in every layer; the findings are the result */
    CMSK_MODE_KEEP     /* decode and keep the message, for cmsk_writer_new_from() */
} cmsk_mode;

/* The flags of cmsk_reader_set_flags(). */
enum cmsk_read_flag {
    /* Give content to the sink as it comes. It is unchecked until cmsk_reader_finish() returns CMSK_OK. */
    CMSK_READ_STREAM = 1 << 0,
    /* Check signatures without asking whose they are. Without this flag they need a trust handle. */
    CMSK_READ_NO_TRUST = 1 << 1,
    /* One good signer is enough. Otherwise every signer and countersigner must hold. */
    CMSK_READ_ANY_SIGNER = 1 << 2,
    /* Refuse on any finding of severity error, not only on the fatal ones. */
    CMSK_READ_STRICT = 1 << 3,
    /*
     * Two kinds of signer need a second look at attached content: Ed25519 without signed attributes, and
     * one whose digest the message did not announce. Up to 256 KiB is always held for that. These flags
     * hold more, in a temporary file: where the announced digests hint at such a signer, or always. The
     * second also holds detached content, to tell if a digest fails only for converted line ends.
     */
    CMSK_READ_HOLD_LIKELY = 1 << 4,
    CMSK_READ_HOLD_ALL = 1 << 5,
    /* Refuse unless some layer has a good signer. Without it digested-data passes, which anyone can make. */
    CMSK_READ_NEED_SIGNER = 1 << 6
};

/*
 * The content goes to sink, which may be NULL. Unless CMSK_READ_STREAM is set, it is held back (past
 * 256 KiB, in a private file under TMPDIR that has no name) until every check has held. The caller owns
 * the result.
 */
CMSK_API cmsk_reader *cmsk_reader_new(cmsk_sink *sink, void *context);
CMSK_API void cmsk_reader_free(cmsk_reader **reader);

/* Settings and credentials come before the first byte. */

/* Each replaces the earlier value. Defaults: verifying, no flags, RFC 5652, and cmsk_limit_default(). */
CMSK_API cmsk_status cmsk_reader_set_mode(cmsk_reader *reader, cmsk_mode mode);
CMSK_API cmsk_status cmsk_reader_set_flags(cmsk_reader *reader, unsigned flags);
CMSK_API cmsk_status cmsk_reader_set_profile(cmsk_reader *reader, cmsk_profile profile);
CMSK_API cmsk_status cmsk_reader_set_limit(cmsk_reader *reader, cmsk_limit limit, uint64_t value);

/* Who judges the signers' certificates. The reader retains it. */
CMSK_API cmsk_status cmsk_reader_set_trust(cmsk_reader *reader, const cmsk_trust *trust);

/* A program's own algorithms, which the reader borrows until it is freed. */
CMSK_API cmsk_status cmsk_reader_set_algorithms(cmsk_reader *reader, const cmsk_algorithms *algorithms);

/* Randomness blinds private-key operations. Default: the system's. */
CMSK_API cmsk_status cmsk_reader_set_random(cmsk_reader *reader, cmsk_random *random, void *context);

/*
 * Lets the reader decrypt DES, Triple-DES and RC2 on this many threads, the caller's among them. Content then
 * reaches the sink a mebibyte at a time, and always on the caller's thread. By default it starts none.
 */
CMSK_API cmsk_status cmsk_reader_set_threads(cmsk_reader *reader, unsigned threads);

/* Drops the findings of a rule. A fatal rule still refuses, except in CMSK_MODE_LINT. */
CMSK_API cmsk_status cmsk_reader_ignore_rule(cmsk_reader *reader, const char *id);

/* The content of a detached message. It is read once, and goes to the sink as attached content would. */
CMSK_API cmsk_status cmsk_reader_set_content(cmsk_reader *reader, cmsk_source *source, void *context);

/* More certificates and CRLs: a signer's, an originator's, intermediates. */
CMSK_API cmsk_status cmsk_reader_add_bag(cmsk_reader *reader, const cmsk_bag *bag);

/* A recipient's private key. With cert NULL, the reader finds the recipient itself. It retains both. */
CMSK_API cmsk_status cmsk_reader_add_key(cmsk_reader *reader, const cmsk_key *key, const cmsk_cert *cert);

/* A password, in UTF-8. The reader wipes its copy, as it does those of the keys below. */
CMSK_API cmsk_status cmsk_reader_add_password(cmsk_reader *reader, const void *password, size_t size);

/* A previously shared key, or that of a pwri without derivation. With id NULL, it is tried on all. */
CMSK_API cmsk_status cmsk_reader_add_kek(cmsk_reader *reader, const void *kek, size_t size, const void *id,
                                         size_t id_size);

/* The content-encryption key of encrypted-data. */
CMSK_API cmsk_status cmsk_reader_set_secret_key(cmsk_reader *reader, const void *key, size_t size);

/* Takes the next piece of the message, of any size. */
CMSK_API cmsk_status cmsk_reader_update(cmsk_reader *reader, const void *bytes, size_t size);

/* The same as a cmsk_sink, whose context is the reader. */
CMSK_API int cmsk_reader_feed(const void *bytes, size_t size, void *reader);

/*
 * Ends the message and gives the verdict. In CMSK_MODE_LINT a broken rule is a finding and not a failure;
 * a message that cannot be decoded is both.
 */
CMSK_API cmsk_status cmsk_reader_finish(cmsk_reader *reader, cmsk_error *error);

/*
 * Reads a whole message from memory, on a reader without a sink. content, which the caller frees, is
 * filled only when the result is CMSK_OK.
 */
CMSK_API cmsk_status cmsk_reader_read(cmsk_reader *reader, const void *message, size_t size,
                                      cmsk_buffer *content, cmsk_error *error);

/*
 * What follows describes the message after cmsk_reader_finish(), as far as it was read. All of it is
 * borrowed from the reader and escaped for printing. Later versions may add fields at the end.
 */

/* The outcome of one check. */
typedef enum cmsk_verdict { CMSK_UNCHECKED, CMSK_GOOD, CMSK_BAD } cmsk_verdict;

/* The message, or one that is nested in it. */
typedef struct cmsk_layer {
    cmsk_type type;
    const char *type_name;    /* "signed-data", or the dotted OID of an unknown type */
    const char *content_type; /* the dotted OID of what the layer holds; NULL if not reached */
    const char *algorithm;    /* its cipher, MAC, digest or compression; NULL if none or unknown */
    const char *recipient;    /* the recipient that opened it, or NULL */
    uint64_t content_size;    /* of the clear content */
    bool detached;
    cmsk_verdict integrity; /* CMSK_UNCHECKED also where the type has none: data, CBC, compression */
    size_t signer_count;    /* with the countersigners */
} cmsk_layer;

/* A signer or a countersigner. */
typedef struct cmsk_signature {
    const char *position;   /* "0" for the first signer, "0.1" for its second countersigner */
    unsigned depth;         /* 0 for a signer, 1 for its countersigners, and so on */
    const char *name;       /* the certificate's subject, or else the signer's identifier */
    const cmsk_cert *cert;  /* NULL if it was not found */
    const char *digest;     /* a name, or the dotted OID of an unknown algorithm */
    const char *algorithm;  /* likewise */
    bool has_signing_time;  /* the time is the signer's own claim */
    int64_t signing_time;   /* seconds since 1970 */
    cmsk_verdict signature; /* whether the signature holds */
    cmsk_verdict trust;     /* whether the certificate is trusted */
    const char *reason;     /* why either is not CMSK_GOOD, or NULL */
} cmsk_signature;

/* Layers from the outermost, signers each followed by its countersigners, findings. NULL past the last. */
CMSK_API const cmsk_layer *cmsk_reader_layer(const cmsk_reader *reader, size_t layer);
CMSK_API const cmsk_signature *cmsk_reader_signature(const cmsk_reader *reader, size_t layer, size_t index);
CMSK_API const cmsk_finding *cmsk_reader_finding(const cmsk_reader *reader, size_t index);

/* The certificates and CRLs that a layer carries. The reader owns them; NULL on failure or past the last. */
CMSK_API const cmsk_bag *cmsk_reader_bag(cmsk_reader *reader, size_t layer);

/*
 * Gives the encoding of a signer's attribute value: the index-th among all values of that type (a dotted
 * OID), in the signed attributes or the unsigned ones. The reader owns it; NULL if there is none.
 */
CMSK_API const uint8_t *cmsk_signature_attribute(const cmsk_signature *signature, bool is_signed,
                                                 const char *oid, size_t index, size_t *size);

CMSK_END_DECLS

#endif
