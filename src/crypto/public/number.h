/* GMP's integers, to and from INTEGERs and octets. Keys have no negative numbers, so none is read as one. */
#ifndef CMSKIT_CRYPTO_PUBLIC_NUMBER_H
#define CMSKIT_CRYPTO_PUBLIC_NUMBER_H

#include <nettle/bignum.h>

#include "codec/value.h"

/* As codec_decode(), for a key or a signature: failure has this status, and says that what is malformed. */
void *decode_part(asn_type *type, struct span ber, cmsk_status status, const char *what, cmsk_error *error);

/* Wipes and frees what decode_part() gave. */
void free_secret_part(asn_type *type, void *value);

/* The significant bits of big-endian octets. */
size_t octets_bits(struct span octets);

size_t number_bits(const mpz_t number);

static inline size_t bits_to_octets(size_t bits)
{
    return (bits + 7) / 8;
}

void number_get(mpz_t number, struct span octets);
bool number_put(const mpz_t number, INTEGER_t *integer, cmsk_error *error);

/* Appends a whole INTEGER. */
bool number_encode(const mpz_t number, struct buffer *der, cmsk_error *error);

/* Appends exactly size octets, in which the number must fit. */
bool number_append(const mpz_t number, size_t size, struct buffer *octets, cmsk_error *error);

/* Whether least <= number < bound. */
bool number_within(const mpz_t number, unsigned least, const mpz_t bound);

/* Wipes and clears. */
void number_wipe(mpz_t number);

/*
 * Each appends a result with as many octets as the modulus has, and neither branches on it nor on the
 * operands. The modulus is odd; a, b and base are below it, and the exponent has at most exponent_bits.
 */
bool number_multiply_silent(const mpz_t a, const mpz_t b, const mpz_t modulus, struct buffer *octets,
                            cmsk_error *error);
bool number_power_silent(const mpz_t base, const mpz_t exponent, size_t exponent_bits, const mpz_t modulus,
                         struct buffer *octets, cmsk_error *error);

#endif
