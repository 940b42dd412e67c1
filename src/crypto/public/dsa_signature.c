/* DSA and ECDSA. Dss-Sig-Value and ECDSA-Sig-Value are the same pair of INTEGERs. */
#include <nettle/ecdsa.h>

#include "crypto/public/curve.h"
#include "crypto/public/group.h"
#include "crypto/public/signature.h"

enum { MOST_PAIR_SIZE = 256 };

static bool encode_pair(const struct dsa_signature *pair, struct buffer *der, cmsk_error *error)
{
    Dss_Sig_Value_t value = {0};
    const bool ok = number_put(pair->r, &value.r, error) && number_put(pair->s, &value.s, error) &&
                    codec_encode(&asn_DEF_Dss_Sig_Value, &value, der, error);

    codec_clear(&asn_DEF_Dss_Sig_Value, &value);
    return ok;
}

/* Any other encoding than DER would let a stranger make a second signature out of a first. */
static bool decode_pair(struct span signature, struct dsa_signature *pair, cmsk_error *error)
{
    struct buffer der = {0};

    if (signature.size > MOST_PAIR_SIZE)
        return fail(error, CMSK_ERR_CHECK, "the signature is too long to be a pair of r and s");

    Dss_Sig_Value_t *value =
        decode_part(&asn_DEF_Dss_Sig_Value, signature, CMSK_ERR_CHECK, "the signature's r and s", error);

    if (value == NULL)
        return false;
    number_get(pair->r, SPAN(&value->r));
    number_get(pair->s, SPAN(&value->s));
    codec_free(&asn_DEF_Dss_Sig_Value, value);

    const bool ok = encode_pair(pair, &der, error) &&
                    (span_equals(buffer_span(&der), signature) ||
                     fail(error, CMSK_ERR_CHECK, "the signature is not the DER of two positive INTEGERs")) &&
                    ((mpz_sgn(pair->r) != 0 && mpz_sgn(pair->s) != 0) ||
                     fail(error, CMSK_ERR_CHECK, "the signature's r or s is zero"));

    buffer_free(&der);
    return ok;
}

/* The size with r and s at the quartiles of their range: at least a quarter of all signatures have it. */
static size_t usual_size(const mpz_t order)
{
    mpz_t quartile;

    mpz_init(quartile);
    mpz_tdiv_q_2exp(quartile, order, 2);

    size_t size = 2 + nettle_mpz_sizeinbase_256_s(quartile);

    mpz_mul_ui(quartile, quartile, 3);
    size += 2 + nettle_mpz_sizeinbase_256_s(quartile);
    mpz_clear(quartile);
    return size + (size < 128 ? 2 : 3);
}

static size_t group_size(const struct public_key *key)
{
    struct group_key numbers;
    const size_t size = group_open(key, &numbers, NULL) ? usual_size(numbers.group.q) : 0;

    group_close(&numbers);
    return size;
}

static bool group_sign(const struct private_key *key, const struct signature_job *job,
                       struct buffer *signature, cmsk_error *error)
{
    struct group_key numbers;
    struct dsa_signature pair;

    dsa_signature_init(&pair);

    const bool ok = group_open(&key->public, &numbers, error) &&
                    (dsa_sign(&numbers.group, key->x, job->entropy, entropy_draw, job->input.size,
                              job->input.data, &pair) ||
                     fail(error, CMSK_ERR_MALFORMED, "the DSA key's order q is not prime")) &&
                    encode_pair(&pair, signature, error);

    dsa_signature_clear(&pair);
    group_close(&numbers);
    return ok;
}

/* Nettle checks that r and s are below the order, here and on the curves. */
static bool group_verify(const struct public_key *key, struct signature_job *job, struct span signature,
                         cmsk_error *error)
{
    struct group_key numbers;
    struct dsa_signature pair;

    dsa_signature_init(&pair);

    const bool ok = group_open(key, &numbers, error) && decode_pair(signature, &pair, error) &&
                    (dsa_verify(&numbers.group, numbers.y, job->input.size, job->input.data, &pair) ||
                     signature_refuse(error));

    dsa_signature_clear(&pair);
    group_close(&numbers);
    return ok;
}

const struct signature_family SIGNATURE_DSA = {.name = "dsa",
                                               .key = FAMILY_DSA,
                                               .varies = true,
                                               .size = group_size,
                                               .sign = group_sign,
                                               .verify = group_verify};

/* The order of each curve is just below a power of two. */
static size_t curve_size(const struct public_key *key)
{
    mpz_t order;

    mpz_init(order);
    mpz_setbit(order, key->bits);
    mpz_sub_ui(order, order, 1);

    const size_t size = usual_size(order);

    mpz_clear(order);
    return size;
}

static bool curve_sign(const struct private_key *key, const struct signature_job *job,
                       struct buffer *signature, cmsk_error *error)
{
    struct ecc_scalar scalar;
    struct dsa_signature pair;

    dsa_signature_init(&pair);
    curve_open_scalar(key, &scalar);
    ecdsa_sign(&scalar, job->entropy, entropy_draw, job->input.size, job->input.data, &pair);

    const bool ok = encode_pair(&pair, signature, error);

    curve_wipe_scalar(&scalar);
    dsa_signature_clear(&pair);
    return ok;
}

static bool curve_verify(const struct public_key *key, struct signature_job *job, struct span signature,
                         cmsk_error *error)
{
    struct ecc_point point;
    struct dsa_signature pair;

    dsa_signature_init(&pair);

    const bool ok =
        curve_open(key, &point, error) && decode_pair(signature, &pair, error) &&
        (ecdsa_verify(&point, job->input.size, job->input.data, &pair) || signature_refuse(error));

    dsa_signature_clear(&pair);
    ecc_point_clear(&point);
    return ok;
}

const struct signature_family SIGNATURE_ECDSA = {.name = "ecdsa",
                                                 .key = FAMILY_EC,
                                                 .varies = true,
                                                 .size = curve_size,
                                                 .sign = curve_sign,
                                                 .verify = curve_verify};
