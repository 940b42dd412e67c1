/* Private keys, certificates and collections of them. */
#ifndef CMSKIT_KEY_H
#define CMSKIT_KEY_H

#include <cmskit/base.h>

CMSK_BEGIN_DECLS

/* An X.509 certificate. */
typedef struct cmsk_cert cmsk_cert;

/* The first certificate in DER or PEM bytes. The caller owns it; NULL on failure. */
CMSK_API cmsk_cert *cmsk_cert_load(const void *bytes, size_t size, cmsk_error *error);

/* One more reference, which the caller frees. */
CMSK_API cmsk_cert *cmsk_cert_retain(const cmsk_cert *cert);
CMSK_API void cmsk_cert_free(cmsk_cert **cert);

/* The bytes as they were received. */
CMSK_API const uint8_t *cmsk_cert_der(const cmsk_cert *cert, size_t *size);

/* Names such as "CN=Alice, O=Example", escaped for printing. */
CMSK_API const char *cmsk_cert_subject(const cmsk_cert *cert);
CMSK_API const char *cmsk_cert_issuer(const cmsk_cert *cert);

/* Certificates, attribute certificates and revocation information: what a message carries along. */
typedef struct cmsk_bag cmsk_bag;

typedef enum cmsk_bag_kind {
    CMSK_BAG_CERTIFICATE,
    CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1,
    CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2,
    CMSK_BAG_EXTENDED_CERTIFICATE, /* PKCS #6 */
    CMSK_BAG_OTHER_CERTIFICATE,    /* an OtherCertificateFormat */
    CMSK_BAG_CRL,
    CMSK_BAG_OTHER_REVOCATION /* an OtherRevocationInfoFormat */
} cmsk_bag_kind;

CMSK_API cmsk_bag *cmsk_bag_new(void);
CMSK_API cmsk_bag *cmsk_bag_retain(const cmsk_bag *bag);
CMSK_API void cmsk_bag_free(cmsk_bag **bag);

/* Adds every certificate, attribute certificate and CRL in DER or PEM bytes. Finding none is an error. */
CMSK_API cmsk_status cmsk_bag_load(cmsk_bag *bag, const void *bytes, size_t size, cmsk_error *error);

/* Adds one item from its encoding as a SEQUENCE, which must be of the kind given. */
CMSK_API cmsk_status cmsk_bag_add(cmsk_bag *bag, cmsk_bag_kind kind, const void *der, size_t size,
                                  cmsk_error *error);

/* The items of one kind, in the order in which they were added. NULL past the last. */
CMSK_API size_t cmsk_bag_count(const cmsk_bag *bag, cmsk_bag_kind kind);
CMSK_API const uint8_t *cmsk_bag_der(const cmsk_bag *bag, cmsk_bag_kind kind, size_t index, size_t *size);
CMSK_API const cmsk_cert *cmsk_bag_cert(const cmsk_bag *bag, size_t index);

/* A private key, or a stand-in for one that a token holds. It is wiped when its last user frees it. */
typedef struct cmsk_key cmsk_key;

/*
 * The first private key in DER or PEM bytes: PKCS #8, PKCS #1, SEC 1 or traditional DSA. The caller owns
 * it; NULL on failure. An encrypted key fails with CMSK_REMEDY_KEY_PASSWORD: see cmsk_pki_load().
 */
CMSK_API cmsk_key *cmsk_key_load(const void *bytes, size_t size, cmsk_error *error);
CMSK_API cmsk_key *cmsk_key_retain(const cmsk_key *key);
CMSK_API void cmsk_key_free(cmsk_key **key);

/* Whether the certificate holds this key's public half. */
CMSK_API bool cmsk_key_matches(const cmsk_key *key, const cmsk_cert *cert);

/* Appends the key to der as unencrypted PKCS #8. */
CMSK_API cmsk_status cmsk_key_export(const cmsk_key *key, cmsk_buffer *der, cmsk_error *error);

/* Makes test keys, each with a certificate. */
typedef struct cmsk_keygen cmsk_keygen;

/* The bits of a certificate's key usage, in the order of RFC 3280 4.2.1.3. */
enum {
    CMSK_USAGE_DIGITAL_SIGNATURE = 1 << 0,
    CMSK_USAGE_NON_REPUDIATION = 1 << 1,
    CMSK_USAGE_KEY_ENCIPHERMENT = 1 << 2,
    CMSK_USAGE_DATA_ENCIPHERMENT = 1 << 3,
    CMSK_USAGE_KEY_AGREEMENT = 1 << 4,
    CMSK_USAGE_KEY_CERT_SIGN = 1 << 5,
    CMSK_USAGE_CRL_SIGN = 1 << 6
};

/* type is "rsa", "dsa", "dh", "p256", "p384", "p521" or "ed25519". The first error sticks. */
CMSK_API cmsk_keygen *cmsk_keygen_new(const char *type);
CMSK_API void cmsk_keygen_free(cmsk_keygen **keygen);
CMSK_API cmsk_status cmsk_keygen_set_bits(cmsk_keygen *keygen, unsigned bits);

/* The subject: a common name, or a list such as "CN=Alice, O=Example". */
CMSK_API cmsk_status cmsk_keygen_set_name(cmsk_keygen *keygen, const char *name);
CMSK_API cmsk_status cmsk_keygen_set_ca(cmsk_keygen *keygen, bool ca);

/* Default: all that the type of key can do. */
CMSK_API cmsk_status cmsk_keygen_set_usage(cmsk_keygen *keygen, unsigned usage);

/* Default: the key signs its own certificate. */
CMSK_API cmsk_status cmsk_keygen_set_issuer(cmsk_keygen *keygen, const cmsk_cert *cert, const cmsk_key *key);

/* The digest of the certificate's signature. Default: what the issuer's key calls for. */
CMSK_API cmsk_status cmsk_keygen_set_digest(cmsk_keygen *keygen, const char *digest);

/* Takes a DSA or DH key's group from a certificate. With inherit, a DSA certificate leaves it out. */
CMSK_API cmsk_status cmsk_keygen_set_group(cmsk_keygen *keygen, const cmsk_cert *cert, bool inherit);
CMSK_API cmsk_status cmsk_keygen_set_validity(cmsk_keygen *keygen, int64_t not_before, int64_t not_after);
CMSK_API cmsk_status cmsk_keygen_set_random(cmsk_keygen *keygen, cmsk_random *random, void *context);

/* The caller owns the key and the certificate. */
CMSK_API cmsk_status cmsk_keygen_finish(cmsk_keygen *keygen, cmsk_key **key, cmsk_cert **cert,
                                        cmsk_error *error);

CMSK_END_DECLS

#endif
