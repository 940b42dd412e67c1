/* The block ciphers in CBC mode without padding, and their parameters: what key wraps build on. */
#ifndef CMSKIT_CRYPTO_BLOCK_H
#define CMSKIT_CRYPTO_BLOCK_H

#include "base/random.h"
#include "crypto/algorithm.h"

enum { BLOCK_MAX_SIZE = 16, RC2_MAX_EFFECTIVE_BITS = 1024 };

/* What a CBC cipher's AlgorithmIdentifier says. */
struct block_parameters {
    const struct algorithm *algorithm;
    uint8_t iv[BLOCK_MAX_SIZE];
    unsigned effective_bits; /* of RC2: 1 to 1024, or 0 for those of the row */
};

/* 8 or 16; 0 for GCM, which the calls below do not take. */
size_t block_size(const struct algorithm *algorithm);

/* Draws an IV. */
bool block_parameters_new(const struct algorithm *algorithm, struct random *random,
                          struct block_parameters *parameters, cmsk_error *error);

/* Unusable parameters are CMSK_ERR_MALFORMED. The row comes from cipher_by_identifier(). */
bool block_parameters_read(const struct algorithm *algorithm, const AlgorithmIdentifier_t *identifier,
                           struct block_parameters *parameters, cmsk_error *error);

/* Fills in an empty identifier. */
bool block_parameters_write(const struct block_parameters *parameters, AlgorithmIdentifier_t *identifier,
                            cmsk_error *error);

/*
 * Each works in place. False, with nothing done, if size is not whole blocks, the key does not fit
 * cipher_key_shape(), or a program's own cipher fails. Triple-DES takes 16 or 24 octets, and RC2 1 to 128.
 */
bool block_encrypt(const struct block_parameters *parameters, struct span key, uint8_t *bytes, size_t size);
bool block_decrypt(const struct block_parameters *parameters, struct span key, uint8_t *bytes, size_t size);

/* RFC 5652 6.3: how many octets of the last block are padding; 0 if the padding is wrong. */
size_t block_padding_constant_time(struct span block);

/* RFC 2268 6: RC2ParameterVersion for 1 to 1024 effective key bits, and back; 0 for no such version. */
unsigned rc2_version(unsigned effective_bits);
unsigned rc2_effective_bits(int64_t version);

#endif
