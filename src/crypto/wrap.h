/* Key wraps: RFC 3217, RFC 3394, RFC 3537, and the one for passwords in RFC 3211. */
#ifndef CMSKIT_CRYPTO_WRAP_H
#define CMSKIT_CRYPTO_WRAP_H

#include "crypto/block.h"
#include "crypto/secret.h"

/* More than the longest key takes under any wrap. */
enum { WRAPPED_MAX_SIZE = 512 };

/* How a key is laid out before it is encrypted. */
enum wrap_format {
    WRAP_BARE,    /* as it is, in whole 8-octet blocks */
    WRAP_COUNTED, /* LENGTH || KEY || PAD */
    WRAP_PWRI     /* count || check value || key || padding */
};

struct wrap_method {
    enum wrap_format format;
    const struct algorithm *cipher; /* NULL where the KEK's size or the parameters decide */
    bool aes;
    bool mac_keys_only;
};

/* For test messages: a fault that leaves the key readable to a receiver that omits the check. */
enum wrap_fault { WRAP_SOUND, WRAP_WRONG_CHECK, WRAP_LONG_PADDING, WRAP_ANY_SIZE };

/* A key wrap with all of its choices made. */
struct key_wrap {
    const struct algorithm *algorithm;
    struct block_parameters block; /* the cipher; NULL in it for "hmac-aes". The IV serves PWRI-KEK alone */
    enum wrap_fault fault;
};

/* Any row but PWRI-KEK, as it is written. */
struct key_wrap wrap_of(const struct algorithm *algorithm);

/* The AES key wrap for a KEK of this size, or NULL. */
const struct algorithm *wrap_aes_for(size_t kek_size);

/* Reads a received identifier. Parameters that the computation does not need are left to the rules. */
bool wrap_from_identifier(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier,
                          struct key_wrap *wrap, cmsk_error *error);

/* Fills in an empty identifier. */
bool wrap_identify(const struct key_wrap *wrap, AlgorithmIdentifier_t *identifier, cmsk_error *error);

/* The size of a KEK that is derived for the wrap, and whether one that is given will do. */
size_t wrap_kek_size(const struct key_wrap *wrap);
bool wrap_takes_kek(const struct key_wrap *wrap, size_t size);

/* Whether a key of this size can be wrapped, and whether a wrapped key of this size can be unwrapped. */
bool wrap_carries(const struct key_wrap *wrap, size_t size);
bool wrap_can_yield(const struct key_wrap *wrap, size_t wrapped_size);

/* The row whose name and strength stand for the wrap's: under PWRI-KEK, that of the cipher. */
const cmsk_algorithm *wrap_info(const struct key_wrap *wrap);

/* Whether a Triple-DES key has fewer than three different DES keys, in constant time. */
bool des3_is_two_key(struct span key);

/* Appends the wrapped key. Its parity is the caller's care. Sizes that do not fit are CMSK_ERR_USAGE. */
bool wrap_key(const struct key_wrap *wrap, struct span kek, struct span key, struct random *random,
              struct buffer *wrapped, cmsk_error *error);

enum unwrapping {
    UNWRAP_DONE,
    UNWRAP_BAD_KEK_SIZE,
    UNWRAP_BAD_SIZE,
    UNWRAP_BAD_CHECK,    /* the wrong KEK, or a damaged key */
    UNWRAP_BAD_PADDING,  /* the check held, but LENGTH does not fit what follows it */
    UNWRAP_CIPHER_FAILED /* a program's own did not start */
};

enum unwrapping unwrap_key(const struct key_wrap *wrap, struct span kek, struct span wrapped,
                           struct secret *key);

#endif
