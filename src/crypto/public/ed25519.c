/* Ed25519 keys and signatures (RFC 8419). */
#include "crypto/public/number.h"
#include "crypto/public/signature.h"

/*
 * Under a point of order 1, 2, 4 or 8, one signature fits many messages. Such a point has y = 0, y^2 = 1, or
 * d y^4 + 2 y^2 = 1, where d = -121665 / 121666.
 */
static bool has_small_order(struct span point)
{
    mpz_t p, square, term;

    mpz_inits(p, square, term, NULL);
    mpz_setbit(p, 255);
    mpz_sub_ui(p, p, 19);
    mpz_import(square, point.size, -1, 1, 0, 0, point.data);
    mpz_clrbit(square, 255);
    mpz_powm_ui(square, square, 2, p);
    mpz_mul_si(term, square, -121665);
    mpz_add_ui(term, term, 2UL * 121666);
    mpz_mul(term, term, square);

    mpz_sub_ui(term, term, 121666);

    const bool small = mpz_cmp_ui(square, 1) <= 0 || mpz_divisible_p(term, p);

    mpz_clears(p, square, term, NULL);
    return small;
}

static bool check_point(const struct public_key *key, cmsk_error *error)
{
    if (key->value.size != ED25519_KEY_SIZE)
        return fail(error, CMSK_ERR_CHECK, "the Ed25519 public key has %zu octets, not 32", key->value.size);
    return !has_small_order(key->value) ||
           fail(error, CMSK_ERR_CHECK, "the Ed25519 public key is a point of small order");
}

static bool normalise(const struct public_key *key, struct buffer *normal, cmsk_error *error)
{
    return check_point(key, error) && (buffer_append(normal, key->value) || fail_memory(error));
}

static bool load(struct private_key *key, cmsk_error *error)
{
    OCTET_STRING_t *seed = decode_part(&asn_DEF_OCTET_STRING, buffer_span(&key->secret), CMSK_ERR_MALFORMED,
                                       "the Ed25519 private key", error);
    const bool ok =
        seed != NULL &&
        (seed->size == ED25519_KEY_SIZE ||
         fail(error, CMSK_ERR_MALFORMED, "the Ed25519 private key has %d octets, not 32", seed->size)) &&
        (buffer_extend(&key->value, ED25519_KEY_SIZE) != NULL || fail_memory(error));

    if (ok) {
        memcpy(key->seed, seed->buf, ED25519_KEY_SIZE);
        ed25519_sha512_public_key(key->value.data, key->seed);
    }
    free_secret_part(&asn_DEF_OCTET_STRING, seed);
    return ok;
}

static bool generate(struct key_order *order, cmsk_error *error)
{
    uint8_t seed[ED25519_KEY_SIZE];

    entropy_draw(&order->entropy, sizeof seed, seed);

    const bool ok = codec_encode(&asn_DEF_OCTET_STRING, &(OCTET_STRING_t){.buf = seed, .size = sizeof seed},
                                 &order->secret, error);

    cmsk_wipe(seed, sizeof seed);
    return ok;
}

const struct key_kind KEY_ED25519 = {
    .name = "Ed25519",
    .type = "ed25519",
    .oid = OID_ED25519,
    .family = FAMILY_ED25519,
    .bits = 256,
    .digest = &ALGORITHM_SHA512,
    .normalise = normalise,
    .load = load,
    .generate = generate,
};

static bool sign(const struct private_key *key, const struct signature_job *job, struct buffer *signature,
                 cmsk_error *error)
{
    uint8_t *room = buffer_extend(signature, ED25519_SIGNATURE_SIZE);

    if (room == NULL)
        return fail_memory(error);
    ed25519_sha512_sign(key->value.data, key->seed, job->input.size, job->input.data, room);
    return true;
}

static bool verify(const struct public_key *key, struct signature_job *job, struct span signature,
                   cmsk_error *error)
{
    if (!check_point(key, error))
        return false;
    if (signature.size != ED25519_SIGNATURE_SIZE)
        return fail(error, CMSK_ERR_CHECK, "the Ed25519 signature has %zu octets, not 64", signature.size);
    return ed25519_sha512_verify(key->value.data, job->input.size, job->input.data, signature.data) ||
           signature_refuse(error);
}

const struct signature_family SIGNATURE_ED25519 = {.name = "ed25519",
                                                   .key = FAMILY_ED25519,
                                                   .pure = true,
                                                   .fixed_size = ED25519_SIGNATURE_SIZE,
                                                   .sign = sign,
                                                   .verify = verify};
