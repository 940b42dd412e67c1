/* Making and checking signatures with keys and certificates. */
#ifndef CMSKIT_KEY_SIGNING_H
#define CMSKIT_KEY_SIGNING_H

#include "base/random.h"
#include "crypto/public/signature.h"
#include "key/cert.h"

/*
 * Completes a scheme for a key. On entry the algorithm and the digest are the caller's wishes or NULL, and
 * salt_size is a wish or SIZE_MAX. What the key cannot do is CMSK_ERR_USAGE.
 */
bool scheme_choose(const cmsk_algorithms *extra, const cmsk_key *key, bool pss,
                   struct signature_scheme *scheme, cmsk_error *error);

/*
 * The size that key_sign() can be held to, so that DER lengths can be written before the signature
 * exists. 0 where it cannot be promised.
 */
size_t key_signature_size(const cmsk_key *key, const struct signature_scheme *scheme);

/*
 * Appends a signature of input: a digest or, for a pure scheme, the bytes. Unless size is 0, it is
 * key_signature_size(), and DSA and ECDSA sign again until the encoding has that size.
 */
bool key_sign(const cmsk_key *key, const struct signature_scheme *scheme, struct span input, size_t size,
              struct random *random, struct buffer *signature, cmsk_error *error);

struct verification {
    const struct signature_scheme *scheme;
    const cmsk_cert *cert;
    const cmsk_cert *parameters_from; /* see cert_find_parameters() */
    const struct limits *limits;
    bool digest_info_lacks_null; /* set where an RSA signature held only in that form */
    bool lacks_digest_info;      /* likewise */
};

/* A bad signature, a degenerate key or a key of another kind is CMSK_ERR_CHECK, with the reason. */
bool cert_verify(struct verification *verification, struct span input, struct span signature,
                 cmsk_error *error);

/*
 * Checks the issuer's signature on a certificate or a CRL, as received. issuer->scheme is not used;
 * *digest is set to the one that the signature rests on.
 */
bool cert_verify_issued(const struct verification *issuer, struct span issued,
                        const struct algorithm **digest, cmsk_error *error);

#endif
