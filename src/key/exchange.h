/* Key transport and key agreement with keys and certificates: the public-key half of ktri and kari. */
#ifndef CMSKIT_KEY_EXCHANGE_H
#define CMSKIT_KEY_EXCHANGE_H

#include "crypto/public/transport.h"
#include "key/cert.h"

enum key_use {
    KEY_FOR_UNKNOWN,   /* a certificate's key of an algorithm or curve that cmskit lacks */
    KEY_FOR_SIGNING,   /* DSA, Ed25519, and RSA that is tied to RSASSA-PSS */
    KEY_FOR_TRANSPORT, /* RSA */
    KEY_FOR_DH,        /* X9.42 Diffie-Hellman */
    KEY_FOR_ECDH
};

enum key_use key_use(const cmsk_key *key);
enum key_use cert_key_use(const cmsk_cert *cert);

/* "RSA", "DSA", "DH", "P-256", "Ed25519" and so on, as a static string; "unknown" for any other. */
const char *key_kind_name(const cmsk_key *key);
const char *cert_key_kind_name(const cmsk_cert *cert);

/*
 * Whether a certificate's key can be worked with. If not, the error says why: an unknown algorithm with its
 * OID (CMSK_ERR_UNSUPPORTED), the key-bits limit, or a degenerate value (CMSK_ERR_CHECK). The calls below
 * that take limits begin with this.
 */
bool cert_key_is_usable(const cmsk_cert *cert, const struct limits *limits, cmsk_error *error);

/* The security of a key in bits, such as 112 for RSA-2048 or 128 for P-256; 0 if it is unknown. */
unsigned key_strength(const cmsk_key *key);
unsigned cert_key_strength(const cmsk_cert *cert);

/* Whether this is the identifier that RFC 3280 4.2.1.2 derives from the key, by either of its methods. */
bool key_has_id(const cmsk_key *key, struct span key_id);

/* The same for a certificate's key, whatever its subjectKeyIdentifier says. */
bool cert_key_has_id(const cmsk_cert *cert, struct span key_id);

/* Appends the encrypted key. A key that is not RSA, or too short for the scheme, is CMSK_ERR_USAGE. */
bool cert_encrypt_key(const cmsk_cert *cert, const struct transport_scheme *scheme, struct span key,
                      const struct limits *limits, struct random *random, struct buffer *encrypted,
                      cmsk_error *error);

/* The size of the modulus in octets, which a key that is encrypted to it has; 0 for other kinds of key. */
size_t key_transport_size(const cmsk_key *key);

/*
 * Recovers a key of shape->least to shape->most octets in constant time. A bad block, of either scheme, is
 * no error: it yields a substitute of shape->size octets that depends on the private key and the ciphertext
 * alone (RFC 3218 2.3.2). Errors come from the limit, memory, the random source and a token.
 */
bool key_decrypt_key(const cmsk_key *key, const struct transport_scheme *scheme, struct span encrypted,
                     const struct key_shape *shape, const struct limits *limits, struct random *random,
                     struct transported *result, cmsk_error *error);

/* A new key in the group or on the curve of a certificate's key. The caller frees it with cmsk_key_free(). */
cmsk_key *key_new_ephemeral(const cmsk_cert *cert, const struct limits *limits, struct random *random,
                            cmsk_error *error);

/* Whether the two can agree on a secret: both DH in one group, or both on one curve. */
bool key_shares_group(const cmsk_key *key, const cmsk_cert *cert, bool *starved);

/* Fills in an empty structure, with the parameters absent (RFC 3370 4.1.1, RFC 5753 3.1.1). */
bool key_put_originator(const cmsk_key *key, OriginatorPublicKey_t *originator, cmsk_error *error);

/*
 * Whether a received key may be in this key's group, going by its algorithm, its parameters if it has any,
 * and its size. It does no arithmetic.
 */
bool key_fits_originator(const cmsk_key *key, const OriginatorPublicKey_t *originator, bool *starved);

/*
 * Each appends the shared secret, with its leading zeros, to a BUFFER_SECRET: ZZ of RFC 2631 2.1.1, or the
 * x-coordinate. The curves have cofactor 1, so that is also the cofactor form. A peer's value that is of
 * another group, fails RFC 2631 2.1.5 or is off the curve is CMSK_ERR_CHECK. Points may be compressed.
 */
bool key_agree_with_cert(const cmsk_key *key, const cmsk_cert *peer, const struct limits *limits,
                         struct buffer *zz, cmsk_error *error);
bool key_agree_with_originator(const cmsk_key *key, const OriginatorPublicKey_t *peer,
                               const struct limits *limits, struct buffer *zz, cmsk_error *error);

/* The contents of a certificate's subjectPublicKey: an encoded INTEGER, a point, or an RSAPublicKey. */
struct span cert_public_value(const cmsk_cert *cert);

#endif
