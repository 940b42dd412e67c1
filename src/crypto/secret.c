#include "crypto/secret.h"

enum { DES_KEY_OCTETS = 8 };

bool key_shape_takes(const struct key_shape *shape, size_t size)
{
    return size >= shape->least && size <= shape->most && (!shape->odd_parity || size % DES_KEY_OCTETS == 0);
}

bool secret_generate(const struct key_shape *shape, struct random *random, struct secret *secret,
                     cmsk_error *error)
{
    if (!random_bytes(random, secret->bytes, shape->size, error)) {
        secret_wipe(secret);
        return false;
    }
    secret->size = shape->size;
    if (shape->odd_parity)
        secret_set_parity(secret->bytes, secret->size);
    return true;
}

/* 1 for an even number of set bits. Nettle's des_fix_parity() indexes a table with the key. */
static uint8_t is_even(unsigned octet)
{
    octet ^= octet >> 4;
    octet ^= octet >> 2;
    octet ^= octet >> 1;
    return (uint8_t)(~octet & 1);
}

void secret_set_parity(uint8_t *key, size_t size)
{
    for (size_t i = 0; i < size; i++)
        key[i] ^= is_even(key[i]);
}

bool secret_has_parity(struct span key)
{
    unsigned wrong = 0;

    for (size_t i = 0; i < key.size; i++)
        wrong |= is_even(key.data[i]);
    return wrong == 0;
}
