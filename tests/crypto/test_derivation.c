#include "codec/value.h"
#include "crypto/agreement.h"
#include "crypto/digest.h"
#include "crypto/pbkdf2.h"
#include "crypto/wrap.h"
#include "support/answers.h"
#include "support/test.h"

static const struct algorithm *const DIGESTS[] = {&ALGORITHM_SHA1, &ALGORITHM_SHA224, &ALGORITHM_SHA256,
                                                  &ALGORITHM_SHA384, &ALGORITHM_SHA512};

static struct kek_purpose purpose_of(const struct algorithm *row, struct span ukm,
                                     AlgorithmIdentifier_t *identifier)
{
    const struct key_wrap wrap = wrap_of(row);
    OCTET_STRING_t *string = test_allocate(sizeof *string);

    *string = (OCTET_STRING_t){.buf = (uint8_t *)ukm.data, .size = (int)ukm.size};
    REQUIRE(wrap_identify(&wrap, identifier, NULL));
    return (struct kek_purpose){identifier, ukm.size > 0 ? string : NULL, wrap_kek_size(&wrap)};
}

static void check_block(const struct kek_purpose *purpose, const char *example, uint32_t counter)
{
    const struct span zz = answer(example, "zz");
    struct buffer input = {0};
    struct digest_value block;

    REQUIRE(buffer_append(&input, zz) && agreement_other_info(purpose, counter, &input, NULL));
    REQUIRE(digest_of(&ALGORITHM_SHA1, buffer_span(&input), &block, NULL));
    CHECK_BYTES(span_after(buffer_span(&input), zz.size),
                answer(example, counter == 1 ? "other-info-1" : "other-info-2"));
    CHECK_BYTES(digest_span(&block), answer(example, counter == 1 ? "sha1-1" : "sha1-2"));
    buffer_free(&input);
}

static void check_x942(const struct algorithm *wrap, const char *example, uint32_t blocks_given)
{
    AlgorithmIdentifier_t identifier = {0};
    const struct kek_purpose purpose =
        purpose_of(wrap, optional_answer(example, "party-a-info"), &identifier);
    struct secret kek;

    for (uint32_t counter = 1; counter <= blocks_given; counter++)
        check_block(&purpose, example, counter);
    REQUIRE(agreement_derive(&ALGORITHM_ESDH, answer(example, "zz"), &purpose, &kek, NULL));
    CHECK_BYTES(secret_span(&kek), answer(example, "kek"));
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
}

TEST(x942_kdf_gives_the_examples_of_rfc_2631)
{
    check_x942(&ALGORITHM_DES3_WRAP, "x942-des3", 2);
    check_x942(&ALGORITHM_RC2_WRAP, "x942-rc2", 1);
}

TEST(x942_kdf_gives_the_examples_of_rfc_3565)
{
    check_x942(&ALGORITHM_AES128_WRAP, "x942-aes128", 0);
    check_x942(&ALGORITHM_AES256_WRAP, "x942-aes256", 0);
}

TEST(x963_kdf_agrees_with_openssl_for_every_scheme)
{
    AlgorithmIdentifier_t identifier = {0};
    const struct kek_purpose purpose = purpose_of(&ALGORITHM_AES256_WRAP, answer("x963", "ukm"), &identifier);

    for (size_t i = 0; i < 2 * COUNT(DIGESTS); i++) {
        const struct algorithm *scheme = agreement_for_ecdh(DIGESTS[i / 2], i % 2 == 1);
        struct secret kek;

        REQUIRE(scheme != NULL && agreement_derive(scheme, answer("x963", "zz"), &purpose, &kek, NULL));
        CHECK_BYTES(secret_span(&kek), answer("x963", DIGESTS[i / 2]->info.name));
    }
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
}

TEST(pbkdf2_gives_the_examples_of_rfc_3211)
{
    const char *const examples[] = {"pwri-1", "pwri-2"};

    for (size_t i = 0; i < COUNT(examples); i++) {
        const struct derivation derivation = {&ALGORITHM_HMAC_SHA1, answer(examples[i], "salt"),
                                              answer_number(examples[i], "iterations"), 0};
        const struct span expected = answer(examples[i], "kek");
        struct secret kek;

        REQUIRE(derivation_run(&derivation, answer(examples[i], "password"), expected.size, &kek, NULL));
        CHECK_BYTES(secret_span(&kek), expected);
    }
}

TEST(pbkdf2_agrees_with_openssl_for_every_prf)
{
    for (size_t i = 0; i < COUNT(DIGESTS); i++) {
        const struct derivation derivation = {derivation_prf_for(DIGESTS[i]), test_text("saltsalt"), 3, 0};
        struct secret kek;

        REQUIRE(derivation.prf != NULL && derivation_run(&derivation, test_text("password"), 32, &kek, NULL));
        CHECK_BYTES(secret_span(&kek), answer("pbkdf2", DIGESTS[i]->info.name));
    }
}

static cmsk_error read_parameters(const char *hex, struct derivation *derivation)
{
    cmsk_error error = {0};
    PBKDF2_params_t *parameters = codec_decode(&asn_DEF_PBKDF2_params, test_hex(hex), &error);

    REQUIRE(parameters != NULL);
    derivation_from_parameters(parameters, derivation, &error);
    codec_free(&asn_DEF_PBKDF2_params, parameters);
    return error;
}

TEST(both_oids_of_the_default_prf_are_read)
{
    const char *const forms[] = {"3014 040100 020101 300c 06082b06010505080102 0500",
                                 "3014 040100 020101 300c 06082a864886f70d0207 0500"};

    for (size_t i = 0; i < COUNT(forms); i++) {
        struct derivation derivation;

        REQUIRE(read_parameters(forms[i], &derivation).status == CMSK_OK);
        CHECK(derivation.prf == (i == 0 ? &ALGORITHM_HMAC_SHA1 : &ALGORITHM_HMAC_WITH_SHA1));
    }
}

TEST(a_salt_from_another_source_is_malformed)
{
    struct derivation derivation;
    const cmsk_error error = read_parameters("3008 3003 06012a 020101", &derivation);

    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "must be specified");
}

TEST(pbkdf2_parameters_that_nettle_would_assert_on_are_refused)
{
    struct derivation derivation;
    struct secret kek;
    cmsk_error error = read_parameters("3006 040100 020100", &derivation);

    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "iterationCount");
    error = read_parameters("3006 040100 0201ff", &derivation);
    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "iterationCount");
    error = read_parameters("300a 040100 020101 02020101", &derivation);
    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "keyLength");

    /* 2^72, which is 0 in any machine word. */
    error = read_parameters("300f 040100 020a01000000000000000000", &derivation);
    CHECK(error.status == CMSK_OK && derivation.iterations == UINT64_MAX);
    CHECK(!derivation_run(&derivation, test_text("password"), 16, &kek, &error));
    CHECK_ERROR(&error, CMSK_ERR_UNSUPPORTED, "iterations");
}
