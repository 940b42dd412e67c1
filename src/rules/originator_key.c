/* The rules about the ephemeral key in a kari (RFC 3370 4.1.1, RFC 2631 2.1.5, RFC 5753 3.1.1 and 7). */
#include "crypto/agreement.h"
#include "rules/key_management.h"

#define OID_DH_PUBLIC_NUMBER "1.2.840.10046.2.1"
#define OID_EC_PUBLIC_KEY "1.2.840.10045.2.1"

#define DH_RULE(name)                                                                      \
    .source = "RFC 3370", .section = "4.1.1", .section_2630 = "12.3.1.1", KARI_RULE(name), \
    .needs = "a Diffie-Hellman recipient without an originator"
#define EC_RULE(where, name)                                   \
    .source = "RFC 5753", .section = (where), KARI_RULE(name), \
    .needs = "an EC recipient without an originator"

/* The originatorKey of ephemeral-static Diffie-Hellman, or of ECDH; NULL for any other kari. */
static OriginatorPublicKey_t *key_of(const void *subject, bool elliptic)
{
    KeyAgreeRecipientInfo_t *kari = (KeyAgreeRecipientInfo_t *)subject;
    const struct algorithm *scheme = kari_scheme(kari);

    return kari->originator.present == OriginatorIdentifierOrKey_PR_originatorKey && scheme != NULL &&
                   scheme != &ALGORITHM_SSDH && scheme->agreement->elliptic == elliptic
               ? &kari->originator.choice.originatorKey
               : NULL;
}

static OriginatorPublicKey_t *dh_key(const void *subject)
{
    return key_of(subject, false);
}

static OriginatorPublicKey_t *ec_key(const void *subject)
{
    return key_of(subject, true);
}

static bool is_dh_value(const BIT_STRING_t *value, bool *starved)
{
    cmsk_error error = {0};
    DHPublicKey_t *y =
        value->bits_unused != 0 ? NULL : codec_decode(&asn_DEF_DHPublicKey, SPAN(value), &error);
    const bool decoded = y != NULL;

    codec_free(&asn_DEF_DHPublicKey, y);
    return decoded || note_starved(&error, starved);
}

/* SEC 1 2.3.3: 02 and 03 begin a compressed point, 04 an uncompressed one, and 06 and 07 a hybrid. */
static bool is_point(const BIT_STRING_t *value)
{
    return value->bits_unused == 0 && value->size > 1 &&
           (value->buf[0] == 2 || value->buf[0] == 3 || (value->buf[0] == 4 && value->size % 2 == 1));
}

static bool names_curve(const ANY_t *parameters)
{
    return parameters != NULL && parameters->size > 0 && parameters->buf[0] == 0x06;
}

static bool has_ec_parameters_form(const ANY_t *parameters)
{
    return parameters == NULL || any_is_null(parameters) || names_curve(parameters);
}

bool originator_is_well_formed(const struct algorithm *scheme, const OriginatorPublicKey_t *key,
                               bool *starved)
{
    if (scheme->agreement->elliptic)
        return oid_is(&key->algorithm.algorithm, OID_EC_PUBLIC_KEY) &&
               has_ec_parameters_form(key->algorithm.parameters) && is_point(&key->publicKey);
    return oid_is(&key->algorithm.algorithm, OID_DH_PUBLIC_NUMBER) && is_dh_value(&key->publicKey, starved);
}

static void expect_algorithm(struct review *review, const struct rule *rule, const OriginatorPublicKey_t *key,
                             const char *oid, const char *name)
{
    char found[OID_TEXT_SIZE];

    if (key != NULL && !oid_is(&key->algorithm.algorithm, oid))
        report(review, rule, AT(&key->algorithm.algorithm), "the originator's key is %s, but must be %s",
               oid_describe(&key->algorithm.algorithm, found), name);
}

static bool rename_algorithm(struct tampering *tampering, OriginatorPublicKey_t *key)
{
    return key != NULL && oid_set(&key->algorithm.algorithm, OID_EXAMPLE, tampering->error);
}

static bool put_parameters(struct tampering *tampering, OriginatorPublicKey_t *key, struct span ber)
{
    return key != NULL && any_set(&key->algorithm.parameters, ber, tampering->error);
}

static void check_dh_algorithm(struct review *review, const void *subject)
{
    expect_algorithm(review, &RULE_KARI_DH_ALGORITHM, dh_key(subject), OID_DH_PUBLIC_NUMBER,
                     "dh-public-number");
}

static bool break_dh_algorithm(struct tampering *tampering, void *subject)
{
    return rename_algorithm(tampering, dh_key(subject));
}

const struct rule RULE_KARI_DH_ALGORITHM = {
    RULE_ERROR("kari.dh-algorithm", ALL_PROFILES, "An ephemeral Diffie-Hellman key is a dh-public-number."),
    DH_RULE(dh_algorithm),
};

static void check_dh_parameters(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = dh_key(subject);

    if (key != NULL && key->algorithm.parameters != NULL)
        report_parameters(review, &RULE_KARI_DH_PARAMETERS, &key->algorithm,
                          "the parameters of the originator's key must be absent");
}

static bool break_dh_parameters(struct tampering *tampering, void *subject)
{
    return put_parameters(tampering, dh_key(subject), BER_NULL);
}

const struct rule RULE_KARI_DH_PARAMETERS = {
    RULE_ERROR("kari.dh-parameters", ALL_PROFILES,
               "An ephemeral Diffie-Hellman key has no parameters: its group is the recipient's."),
    DH_RULE(dh_parameters),
};

static void check_dh_value(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = dh_key(subject);

    if (key != NULL && !is_dh_value(&key->publicKey, &review->document->budget->starved))
        report(review, &RULE_KARI_DH_VALUE, AT(&key->publicKey), "publicKey does not hold one INTEGER");
}

static bool break_dh_value(struct tampering *tampering, void *subject)
{
    OriginatorPublicKey_t *key = dh_key(subject);

    (void)tampering;
    if (key != NULL)
        key->publicKey.buf[0] = 0x04; /* OCTET STRING */
    return key != NULL;
}

const struct rule RULE_KARI_DH_VALUE = {
    RULE_ERROR("kari.dh-value", ALL_PROFILES,
               "An ephemeral Diffie-Hellman key is an INTEGER in the BIT STRING."),
    DH_RULE(dh_value),
};

/* RFC 8418 uses the same schemes with X25519 and X448, whose keys these rules are not about. */
static bool is_montgomery(const OriginatorPublicKey_t *key)
{
    return oid_is(&key->algorithm.algorithm, "1.3.101.110") ||
           oid_is(&key->algorithm.algorithm, "1.3.101.111");
}

static void check_ec_algorithm(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = ec_key(subject);

    if (key != NULL && !is_montgomery(key))
        expect_algorithm(review, &RULE_KARI_EC_ALGORITHM, key, OID_EC_PUBLIC_KEY, "id-ecPublicKey");
}

static bool break_ec_algorithm(struct tampering *tampering, void *subject)
{
    return rename_algorithm(tampering, ec_key(subject));
}

const struct rule RULE_KARI_EC_ALGORITHM = {
    RULE_ERROR("kari.ec-algorithm", ALL_PROFILES, "An ephemeral ECDH key is an id-ecPublicKey."),
    EC_RULE("3.1.1", ec_algorithm),
};

static const OriginatorPublicKey_t *ec_public_key(const void *subject)
{
    const OriginatorPublicKey_t *key = ec_key(subject);

    return key != NULL && oid_is(&key->algorithm.algorithm, OID_EC_PUBLIC_KEY) ? key : NULL;
}

static void check_ec_parameters(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = ec_public_key(subject);

    if (key != NULL && !has_ec_parameters_form(key->algorithm.parameters))
        report_parameters(review, &RULE_KARI_EC_PARAMETERS, &key->algorithm,
                          "the parameters of the originator's key must be absent, a named curve or NULL");
}

static bool break_ec_parameters(struct tampering *tampering, void *subject)
{
    return put_parameters(tampering, ec_key(subject), span_of("\x30\x00", 2));
}

const struct rule RULE_KARI_EC_PARAMETERS = {
    RULE_ERROR("kari.ec-parameters", ALL_PROFILES,
               "The parameters of an ephemeral ECDH key are absent, a named curve or NULL."),
    EC_RULE("3.1.1", ec_parameters),
};

static void check_ec_absent(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = ec_public_key(subject);

    if (key != NULL && key->algorithm.parameters != NULL && has_ec_parameters_form(key->algorithm.parameters))
        report_parameters(review, &RULE_KARI_EC_PARAMETERS_ABSENT, &key->algorithm,
                          "the parameters of the originator's key should be absent");
}

static bool break_ec_absent(struct tampering *tampering, void *subject)
{
    return put_parameters(tampering, ec_key(subject), BER_NULL);
}

const struct rule RULE_KARI_EC_PARAMETERS_ABSENT = {
    RULE_WARNING("kari.ec-parameters-absent", ALL_PROFILES,
                 "An ephemeral ECDH key should have no parameters."),
    EC_RULE("7.1.2", ec_absent),
};

static bool name_other_curve(struct tampering *tampering, void *subject)
{
    /* secp256k1 */
    return put_parameters(tampering, ec_key(subject), span_of("\x06\x05\x2b\x81\x04\x00\x0a", 7));
}

const struct rule RULE_KARI_EC_CURVE = {
    RULE_FATAL("kari.ec-curve", ALL_PROFILES, "An ephemeral ECDH key is on the recipient's curve."),
    .source = "RFC 5753",
    .section = "7.1.2",
    .violate = name_other_curve,
    .target = &asn_DEF_KeyAgreeRecipientInfo,
    .needs = "an EC recipient without an originator",
};

static void check_ec_point(struct review *review, const void *subject)
{
    const OriginatorPublicKey_t *key = ec_public_key(subject);

    if (key != NULL && !is_point(&key->publicKey))
        report(review, &RULE_KARI_EC_POINT, AT(&key->publicKey),
               "publicKey is not a point in uncompressed or compressed form");
}

static bool break_ec_point(struct tampering *tampering, void *subject)
{
    OriginatorPublicKey_t *key = ec_key(subject);

    (void)tampering;
    if (key != NULL)
        key->publicKey.buf[0] = 6 | (key->publicKey.buf[key->publicKey.size - 1] & 1);
    return key != NULL;
}

const struct rule RULE_KARI_EC_POINT = {
    RULE_ERROR("kari.ec-point", ALL_PROFILES,
               "An ephemeral ECDH key is an uncompressed or a compressed point, never a hybrid one."),
    EC_RULE("7.2", ec_point),
};

const struct rule RULE_KARI_PUBLIC_KEY = {
    RULE_FATAL("kari.public-key", ALL_PROFILES,
               "The originator's key lies in the recipient's group, or on the recipient's curve."),
    .source = "RFC 2631",
    .section = "2.1.5",
    .needs = "a Diffie-Hellman or EC recipient without an originator",
};
