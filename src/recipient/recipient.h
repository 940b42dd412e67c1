/* Carrying a content-encryption or MAC key to its recipients, and back (RFC 5652 6.2). */
#ifndef CMSKIT_RECIPIENT_RECIPIENT_H
#define CMSKIT_RECIPIENT_RECIPIENT_H

#include <cmskit/writer.h>

#include "crypto/secret.h"
#include "key/bag.h"
#include "rules/review.h"
#include "rules/tampering.h"

/* What the recipients of one writer share. The writer owns it, and keeps its first error in *error. */
struct addressing {
    struct list recipients; /* of cmsk_recipient */
    const cmsk_algorithms *algorithms;
    cmsk_profile profile;
    const struct limits *limits;
    struct random *random;
    struct tampering *tampering;
    cmsk_error *error;
    bool written; /* by recipients_write(), after which no setting can count */
};

/* These serve cmsk_writer_add_recipient() and its kin. Each returns NULL on failure. */
cmsk_recipient *addressing_add_cert(struct addressing *addressing, const cmsk_cert *cert);
cmsk_recipient *addressing_add_kek(struct addressing *addressing, struct span kek, const struct span *id);
cmsk_recipient *addressing_add_password(struct addressing *addressing, struct span password);
cmsk_recipient *addressing_add_other(struct addressing *addressing, const char *oid, struct span der);
void addressing_free(struct addressing *addressing);

/* The size of the shortest AES key that a wrap or a KEK among the recipients suggests; 32 if none does. */
size_t addressing_key_size(const struct addressing *addressing);

/*
 * Draws a key of the given shape that every recipient's wrap can carry, and fills in an empty set. The
 * certificates of static-static originators are added to originators, for originatorInfo.
 */
bool recipients_write(struct addressing *addressing, const struct key_shape *shape, struct secret *key,
                      RecipientInfos_t *infos, cmsk_bag *originators);

/* What a reader may open a message with. Start from {0}. */
struct credentials {
    struct list items;
};

/* cert and id may be NULL. A key that does not match its certificate is CMSK_ERR_USAGE. */
bool credentials_add_key(struct credentials *credentials, const cmsk_key *key, const cmsk_cert *cert,
                         cmsk_error *error);
bool credentials_add_password(struct credentials *credentials, struct span password, cmsk_error *error);
bool credentials_add_kek(struct credentials *credentials, struct span kek, const struct span *id,
                         cmsk_error *error);
void credentials_free(struct credentials *credentials);

enum { RECIPIENT_TEXT_SIZE = 320 };

struct opening {
    const struct credentials *credentials;
    struct review *review; /* with the document, its limits and the program's algorithms */
    struct cert_sources certs;
    struct random *random;
    struct key_shape shape;

    struct secret key;                   /* the result, which the caller wipes */
    char recipient[RECIPIENT_TEXT_SIZE]; /* the recipient that gave it */

    /* For recipients_confirm(). */
    const KeyTransRecipientInfo_t *transported_by;
    bool has_parity;
};

/*
 * Recovers the key. A bad PKCS #1 block yields a substitute key and no error (RFC 3218 2.3.2). When no
 * recipient fits, the error has CMSK_REMEDY_CREDENTIAL and lists those that the message has.
 */
bool recipients_open(struct opening *opening, const RecipientInfos_t *infos, cmsk_error *error);

/*
 * To be called once the content has shown the key to be right. It reports the faults of a transported key,
 * which until then would tell a good PKCS #1 block from a bad one.
 */
void recipients_confirm(const struct opening *opening);

/* "ktri for serial 2a of CN=Carl", escaped. Returns text. */
const char *recipient_text(const struct document *document, const RecipientInfo_t *info,
                           char text[RECIPIENT_TEXT_SIZE]);

#endif
