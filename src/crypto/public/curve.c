#include "crypto/public/curve.h"

#include <nettle/ecc-curve.h>

/* The first octet of a point (SEC 1 2.3.3). */
enum { COMPRESSED_EVEN = 2, COMPRESSED_ODD = 3, UNCOMPRESSED = 4 };

/* As p = 3 modulo 4, a square root is one power. Where there is none, the point fails the check that follows.
 */
static void decompress(const struct curve *curve, const mpz_t x, bool odd, mpz_t y)
{
    mpz_t p, term;

    mpz_init_set_str(p, curve->p, 16);
    mpz_init_set_str(term, curve->b, 16);
    mpz_pow_ui(y, x, 3);
    mpz_submul_ui(y, x, 3);
    mpz_add(y, y, term);
    mpz_cdiv_q_2exp(term, p, 2);
    mpz_powm(y, y, term, p);
    if ((mpz_odd_p(y) != 0) != odd)
        mpz_sub(y, p, y);
    mpz_clears(p, term, NULL);
}

bool curve_open(const struct public_key *key, struct ecc_point *point, cmsk_error *error)
{
    const size_t size = bits_to_octets(key->kind->bits);
    const uint8_t form = key->value.size > 0 ? key->value.data[0] : 0;
    const bool compressed = form == COMPRESSED_EVEN || form == COMPRESSED_ODD;
    struct span rest = span_after(key->value, 1);
    mpz_t x, y;

    ecc_point_init(point, key->kind->curve->nettle());
    if (compressed ? rest.size != size : form != UNCOMPRESSED || rest.size != 2 * size)
        return fail(error, CMSK_ERR_CHECK, "the public key does not have the form of a point on %s",
                    key->kind->name);
    mpz_inits(x, y, NULL);
    number_get(x, span_take(&rest, size));
    if (compressed)
        decompress(key->kind->curve, x, form == COMPRESSED_ODD, y);
    else
        number_get(y, rest);

    const bool on_curve = ecc_point_set(point, x, y);

    mpz_clears(x, y, NULL);
    return on_curve || fail(error, CMSK_ERR_CHECK, "the public key is not on the curve %s", key->kind->name);
}

bool curve_open_scalar(const struct private_key *key, struct ecc_scalar *scalar)
{
    ecc_scalar_init(scalar, key->public.kind->curve->nettle());
    return ecc_scalar_set(scalar, key->x);
}

void curve_wipe_scalar(struct ecc_scalar *scalar)
{
    cmsk_wipe(scalar->p, (size_t)ecc_size(scalar->ecc) * sizeof *scalar->p);
    ecc_scalar_clear(scalar);
}

/* Appends the uncompressed form, or the x-coordinate alone. */
static bool append_point(const struct ecc_point *point, bool whole, struct buffer *octets, cmsk_error *error)
{
    const size_t size = bits_to_octets(ecc_bit_size(point->ecc));
    mpz_t x, y;

    mpz_inits(x, y, NULL);
    ecc_point_get(point, x, y);
    if (whole)
        buffer_append_byte(octets, UNCOMPRESSED);

    const bool ok =
        number_append(x, size, octets, error) && (!whole || number_append(y, size, octets, error));

    number_wipe(x);
    number_wipe(y);
    return ok;
}

static bool normalise(const struct public_key *key, struct buffer *normal, cmsk_error *error)
{
    struct ecc_point point;
    const bool ok = curve_open(key, &point, error) && append_point(&point, true, normal, error);

    ecc_point_clear(&point);
    return ok;
}

static bool load(struct private_key *key, cmsk_error *error)
{
    ECPrivateKey_t *value = decode_part(&asn_DEF_ECPrivateKey, buffer_span(&key->secret), CMSK_ERR_MALFORMED,
                                        "the EC private key", error);
    struct ecc_scalar scalar;
    struct ecc_point point;

    if (value == NULL)
        return false;
    number_get(key->x, SPAN(&value->privateKey));
    free_secret_part(&asn_DEF_ECPrivateKey, value);

    bool ok = curve_open_scalar(key, &scalar) ||
              fail(error, CMSK_ERR_MALFORMED, "the %s private key is out of range", key->public.kind->name);

    ecc_point_init(&point, scalar.ecc);
    if (ok) {
        ecc_point_mul_g(&point, &scalar);
        ok = append_point(&point, true, &key->value, error);
    }
    ecc_point_clear(&point);
    curve_wipe_scalar(&scalar);
    return ok;
}

static bool generate(struct key_order *order, cmsk_error *error)
{
    ECPrivateKey_t value = {0};
    struct buffer octets = BUFFER_SECRET;
    struct ecc_scalar scalar;
    mpz_t x;

    mpz_init(x);
    ecc_scalar_init(&scalar, order->kind->curve->nettle());
    ecc_scalar_random(&scalar, &order->entropy, entropy_draw);
    ecc_scalar_get(&scalar, x);

    const bool ok = number_append(x, bits_to_octets(order->kind->bits), &octets, error) &&
                    integer_set(&value.version, 1, error) &&
                    SET_BYTES(&value.privateKey, buffer_span(&octets), error) &&
                    codec_encode(&asn_DEF_ECPrivateKey, &value, &order->secret, error);

    codec_wipe(&asn_DEF_ECPrivateKey, &value);
    codec_clear(&asn_DEF_ECPrivateKey, &value);
    buffer_free(&octets);
    curve_wipe_scalar(&scalar);
    number_wipe(x);
    return ok;
}

/* The cofactor is 1, so every point on the curve is in the group. */
static bool validate_peer(const struct public_key *peer, cmsk_error *error)
{
    return public_key_check(peer, NULL, error);
}

/* SEC 1 3.3.1 */
static bool agree(const struct private_key *key, const struct public_key *peer, struct buffer *zz,
                  cmsk_error *error)
{
    struct ecc_point point, shared;
    struct ecc_scalar scalar;
    bool ok = curve_open(peer, &point, error);

    curve_open_scalar(key, &scalar);
    ecc_point_init(&shared, point.ecc);
    if (ok) {
        ecc_point_mul(&shared, &scalar, &point);
        ok = append_point(&shared, false, zz, error);
    }
    cmsk_wipe(shared.p, (size_t)ecc_size_a(shared.ecc) * sizeof *shared.p);
    ecc_point_clear(&shared);
    ecc_point_clear(&point);
    curve_wipe_scalar(&scalar);
    return ok;
}

static const struct curve P256 = {
    .name = {(const uint8_t *)"\x06\x08\x2a\x86\x48\xce\x3d\x03\x01\x07", 10},
    .nettle = nettle_get_secp_256r1,
    .p = "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff",
    .b = "5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b",
};

static const struct curve P384 = {
    .name = {(const uint8_t *)"\x06\x05\x2b\x81\x04\x00\x22", 7},
    .nettle = nettle_get_secp_384r1,
    .p = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffeffffffff"
         "0000000000000000ffffffff",
    .b = "b3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d"
         "8a2ed19d2a85c8edd3ec2aef",
};

static const struct curve P521 = {
    .name = {(const uint8_t *)"\x06\x05\x2b\x81\x04\x00\x23", 7},
    .nettle = nettle_get_secp_521r1,
    .p = "1fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
    .b = "51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e1561939"
         "51ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00",
};

#define CURVE_KIND(size, matching_digest)                                                       \
    {                                                                                           \
        .name = "P-" #size, .type = "p" #size, .oid = OID_EC_PUBLIC_KEY, .family = FAMILY_EC,   \
        .curve = &P##size, .bits = (size), .digest = (matching_digest), .normalise = normalise, \
        .load = load, .generate = generate, .validate_peer = validate_peer, .agree = agree      \
    }

const struct key_kind KEY_P256 = CURVE_KIND(256, &ALGORITHM_SHA256);
const struct key_kind KEY_P384 = CURVE_KIND(384, &ALGORITHM_SHA384);
const struct key_kind KEY_P521 = CURVE_KIND(521, &ALGORITHM_SHA512);
