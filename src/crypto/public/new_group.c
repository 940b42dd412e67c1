/* Groups for new DSA and DH keys. */
#include "crypto/public/group.h"

/* RFC 7919 A: the X that makes each of its primes safe. */
static const struct {
    size_t bits;
    unsigned long x;
} SAFE_PRIMES[] = {{2048, 560316}, {3072, 2625351}, {4096, 5736041}, {6144, 15705020}, {8192, 10965728}};

/* The floor of 2^bits * e, as the sum of 1 / k!. */
static void scaled_e(mpz_t sum, size_t bits)
{
    enum { GUARD_BITS = 64 };
    mpz_t term;

    mpz_init(term);
    mpz_setbit(term, bits + GUARD_BITS);
    for (unsigned long k = 1; mpz_sgn(term) != 0; k++) {
        mpz_add(sum, sum, term);
        mpz_tdiv_q_ui(term, term, k);
    }
    mpz_tdiv_q_2exp(sum, sum, GUARD_BITS);
    mpz_clear(term);
}

/*
 * p = 2^b - 2^(b - 64) + ([2^(b - 130) * e] + X) * 2^64 - 1. A fixed group needs no search, and lets any two
 * keys of one size agree with each other.
 */
static bool use_safe_prime(struct dsa_params *group, size_t bits)
{
    for (size_t i = 0; i < COUNT(SAFE_PRIMES); i++) {
        if (SAFE_PRIMES[i].bits != bits)
            continue;
        scaled_e(group->p, bits - 130);
        mpz_add_ui(group->p, group->p, SAFE_PRIMES[i].x);
        mpz_mul_2exp(group->p, group->p, 64);
        mpz_sub_ui(group->p, group->p, 1);
        for (size_t bit = bits - 64; bit < bits; bit++)
            mpz_setbit(group->p, bit);
        mpz_tdiv_q_2exp(group->q, group->p, 1);
        mpz_set_ui(group->g, 2);
        return true;
    }
    return false;
}

static bool put_group(const struct dsa_params *group, INTEGER_t *p, INTEGER_t *q, INTEGER_t *g,
                      cmsk_error *error)
{
    return number_put(group->p, p, error) && number_put(group->q, q, error) && number_put(group->g, g, error);
}

bool group_generate(struct key_order *order, cmsk_error *error)
{
    const unsigned q_bits = order->bits < 2048 ? 160 : 256;
    struct dsa_params group;
    Dss_Parms_t dsa = {0};
    DHDomainParameters_t dh = {0};

    dsa_params_init(&group);

    bool ok = (order->kind == &KEY_DH && use_safe_prime(&group, order->bits)) ||
              dsa_generate_params(&group, &order->entropy, entropy_draw, NULL, NULL, (unsigned)order->bits,
                                  q_bits) ||
              fail(error, CMSK_ERR_USAGE, "a %s key cannot have %zu bits", order->kind->name, order->bits);

    if (order->kind == &KEY_DSA)
        ok = ok && put_group(&group, &dsa.p, &dsa.q, &dsa.g, error) &&
             codec_encode(&asn_DEF_Dss_Parms, &dsa, &order->parameters, error);
    else
        ok = ok && put_group(&group, &dh.p, &dh.q, &dh.g, error) &&
             codec_encode(&asn_DEF_DHDomainParameters, &dh, &order->parameters, error);
    codec_clear(&asn_DEF_Dss_Parms, &dsa);
    codec_clear(&asn_DEF_DHDomainParameters, &dh);
    dsa_params_clear(&group);
    return ok;
}
