#include "codec/oid.h"
#include "crypto/public/group.h"
#include "crypto/public/rsa.h"
#include "key/fixture.h"
#include "key/key.h"

#define CARRIED_KEY test_text("twenty-four octets: key!")

static const struct key_shape DES3 = {.size = 24, .least = 16, .most = 24, .odd_parity = true};
static const struct key_shape ANY_SIZE = {.size = 32, .least = 1, .most = SECRET_MAX_SIZE};
static const struct transport_scheme PKCS1 = {.algorithm = &ALGORITHM_RSA_TRANSPORT};
static const struct transport_scheme OAEP_SHA1 = {.algorithm = &ALGORITHM_RSAES_OAEP,
                                                  .digest = &ALGORITHM_SHA1};
static const struct transport_scheme OAEP_LABEL = {
    &ALGORITHM_RSAES_OAEP, &ALGORITHM_SHA384, &ALGORITHM_SHA256, {(const uint8_t *)"label", 5}};
static cmsk_error error;

static const struct transported *decrypt(const char *key, const struct transport_scheme *scheme,
                                         struct span encrypted, const struct key_shape *shape)
{
    struct transported *result = test_allocate(sizeof *result);

    REQUIRE(
        key_decrypt_key(key_named(key), scheme, encrypted, shape, default_limits(), seeded(), result, NULL));
    return result;
}

static struct span encrypt(const char *cert, const struct transport_scheme *scheme, struct span key)
{
    struct buffer encrypted = {0};

    error_clear(&error);
    cert_encrypt_key(cert_named(cert), scheme, key, default_limits(), seeded(), &encrypted, &error);
    return taken(&encrypted);
}

static bool is_genuine(const struct transported *result, struct span key)
{
    return result->genuine == 0xff && span_equals(secret_span(&result->key), key);
}

static bool is_substitute(const struct transported *result, const struct key_shape *shape)
{
    return result->genuine == 0 && result->key.size == shape->size;
}

TEST(openssls_encrypted_keys_are_recovered)
{
    CHECK(is_genuine(decrypt("rsa", &PKCS1, vector("answers/pkcs1", ".bin"), &DES3), CARRIED_KEY));
    CHECK(
        is_genuine(decrypt("rsa", &OAEP_SHA1, vector("answers/oaep-sha1", ".bin"), &ANY_SIZE), CARRIED_KEY));
    CHECK(is_genuine(decrypt("rsa", &OAEP_LABEL, vector("answers/oaep-label", ".bin"), &DES3), CARRIED_KEY));
}

TEST(keys_of_the_least_and_the_greatest_size_are_carried)
{
    const struct span filler = vector("rsa", ".crt");
    const struct {
        const struct transport_scheme *scheme;
        size_t most;
    } cases[] = {{&PKCS1, 129 - 11}, {&OAEP_SHA1, 129 - 42}, {&OAEP_LABEL, 129 - 98}};

    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct transport_scheme *scheme = cases[i].scheme;

        for (size_t size = 1; size <= cases[i].most; size += cases[i].most - 1)
            CHECK(is_genuine(decrypt("forms/rsa1025", scheme,
                                     encrypt("forms/rsa1025", scheme, span_of(filler.data, size)), &ANY_SIZE),
                             span_of(filler.data, size)));
        encrypt("forms/rsa1025", scheme, span_of(filler.data, cases[i].most + 1));
        CHECK_ERROR(&error, CMSK_ERR_USAGE, "too short");
    }
    encrypt("p256", &PKCS1, CARRIED_KEY);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "P-256 keys cannot");
    encrypt("forms/pss", &PKCS1, CARRIED_KEY);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "RSA-PSS keys cannot");
}

TEST(a_bad_block_gives_a_substitute_that_depends_on_key_and_ciphertext)
{
    const struct span good = vector("answers/pkcs1", ".bin"), other = vector("answers/oaep-sha1", ".bin");
    const struct transported *first = decrypt("rsa2", &PKCS1, good, &DES3);
    uint8_t extreme[256];

    CHECK(is_substitute(first, &DES3) && secret_has_parity(secret_span(&first->key)));
    CHECK_BYTES(secret_span(&decrypt("rsa2", &PKCS1, good, &DES3)->key), secret_span(&first->key));
    CHECK(!span_equals(secret_span(&decrypt("rsa2", &PKCS1, other, &DES3)->key), secret_span(&first->key)));
    CHECK(!span_equals(secret_span(&decrypt("ca", &PKCS1, good, &DES3)->key), secret_span(&first->key)));
    CHECK(is_substitute(decrypt("rsa", &OAEP_SHA1, good, &DES3), &DES3));
    CHECK(is_substitute(decrypt("rsa", &PKCS1, span_after(good, 1), &DES3), &DES3));
    CHECK(is_substitute(decrypt("rsa", &PKCS1, SPAN_EMPTY, &DES3), &DES3));
    for (int fill = 0; fill <= 0xff; fill += 0xff)
        CHECK(is_substitute(
            decrypt("rsa", &PKCS1, span_of(memset(extreme, fill, sizeof extreme), sizeof extreme), &DES3),
            &DES3));
    for (size_t size = 15; size <= 25; size++)
        CHECK(is_substitute(decrypt("rsa", &PKCS1, encrypt("rsa", &PKCS1, span_of(good.data, size)), &DES3),
                            &DES3) == (size != 16 && size != 24));
}

static bool unpads(const struct transport_scheme *scheme, struct span block)
{
    struct transported result = {0};

    CHECK(scheme->algorithm->transport->unpad(scheme, (uint8_t *)block.data, block.size, &ANY_SIZE, &result,
                                              NULL));
    return is_genuine(&result, test_hex("000100"));
}

TEST(each_fault_in_a_pkcs1_block_is_found)
{
    CHECK(unpads(&PKCS1, test_hex("0002 0101010101010101 00 000100")));
    CHECK(!unpads(&PKCS1, test_hex("0102 0101010101010101 00 000100")));
    CHECK(!unpads(&PKCS1, test_hex("0001 0101010101010101 00 000100")));
    CHECK(!unpads(&PKCS1, test_hex("0002 01010101010101 00 000100")));
    CHECK(!unpads(&PKCS1, test_hex("0002 0101010001010101 00 000100")));
    CHECK(!unpads(&PKCS1, test_hex("0002 0101010101010101 01 000100")));
}

static struct span masked(const char *hex)
{
    const struct span block = test_hex(hex);
    uint8_t *seed = (uint8_t *)block.data + 1, *db = seed + 20;

    CHECK(mask_apply(&ALGORITHM_SHA1, span_of(seed, 20), db, block.size - 21, NULL) &&
          mask_apply(&ALGORITHM_SHA1, span_of(db, block.size - 21), seed, 20, NULL));
    return block;
}

#define SEED "000102030405060708090a0b0c0d0e0f10111213"
#define NO_LABEL "da39a3ee5e6b4b0d3255bfef95601890afd80709"

TEST(each_fault_in_an_oaep_block_is_found)
{
    const struct transport_scheme scheme = transport_complete(&OAEP_SHA1);

    CHECK(unpads(&scheme, masked("00" SEED NO_LABEL "0000 01 000100")));
    CHECK(unpads(&scheme, masked("00" SEED NO_LABEL "01 000100")));
    CHECK(!unpads(&scheme, masked("01" SEED NO_LABEL "0000 01 000100")));
    CHECK(!unpads(&scheme, masked("00" SEED SEED "0000 01 000100")));
    CHECK(!unpads(&scheme, masked("00" SEED NO_LABEL "0200 01 000100")));
    CHECK(!unpads(&scheme, masked("00" SEED NO_LABEL "0000 00 000100")));
}

TEST(the_first_genuine_key_is_kept)
{
    struct transported kept = {{{1}, 1}, 0};

    transported_prefer(&kept, &(struct transported){{{2, 2}, 2}, 0});
    CHECK(kept.genuine == 0 && kept.key.size == 1 && kept.key.bytes[0] == 1);
    transported_prefer(&kept, &(struct transported){{{3, 3, 3}, 3}, 0xff});
    transported_prefer(&kept, &(struct transported){{{4}, 1}, 0xff});
    CHECK(is_genuine(&kept, test_hex("030303")));
}

/* Reads an identifier and, if that works, checks that it is written the same. */
static const cmsk_error *rewrite_identifier(const char *hex, const struct transport_scheme *expected)
{
    const struct span der = test_hex(hex);
    struct budget budget = {.limits = *default_limits()};
    struct document document;
    struct transport_scheme scheme;
    AlgorithmIdentifier_t written = {0};
    struct buffer again = {0};

    document_init(&document, &budget);
    error_clear(&error);

    const AlgorithmIdentifier_t *identifier =
        document_decode(&document, &asn_DEF_AlgorithmIdentifier, der, NULL);

    REQUIRE(identifier != NULL);
    if (transport_from_identifier(NULL, &document, identifier, &scheme, &error) && expected != NULL) {
        const struct transport_scheme complete = transport_complete(expected);

        CHECK(scheme.algorithm == complete.algorithm && scheme.digest == complete.digest &&
              scheme.mask_digest == complete.mask_digest && span_equals(scheme.label, complete.label));
        CHECK(transport_identify(expected, &written, NULL) &&
              codec_encode(&asn_DEF_AlgorithmIdentifier, &written, &again, NULL));
        CHECK_BYTES(taken(&again), der);
    }
    codec_clear(&asn_DEF_AlgorithmIdentifier, &written);
    document_free(&document);
    return &error;
}

#define OAEP "06092a864886f70d010107"

TEST(identifiers_are_those_of_rfc_3370_and_rfc_3560)
{
    CHECK_NO_ERROR(rewrite_identifier("300d 06092a864886f70d010101 0500", &PKCS1));
    CHECK_NO_ERROR(rewrite_identifier("300d" OAEP "3000", &OAEP_SHA1));
    CHECK_NO_ERROR(rewrite_identifier("3052" OAEP "3045 a00f 300d 0609608648016503040202 0500"
                                      "a11c 301a 06092a864886f70d010108 300d 0609608648016503040201 0500"
                                      "a214 3012 06092a864886f70d010109 0405 6c6162656c",
                                      &OAEP_LABEL));
    CHECK_ERROR(rewrite_identifier("3014" OAEP "3007 a205 3003 06012a", NULL), CMSK_ERR_MALFORMED,
                "pSourceFunc");
    CHECK_ERROR(rewrite_identifier("301c" OAEP "300f a20d 300b 06092a864886f70d010109", NULL),
                CMSK_ERR_MALFORMED, "OCTET STRING");
    CHECK_ERROR(rewrite_identifier("300e" OAEP "020100", NULL), CMSK_ERR_MALFORMED, "");
}

static struct span agree(const cmsk_key *key, const cmsk_cert *peer)
{
    struct buffer zz = BUFFER_SECRET;

    error_clear(&error);
    key_agree_with_cert(key, peer, default_limits(), &zz, &error);
    return taken(&zz);
}

TEST(shared_secrets_are_openssls)
{
    CHECK_BYTES(agree(key_named("dh"), cert_named("dh2")), vector("answers/zz-dh", ".bin"));
    CHECK_BYTES(agree(key_named("dh2"), cert_named("dh")), vector("answers/zz-dh", ".bin"));
    CHECK_BYTES(agree(key_named("p256"), cert_named("p256b")), vector("answers/zz-p256", ".bin"));
    CHECK_BYTES(agree(key_named("p256"), cert_named("forms/p256b-compressed")),
                vector("answers/zz-p256", ".bin"));
    CHECK_BYTES(agree(key_named("p384"), cert_named("forms/p384-compressed")),
                vector("answers/zz-p384", ".bin"));
    CHECK_BYTES(agree(key_named("p521"), cert_named("forms/p521-compressed")),
                vector("answers/zz-p521", ".bin"));
}

TEST(an_ephemeral_key_agrees_through_its_originator_key)
{
    static const char *const names[] = {"dh", "p256", "p384", "p521"};

    for (size_t i = 0; i < COUNT(names); i++) {
        const cmsk_cert *cert = cert_named(names[i]);
        cmsk_key *ephemeral = key_new_ephemeral(cert, default_limits(), seeded(), NULL);
        OriginatorPublicKey_t originator = {0};
        struct buffer zz = BUFFER_SECRET;

        REQUIRE(ephemeral != NULL && key_put_originator(ephemeral, &originator, NULL));
        CHECK(originator.algorithm.parameters == NULL);
        for (size_t j = 0; j < COUNT(names); j++) {
            CHECK(key_fits_originator(key_named(names[j]), &originator, NULL) == (i == j));
            CHECK(key_shares_group(key_named(names[j]), cert, NULL) == (i == j));
        }
        CHECK(key_agree_with_originator(key_named(names[i]), &originator, default_limits(), &zz, NULL));
        CHECK_BYTES(taken(&zz), agree(ephemeral, cert));
        originator.publicKey.bits_unused = 1;
        CHECK(!key_agree_with_originator(key_named(names[i]), &originator, default_limits(), &zz, &error));
        CHECK_ERROR(&error, CMSK_ERR_CHECK, "whole octets");
        codec_clear(&asn_DEF_OriginatorPublicKey, &originator);
        cmsk_key_free(&ephemeral);
    }
    CHECK(key_new_ephemeral(cert_named("dsa"), default_limits(), seeded(), &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "key agreement");
}

static struct span agree_with_y(const mpz_t y)
{
    const cmsk_key *key = key_named("dh");

    return agree(key, cert_with_key(KEY_DH.oid, key->public->parameters, integer_der(y)));
}

TEST(zz_keeps_its_leading_zeros)
{
    const cmsk_key *key = key_named("dh");
    struct group_key own;
    struct buffer expected = {0};
    mpz_t y, zz;

    CHECK(group_open(key->public, &own, NULL));
    mpz_init_set(y, own.group.g);
    mpz_init_set(zz, own.y);
    while (number_bits(zz) > 2040) {
        mpz_mul(y, y, own.group.g);
        mpz_mod(y, y, own.group.p);
        mpz_mul(zz, zz, own.y);
        mpz_mod(zz, zz, own.group.p);
    }
    CHECK(number_append(zz, 256, &expected, NULL));
    CHECK_BYTES(agree_with_y(y), taken(&expected));
    mpz_clears(y, zz, NULL);
    group_close(&own);
}

TEST(a_dh_value_outside_the_subgroup_is_refused)
{
    struct group_key own;
    mpz_t y;

    mpz_init(y);
    CHECK(group_open(key_named("dh")->public, &own, NULL));
    for (unsigned way = 0; way < 4; way++) {
        mpz_set_ui(y, way);
        if (way >= 2)
            mpz_sub_ui(y, own.group.p, way - 2);
        CHECK(agree_with_y(y).size == 0);
        CHECK_ERROR(&error, CMSK_ERR_CHECK, "between 2 and p - 2");
    }
    mpz_sub(y, own.group.p, own.y);
    CHECK(agree_with_y(y).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "subgroup");

    const cmsk_cert *other = cert_with_key(
        KEY_DH.oid, sequence_der((mpz_srcptr[]){own.group.p, y, own.group.q}, 3), integer_der(own.y));

    agree(key_named("dh"), other);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "not in the group");
    CHECK(key_new_ephemeral(other, default_limits(), seeded(), &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "order q");
    mpz_clear(y);
    group_close(&own);
}

#define ZEROS_31 "00000000000000000000000000000000000000000000000000000000000000"

TEST(a_point_off_the_curve_is_refused)
{
    static const char *const cases[][2] = {
        {"04" ZEROS_31 "00" ZEROS_31 "00", "not on the curve"},
        {"04" ZEROS_31 "01" ZEROS_31 "01", "not on the curve"},
        {"02" ZEROS_31 "01", "not on the curve"},
        {"03 ffffffff00000001000000000000000000000000ffffffffffffffffffffffff", "not on the curve"},
        {"00", "form of a point"},
        {"", "form of a point"},
        {"04" ZEROS_31 "01", "form of a point"}};
    const cmsk_key *key = key_named("p256");

    for (size_t i = 0; i < COUNT(cases); i++) {
        CHECK(agree(key, cert_with_key(OID_EC_PUBLIC_KEY, key->public->parameters, test_hex(cases[i][0])))
                  .size == 0);
        CHECK_ERROR(&error, CMSK_ERR_CHECK, cases[i][1]);
    }
    agree(key, cert_named("p384"));
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "not in the group");
}

TEST(the_key_bits_limit_comes_first)
{
    struct limits limits = *default_limits();
    struct buffer out = {0};
    struct transported result;

    limits.most[CMSK_LIMIT_KEY_BITS] = 255;
    CHECK(!cert_encrypt_key(cert_named("rsa"), &PKCS1, CARRIED_KEY, &limits, seeded(), &out, &error));
    CHECK_ERROR(&error, CMSK_ERR_LIMIT, "key-bits");
    CHECK(!key_decrypt_key(key_named("rsa"), &PKCS1, CARRIED_KEY, &DES3, &limits, seeded(), &result, &error));
    CHECK_ERROR(&error, CMSK_ERR_LIMIT, "key-bits");
    CHECK(key_new_ephemeral(cert_named("dh"), &limits, seeded(), &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_LIMIT, "key-bits");
    CHECK(!key_agree_with_cert(key_named("dh"), cert_named("dh2"), &limits, &out, &error));
    CHECK_ERROR(&error, CMSK_ERR_LIMIT, "key-bits");
    CHECK(cert_key_is_usable(cert_named("p256"), &limits, NULL));
}

TEST(a_bare_key_has_the_identifier_that_openssl_gives_it)
{
    static const char *const names[] = {"rsa", "dh", "p521"};

    for (size_t i = 0; i < COUNT(names); i++) {
        const cmsk_cert *cert = cert_named(names[i]);
        const struct span id = cert_fields(cert)->key_id;
        uint8_t shortened[8];

        memcpy(shortened, id.data + 12, 8);
        shortened[0] = 0x40 | (shortened[0] & 0x0f);
        CHECK(key_has_id(key_named(names[i]), id) && cert_key_has_id(cert, span_of(shortened, 8)));
        CHECK(!key_has_id(key_named("rsa2"), id));
    }
}

TEST(a_dh_group_below_the_sizes_of_rfc_2631_is_refused)
{
    static const struct {
        unsigned p_bits, q_bits;
        const char *words;
    } cases[] = {{511, 160, "fewer than 512 bits"}, {512, 159, "q has 159 bits"}};
    mpz_t p, g, q;

    mpz_inits(p, g, q, NULL);
    mpz_set_ui(g, 2);
    for (size_t i = 0; i < COUNT(cases); i++) {
        mpz_set_ui(p, 1);
        mpz_setbit(p, cases[i].p_bits - 1);
        mpz_set_ui(q, 1);
        mpz_setbit(q, cases[i].q_bits - 1);

        const cmsk_cert *cert =
            cert_with_key(KEY_DH.oid, sequence_der((mpz_srcptr[]){p, g, q}, 3), integer_der(g));

        CHECK(key_new_ephemeral(cert, default_limits(), seeded(), &error) == NULL);
        CHECK_ERROR(&error, CMSK_ERR_CHECK, cases[i].words);
    }
    mpz_clears(p, g, q, NULL);
}
