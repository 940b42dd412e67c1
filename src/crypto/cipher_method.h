/* What the row of a cipher holds. */
#ifndef CMSKIT_CRYPTO_CIPHER_METHOD_H
#define CMSKIT_CRYPTO_CIPHER_METHOD_H

#include <nettle/aes.h>
#include <nettle/arctwo.h>
#include <nettle/des.h>
#include <nettle/nettle-meta.h>

#include "crypto/block.h"

/* A block cipher in CBC mode, keyed for one direction. */
struct chain {
    const struct cipher_method *method;
    bool encrypting;
    unsigned effective_bits;
    uint8_t iv[BLOCK_MAX_SIZE];
    union schedule {
        struct des_ctx des;
        struct des3_ctx des3;
        struct arctwo_ctx rc2;
        struct aes128_ctx aes128;
        struct aes192_ctx aes192;
        struct aes256_ctx aes256;
        struct own_schedule {
            const cmsk_cipher_definition *definition;
            void *state;
        } own;
    } schedule;
};

struct cipher_method {
    size_t block_size;
    size_t key_size, least_key_size, most_key_size;
    bool odd_parity;
    unsigned effective_bits; /* RC2 only */

    /* CBC. The key has been checked against the sizes above. */
    bool (*set_key)(struct chain *chain, struct span key);
    nettle_cipher_func *encrypt, *decrypt;
    void (*encrypt_chained)(struct chain *chain, size_t size, uint8_t *to, const uint8_t *from); /* or NULL */
    void (*release)(struct chain *chain);                                                        /* or NULL */

    const struct nettle_cipher *aes;
    const struct nettle_aead *gcm; /* NULL for CBC */
};

/* False if the key does not fit, or a program's own cipher fails. Call chain_end() either way. */
bool chain_start(struct chain *chain, const struct block_parameters *parameters, struct span key,
                 bool encrypting);

/* Takes whole blocks; to and from are the same, or do not overlap. */
void chain_run(struct chain *chain, size_t size, uint8_t *to, const uint8_t *from);
void chain_end(struct chain *chain);

#endif
