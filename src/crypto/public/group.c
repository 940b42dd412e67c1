#include "crypto/public/group.h"

enum { LEAST_P_BITS = 512, LEAST_Q_BITS = 160, MOST_DSA_Q_BITS = 256 };

/* The two kinds list p, q and g in different orders. */
struct domain {
    asn_type *type;
    void *value;
    struct span p, q, g;
};

static bool domain_decode(const struct key_kind *kind, struct span parameters, struct domain *domain,
                          cmsk_error *error)
{
    *domain = (struct domain){.type = kind == &KEY_DSA ? &asn_DEF_Dss_Parms : &asn_DEF_DHDomainParameters};
    if (parameters.size == 0)
        return fail(error, CMSK_ERR_CHECK, "the %s key has no parameters", kind->name);
    domain->value = decode_part(domain->type, parameters, CMSK_ERR_CHECK, "the key's parameters", error);
    if (domain->value == NULL)
        return false;
    if (kind == &KEY_DSA) {
        const Dss_Parms_t *dsa = domain->value;

        *domain = (struct domain){domain->type, domain->value, SPAN(&dsa->p), SPAN(&dsa->q), SPAN(&dsa->g)};
    } else {
        const DHDomainParameters_t *dh = domain->value;

        *domain = (struct domain){domain->type, domain->value, SPAN(&dh->p), SPAN(&dh->q), SPAN(&dh->g)};
    }
    return true;
}

static bool measure(struct public_key *key, cmsk_error *error)
{
    struct domain domain;

    if (!domain_decode(key->kind, key->parameters, &domain, error))
        return false;
    key->bits = octets_bits(domain.p);
    codec_free(domain.type, domain.value);
    return true;
}

/* 0, 1 and p - 1 have powers that anyone can tell. */
static bool is_proper(const mpz_t element, const mpz_t p)
{
    mpz_t last;

    mpz_init(last);
    mpz_sub_ui(last, p, 1);

    const bool proper = number_within(element, 2, last);

    mpz_clear(last);
    return proper;
}

static bool check_group(const struct key_kind *kind, const struct dsa_params *group, cmsk_error *error)
{
    const size_t p_bits = number_bits(group->p), q_bits = number_bits(group->q);
    const size_t most_q_bits = kind == &KEY_DSA ? MOST_DSA_Q_BITS : p_bits - 1;
    mpz_t one;

    if (p_bits < LEAST_P_BITS || mpz_even_p(group->p))
        return fail(error, CMSK_ERR_CHECK, "the %s modulus p is even, or has fewer than %d bits", kind->name,
                    LEAST_P_BITS);
    if (q_bits < LEAST_Q_BITS || q_bits > most_q_bits)
        return fail(error, CMSK_ERR_CHECK, "the %s order q has %zu bits, outside %d to %zu", kind->name,
                    q_bits, LEAST_Q_BITS, most_q_bits);
    if (mpz_even_p(group->q) || !mpz_congruent_p(group->p, mpz_roinit_n(one, &(mp_limb_t){1}, 1), group->q))
        return fail(error, CMSK_ERR_CHECK, "the %s order q is even, or does not divide p - 1", kind->name);
    return is_proper(group->g, group->p) ||
           fail(error, CMSK_ERR_CHECK, "the %s generator g is not between 2 and p - 2", kind->name);
}

static bool read_group(const struct key_kind *kind, struct span parameters, struct dsa_params *group,
                       cmsk_error *error)
{
    struct domain domain;

    dsa_params_init(group);
    if (!domain_decode(kind, parameters, &domain, error))
        return false;
    number_get(group->p, domain.p);
    number_get(group->q, domain.q);
    number_get(group->g, domain.g);
    codec_free(domain.type, domain.value);
    return check_group(kind, group, error);
}

static bool read_number(struct span der, const char *what, mpz_t number, cmsk_error *error)
{
    INTEGER_t *integer = decode_part(&asn_DEF_INTEGER, der, CMSK_ERR_CHECK, what, error);

    if (integer == NULL)
        return false;
    number_get(number, SPAN(integer));
    free_secret_part(&asn_DEF_INTEGER, integer);
    return true;
}

bool group_open(const struct public_key *key, struct group_key *numbers, cmsk_error *error)
{
    mpz_init(numbers->y);
    return read_group(key->kind, key->parameters, &numbers->group, error) &&
           read_number(key->value, "the public value y", numbers->y, error) &&
           (is_proper(numbers->y, numbers->group.p) ||
            fail(error, CMSK_ERR_CHECK, "the %s public value y is not between 2 and p - 2", key->kind->name));
}

void group_close(struct group_key *numbers)
{
    dsa_params_clear(&numbers->group);
    mpz_clear(numbers->y);
}

bool group_equals(const struct public_key *a, const struct public_key *b, cmsk_error *error)
{
    struct dsa_params left, right;

    if (span_equals(a->parameters, b->parameters))
        return true;

    bool equal = read_group(a->kind, a->parameters, &left, error);

    if (equal) {
        equal = read_group(b->kind, b->parameters, &right, error) && mpz_cmp(left.p, right.p) == 0 &&
                mpz_cmp(left.q, right.q) == 0 && mpz_cmp(left.g, right.g) == 0;
        dsa_params_clear(&right);
    }
    dsa_params_clear(&left);
    return equal;
}

static bool normalise(const struct public_key *key, struct buffer *normal, cmsk_error *error)
{
    struct group_key numbers;
    bool ok;

    if (public_key_inherits(key)) {
        dsa_params_init(&numbers.group);
        mpz_init(numbers.y);
        ok = read_number(key->value, "the public value y", numbers.y, error);
    } else {
        ok = group_open(key, &numbers, error);
    }
    ok = ok && number_encode(numbers.y, normal, error);
    group_close(&numbers);
    return ok;
}

/* Appends base^x. The time shows only whether x is longer than q, as some DH keys have it. */
static bool raise_to_x(const mpz_t base, const mpz_t x, const struct dsa_params *group, struct buffer *octets,
                       cmsk_error *error)
{
    const size_t bits = number_bits(mpz_cmp(x, group->q) < 0 ? group->q : group->p);

    return number_power_silent(base, x, bits, group->p, octets, error);
}

static bool load(struct private_key *key, cmsk_error *error)
{
    const struct key_kind *kind = key->public.kind;
    const uint64_t most_bits = cmsk_limit_default(CMSK_LIMIT_KEY_BITS);
    struct dsa_params group;
    struct buffer octets = {0};
    mpz_t y;

    bool ok = read_group(kind, key->public.parameters, &group, error) &&
              (number_bits(group.p) <= most_bits ||
               fail(error, CMSK_ERR_UNSUPPORTED, "%s private keys of more than %u bits are not supported",
                    kind->name, (unsigned)most_bits)) &&
              read_number(buffer_span(&key->secret), "the private value x", key->x, error) &&
              (number_within(key->x, 1, kind == &KEY_DSA ? group.q : group.p) ||
               fail(error, CMSK_ERR_MALFORMED, "the %s private value x is out of range", kind->name)) &&
              raise_to_x(group.g, key->x, &group, &octets, error);

    mpz_init(y);
    number_get(y, buffer_span(&octets));
    ok = ok && number_encode(y, &key->value, error);
    mpz_clear(y);
    buffer_free(&octets);
    dsa_params_clear(&group);
    return ok;
}

static bool in_subgroup(const mpz_t element, const struct dsa_params *group)
{
    mpz_t power;

    mpz_init(power);
    mpz_powm(power, element, group->q, group->p);

    const bool member = mpz_cmp_ui(power, 1) == 0;

    mpz_clear(power);
    return member;
}

/* RFC 2631 2.2: x is random in [2, q - 2]. */
static bool generate(struct key_order *order, cmsk_error *error)
{
    struct dsa_params group;
    mpz_t range, x;

    if (order->parameters.size == 0 && !group_generate(order, error))
        return false;

    bool ok =
        read_group(order->kind, buffer_span(&order->parameters), &group, error) &&
        (in_subgroup(group.g, &group) ||
         fail(error, CMSK_ERR_CHECK, "the %s generator g does not have the order q", order->kind->name));

    mpz_inits(range, x, NULL);
    if (ok) {
        mpz_sub_ui(range, group.q, 3);
        nettle_mpz_random(x, &order->entropy, entropy_draw, range);
        mpz_add_ui(x, x, 2);
        ok = number_encode(x, &order->secret, error);
    }
    number_wipe(x);
    mpz_clear(range);
    dsa_params_clear(&group);
    return ok;
}

/* RFC 2631 2.1.5 */
static bool validate_peer(const struct public_key *peer, cmsk_error *error)
{
    struct group_key numbers;
    const bool ok = group_open(peer, &numbers, error) &&
                    (in_subgroup(numbers.y, &numbers.group) ||
                     fail(error, CMSK_ERR_CHECK, "the DH public value y is not in the subgroup of order q"));

    group_close(&numbers);
    return ok;
}

/* RFC 2631 2.1.1 */
static bool agree(const struct private_key *key, const struct public_key *peer, struct buffer *zz,
                  cmsk_error *error)
{
    struct group_key numbers;
    const bool ok =
        group_open(peer, &numbers, error) && raise_to_x(numbers.y, key->x, &numbers.group, zz, error);

    group_close(&numbers);
    return ok;
}

const struct key_kind KEY_DSA = {
    .name = "DSA",
    .type = "dsa",
    .oid = OID_DSA,
    .family = FAMILY_DSA,
    .digest = &ALGORITHM_SHA256,
    .measure = measure,
    .normalise = normalise,
    .load = load,
    .generate = generate,
};

const struct key_kind KEY_DH = {
    .name = "DH",
    .type = "dh",
    .oid = "1.2.840.10046.2.1",
    .family = FAMILY_DH,
    .digest = &ALGORITHM_SHA256,
    .measure = measure,
    .normalise = normalise,
    .load = load,
    .generate = generate,
    .validate_peer = validate_peer,
    .agree = agree,
};
