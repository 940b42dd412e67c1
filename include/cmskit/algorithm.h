/* The algorithms that cmskit has, and those that a program adds. */
#ifndef CMSKIT_ALGORITHM_H
#define CMSKIT_ALGORITHM_H

#include <cmskit/base.h>

CMSK_BEGIN_DECLS

/* What an algorithm is for. */
typedef enum cmsk_algorithm_kind {
    CMSK_ALGORITHM_DIGEST,
    CMSK_ALGORITHM_SIGNATURE,
    CMSK_ALGORITHM_CIPHER,
    CMSK_ALGORITHM_MAC,
    CMSK_ALGORITHM_KEY_TRANSPORT,
    CMSK_ALGORITHM_KEY_AGREEMENT,
    CMSK_ALGORITHM_KEY_WRAP,
    CMSK_ALGORITHM_KEY_DERIVATION,
    CMSK_ALGORITHM_COMPRESSION
} cmsk_algorithm_kind;

/* A row of the algorithm table. It is static; later versions may add fields at the end. */
typedef struct cmsk_algorithm {
    cmsk_algorithm_kind kind;
    const char *name;   /* unique within its kind: "sha256", "aes256-gcm" */
    const char *oid;    /* dotted */
    const char *source; /* "RFC 5754" */
    unsigned strength;  /* in bits; 0 where the key decides */
    bool weak;          /* still read and, when asked for by name, written; with a warning */
} cmsk_algorithm;

/* The built-in algorithms, one by one, as static rows; NULL past the last. */
CMSK_API const cmsk_algorithm *cmsk_algorithm_at(size_t index);

/* A program's own algorithms. A reader or writer that is given the set borrows it until it is freed. */
typedef struct cmsk_algorithms cmsk_algorithms;

/* An empty set. The caller owns it, and frees it after every reader and writer that has it. */
CMSK_API cmsk_algorithms *cmsk_algorithms_new(void);
CMSK_API void cmsk_algorithms_free(cmsk_algorithms **algorithms);

/*
 * Each cmsk_algorithms_add_*() copies a definition and its strings; its context must outlive the set. Start
 * a definition from {0} and set struct_size to its sizeof, so that later versions can add members. An added
 * algorithm goes before a built-in one of the same kind and name or OID. A callback that returns int gives 0,
 * or a negative number to fail. Readers and writers that share a set may call back from several threads.
 */

/* A digest whose parameters are absent or NULL. */
typedef struct cmsk_digest_definition {
    size_t struct_size;
    const char *name, *oid;
    const char *source; /* may be NULL */
    unsigned strength;
    bool weak;
    size_t digest_size; /* 1 to 64 */
    void *context;
    void *(*start)(void *context); /* returns the state of one computation, or NULL to fail */
    void (*update)(void *state, const void *bytes, size_t size);
    void (*finish)(void *state, void *digest); /* called at most once */
    void (*release)(void *state);
} cmsk_digest_definition;

/* Copies the definition into the set. */
CMSK_API cmsk_status cmsk_algorithms_add_digest(cmsk_algorithms *algorithms,
                                                const cmsk_digest_definition *definition, cmsk_error *error);

/*
 * A block cipher whose OID stands for CBC mode with the IV as an OCTET STRING, as those of Camellia, SEED and
 * SM4 do. cmskit does the chaining and the padding.
 */
typedef struct cmsk_cipher_definition {
    size_t struct_size;
    const char *name, *oid;
    const char *source; /* may be NULL */
    unsigned strength;
    bool weak;
    size_t block_size; /* 8 or 16 */
    size_t key_size;   /* 1 to 256 */
    void *context;
    void *(*start)(const void *key, bool encrypt, void *context); /* returns a keyed state, or NULL to fail */
    void (*run)(void *state, void *to, const void *from, size_t size); /* whole blocks, each on its own */
    void (*release)(void *state);                                      /* should wipe the key */
} cmsk_cipher_definition;

/* Copies the definition into the set. */
CMSK_API cmsk_status cmsk_algorithms_add_cipher(cmsk_algorithms *algorithms,
                                                const cmsk_cipher_definition *definition, cmsk_error *error);

/*
 * A signature algorithm whose parameters are absent or NULL. The definition checks signatures; they are made
 * by a key from cmsk_key_new_external(), which is asked for this name.
 */
typedef struct cmsk_signature_definition {
    size_t struct_size;
    const char *name, *oid;
    const char *source; /* may be NULL */
    unsigned strength;
    bool weak;
    const char *key_oid;   /* the algorithm in a certificate's SubjectPublicKeyInfo */
    const char *digest;    /* the name of the one digest that it goes with, or NULL for any */
    bool pure;             /* it signs the bytes themselves, and not their digest */
    size_t signature_size; /* 0 if it varies */
    void *context;
    /* public_key is the whole SubjectPublicKeyInfo. Returns 0 only if the signature is good. */
    int (*verify)(const void *public_key, size_t public_key_size, const void *input, size_t input_size,
                  const void *signature, size_t signature_size, void *context);
} cmsk_signature_definition;

/* Copies the definition into the set. */
CMSK_API cmsk_status cmsk_algorithms_add_signature(cmsk_algorithms *algorithms,
                                                   const cmsk_signature_definition *definition,
                                                   cmsk_error *error);

CMSK_END_DECLS

#endif
