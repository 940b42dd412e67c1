#include "crypto/public/number.h"

#include <stdlib.h>

void *decode_part(asn_type *type, struct span ber, cmsk_status status, const char *what, cmsk_error *error)
{
    cmsk_error cause;
    void *value = codec_decode(type, ber, &cause);

    if (value == NULL)
        error_set(error, cause.status == CMSK_ERR_MEMORY ? CMSK_ERR_MEMORY : status, "cannot read %s: %s",
                  what, cause.message);
    return value;
}

void free_secret_part(asn_type *type, void *value)
{
    codec_wipe(type, value);
    codec_free(type, value);
}

size_t octets_bits(struct span octets)
{
    while (octets.size > 0 && octets.data[0] == 0)
        span_take(&octets, 1);
    if (octets.size == 0)
        return 0;

    size_t bits = 8 * (octets.size - 1);

    for (unsigned top = octets.data[0]; top != 0; top >>= 1)
        bits++;
    return bits;
}

size_t number_bits(const mpz_t number)
{
    return mpz_sizeinbase(number, 2);
}

void number_get(mpz_t number, struct span octets)
{
    /* mpz_import() takes several times as long over octets. */
    const size_t count = (octets.size + sizeof(mp_limb_t) - 1) / sizeof(mp_limb_t);
    mp_limb_t *limbs = mpz_limbs_write(number, (mp_size_t)count + 1);

    for (size_t i = count; i-- > 0;) {
        const struct span part = span_take(&octets, octets.size - i * sizeof(mp_limb_t));
        mp_limb_t limb = 0;

        for (size_t k = 0; k < part.size; k++)
            limb = limb << 8 | part.data[k];
        limbs[i] = limb;
    }
    mpz_limbs_finish(number, (mp_size_t)count);
}

bool number_append(const mpz_t number, size_t size, struct buffer *octets, cmsk_error *error)
{
    uint8_t *room = buffer_extend(octets, size);

    if (room == NULL)
        return fail_memory(error);
    nettle_mpz_get_str_256(size, room, number);
    return true;
}

bool number_put(const mpz_t number, INTEGER_t *integer, cmsk_error *error)
{
    struct buffer octets = BUFFER_SECRET;
    const bool ok = number_append(number, nettle_mpz_sizeinbase_256_s(number), &octets, error) &&
                    SET_BYTES(integer, buffer_span(&octets), error);

    buffer_free(&octets);
    return ok;
}

bool number_encode(const mpz_t number, struct buffer *der, cmsk_error *error)
{
    INTEGER_t integer = {0};
    const bool ok =
        number_put(number, &integer, error) && codec_encode(&asn_DEF_INTEGER, &integer, der, error);

    codec_wipe(&asn_DEF_INTEGER, &integer);
    codec_clear(&asn_DEF_INTEGER, &integer);
    return ok;
}

bool number_within(const mpz_t number, unsigned least, const mpz_t bound)
{
    return mpz_cmp_ui(number, least) >= 0 && mpz_cmp(number, bound) < 0;
}

void number_wipe(mpz_t number)
{
    /* The limbs past the number's size may hold an earlier value. */
    cmsk_wipe(number->_mp_d, (size_t)number->_mp_alloc * sizeof(mp_limb_t));
    mpz_clear(number);
}

/* An mpz drops its leading zeros, which would show in the time taken. These arrays keep them. */
struct limbs {
    mp_limb_t *left, *right, *result, *scratch;
    size_t total;
};

static bool limbs_init(struct limbs *limbs, const mpz_t left, const mpz_t right, mp_size_t size,
                       mp_size_t scratch, cmsk_error *error)
{
    limbs->total = (size_t)(4 * size + scratch);
    limbs->left = calloc(limbs->total, sizeof(mp_limb_t));
    if (limbs->left == NULL)
        return fail_memory(error);
    limbs->right = limbs->left + size;
    limbs->result = limbs->right + size;
    limbs->scratch = limbs->result + 2 * size;
    memcpy(limbs->left, mpz_limbs_read(left), mpz_size(left) * sizeof(mp_limb_t));
    memcpy(limbs->right, mpz_limbs_read(right), mpz_size(right) * sizeof(mp_limb_t));
    return true;
}

static bool limbs_finish(struct limbs *limbs, const mpz_t modulus, struct buffer *octets, cmsk_error *error)
{
    const size_t size = bits_to_octets(number_bits(modulus));
    uint8_t *room = buffer_extend(octets, size);

    for (size_t i = 0; room != NULL && i < size; i++)
        room[size - 1 - i] = (uint8_t)(limbs->result[i / sizeof(mp_limb_t)] >> 8 * (i % sizeof(mp_limb_t)));
    cmsk_wipe(limbs->left, limbs->total * sizeof(mp_limb_t));
    free(limbs->left);
    return room != NULL || fail_memory(error);
}

bool number_multiply_silent(const mpz_t a, const mpz_t b, const mpz_t modulus, struct buffer *octets,
                            cmsk_error *error)
{
    const mp_size_t size = (mp_size_t)mpz_size(modulus);
    struct limbs limbs;

    if (!limbs_init(&limbs, a, b, size, mpn_sec_mul_itch(size, size) + mpn_sec_div_r_itch(2 * size, size),
                    error))
        return false;
    mpn_sec_mul(limbs.result, limbs.left, size, limbs.right, size, limbs.scratch);
    mpn_sec_div_r(limbs.result, 2 * size, mpz_limbs_read(modulus), size, limbs.scratch);
    return limbs_finish(&limbs, modulus, octets, error);
}

bool number_power_silent(const mpz_t base, const mpz_t exponent, size_t exponent_bits, const mpz_t modulus,
                         struct buffer *octets, cmsk_error *error)
{
    const mp_size_t size = (mp_size_t)mpz_size(modulus);
    struct limbs limbs;

    if (!limbs_init(&limbs, base, exponent, size, mpn_sec_powm_itch(size, exponent_bits, size), error))
        return false;
    mpn_sec_powm(limbs.result, limbs.left, size, limbs.right, exponent_bits, mpz_limbs_read(modulus), size,
                 limbs.scratch);
    return limbs_finish(&limbs, modulus, octets, error);
}
