/* RSA key transport: RSAES-PKCS1-v1_5 (RFC 3370 4.2.1) and RSAES-OAEP (RFC 3560). */
#ifndef CMSKIT_CRYPTO_PUBLIC_TRANSPORT_H
#define CMSKIT_CRYPTO_PUBLIC_TRANSPORT_H

#include "codec/document.h"
#include "crypto/public/key.h"
#include "crypto/secret.h"

/* A key transport algorithm with all of its choices made. */
struct transport_scheme {
    const struct algorithm *algorithm;
    const struct algorithm *digest;      /* RSAES-OAEP; SHA-256 where it is NULL */
    const struct algorithm *mask_digest; /* RSAES-OAEP; the digest where it is NULL */
    struct span label;                   /* RSAES-OAEP; borrowed */
};

/* The scheme with its defaults filled in. */
struct transport_scheme transport_complete(const struct transport_scheme *scheme);

/* Reads a received identifier, whose parameters are opened in the document. label points into that. */
bool transport_from_identifier(const cmsk_algorithms *extra, struct document *document,
                               const AlgorithmIdentifier_t *identifier, struct transport_scheme *scheme,
                               cmsk_error *error);

/* Fills in an empty identifier. */
bool transport_identify(const struct transport_scheme *scheme, AlgorithmIdentifier_t *identifier,
                        cmsk_error *error);

struct transported {
    struct secret key; /* the caller wipes it */
    uint8_t genuine;   /* 0xff or 0. It is a secret: select with it, and never branch on it */
};

/* Replaces kept with other where other alone is genuine, in constant time. */
void transported_prefer(struct transported *kept, const struct transported *other);

/* RFC 3218 2.3.2: sets result to the key that stands in for a bad block. */
bool transported_substitute(struct span secret, struct span encrypted, const struct key_shape *shape,
                            struct transported *result, cmsk_error *error);

/* In constant time, takes the last size octets of a block as the result, if good is 0xff and they fit. */
void transported_take(struct transported *result, const struct key_shape *shape, struct span block,
                      size_t size, uint8_t good);

/* How a key is padded to a block of the modulus's size. Each takes a complete scheme. */
struct transport_method {
    size_t (*overhead)(const struct transport_scheme *scheme);

    /* Fills in a zeroed block that already ends with the key. */
    bool (*pad)(const struct transport_scheme *scheme, uint8_t *block, size_t size, size_t key_size,
                struct entropy *entropy, cmsk_error *error);

    /* Ends with transported_take(). Its time and its outcome do not depend on the block. */
    bool (*unpad)(const struct transport_scheme *scheme, uint8_t *block, size_t size,
                  const struct key_shape *shape, struct transported *result, cmsk_error *error);
};

extern const struct transport_method PADDING_PKCS1, PADDING_OAEP;

/* Both take an admitted RSA key. For a bad block, decrypting leaves the result as it was. */
bool transport_encrypt(const struct public_key *key, const struct transport_scheme *scheme,
                       struct span secret, struct random *random, struct buffer *encrypted,
                       cmsk_error *error);
bool transport_decrypt(const struct private_key *key, const struct transport_scheme *scheme,
                       struct span encrypted, const struct key_shape *shape, struct random *random,
                       struct transported *result, cmsk_error *error);

#endif
