/* Private keys, certificates and collections of them. */
#ifndef CMSKIT_KEY_H
#define CMSKIT_KEY_H

#include <cmskit/base.h>

CMSK_BEGIN_DECLS

/* An X.509 certificate. Like a key, it never changes, and threads can share it. */
typedef struct cmsk_cert cmsk_cert;

/* The first certificate in DER or PEM bytes. The caller owns it; NULL on failure. */
CMSK_API cmsk_cert *cmsk_cert_load(const void *bytes, size_t size, cmsk_error *error);

/* One more reference, which the caller frees. */
CMSK_API cmsk_cert *cmsk_cert_retain(const cmsk_cert *cert);
CMSK_API void cmsk_cert_free(cmsk_cert **cert);

/* The bytes as they were received. The certificate owns them, and the names below. */
CMSK_API const uint8_t *cmsk_cert_der(const cmsk_cert *cert, size_t *size);

/* Names such as "CN=Alice, O=Example", escaped for printing. */
CMSK_API const char *cmsk_cert_subject(const cmsk_cert *cert);
CMSK_API const char *cmsk_cert_issuer(const cmsk_cert *cert);

/*
 * Checks that the issuer's key made the signature on a certificate or a CRL, and nothing else about either.
 * parameters_from is NULL, or the certificate whose DSA parameters that key inherits. Unless weak_digest is
 * NULL, it is set to the static name of the signature's digest if that is weak, and otherwise to NULL.
 */
CMSK_API cmsk_status cmsk_cert_check_issued(const cmsk_cert *issuer, const cmsk_cert *parameters_from,
                                            const void *der, size_t size, const char **weak_digest,
                                            cmsk_error *error);

/*
 * Certificates, attribute certificates and revocation information: what a message carries along. A bag keeps
 * its own copy of each item, once. Threads can share a bag while nothing is added to it.
 */
typedef struct cmsk_bag cmsk_bag;

/* The alternatives of CertificateChoices and of RevocationInfoChoice. */
typedef enum cmsk_bag_kind {
    CMSK_BAG_CERTIFICATE,
    CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1,
    CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2,
    CMSK_BAG_EXTENDED_CERTIFICATE, /* PKCS #6 */
    CMSK_BAG_OTHER_CERTIFICATE,    /* an OtherCertificateFormat */
    CMSK_BAG_CRL,
    CMSK_BAG_OTHER_REVOCATION /* an OtherRevocationInfoFormat */
} cmsk_bag_kind;

/* An empty bag, or one more reference to a bag. The caller frees each. */
CMSK_API cmsk_bag *cmsk_bag_new(void);
CMSK_API cmsk_bag *cmsk_bag_retain(const cmsk_bag *bag);
CMSK_API void cmsk_bag_free(cmsk_bag **bag);

/* Adds every certificate, attribute certificate and CRL in DER or PEM bytes. Finding none is an error. */
CMSK_API cmsk_status cmsk_bag_load(cmsk_bag *bag, const void *bytes, size_t size, cmsk_error *error);

/* Adds one item from its encoding as a SEQUENCE, which must be of the kind given. */
CMSK_API cmsk_status cmsk_bag_add(cmsk_bag *bag, cmsk_bag_kind kind, const void *der, size_t size,
                                  cmsk_error *error);

/* The items of one kind, in the order in which they were added. The bag owns them; NULL past the last. */
CMSK_API size_t cmsk_bag_count(const cmsk_bag *bag, cmsk_bag_kind kind);
CMSK_API const uint8_t *cmsk_bag_der(const cmsk_bag *bag, cmsk_bag_kind kind, size_t index, size_t *size);
CMSK_API const cmsk_cert *cmsk_bag_cert(const cmsk_bag *bag, size_t index);

/* A private key, or a stand-in for one that a token holds. It is wiped when its last user frees it. */
typedef struct cmsk_key cmsk_key;

/*
 * The first private key in DER or PEM bytes: PKCS #8, PKCS #1, SEC 1 or traditional DSA. The caller owns
 * it; NULL on failure. An encrypted key fails with CMSK_REMEDY_KEY_PASSWORD.
 */
CMSK_API cmsk_key *cmsk_key_load(const void *bytes, size_t size, cmsk_error *error);

/*
 * The same, but also an encrypted key, in PKCS #8 or in PEM with DEK-Info. password is UTF-8, or NULL. A
 * wrong one is CMSK_ERR_CHECK, with CMSK_REMEDY_KEY_PASSWORD. For PKCS #12, see cmsk_pki_load().
 */
CMSK_API cmsk_key *cmsk_key_decrypt(const void *bytes, size_t size, const char *password, cmsk_error *error);

/* One more reference, which the caller frees. */
CMSK_API cmsk_key *cmsk_key_retain(const cmsk_key *key);
CMSK_API void cmsk_key_free(cmsk_key **key);

/* Whether the certificate holds this key's public half. */
CMSK_API bool cmsk_key_matches(const cmsk_key *key, const cmsk_cert *cert);

/* Appends the key to the caller's buffer as unencrypted PKCS #8. An external key is CMSK_ERR_USAGE. */
CMSK_API cmsk_status cmsk_key_export(const cmsk_key *key, cmsk_buffer *der, cmsk_error *error);

/* What an external key is asked to do. All of it is borrowed; later versions may add fields at the end. */
typedef struct cmsk_key_request {
    /*
     * To sign: "rsa" (PKCS #1 v1.5), "rsa-pss", "dsa", "ecdsa", "ed25519", or the name of a program's own
     * algorithm. To decrypt: "rsa" or "rsa-oaep". To agree: "dh" or "ecdh".
     */
    const char *scheme;
    const char *digest;      /* "sha256" and so on; NULL where the scheme has none */
    const char *mask_digest; /* of MGF1, for "rsa-pss" and "rsa-oaep" */
    size_t salt_size;        /* for "rsa-pss" */
    const uint8_t *label;    /* for "rsa-oaep" */
    size_t label_size;
    const uint8_t *input;
    size_t input_size;
} cmsk_key_request;

/*
 * Adds its answer to result with cmsk_buffer_append(). Returns 0, or a negative number to fail the call that
 * needed it with CMSK_ERR_IO. It runs on every thread that uses the key.
 */
typedef int cmsk_key_operation(const cmsk_key_request *request, cmsk_buffer *result, void *context);

/* Start from {0}, set struct_size to its sizeof, and leave NULL what the key cannot do. */
typedef struct cmsk_key_definition {
    size_t struct_size;
    void *context;
    /*
     * The input is the bare digest or, for "ed25519" and other pure schemes, the bytes. DSA and ECDSA answer
     * with the DER of r and s. cmskit checks the signature against the certificate before it uses it.
     */
    cmsk_key_operation *sign;
    /*
     * The input is the encrypted key. For bad padding, return 0 and leave result empty: cmskit goes on with a
     * substitute (RFC 3218), which stays the same for one ciphertext for as long as the cmsk_key lives.
     */
    cmsk_key_operation *decrypt;
    /*
     * The input is the peer's value, which cmskit has validated: y as big-endian octets, or an uncompressed
     * point. The answer is the big-endian shared secret.
     */
    cmsk_key_operation *agree;
    void (*release)(void *context); /* when the last reference goes; not called if creation fails */
} cmsk_key_definition;

/*
 * A key that a token, an HSM or an agent holds; cert has its public half. The key retains cert and copies the
 * definition. The caller owns it; NULL on failure.
 */
CMSK_API cmsk_key *cmsk_key_new_external(const cmsk_cert *cert, const cmsk_key_definition *definition,
                                         cmsk_error *error);

/* Makes test keys, each with a certificate. */
typedef struct cmsk_keygen cmsk_keygen;

/* The bits of a certificate's key usage, in the order of RFC 3280 4.2.1.3. */
enum cmsk_key_usage {
    CMSK_USAGE_DIGITAL_SIGNATURE = 1 << 0,
    CMSK_USAGE_NON_REPUDIATION = 1 << 1,
    CMSK_USAGE_KEY_ENCIPHERMENT = 1 << 2,
    CMSK_USAGE_DATA_ENCIPHERMENT = 1 << 3,
    CMSK_USAGE_KEY_AGREEMENT = 1 << 4,
    CMSK_USAGE_KEY_CERT_SIGN = 1 << 5,
    CMSK_USAGE_CRL_SIGN = 1 << 6
};

/* type is "rsa", "dsa", "dh", "p256", "p384", "p521" or "ed25519". The caller owns it; errors stick. */
CMSK_API cmsk_keygen *cmsk_keygen_new(const char *type);
CMSK_API void cmsk_keygen_free(cmsk_keygen **keygen);

/* For RSA, DSA and DH: 512 to 16384. Default: 2048. DH takes RFC 7919's group of that size, if any. */
CMSK_API cmsk_status cmsk_keygen_set_bits(cmsk_keygen *keygen, unsigned bits);

/* The subject: a common name, or a list such as "CN=Alice, O=Example". */
CMSK_API cmsk_status cmsk_keygen_set_name(cmsk_keygen *keygen, const char *name);

/* Whether the certificate may issue others. Default: no. */
CMSK_API cmsk_status cmsk_keygen_set_ca(cmsk_keygen *keygen, bool ca);

/* CMSK_USAGE_* bits; 0 leaves the extension out. Default: all that the type of key can do. */
CMSK_API cmsk_status cmsk_keygen_set_usage(cmsk_keygen *keygen, unsigned usage);

/* Retains both. Default: the key signs its own certificate; for DH, a key that is thrown away does. */
CMSK_API cmsk_status cmsk_keygen_set_issuer(cmsk_keygen *keygen, const cmsk_cert *cert, const cmsk_key *key);

/* The digest of the certificate's signature. Default: what the issuer's key calls for. */
CMSK_API cmsk_status cmsk_keygen_set_digest(cmsk_keygen *keygen, const char *digest);

/* Takes a DSA or DH key's group from a certificate. With inherit, a DSA certificate leaves it out. */
CMSK_API cmsk_status cmsk_keygen_set_group(cmsk_keygen *keygen, const cmsk_cert *cert, bool inherit);

/* Default: from a day ago, for ten years. */
CMSK_API cmsk_status cmsk_keygen_set_validity(cmsk_keygen *keygen, int64_t not_before, int64_t not_after);

/* With a validity, the same random bytes give the same key and certificate on any machine. */
CMSK_API cmsk_status cmsk_keygen_set_random(cmsk_keygen *keygen, cmsk_random *random, void *context);

/* Makes the key and its certificate. The caller owns both. */
CMSK_API cmsk_status cmsk_keygen_finish(cmsk_keygen *keygen, cmsk_key **key, cmsk_cert **cert,
                                        cmsk_error *error);

/*
 * Appends to der a CRL that revokes the certificates in a bag (NULL: none). It needs an issuer, and takes the
 * digest, the random source and, as thisUpdate and nextUpdate, the validity. The type of key plays no part.
 */
CMSK_API cmsk_status cmsk_keygen_revoke(cmsk_keygen *keygen, const cmsk_bag *revoked, cmsk_buffer *der,
                                        cmsk_error *error);

CMSK_END_DECLS

#endif
