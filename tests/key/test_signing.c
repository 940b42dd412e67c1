#include "codec/header.h"
#include "codec/oid.h"
#include "crypto/public/group.h"
#include "crypto/public/rsa.h"
#include "key/fixture.h"
#include "key/form.h"
#include "key/key.h"

enum { ANSWER_COUNT = 33 };

static cmsk_error error;

static struct span input_for(const struct signature_scheme *scheme, struct span bytes)
{
    struct digest_value value;

    REQUIRE(digest_of(scheme->digest, bytes, &value, NULL));
    return joined(scheme_is_pure(scheme) ? bytes : digest_span(&value), SPAN_EMPTY);
}

static struct span sign(const cmsk_key *key, const struct signature_scheme *scheme, struct span bytes)
{
    struct buffer signature = {0};

    CHECK(key_sign(key, scheme, input_for(scheme, bytes), key_signature_size(key, scheme), seeded(),
                   &signature, NULL));
    return taken(&signature);
}

static const cmsk_error *verify(const cmsk_cert *cert, const struct signature_scheme *scheme,
                                struct span bytes, struct span signature)
{
    error_clear(&error);
    cert_verify(&(struct verification){.scheme = scheme, .cert = cert, .limits = default_limits()},
                input_for(scheme, bytes), signature, &error);
    return &error;
}

static struct signature_scheme choose(const char *key, const struct algorithm *algorithm,
                                      const struct algorithm *digest, bool pss)
{
    struct signature_scheme scheme = {.algorithm = algorithm, .digest = digest, .salt_size = SIZE_MAX};

    error_clear(&error);
    scheme_choose(NULL, key_named(key), pss, &scheme, &error);
    return scheme;
}

static const cmsk_error *read_scheme(struct span der, struct signature_scheme *scheme)
{
    AlgorithmIdentifier_t *identifier = codec_decode(&asn_DEF_AlgorithmIdentifier, der, NULL);

    REQUIRE(identifier != NULL);
    error_clear(&error);
    scheme_from_identifier(NULL, identifier, &ALGORITHM_SHA224, scheme, &error);
    codec_free(&asn_DEF_AlgorithmIdentifier, identifier);
    return &error;
}

static struct span identifier_of(const struct signature_scheme *scheme)
{
    AlgorithmIdentifier_t identifier = {0};
    struct buffer der = {0};

    CHECK(scheme_identify(scheme, CMSK_PROFILE_RFC5652, &identifier, NULL) &&
          codec_encode(&asn_DEF_AlgorithmIdentifier, &identifier, &der, NULL));
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
    return taken(&der);
}

static void check_answer(struct span der)
{
    const struct outline parts = outline_of(der);
    cmsk_cert *cert = cert_decode(der, NULL);
    struct signature_scheme scheme;
    struct header header;
    const char *weak;

    REQUIRE(cert != NULL && header_read(parts.fields[2], &header, NULL) == HEADER_READ);
    cmsk_cert_check_issued(cert, NULL, der.data, der.size, &weak, &error);
    CHECK_NO_ERROR(&error);
    REQUIRE(read_scheme(parts.fields[1], &scheme)->status == CMSK_OK);
    CHECK((weak != NULL) == (scheme.digest == &ALGORITHM_MD5 || scheme.digest == &ALGORITHM_SHA1));

    const struct span theirs = span_after(parts.fields[2], header.size + 1U);
    const struct span ours =
        sign(key_named(cmsk_cert_subject(cert) + strlen("CN=")), &scheme, parts.fields[0]);

    CHECK_ERROR(verify(cert, &scheme, test_text("other bytes"), theirs), CMSK_ERR_CHECK, "does not match");
    CHECK_NO_ERROR(verify(cert, &scheme, parts.fields[0], ours));
    if (!scheme.algorithm->signature->family->varies && scheme.salt_size == 0)
        CHECK_BYTES(ours, theirs);
    /* OpenSSL 3.0 leaves out the NULL that goes with RSA and SHA-3. */
    if (strncmp(scheme.algorithm->info.name, "rsa-sha3-", 9) != 0)
        CHECK_BYTES(identifier_of(&scheme), parts.fields[1]);
    cmsk_cert_free(&cert);
}

TEST(openssls_signatures_are_read_and_where_they_are_fixed_reproduced)
{
    const struct span file = vector("answers/signatures", ".pem");

    for (size_t i = 0; i < ANSWER_COUNT; i++)
        check_answer(pem_der(file, i));
    CHECK(pem_der(file, ANSWER_COUNT).size == 0);
}

TEST(an_issuers_signature_holds_for_its_own_key_and_algorithm_alone)
{
    const struct span crl = pem_der(vector("forms/crl", ".pem"), 0);
    const struct span other = patched(crl, "2a864886f70d01010b", "2a864886f70d01010c");
    const struct span unknown = cert_fields(cert_named("forms/ed448"))->der;

    CHECK(cmsk_cert_check_issued(cert_named("ca"), NULL, crl.data, crl.size, NULL, NULL) == CMSK_OK);
    CHECK(cmsk_cert_check_issued(cert_named("rsa"), NULL, crl.data, crl.size, NULL, NULL) == CMSK_ERR_CHECK);
    cmsk_cert_check_issued(cert_named("p256"), NULL, crl.data, crl.size, NULL, &error);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "the key is P-256");
    cmsk_cert_check_issued(cert_named("ca"), NULL, other.data, other.size, NULL, &error);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "not the one that was signed");
    CHECK(cmsk_cert_check_issued(cert_named("ca"), NULL, unknown.data, unknown.size, NULL, NULL) ==
          CMSK_ERR_UNSUPPORTED);
    CHECK(cmsk_cert_check_issued(cert_named("ca"), NULL, "\x30\x00", 2, NULL, NULL) == CMSK_ERR_MALFORMED);
}

TEST(a_key_gets_the_algorithm_and_digest_that_it_calls_for)
{
    CHECK(choose("rsa", NULL, NULL, false).algorithm == &ALGORITHM_RSA_SHA256);
    CHECK(choose("rsa", NULL, &ALGORITHM_SHA1, false).algorithm == &ALGORITHM_RSA);
    CHECK(choose("rsa", NULL, &ALGORITHM_MD5, false).algorithm == &ALGORITHM_RSA);
    CHECK(choose("rsa", &ALGORITHM_RSA_SHA1, NULL, false).digest == &ALGORITHM_SHA1);
    CHECK(choose("rsa", NULL, &ALGORITHM_SHA384, true).salt_size == 48);
    CHECK(choose("dsa", NULL, NULL, false).algorithm == &ALGORITHM_DSA_SHA256);
    CHECK(choose("p384", NULL, NULL, false).algorithm == &ALGORITHM_ECDSA_SHA384);
    CHECK(choose("p521", NULL, NULL, false).digest == &ALGORITHM_SHA512);
    CHECK(choose("ed25519", NULL, NULL, false).digest == &ALGORITHM_SHA512);

    const struct signature_scheme tied = choose("forms/pss", NULL, NULL, false);

    CHECK(tied.digest == &ALGORITHM_SHA384 && tied.mask_digest == &ALGORITHM_SHA256 && tied.salt_size == 24);
}

TEST(what_a_key_cannot_do_is_a_usage_error)
{
    static const struct {
        const char *key;
        const struct algorithm *algorithm, *digest;
        bool pss;
        const char *words;
    } cases[] = {
        {"dh", NULL, NULL, false, "DH keys cannot sign"},
        {"p256", NULL, NULL, true, "RSASSA-PSS"},
        {"p256", NULL, &ALGORITHM_MD5, false, "md5"},
        {"ed25519", NULL, &ALGORITHM_SHA256, false, "sha512 would do"},
        {"rsa", &ALGORITHM_DSA_SHA1, NULL, false, "dsa-sha1"},
        {"rsa", &ALGORITHM_RSA_SHA256, &ALGORITHM_SHA1, false, "goes with sha256"},
        {"rsa", &ALGORITHM_RSA, NULL, true, "both"},
        {"forms/pss", &ALGORITHM_RSA, NULL, false, "RSA-PSS keys"},
        {"forms/pss", NULL, &ALGORITHM_SHA256, false, "allows only sha384"},
        {"forms/rsa1025", NULL, &ALGORITHM_SHA512, true, "too short"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        choose(cases[i].key, cases[i].algorithm, cases[i].digest, cases[i].pss);
        CHECK_ERROR(&error, CMSK_ERR_USAGE, cases[i].words);
    }
}

#define PSS_HEX(parameters) test_hex("3080 06092a864886f70d01010a" parameters "0000")

TEST(identifiers_of_keys_and_old_ones_are_read_and_bad_parameters_are_not)
{
    struct signature_scheme scheme;

    CHECK_NO_ERROR(read_scheme(test_hex("3009 06072a8648ce3d0201"), &scheme));
    CHECK(scheme.algorithm->signature->family == &SIGNATURE_ECDSA && scheme.digest == &ALGORITHM_SHA224);
    CHECK_NO_ERROR(read_scheme(test_hex("3009 06072a8648ce380401"), &scheme));
    CHECK(scheme.algorithm->signature->family == &SIGNATURE_DSA);
    CHECK_NO_ERROR(read_scheme(test_hex("3009 06052b0e03021d 0500"), &scheme));
    CHECK(scheme.algorithm->signature->family == &SIGNATURE_PKCS1 && scheme.digest == &ALGORITHM_SHA1);
    CHECK_ERROR(read_scheme(PSS_HEX(""), &scheme), CMSK_ERR_MALFORMED, "needs parameters");
    CHECK_ERROR(read_scheme(PSS_HEX("0500"), &scheme), CMSK_ERR_MALFORMED, "parameters");
    CHECK_ERROR(read_scheme(PSS_HEX("3005 a203 0201ff"), &scheme), CMSK_ERR_MALFORMED, "saltLength");
    CHECK_ERROR(read_scheme(PSS_HEX("3005 a303 020102"), &scheme), CMSK_ERR_MALFORMED, "trailerField");
    CHECK_ERROR(read_scheme(PSS_HEX("3007 a105 300306012a"), &scheme), CMSK_ERR_UNSUPPORTED,
                "mask generation");
    CHECK_ERROR(read_scheme(PSS_HEX("3007 a005 300306012a"), &scheme), CMSK_ERR_UNSUPPORTED, "digest");
    CHECK_ERROR(read_scheme(PSS_HEX("300f a10d 300b 06092a864886f70d010108"), &scheme), CMSK_ERR_MALFORMED,
                "MGF1");
}

TEST(pss_holds_only_under_its_own_parameters_and_the_keys)
{
    struct signature_scheme scheme = choose("forms/pss", NULL, NULL, false);
    const struct span bytes = test_text("content"), signature = sign(key_named("forms/pss"), &scheme, bytes);
    const cmsk_cert *cert = cert_named("forms/pss");

    scheme.salt_size = 25;
    CHECK_ERROR(verify(cert, &scheme, bytes, signature), CMSK_ERR_CHECK, "does not match");
    scheme.salt_size = 23;
    CHECK_ERROR(verify(cert, &scheme, bytes, signature), CMSK_ERR_CHECK, "RFC 4056 3");
    scheme.salt_size = INT32_MAX;
    CHECK_ERROR(verify(cert, &scheme, bytes, signature), CMSK_ERR_CHECK, "too short");
    for (int is_mask = 0; is_mask <= 1; is_mask++) {
        scheme = choose("forms/pss", NULL, NULL, false);
        *(is_mask ? &scheme.mask_digest : &scheme.digest) = &ALGORITHM_SHA224;
        CHECK_ERROR(verify(cert, &scheme, bytes, signature), CMSK_ERR_CHECK, "RFC 4056 3");
    }
}

TEST(dsa_and_ecdsa_keep_to_the_size_that_was_promised)
{
    static const char *const names[] = {"dsa", "p256", "p384", "p521"};

    for (size_t i = 0; i < COUNT(names); i++) {
        const struct signature_scheme scheme = choose(names[i], NULL, NULL, false);
        const cmsk_key *key = key_named(names[i]);

        for (int round = 0; round < 8; round++)
            CHECK(sign(key, &scheme, test_text("content")).size == key_signature_size(key, &scheme));
    }
}

static int stuck_random(void *bytes, size_t size, void *unused)
{
    return failing_random(bytes, size, unused) + 1;
}

static void check_nonces(const char *name)
{
    const struct signature_scheme scheme = choose(name, NULL, NULL, false);
    const struct span one = input_for(&scheme, test_text("1")), two = input_for(&scheme, test_text("2"));
    struct buffer first = {0}, second = {0};

    CHECK(!key_sign(key_named(name), &scheme, one, 0, &(struct random){.fill = failing_random}, &first,
                    &error));
    CHECK_ERROR(&error, CMSK_ERR_IO, "random source");
    CHECK(key_sign(key_named(name), &scheme, one, 0, &(struct random){.fill = stuck_random}, &first, NULL));
    CHECK(key_sign(key_named(name), &scheme, two, 0, &(struct random){.fill = stuck_random}, &second, NULL));
    CHECK(!span_equals(outline_of(taken(&first)).fields[0], outline_of(taken(&second)).fields[0]));
}

TEST(a_stuck_random_source_repeats_no_nonce_and_a_failing_one_is_an_error)
{
    check_nonces("dsa");
    check_nonces("p256");
}

/* Signs whatever is given in place of a DigestInfo. */
static struct span sign_block(struct span info)
{
    const cmsk_key *key = key_named("rsa");
    struct buffer signature = {0};
    mpz_t s;

    mpz_init(s);
    CHECK(rsa_pkcs1_sign(&key->own.rsa, info.size, info.data, s) && number_append(s, 256, &signature, NULL));
    mpz_clear(s);
    return taken(&signature);
}

TEST(a_digest_info_may_lack_its_null_but_may_hold_nothing_more)
{
    const struct signature_scheme scheme = choose("rsa", NULL, &ALGORITHM_SHA1, false);
    const struct span bytes = test_text("content"), digest = input_for(&scheme, bytes);
    const struct span usual = joined(test_hex("3021 3009 06052b0e03021a 0500 0414"), digest);
    const struct span refused[] = {joined(usual, test_hex("00")), digest,
                                   joined(test_hex("3022 300a 06052b0e03021a 040100 0414"), digest),
                                   joined(test_hex("308121 3009 06052b0e03021a 0500 0414"), digest)};
    const cmsk_cert *cert = cert_named("rsa");
    struct verification verification = {.scheme = &scheme, .cert = cert, .limits = default_limits()};

    CHECK(cert_verify(&verification, digest, sign_block(usual), NULL) &&
          !verification.digest_info_lacks_null);
    CHECK(cert_verify(&verification, digest,
                      sign_block(joined(test_hex("301f 3007 06052b0e03021a 0414"), digest)), NULL));
    CHECK(verification.digest_info_lacks_null);
    for (size_t i = 0; i < COUNT(refused); i++)
        CHECK_ERROR(verify(cert, &scheme, bytes, sign_block(refused[i])), CMSK_ERR_CHECK, "does not match");
    CHECK_ERROR(verify(cert, &scheme, bytes, joined(test_hex("00"), sign_block(usual))), CMSK_ERR_CHECK,
                "257 octets");
    CHECK_ERROR(verify(cert, &scheme, bytes, SPAN_EMPTY), CMSK_ERR_CHECK, "0 octets");
    CHECK(!cert_verify(&verification, span_after(digest, 1), sign_block(usual), &error));
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "digest");
}

TEST(r_and_s_must_be_der_and_in_range)
{
    static const char *const names[] = {"dsa", "p256"};
    const struct span bytes = test_text("content");

    for (size_t i = 0; i < COUNT(names); i++) {
        const struct signature_scheme scheme = choose(names[i], NULL, NULL, false);
        const struct span good = sign(key_named(names[i]), &scheme, bytes), pair = span_after(good, 2);
        const cmsk_cert *cert = cert_named(names[i]);

        CHECK_NO_ERROR(verify(cert, &scheme, bytes, good));
        CHECK_ERROR(verify(cert, &scheme, bytes, joined(joined(test_hex("3080"), pair), test_hex("0000"))),
                    CMSK_ERR_CHECK, "DER");
        CHECK_ERROR(verify(cert, &scheme, bytes, joined(good, test_hex("00"))), CMSK_ERR_CHECK, "follow");
        CHECK_ERROR(verify(cert, &scheme, bytes, test_hex("3007 02020001 020101")), CMSK_ERR_CHECK, "DER");
        CHECK_ERROR(verify(cert, &scheme, bytes, test_hex("3006 0201ff 020101")), CMSK_ERR_CHECK, "positive");
        CHECK_ERROR(verify(cert, &scheme, bytes, test_hex("3006 020100 020100")), CMSK_ERR_CHECK, "zero");
        CHECK_ERROR(verify(cert, &scheme, bytes, test_hex("3006 020101 020100")), CMSK_ERR_CHECK, "zero");
        CHECK_ERROR(verify(cert, &scheme, bytes, cert_fields(cert)->der), CMSK_ERR_CHECK, "too long");
    }
}

TEST(an_s_that_is_larger_by_the_order_is_refused)
{
    const struct signature_scheme scheme = choose("dsa", NULL, NULL, false);
    const struct span bytes = test_text("content");
    const struct outline pair = outline_of(sign(key_named("dsa"), &scheme, bytes));
    struct group_key numbers;
    mpz_t r, s;

    mpz_inits(r, s, NULL);
    CHECK(group_open(key_named("dsa")->public, &numbers, NULL));
    number_get(r, span_after(pair.fields[0], 2));
    number_get(s, span_after(pair.fields[1], 2));
    mpz_add(s, s, numbers.group.q);
    CHECK_ERROR(verify(cert_named("dsa"), &scheme, bytes, sequence_der((mpz_srcptr[]){r, s}, 2)),
                CMSK_ERR_CHECK, "does not match");
    mpz_clears(r, s, NULL);
    group_close(&numbers);
}

static const cmsk_error *verify_under(const struct algorithm *algorithm, const cmsk_cert *cert)
{
    return verify(cert,
                  &(struct signature_scheme){.algorithm = algorithm, .digest = signature_digest(algorithm)},
                  test_text("content"), test_hex("3006 020101 020101"));
}

/* The modulus is 2^(bits - 1) + low, and the exponent 2^e_bits + e_low. */
static const cmsk_error *verify_under_rsa(unsigned bits, unsigned low, unsigned e_bits, unsigned e_low)
{
    mpz_t n, e;

    mpz_init_set_ui(n, low);
    mpz_init_set_ui(e, e_low);
    mpz_setbit(n, bits - 1);
    mpz_setbit(e, e_bits);

    const struct span value = sequence_der((mpz_srcptr[]){n, e}, 2);

    mpz_clears(n, e, NULL);
    return verify_under(&ALGORITHM_RSA_SHA256, cert_with_key(OID_RSA, BER_NULL, value));
}

TEST(degenerate_and_oversized_rsa_keys_are_refused)
{
    CHECK_ERROR(verify_under_rsa(2048, 0, 16, 1), CMSK_ERR_CHECK, "modulus is even");
    CHECK_ERROR(verify_under_rsa(511, 1, 16, 1), CMSK_ERR_CHECK, "511 bits");
    CHECK_ERROR(verify_under_rsa(2048, 1, 0, 0), CMSK_ERR_CHECK, "even, or 1");
    CHECK_ERROR(verify_under_rsa(2048, 1, 16, 0), CMSK_ERR_CHECK, "even, or 1");
    CHECK_ERROR(verify_under_rsa(2048, 1, 256, 1), CMSK_ERR_CHECK, "more than 256 bits");
    CHECK_ERROR(verify_under_rsa(4096, 1, 64, 1), CMSK_ERR_CHECK, "more than 64 bits");
    CHECK_ERROR(verify_under_rsa(2048, 1, 100000, 1), CMSK_ERR_CHECK, "far larger");
    CHECK_ERROR(verify_under_rsa(16385, 1, 16, 1), CMSK_ERR_LIMIT, "key-bits");
    CHECK_ERROR(verify_under(&ALGORITHM_RSA_SHA256, cert_with_key(OID_RSA, BER_NULL, SPAN_EMPTY)),
                CMSK_ERR_CHECK, "cannot read");
}

static const cmsk_error *verify_under_dsa(const mpz_t p, const mpz_t q, const mpz_t g, const mpz_t y)
{
    return verify_under(&ALGORITHM_DSA_SHA256,
                        cert_with_key(OID_DSA, sequence_der((mpz_srcptr[]){p, q, g}, 3), integer_der(y)));
}

TEST(degenerate_dsa_keys_are_refused)
{
    struct group_key key;
    const struct dsa_params *group = &key.group;
    mpz_t bad;

    mpz_init(bad);
    CHECK(group_open(key_named("dsa")->public, &key, NULL));
    for (unsigned way = 0; way < 4; way++) {
        mpz_set_ui(bad, way);
        if (way >= 2)
            mpz_sub_ui(bad, group->p, way - 2);
        CHECK_ERROR(verify_under_dsa(group->p, group->q, bad, key.y), CMSK_ERR_CHECK, "generator g");
        CHECK_ERROR(verify_under_dsa(group->p, group->q, group->g, bad), CMSK_ERR_CHECK, "value y");
        CHECK_ERROR(verify_under_dsa(group->p, bad, group->g, key.y), CMSK_ERR_CHECK, "order q");
        if (way != 2)
            CHECK_ERROR(verify_under_dsa(bad, group->q, group->g, key.y), CMSK_ERR_CHECK, "modulus p");
    }
    mpz_add_ui(bad, group->q, 2);
    CHECK_ERROR(verify_under_dsa(group->p, bad, group->g, key.y), CMSK_ERR_CHECK, "does not divide");
    mpz_clear(bad);
    group_close(&key);
}

TEST(ed25519_keys_of_small_order_and_wrong_sizes_are_refused)
{
    static const char *const points[] = {"0100000000000000000000000000000000000000000000000000000000000000",
                                         "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
                                         "0000000000000000000000000000000000000000000000000000000000000080",
                                         "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
                                         "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa"};

    for (size_t i = 0; i < COUNT(points); i++)
        CHECK_ERROR(
            verify_under(&ALGORITHM_ED25519, cert_with_key(OID_ED25519, SPAN_EMPTY, test_hex(points[i]))),
            CMSK_ERR_CHECK, "small order");
    CHECK_ERROR(verify_under(&ALGORITHM_ED25519, cert_with_key(OID_ED25519, SPAN_EMPTY, test_hex("01"))),
                CMSK_ERR_CHECK, "not 32");
    CHECK_ERROR(verify_under(&ALGORITHM_ED25519, cert_named("ed25519")), CMSK_ERR_CHECK, "not 64");
}
