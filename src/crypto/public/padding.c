/* The blocks of RSA key transport (RFC 8017 7). Reading one never branches on its bytes. */
#include "crypto/public/rsa.h"
#include "crypto/public/transport.h"

enum { PKCS1_BLOCK_TYPE = 2, PKCS1_LEAST_PADDING = 8 };

/* Keeps the compiler from turning a mask back into a branch. */
static size_t opaque(size_t value)
{
    __asm__("" : "+r"(value));
    return value;
}

/* These masks are all ones or all zeros. Their operands are below SIZE_MAX / 2. */
static size_t mask_less(size_t a, size_t b)
{
    return opaque(0 - (opaque(a - b) >> (8 * sizeof(size_t) - 1)));
}

static size_t mask_equal(size_t a, size_t b)
{
    return mask_less(a ^ b, 1);
}

static size_t select_by(size_t mask, size_t chosen, size_t otherwise)
{
    return (mask & chosen) | (~mask & otherwise);
}

static void take_if(size_t mask, struct transported *result, struct span bytes, size_t size)
{
    for (size_t i = 0; i < bytes.size; i++)
        result->key.bytes[i] = (uint8_t)select_by(mask, bytes.data[i], result->key.bytes[i]);
    result->key.size = select_by(mask, size, result->key.size);
    result->genuine |= (uint8_t)mask;
}

void transported_prefer(struct transported *kept, const struct transported *other)
{
    take_if(mask_equal(other->genuine & ~kept->genuine & 1U, 1), kept,
            span_of(other->key.bytes, sizeof other->key.bytes), other->key.size);
}

void transported_take(struct transported *result, const struct key_shape *shape, struct span block,
                      size_t size, uint8_t good)
{
    const size_t most = shape->most < SECRET_MAX_SIZE ? shape->most : SECRET_MAX_SIZE;

    /* A size that the cipher refused later would show that the padding had held. */
    for (size_t fit = shape->least; fit <= most && fit <= block.size; fit++)
        if (fit > 0 && key_shape_takes(shape, fit))
            take_if(mask_equal(fit, size) & mask_equal(good, 0xff), result,
                    span_after(block, block.size - fit), fit);
}

static size_t pkcs1_overhead(const struct transport_scheme *scheme)
{
    (void)scheme;
    return PKCS1_LEAST_PADDING + 3;
}

/* 7.2.1: a zero, the block type, octets that are not zero, a zero, and the key. */
static bool pkcs1_pad(const struct transport_scheme *scheme, uint8_t *block, size_t size, size_t key_size,
                      struct entropy *entropy, cmsk_error *error)
{
    (void)scheme;
    (void)error;
    block[1] = PKCS1_BLOCK_TYPE;
    entropy_draw(entropy, size - key_size - 3, block + 2);
    for (size_t i = 2; i < size - key_size - 1; i++)
        while (block[i] == 0)
            entropy_draw(entropy, 1, block + i);
    return true;
}

static bool pkcs1_unpad(const struct transport_scheme *scheme, uint8_t *block, size_t size,
                        const struct key_shape *shape, struct transported *result, cmsk_error *error)
{
    size_t key_size = 0, found = 0;

    (void)error;
    for (size_t i = 2; i < size; i++) {
        const size_t zero = mask_equal(block[i], 0);

        key_size = select_by(zero & ~found, size - 1 - i, key_size);
        found |= zero;
    }

    const size_t good = found & mask_equal(block[0], 0) & mask_equal(block[1], PKCS1_BLOCK_TYPE) &
                        ~mask_less(size, key_size + pkcs1_overhead(scheme));

    transported_take(result, shape, span_of(block, size), key_size, (uint8_t)good);
    return true;
}

const struct transport_method PADDING_PKCS1 = {pkcs1_overhead, pkcs1_pad, pkcs1_unpad};

static size_t oaep_overhead(const struct transport_scheme *scheme)
{
    return 2 * digest_size(scheme->digest) + 2;
}

/* 7.1.1: a zero, the masked seed, and the masked DB: the label's digest, zeros, a one, and the key. */
static bool oaep_pad(const struct transport_scheme *scheme, uint8_t *block, size_t size, size_t key_size,
                     struct entropy *entropy, cmsk_error *error)
{
    struct digest_value label;

    if (!digest_of(scheme->digest, scheme->label, &label, error))
        return false;

    uint8_t *seed = block + 1, *db = seed + label.size;
    const size_t db_size = size - 1 - label.size;

    entropy_draw(entropy, label.size, seed);
    memcpy(db, label.bytes, label.size);
    block[size - key_size - 1] = 1;
    return mask_apply(scheme->mask_digest, span_of(seed, label.size), db, db_size, error) &&
           mask_apply(scheme->mask_digest, span_of(db, db_size), seed, label.size, error);
}

static bool oaep_unpad(const struct transport_scheme *scheme, uint8_t *block, size_t size,
                       const struct key_shape *shape, struct transported *result, cmsk_error *error)
{
    struct digest_value label;
    size_t key_size = 0, found = 0, good = mask_equal(block[0], 0);

    if (!digest_of(scheme->digest, scheme->label, &label, error))
        return false;

    uint8_t *seed = block + 1, *db = seed + label.size;
    const size_t db_size = size - 1 - label.size;

    if (!mask_apply(scheme->mask_digest, span_of(db, db_size), seed, label.size, error) ||
        !mask_apply(scheme->mask_digest, span_of(seed, label.size), db, db_size, error))
        return false;
    for (size_t i = 0; i < label.size; i++)
        good &= mask_equal(db[i], label.bytes[i]);
    for (size_t i = label.size; i < db_size; i++) {
        const size_t one = mask_equal(db[i], 1);

        key_size = select_by(one & ~found, db_size - 1 - i, key_size);
        found |= one;
        good &= found | mask_equal(db[i], 0);
    }
    transported_take(result, shape, span_of(db, db_size), key_size, (uint8_t)(good & found));
    return true;
}

const struct transport_method PADDING_OAEP = {oaep_overhead, oaep_pad, oaep_unpad};
