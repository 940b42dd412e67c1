/* The few fields of a certificate that CMS needs, and the search for one. */
#ifndef CMSKIT_KEY_CERT_H
#define CMSKIT_KEY_CERT_H

#include <cmskit/key.h>

#include "base/limits.h"
#include "codec/document.h"
#include "crypto/public/key.h"

/* One certificate in DER or BER. A key of an unknown algorithm is no error until it is used. */
cmsk_cert *cert_decode(struct span ber, cmsk_error *error);

/* A certificate's fields, which never change. Each span lives as long as the certificate. */
struct cert_fields {
    struct span der;
    struct span issuer, subject;         /* as received */
    struct span issuer_der, subject_der; /* for comparing */
    struct span serial;                  /* the contents octets, as received */
    struct span key_id;                  /* data is NULL without the extension */
    unsigned usage;                      /* all bits are set without the extension */
    struct public_key key;
};

const struct cert_fields *cert_fields(const cmsk_cert *cert);

/* A serial number without the padding that some issuers give it. */
struct span serial_trim(struct span serial);

/* Whether the key usage, if there is one, has any of these CMSK_USAGE bits. */
bool cert_allows(const cmsk_cert *cert, unsigned usage);

/* As cmsk_key_matches(), with CMSK_ERR_USAGE for a mismatch, so that a lack of memory is not taken for one.
 */
bool key_require_match(const cmsk_key *key, const cmsk_cert *cert, cmsk_error *error);

/* Describes a key that is too short, as "a 1024-bit RSA key". False if it is not. */
enum { WEAKNESS_SIZE = 64 };
bool cert_key_is_weak(const cmsk_cert *cert, char text[WEAKNESS_SIZE]);

/* How a message names a certificate, as received: by issuer and serial number, or by key identifier. */
struct cert_id {
    bool by_key_id;
    struct span issuer; /* the whole Name */
    struct span serial; /* the contents octets */
    struct span key_id;
    bool *starved; /* see note_starved(); a name may have to be decoded to be compared or shown */
};

struct cert_id cert_id_from_issuer(const struct document *document, const IssuerAndSerialNumber_t *name);
struct cert_id cert_id_from_key_id(const SubjectKeyIdentifier_t *key_id);

/* Appends the DER of the issuer's name. */
bool cert_id_issuer_der(const struct cert_id *id, struct buffer *der);

/* Names are equal as received or as text: senders that rebuild a name change its string types. */
bool cert_has_id(const cmsk_cert *cert, const struct cert_id *id);

/* "serial 2a of CN=Carl" or "key id 01ab...", escaped. Returns text. */
enum { CERT_ID_TEXT_SIZE = 256 };
const char *cert_id_text(const struct cert_id *id, char text[CERT_ID_TEXT_SIZE]);

/* Each fills in an empty structure. A certificate without a key identifier is CMSK_ERR_USAGE. */
bool cert_put_issuer(const cmsk_cert *cert, IssuerAndSerialNumber_t *name, cmsk_error *error);
bool cert_put_key_id(const cmsk_cert *cert, SubjectKeyIdentifier_t *key_id, cmsk_error *error);

/* A Name's encoding as "CN=Alice, O=Example", escaped and cut to fit. Returns text. */
const char *name_text(struct span name, char *text, size_t capacity, bool *starved);
const char *name_format(const Name_t *name, char *text, size_t capacity);

/* Fills in an empty Name from a common name, or from such a list. Bad text is CMSK_ERR_USAGE. */
bool name_parse(const char *text, Name_t *name, cmsk_error *error);

#endif
