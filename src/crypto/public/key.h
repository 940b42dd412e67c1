/* Public and private keys. A kind of key is one const descriptor. */
#ifndef CMSKIT_CRYPTO_PUBLIC_KEY_H
#define CMSKIT_CRYPTO_PUBLIC_KEY_H

#include <nettle/eddsa.h>
#include <nettle/rsa.h>

#include "base/limits.h"
#include "crypto/digest.h"
#include "crypto/public/entropy.h"

#define OID_RSA "1.2.840.113549.1.1.1"
#define OID_RSASSA_PSS "1.2.840.113549.1.1.10"
#define OID_DSA "1.2.840.10040.4.1"
#define OID_EC_PUBLIC_KEY "1.2.840.10045.2.1"
#define OID_ED25519 "1.3.101.112"

enum key_family { FAMILY_UNKNOWN, FAMILY_RSA, FAMILY_DSA, FAMILY_DH, FAMILY_EC, FAMILY_ED25519 };

/* A SubjectPublicKeyInfo, borrowed. Its numbers are read and checked when it is used. */
struct public_key {
    const struct key_kind *kind;
    OBJECT_IDENTIFIER_t algorithm;
    struct span parameters; /* empty where they are absent or NULL */
    struct span value;      /* the contents of subjectPublicKey */
    struct span info;       /* the whole encoding, where the key is a certificate's */
    size_t bits;            /* of the modulus or the curve; 0 where that is not known */
};

/* Start from private_key_init(), and do not move it. */
struct private_key {
    struct public_key public;
    struct buffer parameters, value;
    struct buffer secret; /* the contents of PKCS #8's privateKey */
    struct rsa_private_key rsa;
    mpz_t x; /* DSA, DH and the curves */
    uint8_t seed[ED25519_KEY_SIZE];
};

/* What a new key is to be. A kind that needs parameters makes them if there are none. */
struct key_order {
    const struct key_kind *kind;
    size_t bits;
    struct buffer parameters, secret;
    struct entropy entropy;
};

struct key_kind {
    const char *name; /* "RSA" */
    const char *type; /* "rsa", as cmsk_keygen_new() takes it; NULL if it cannot be generated */
    const char *oid;
    enum key_family family;
    const struct curve *curve;
    size_t bits;                    /* where the kind fixes them */
    const struct algorithm *digest; /* the one that matches its strength */

    /* Sets key->bits, where the kind does not fix them. */
    bool (*measure)(struct public_key *key, cmsk_error *error);

    /* Refuses degenerate values, and appends a form of the value that is the same for equal keys. */
    bool (*normalise)(const struct public_key *key, struct buffer *normal, cmsk_error *error);

    /* Reads and checks key->secret, and writes the public half to key->value. */
    bool (*load)(struct private_key *key, cmsk_error *error);
    bool (*generate)(struct key_order *order, cmsk_error *error);

    /* Validates a peer's value, and appends the shared secret. NULL where the kind cannot. */
    bool (*validate_peer)(const struct public_key *peer, cmsk_error *error);
    bool (*agree)(const struct private_key *key, const struct public_key *peer, struct buffer *zz,
                  cmsk_error *error);
};

extern const struct key_kind KEY_UNKNOWN, KEY_RSA, KEY_RSA_PSS, KEY_DSA, KEY_DH, KEY_P256, KEY_P384, KEY_P521,
    KEY_ED25519;

/* An unknown type is CMSK_ERR_USAGE, with the types that there are. */
const struct key_kind *key_kind_by_type(const char *type, cmsk_error *error);

/* Fails only for lack of memory: a key that is unknown or malformed is no error until it is used. */
bool public_key_init(struct public_key *key, const AlgorithmIdentifier_t *algorithm, struct span value,
                     cmsk_error *error);

/* RFC 3370 3.1: whether it is a DSA key that has its issuer's parameters. */
bool public_key_inherits(const struct public_key *key);

/* Refuses an unknown kind, and a key whose size would make work: this goes before any use of a key. */
bool public_key_admit(const struct public_key *key, const struct limits *limits, cmsk_error *error);

/* Admits a key, and refuses degenerate values too. */
bool public_key_check(const struct public_key *key, const struct limits *limits, cmsk_error *error);

/* Each is false also where a key is unusable, and then fills in the error; otherwise it clears it. */
bool public_key_equals(const struct public_key *a, const struct public_key *b, cmsk_error *error);
bool public_key_shares_group(const struct public_key *a, const struct public_key *b, cmsk_error *error);

/* Security in bits, after NIST SP 800-57; 0 where it is not known. */
unsigned public_key_strength(const struct public_key *key);

/* Fills in an empty SubjectPublicKeyInfo.algorithm. */
bool public_key_identify(const struct public_key *key, bool with_parameters,
                         AlgorithmIdentifier_t *identifier, cmsk_error *error);

void private_key_init(struct private_key *key);
void private_key_clear(struct private_key *key);

/* From the fields of a PrivateKeyInfo. Numbers that do not make a key are CMSK_ERR_MALFORMED. */
bool private_key_load(struct private_key *key, const AlgorithmIdentifier_t *algorithm, struct span secret,
                      cmsk_error *error);

/* A DSA or DH key is in the group given, or if that is empty, in one of this many bits. */
bool private_key_generate(struct private_key *key, const struct key_kind *kind, size_t bits,
                          struct span group, struct random *random, cmsk_error *error);

#endif
