#include "crypto/public/rsa.h"

enum { LEAST_MODULUS_BITS = 512, LEAST_PRIME_BITS = 128, NEW_EXPONENT = 65537 };

static RSAPublicKey_t *decode_public(const struct public_key *key, cmsk_error *error)
{
    return decode_part(&asn_DEF_RSAPublicKey, key->value, CMSK_ERR_CHECK, "the RSA public key", error);
}

static bool measure(struct public_key *key, cmsk_error *error)
{
    RSAPublicKey_t *value = decode_public(key, error);

    if (value == NULL)
        return false;
    key->bits = octets_bits(SPAN(&value->modulus));
    codec_free(&asn_DEF_RSAPublicKey, value);
    return true;
}

static bool check_public(struct rsa_public_key *rsa, cmsk_error *error)
{
    const size_t bits = number_bits(rsa->n);
    /* FIPS 186 allows 256 bits. With a long modulus that would multiply what a stranger can make us do. */
    const size_t most_exponent_bits = bits <= 3072 ? 256 : 64;

    if (bits < LEAST_MODULUS_BITS)
        return fail(error, CMSK_ERR_CHECK, "the RSA modulus has %zu bits, fewer than %d", bits,
                    LEAST_MODULUS_BITS);
    if (!rsa_public_key_prepare(rsa))
        return fail(error, CMSK_ERR_CHECK, "the RSA modulus is even");
    if (mpz_even_p(rsa->e) || mpz_cmp_ui(rsa->e, 1) == 0)
        return fail(error, CMSK_ERR_CHECK, "the RSA public exponent is even, or 1");
    return number_bits(rsa->e) <= most_exponent_bits ||
           fail(error, CMSK_ERR_CHECK, "the RSA public exponent has more than %zu bits", most_exponent_bits);
}

bool rsa_open(const struct public_key *key, struct rsa_public_key *rsa, cmsk_error *error)
{
    RSAPublicKey_t *value = decode_public(key, error);

    rsa_public_key_init(rsa);
    if (value == NULL)
        return false;
    number_get(rsa->n, SPAN(&value->modulus));
    number_get(rsa->e, SPAN(&value->publicExponent));
    codec_free(&asn_DEF_RSAPublicKey, value);
    return check_public(rsa, error);
}

static bool encode_public(const struct rsa_public_key *rsa, struct buffer *der, cmsk_error *error)
{
    RSAPublicKey_t value = {0};
    const bool ok = number_put(rsa->n, &value.modulus, error) &&
                    number_put(rsa->e, &value.publicExponent, error) &&
                    codec_encode(&asn_DEF_RSAPublicKey, &value, der, error);

    codec_clear(&asn_DEF_RSAPublicKey, &value);
    return ok;
}

static bool normalise(const struct public_key *key, struct buffer *normal, cmsk_error *error)
{
    struct rsa_public_key rsa;
    const bool ok = rsa_open(key, &rsa, error) && encode_public(&rsa, normal, error);

    rsa_public_key_clear(&rsa);
    return ok;
}

/* Whether a < prime, and a * b = 1 modulo (prime - less). */
static bool is_inverse(const mpz_t a, const mpz_t b, const mpz_t prime, unsigned less)
{
    mpz_t product, modulus;

    mpz_inits(product, modulus, NULL);
    mpz_sub_ui(modulus, prime, less);
    mpz_mul(product, a, b);
    mpz_mod(product, product, modulus);

    const bool inverse = mpz_cmp(a, prime) < 0 && mpz_cmp_ui(product, 1) == 0;

    number_wipe(product);
    number_wipe(modulus);
    return inverse;
}

/* Nettle asserts on numbers whose sizes do not fit together, so RFC 8017 3.2 is checked first. */
static bool is_consistent(const struct rsa_public_key *public, struct rsa_private_key *key)
{
    mpz_t product;

    mpz_init(product);
    mpz_mul(product, key->p, key->q);

    const bool factors = mpz_cmp(product, public->n) == 0;

    number_wipe(product);
    return factors && number_bits(key->p) >= LEAST_PRIME_BITS && number_bits(key->q) >= LEAST_PRIME_BITS &&
           is_inverse(key->a, public->e, key->p, 1) && is_inverse(key->b, public->e, key->q, 1) &&
           is_inverse(key->c, key->q, key->p, 0) && rsa_private_key_prepare(key);
}

enum { FIELD_COUNT = 8 };

struct field {
    INTEGER_t *integer;
    mpz_ptr number;
};

static void pair_fields(RSAPrivateKey_t *value, struct rsa_public_key *public, struct rsa_private_key *key,
                        struct field fields[FIELD_COUNT])
{
    const struct field pairs[FIELD_COUNT] = {
        {&value->modulus, public->n},      {&value->publicExponent, public->e},
        {&value->privateExponent, key->d}, {&value->prime1, key->p},
        {&value->prime2, key->q},          {&value->exponent1, key->a},
        {&value->exponent2, key->b},       {&value->coefficient, key->c}};

    memcpy(fields, pairs, sizeof pairs);
}

static bool load(struct private_key *key, cmsk_error *error)
{
    RSAPrivateKey_t *value = decode_part(&asn_DEF_RSAPrivateKey, buffer_span(&key->secret),
                                         CMSK_ERR_MALFORMED, "the RSA private key", error);
    struct rsa_public_key public;
    struct field fields[FIELD_COUNT];

    if (value == NULL)
        return false;
    rsa_public_key_init(&public);
    pair_fields(value, &public, &key->rsa, fields);
    for (size_t i = 0; i < FIELD_COUNT; i++)
        number_get(fields[i].number, SPAN(fields[i].integer));

    const bool ok =
        (value->otherPrimeInfos == NULL ||
         fail(error, CMSK_ERR_UNSUPPORTED, "RSA keys of more than two primes are not supported")) &&
        check_public(&public, error) &&
        (is_consistent(&public, &key->rsa) ||
         fail(error, CMSK_ERR_MALFORMED, "the numbers of the RSA private key do not fit together")) &&
        encode_public(&public, &key->value, error);

    rsa_public_key_clear(&public);
    free_secret_part(&asn_DEF_RSAPrivateKey, value);
    return ok;
}

static bool generate(struct key_order *order, cmsk_error *error)
{
    RSAPrivateKey_t value = {0};
    struct rsa_public_key public;
    struct rsa_private_key key;
    struct field fields[FIELD_COUNT];

    rsa_public_key_init(&public);
    rsa_private_key_init(&key);
    pair_fields(&value, &public, &key, fields);
    mpz_set_ui(public.e, NEW_EXPONENT);

    bool ok = (rsa_generate_keypair(&public, &key, &order->entropy, entropy_draw, NULL, NULL,
                                    (unsigned)order->bits, 0) ||
               fail(error, CMSK_ERR_USAGE, "an RSA key cannot have %zu bits", order->bits)) &&
              integer_set(&value.version, 0, error);

    for (size_t i = 0; i < FIELD_COUNT; i++) {
        ok = ok && number_put(fields[i].number, fields[i].integer, error);
        number_wipe(fields[i].number);
    }
    ok = ok && codec_encode(&asn_DEF_RSAPrivateKey, &value, &order->secret, error);
    codec_wipe(&asn_DEF_RSAPrivateKey, &value);
    codec_clear(&asn_DEF_RSAPrivateKey, &value);
    return ok;
}

const struct key_kind KEY_RSA = {
    .name = "RSA",
    .type = "rsa",
    .oid = OID_RSA,
    .family = FAMILY_RSA,
    .digest = &ALGORITHM_SHA256,
    .measure = measure,
    .normalise = normalise,
    .load = load,
    .generate = generate,
};

/* RFC 4056 2.1: a key that may be used for RSASSA-PSS alone. */
const struct key_kind KEY_RSA_PSS = {
    .name = "RSA-PSS",
    .oid = OID_RSASSA_PSS,
    .family = FAMILY_RSA,
    .digest = &ALGORITHM_SHA256,
    .measure = measure,
    .normalise = normalise,
    .load = load,
};
