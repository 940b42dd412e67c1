/* Writing a binary message as a stream. <cmskit/armor.h> turns it into PEM. */
#ifndef CMSKIT_WRITER_H
#define CMSKIT_WRITER_H

#include <cmskit/algorithm.h>
#include <cmskit/base.h>
#include <cmskit/key.h>
#include <cmskit/reader.h>
#include <cmskit/rule.h>

CMSK_BEGIN_DECLS

/* Writes one message: give it settings and signers or recipients, feed it the content, and finish it. */
typedef struct cmsk_writer cmsk_writer;

/* Signers and recipients belong to their writer: they are never freed, and their errors stick on it. */
typedef struct cmsk_signer cmsk_signer;
typedef struct cmsk_recipient cmsk_recipient;

/*
 * Starts a message that goes to sink. CMSK_TYPE_ENVELOPED becomes auth-enveloped-data under a GCM cipher.
 * Signed-data without a signer carries certificates and CRLs only, and takes no content. The caller owns the
 * result.
 */
CMSK_API cmsk_writer *cmsk_writer_new(cmsk_type type, cmsk_sink *sink, void *context);

/*
 * Writes again the message that a reader has finished in CMSK_MODE_KEEP, leaving signed bytes as they
 * were. Signed-data takes more signers, countersigners and bags. Content is fed only to give a detached
 * message a new signer. The writer borrows the reader, which serves one writer only. The caller owns the
 * result, and frees it before the reader.
 */
CMSK_API cmsk_writer *cmsk_writer_new_from(cmsk_reader *reader, cmsk_sink *sink, void *context);
CMSK_API void cmsk_writer_free(cmsk_writer **writer);

/* Settings, signers and recipients come before the first byte of content. */

/* The flags of cmsk_writer_set_flags(). */
enum cmsk_write_flag {
    CMSK_WRITE_BER = 1 << 0,           /* indefinite lengths, in one pass; the default is DER */
    CMSK_WRITE_DETACHED = 1 << 1,      /* leave the content out of signed, digested or authenticated data */
    CMSK_WRITE_NESTED = 1 << 2,        /* the input is a message: its inner structure becomes the content */
    CMSK_WRITE_NO_ATTRIBUTES = 1 << 3, /* no authenticated attributes */
    CMSK_WRITE_PKCS7_CONTENT = 1 << 4  /* the input is one DER element, signed as RFC 5652 5.2.1 describes */
};

/* Replaces the flags. Default: none. */
CMSK_API cmsk_status cmsk_writer_set_flags(cmsk_writer *writer, unsigned flags);

/* Announces the content's size, so that DER can stream. Otherwise content waits in a temporary file. */
CMSK_API cmsk_status cmsk_writer_set_size(cmsk_writer *writer, uint64_t size);

/* Defaults: RFC 5652, and cmsk_limit_default(). A profile chooses rules, not algorithms. */
CMSK_API cmsk_status cmsk_writer_set_profile(cmsk_writer *writer, cmsk_profile profile);
CMSK_API cmsk_status cmsk_writer_set_limit(cmsk_writer *writer, cmsk_limit limit, uint64_t value);

/* A name such as "data" (the default) or "tst-info", or a dotted OID. */
CMSK_API cmsk_status cmsk_writer_set_content_type(cmsk_writer *writer, const char *type);

/* A program's own algorithms, before any of them is named. The writer borrows them until it is freed. */
CMSK_API cmsk_status cmsk_writer_set_algorithms(cmsk_writer *writer, const cmsk_algorithms *algorithms);

/* By the names of cmsk_algorithm_at(). Defaults: "sha256", AES in CBC mode, and "hmac-sha256". */
CMSK_API cmsk_status cmsk_writer_set_digest(cmsk_writer *writer, const char *name);
CMSK_API cmsk_status cmsk_writer_set_cipher(cmsk_writer *writer, const char *name);
CMSK_API cmsk_status cmsk_writer_set_mac(cmsk_writer *writer, const char *name);

/* The content-encryption key of encrypted-data. The writer wipes its copy. */
CMSK_API cmsk_status cmsk_writer_set_secret_key(cmsk_writer *writer, const void *key, size_t size);

/* Certificates and CRLs to carry along: in signed-data, or as originatorInfo. */
CMSK_API cmsk_status cmsk_writer_add_bag(cmsk_writer *writer, const cmsk_bag *bag);

/*
 * One value, in DER, of an attribute of the message: an authenticated one if is_protected, otherwise an
 * unauthenticated or unprotected one. Values of one type are gathered in one attribute.
 */
CMSK_API cmsk_status cmsk_writer_add_attribute(cmsk_writer *writer, bool is_protected, const char *oid,
                                               const void *der, size_t size);

/* Defaults: the system's. The contexts are borrowed until the writer is freed. */
CMSK_API cmsk_status cmsk_writer_set_random(cmsk_writer *writer, cmsk_random *random, void *context);
CMSK_API cmsk_status cmsk_writer_set_clock(cmsk_writer *writer, cmsk_clock *clock, void *context);

/* Adds a signer, and retains cert and key. The writer owns it. NULL on failure, which setters tolerate. */
CMSK_API cmsk_signer *cmsk_writer_add_signer(cmsk_writer *writer, const cmsk_cert *cert, const cmsk_key *key);

/*
 * Signs a signature in a message from cmsk_writer_new_from(). position is that of cmsk_signature, such as
 * "0" or "0.1"; NULL stands for every signer.
 */
CMSK_API cmsk_signer *cmsk_writer_add_countersigner(cmsk_writer *writer, const char *position,
                                                    const cmsk_cert *cert, const cmsk_key *key);

/* The flags of cmsk_signer_set_flags(). */
enum cmsk_sign_flag {
    CMSK_SIGN_KEY_ID = 1 << 0,          /* name the signer by subject key identifier */
    CMSK_SIGN_NO_ATTRIBUTES = 1 << 1,   /* sign the content itself */
    CMSK_SIGN_NO_SIGNING_TIME = 1 << 2, /* leave that attribute out */
    CMSK_SIGN_NO_CERT = 1 << 3,         /* leave the signer's certificate out */
    CMSK_SIGN_PSS = 1 << 4              /* RSASSA-PSS, for an RSA key */
};

/* Replaces the flags. Default: none. */
CMSK_API cmsk_status cmsk_signer_set_flags(cmsk_signer *signer, unsigned flags);

/* Default: the writer's digest if one was set, else what the key calls for. */
CMSK_API cmsk_status cmsk_signer_set_digest(cmsk_signer *signer, const char *name);

/* Default: what the key and the digest call for. */
CMSK_API cmsk_status cmsk_signer_set_algorithm(cmsk_signer *signer, const char *name);

/* The octets of salt under CMSK_SIGN_PSS. Default: the digest's size. */
CMSK_API cmsk_status cmsk_signer_set_salt_size(cmsk_signer *signer, size_t size);

/* In seconds since 1970. Default: the writer's clock. */
CMSK_API cmsk_status cmsk_signer_set_signing_time(cmsk_signer *signer, int64_t time);

/* One value, in DER, of a signed or an unsigned attribute. Values of one type are gathered. */
CMSK_API cmsk_status cmsk_signer_add_attribute(cmsk_signer *signer, bool is_signed, const char *oid,
                                               const void *der, size_t size);

/* The writer owns each recipient that is added. NULL on failure, which the setters tolerate. */

/* Key transport for an RSA key; ephemeral-static key agreement for a DH or EC key. */
CMSK_API cmsk_recipient *cmsk_writer_add_recipient(cmsk_writer *writer, const cmsk_cert *cert);

/* A previously shared key: a kekri, or with id NULL a pwri without key derivation (RFC 3211 2.2). */
CMSK_API cmsk_recipient *cmsk_writer_add_kek(cmsk_writer *writer, const void *kek, size_t size,
                                             const void *id, size_t id_size);

/* A pwri. The password is UTF-8. The writer wipes its copy, as it does that of a shared key. */
CMSK_API cmsk_recipient *cmsk_writer_add_password(cmsk_writer *writer, const void *password, size_t size);

/* An OtherRecipientInfo with this type and DER value, which cmskit only carries. */
CMSK_API cmsk_recipient *cmsk_writer_add_other_recipient(cmsk_writer *writer, const char *oid,
                                                         const void *der, size_t size);

/* The flags of cmsk_recipient_set_flags(). */
enum cmsk_recipient_flag {
    CMSK_RECIPIENT_KEY_ID = 1 << 0,   /* name recipient and originator by subject key identifier */
    CMSK_RECIPIENT_OAEP = 1 << 1,     /* RSAES-OAEP, for an RSA key */
    CMSK_RECIPIENT_COFACTOR = 1 << 2, /* the cofactor form of ECDH */
    CMSK_RECIPIENT_KEY_WRAP = 1 << 3  /* for a password, the key wrap itself (RFC 3565 2.5), not RFC 3211's */
};

/* A setting that has no place in a recipient's kind is ignored, so one set of options can serve a mix. */
CMSK_API cmsk_status cmsk_recipient_set_flags(cmsk_recipient *recipient, unsigned flags);

/* The key wrap; for a password, the CBC cipher under RFC 3211's wrap. Default: to match the content's. */
CMSK_API cmsk_status cmsk_recipient_set_wrap(cmsk_recipient *recipient, const char *name);

/* The digest of OAEP, of ECDH's key derivation, or of PBKDF2's HMAC. */
CMSK_API cmsk_status cmsk_recipient_set_digest(cmsk_recipient *recipient, const char *name);

/* Makes key agreement static-static. The writer retains both. */
CMSK_API cmsk_status cmsk_recipient_set_originator(cmsk_recipient *recipient, const cmsk_cert *cert,
                                                   const cmsk_key *key);

/* X9.42 takes 64 octets. Default: 64 random ones, except in ephemeral-static X9.42, which has none. */
CMSK_API cmsk_status cmsk_recipient_set_ukm(cmsk_recipient *recipient, const void *ukm, size_t size);

/* Default: 600,000 of HMAC-SHA-256, or under a DES or RC2 wrap 1,300,000 of RFC 3211's HMAC-SHA-1. */
CMSK_API cmsk_status cmsk_recipient_set_iterations(cmsk_recipient *recipient, uint32_t iterations);

/* The date and the other attribute (der may be NULL) of a KEKIdentifier or a RecipientKeyIdentifier. */
CMSK_API cmsk_status cmsk_recipient_set_date(cmsk_recipient *recipient, int64_t time);
CMSK_API cmsk_status cmsk_recipient_set_key_attribute(cmsk_recipient *recipient, const char *oid,
                                                      const void *der, size_t size);

/*
 * For testing other implementations: breaks this one rule and nothing else. It is an error if the message has
 * no place for the fault.
 */
CMSK_API cmsk_status cmsk_writer_set_violation(cmsk_writer *writer, const char *rule);

/* The freedoms of BER, used everywhere but in signed bytes, certificates, names and open types. */
enum cmsk_ber_form {
    CMSK_BER_INDEFINITE = 1 << 0,      /* every constructed element has an indefinite length */
    CMSK_BER_MIXED = 1 << 1,           /* every second level has; with the flag above, the other levels */
    CMSK_BER_PADDED = 1 << 2,          /* definite lengths take more octets than they need */
    CMSK_BER_SPLIT_STRINGS = 1 << 3,   /* OCTET STRINGs other than the content come in segments too */
    CMSK_BER_NESTED_SEGMENTS = 1 << 4, /* each segment of the content is itself constructed */
    CMSK_BER_EMPTY_SEGMENTS = 1 << 5   /* an empty segment precedes each */
};

/* Also for testing. segment_size is the most content in one segment; 0 leaves it at 64 KiB. */
CMSK_API cmsk_status cmsk_writer_set_ber_forms(cmsk_writer *writer, unsigned forms, size_t segment_size);

/* Takes the next piece of the content, of any size. */
CMSK_API cmsk_status cmsk_writer_update(cmsk_writer *writer, const void *bytes, size_t size);

/* The same as a cmsk_sink, whose context is the writer, so that asn1c's der_encode() can feed it. */
CMSK_API int cmsk_writer_feed(const void *bytes, size_t size, void *writer);

/* Ends the message. After a failure, what the sink has received is to be thrown away. */
CMSK_API cmsk_status cmsk_writer_finish(cmsk_writer *writer, cmsk_error *error);

/*
 * Writes a whole message into memory, on a writer without a sink. message, which the caller frees, is
 * filled only when the result is CMSK_OK.
 */
CMSK_API cmsk_status cmsk_writer_write(cmsk_writer *writer, const void *content, size_t size,
                                       cmsk_buffer *message, cmsk_error *error);

/* What the rules say of the writer's own output, such as a weak algorithm. Borrowed; NULL past the last. */
CMSK_API const cmsk_finding *cmsk_writer_finding(const cmsk_writer *writer, size_t index);

CMSK_END_DECLS

#endif
