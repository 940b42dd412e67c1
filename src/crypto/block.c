#include "crypto/block.h"

#include <nettle/cbc.h>

#include "crypto/cipher.h"
#include "crypto/cipher_method.h"

size_t block_size(const struct algorithm *algorithm)
{
    return cipher_is_authenticated(algorithm) ? 0 : algorithm->cipher->block_size;
}

bool chain_start(struct chain *chain, const struct block_parameters *parameters, struct span key,
                 bool encrypting)
{
    const struct cipher_method *const method = parameters->algorithm->cipher;
    const struct key_shape shape = cipher_key_shape(parameters->algorithm);

    *chain = (struct chain){.method = method, .encrypting = encrypting};
    chain->effective_bits =
        parameters->effective_bits != 0 ? parameters->effective_bits : method->effective_bits;
    memcpy(chain->iv, parameters->iv, sizeof chain->iv);
    return key_shape_takes(&shape, key.size) && chain->effective_bits <= RC2_MAX_EFFECTIVE_BITS &&
           method->set_key(chain, key);
}

void chain_run(struct chain *chain, size_t size, uint8_t *to, const uint8_t *from)
{
    const struct cipher_method *const method = chain->method;

    if (size == 0)
        return;
    if (!chain->encrypting)
        cbc_decrypt(&chain->schedule, method->decrypt, method->block_size, chain->iv, size, to, from);
    else if (method->encrypt_chained != NULL)
        method->encrypt_chained(chain, size, to, from);
    else
        cbc_encrypt(&chain->schedule, method->encrypt, method->block_size, chain->iv, size, to, from);
}

void chain_end(struct chain *chain)
{
    if (chain->method != NULL && chain->method->release != NULL)
        chain->method->release(chain);
    cmsk_wipe(chain, sizeof *chain);
}

static bool run_in_place(const struct block_parameters *parameters, struct span key, uint8_t *bytes,
                         size_t size, bool encrypting)
{
    const size_t block = block_size(parameters->algorithm);
    struct chain chain;
    bool ok;

    if (block == 0 || size % block != 0)
        return false;
    ok = chain_start(&chain, parameters, key, encrypting);
    if (ok)
        chain_run(&chain, size, bytes, bytes);
    chain_end(&chain);
    return ok;
}

bool block_encrypt(const struct block_parameters *parameters, struct span key, uint8_t *bytes, size_t size)
{
    return run_in_place(parameters, key, bytes, size, true);
}

bool block_decrypt(const struct block_parameters *parameters, struct span key, uint8_t *bytes, size_t size)
{
    return run_in_place(parameters, key, bytes, size, false);
}

size_t block_padding_constant_time(struct span block)
{
    const uint32_t size = (uint32_t)block.size;
    const uint32_t count = block.data[size - 1];
    uint32_t wrong = (size - count) >> 31;

    for (uint32_t i = 0; i < size; i++) {
        /* volatile, or a compiler may turn the mask into a branch */
        const volatile uint32_t within = 0 - ((i - count) >> 31);

        wrong |= within & (block.data[size - 1 - i] ^ count);
    }
    const volatile uint32_t right = 0 - ((wrong - 1) >> 31);

    return count & right;
}
