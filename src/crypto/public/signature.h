/* Signature algorithms: the rows, their identifiers, and the work on bare keys. */
#ifndef CMSKIT_CRYPTO_PUBLIC_SIGNATURE_H
#define CMSKIT_CRYPTO_PUBLIC_SIGNATURE_H

#include "crypto/public/key.h"

/* A signature algorithm with all of its choices made. */
struct signature_scheme {
    const struct algorithm *algorithm;
    const struct algorithm *digest;
    const struct algorithm *mask_digest; /* RSASSA-PSS */
    size_t salt_size;                    /* RSASSA-PSS */
    bool allows_bare_digest;             /* in verifying: a digest with no DigestInfo around it */
    bool omits_null;                     /* for test messages: a DigestInfo without parameters */
};

/* One signature to make or to check. input is a digest or, for a pure scheme, the bytes. */
struct signature_job {
    const struct signature_scheme *scheme;
    struct span input;
    struct entropy *entropy;     /* for signing */
    bool digest_info_lacks_null; /* set by verifying */
    bool lacks_digest_info;      /* likewise */
};

/* What the rows of one algorithm share. */
struct signature_family {
    const char *name; /* "ecdsa" */
    enum key_family key;
    const char *key_oid; /* for a program's own algorithm, in place of key */
    bool pure;
    bool varies; /* the size of a signature depends on its nonce */

    /* A size that a good share of the signatures have, or 0. Where there is no function, fixed_size. */
    size_t fixed_size;
    size_t (*size)(const struct public_key *key);

    /* NULL for a program's own algorithm. */
    bool (*sign)(const struct private_key *key, const struct signature_job *job, struct buffer *signature,
                 cmsk_error *error);
    bool (*verify)(const struct public_key *key, struct signature_job *job, struct span signature,
                   cmsk_error *error);
};

struct signature_method {
    const struct signature_family *family;
    const struct algorithm *digest; /* NULL where the signer or the parameters name it */
    bool on_request;                /* written only when it is asked for by name */
};

extern const struct signature_family SIGNATURE_PKCS1, SIGNATURE_PSS, SIGNATURE_DSA, SIGNATURE_ECDSA,
    SIGNATURE_ED25519;

/* Whether it signs the bytes themselves, as Ed25519 does, and not their digest. */
bool scheme_is_pure(const struct signature_scheme *scheme);

/* Whether it is RSA PKCS #1 v1.5. */
bool scheme_has_digest_info(const struct signature_scheme *scheme);

/*
 * Reads a received identifier. scheme->digest is the digest that the identifier names, in its OID or its
 * parameters, or else the signer's own: the caller compares the two.
 */
bool scheme_from_identifier(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier,
                            const struct algorithm *signer_digest, struct signature_scheme *scheme,
                            cmsk_error *error);

/* The digest that a row is tied to, as sha256WithRSAEncryption is; NULL if it is not. */
const struct algorithm *signature_digest(const struct algorithm *algorithm);

/* See scheme_choose(). */
bool scheme_complete(const cmsk_algorithms *extra, const struct public_key *key, bool pss,
                     struct signature_scheme *scheme, cmsk_error *error);

/* Fills in an empty identifier. */
bool scheme_identify(const struct signature_scheme *scheme, cmsk_profile profile,
                     AlgorithmIdentifier_t *identifier, cmsk_error *error);

/* Checks the key's kind and size, and then the signature. limits may be NULL. */
bool signature_verify(const struct public_key *key, const struct limits *limits, struct signature_job *job,
                      struct span signature, cmsk_error *error);

/* For the families: the refusal of a signature that is well formed, but wrong. */
bool signature_refuse(cmsk_error *error);

/* RSASSA-PSS-params, into or from the digests and the salt size of a scheme. */
bool pss_read_parameters(const cmsk_algorithms *extra, struct span parameters,
                         struct signature_scheme *scheme, cmsk_error *error);
bool pss_write_parameters(const struct signature_scheme *scheme, AlgorithmIdentifier_t *identifier,
                          cmsk_error *error);

/* Whether a key's size and its own parameters (RFC 4056 3) allow a scheme. If not, the error has status. */
bool pss_suits_key(const struct signature_scheme *scheme, const struct public_key *key, cmsk_status status,
                   cmsk_error *error);

#endif
