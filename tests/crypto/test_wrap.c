#include "crypto/wrap.h"

#include "support/answers.h"
#include "support/test.h"

static struct span copy_of(struct span bytes, uint8_t **copy)
{
    *copy = memcpy(test_allocate(bytes.size), bytes.data, bytes.size);
    return span_of(*copy, bytes.size);
}

static struct span decrypted(struct block_parameters block, struct span iv, struct span kek,
                             struct span bytes)
{
    uint8_t *copy;

    bytes = copy_of(bytes, &copy);
    memcpy(block.iv, iv.data, iv.size);
    CHECK(block_decrypt(&block, kek, copy, bytes.size));
    return bytes;
}

static struct span wrapped_by(const struct key_wrap *wrap, struct span kek, struct span key,
                              struct random random)
{
    struct buffer wrapped = {0};
    cmsk_error error = {0};
    uint8_t *copy;

    REQUIRE(wrap_key(wrap, kek, key, &random, &wrapped, &error));

    const struct span result = copy_of(buffer_span(&wrapped), &copy);

    buffer_free(&wrapped);
    return result;
}

/* Returns what cmskit wrapped. */
static struct span check_both_ways(const struct key_wrap *wrap, const char *example)
{
    const struct span kek = answer(example, "kek");
    const struct span wrapped =
        wrapped_by(wrap, kek, answer(example, "key"), answers_as_random(example, "pad", "iv"));
    struct secret key = {.size = 0};

    CHECK_BYTES(wrapped, answer(example, "wrapped"));
    CHECK(unwrap_key(wrap, kek, answer(example, "wrapped"), &key) == UNWRAP_DONE);
    CHECK_BYTES(secret_span(&key), answer(example, "key"));
    return wrapped;
}

/* Peels cmskit's result layer by layer, to meet each of the RFC's intermediate values. */
static void check_checksum_wrap(const struct key_wrap *wrap, const char *example)
{
    const struct span kek = answer(example, "kek");
    const struct span temp3 =
        decrypted(wrap->block, test_hex("4adda22c79e82105"), kek, check_both_ways(wrap, example));
    uint8_t *reversed = test_allocate(temp3.size);

    CHECK_BYTES(temp3, answer(example, "temp3"));
    for (size_t i = 0; i < temp3.size; i++)
        reversed[i] = temp3.data[temp3.size - 1 - i];

    struct span temp1 = span_of(reversed, temp3.size);
    const struct span iv = span_take(&temp1, 8);

    CHECK_BYTES(iv, answer(example, "iv"));
    CHECK_BYTES(temp1, answer(example, "temp1"));
    CHECK_BYTES(span_after(decrypted(wrap->block, iv, kek, temp1), temp1.size - 8), answer(example, "icv"));
}

TEST(des3_wrap_gives_the_example_of_rfc_3217)
{
    const struct key_wrap wrap = wrap_of(&ALGORITHM_DES3_WRAP);

    check_checksum_wrap(&wrap, "des3");
}

TEST(rc2_wrap_gives_the_examples_of_rfc_3217)
{
    struct key_wrap wrap = wrap_of(&ALGORITHM_RC2_WRAP);

    CHECK(answer_number("rc2-128", "effective-bits") == wrap.algorithm->info.strength);
    check_checksum_wrap(&wrap, "rc2-128");
    wrap.block.effective_bits = answer_number("rc2-40", "effective-bits");
    check_checksum_wrap(&wrap, "rc2-40");
}

TEST(hmac_wraps_give_the_examples_of_rfc_3537)
{
    const struct key_wrap des3 = wrap_of(&ALGORITHM_HMAC_DES3_WRAP), aes = wrap_of(&ALGORITHM_HMAC_AES_WRAP);

    check_checksum_wrap(&des3, "hmac-des3");
    check_both_ways(&aes, "hmac-aes");
}

TEST(aes_wraps_give_the_examples_of_rfc_3394)
{
    for (size_t size = 16; size <= 32; size += 8) {
        const struct key_wrap wrap = wrap_of(wrap_aes_for(size));

        check_both_ways(&wrap, wrap.algorithm->info.name);
    }
}

static void check_pwri_kek(const struct algorithm *cipher, const char *example)
{
    struct key_wrap wrap = {.algorithm = &ALGORITHM_PWRI_KEK, .block.algorithm = cipher};
    const struct span pass1 = answer(example, "pass1");

    memcpy(wrap.block.iv, answer(example, "iv").data, 8);
    CHECK_BYTES(decrypted(wrap.block, span_after(pass1, pass1.size - 8), answer(example, "kek"),
                          check_both_ways(&wrap, example)),
                pass1);
}

TEST(pwri_kek_gives_the_examples_of_rfc_3211)
{
    const struct block_parameters des = {.algorithm = &ALGORITHM_DES};
    uint8_t block[8] = {0};

    check_pwri_kek(&ALGORITHM_DES, "pwri-1");
    check_pwri_kek(&ALGORITHM_DES3, "pwri-2");
    CHECK(block_encrypt(&des, answer("pwri-1", "kek"), block, sizeof block));
    CHECK_BYTES(span_of(block, sizeof block), answer("pwri-1", "zero-block-encrypted"));
}

static const struct key_wrap WRAPS[] = {
    {&ALGORITHM_DES3_WRAP, {.algorithm = &ALGORITHM_DES3}, WRAP_SOUND},
    {&ALGORITHM_RC2_WRAP, {.algorithm = &ALGORITHM_RC2_128}, WRAP_SOUND},
    {&ALGORITHM_AES192_WRAP, {.algorithm = &ALGORITHM_AES192}, WRAP_SOUND},
    {&ALGORITHM_HMAC_DES3_WRAP, {.algorithm = &ALGORITHM_DES3}, WRAP_SOUND},
    {&ALGORITHM_HMAC_AES_WRAP, {.algorithm = NULL}, WRAP_SOUND},
    {&ALGORITHM_PWRI_KEK, {.algorithm = &ALGORITHM_DES3}, WRAP_SOUND},
    {&ALGORITHM_PWRI_KEK, {.algorithm = &ALGORITHM_AES128}, WRAP_SOUND},
};

static struct span kek_for(const struct key_wrap *wrap)
{
    return span_of(answer("aes256", "kek").data, wrap_kek_size(wrap));
}

static struct span wrapped_des3_key(const struct key_wrap *wrap, uint64_t seed)
{
    return wrapped_by(wrap, kek_for(wrap), answer("des3", "key"),
                      (struct random){.fill = test_random, .context = &seed});
}

TEST(a_wrong_check_value_is_refused_under_every_wrap)
{
    for (size_t i = 0; i < COUNT(WRAPS); i++) {
        struct key_wrap wrap = WRAPS[i];
        struct secret key = {.size = 0};

        wrap.fault = WRAP_WRONG_CHECK;
        CHECK(unwrap_key(&wrap, kek_for(&wrap), wrapped_des3_key(&wrap, 1), &key) == UNWRAP_BAD_CHECK);
        CHECK(key.size == 0);
    }
}

TEST(more_than_seven_octets_of_padding_are_refused)
{
    for (size_t i = 0; i < COUNT(WRAPS); i++) {
        struct key_wrap wrap = WRAPS[i];
        struct secret key;

        wrap.fault = WRAP_LONG_PADDING;
        if (wrap.algorithm->wrap->format == WRAP_COUNTED)
            CHECK(unwrap_key(&wrap, kek_for(&wrap), wrapped_des3_key(&wrap, 1), &key) == UNWRAP_BAD_PADDING);
    }
}

TEST(a_length_octet_past_the_end_is_refused)
{
    const struct key_wrap bare = wrap_of(&ALGORITHM_AES256_WRAP), counted = wrap_of(&ALGORITHM_HMAC_AES_WRAP);
    const struct span wrapped =
        wrapped_by(&bare, kek_for(&bare), test_hex("10000000000000000000000000000000"), (struct random){0});
    struct secret key;

    CHECK(unwrap_key(&counted, kek_for(&bare), wrapped, &key) == UNWRAP_BAD_PADDING);
}

TEST(no_size_of_wrapped_key_or_kek_upsets_an_unwrap)
{
    static const uint8_t zeros[WRAPPED_MAX_SIZE + 32];

    for (size_t i = 0; i < COUNT(WRAPS); i++) {
        const struct span kek = kek_for(&WRAPS[i]);
        struct secret key;

        for (size_t size = 0; size <= sizeof zeros; size++) {
            const enum unwrapping result = unwrap_key(&WRAPS[i], kek, span_of(zeros, size), &key);

            CHECK(result == UNWRAP_BAD_SIZE || (result == UNWRAP_BAD_CHECK && size % 8 == 0 && size >= 16));
        }
        CHECK(unwrap_key(&WRAPS[i], span_of(zeros, 17), span_of(zeros, 48), &key) == UNWRAP_BAD_KEK_SIZE);
    }
}

TEST(each_wrap_carries_the_sizes_that_it_claims_and_refuses_the_others)
{
    uint64_t seed = 1;
    struct random random = {.fill = test_random, .context = &seed};
    uint8_t bytes[SECRET_MAX_SIZE + 8];

    REQUIRE(random_bytes(&random, bytes, sizeof bytes, NULL));
    for (size_t i = 0; i < COUNT(WRAPS); i++) {
        const struct span kek = kek_for(&WRAPS[i]);

        for (size_t size = 0; size <= sizeof bytes; size++) {
            struct buffer wrapped = {0};
            struct secret key = {.size = 0};
            cmsk_error error = {0};

            if (wrap_key(&WRAPS[i], kek, span_of(bytes, size), &random, &wrapped, &error)) {
                CHECK(unwrap_key(&WRAPS[i], kek, buffer_span(&wrapped), &key) == UNWRAP_DONE);
                CHECK_BYTES(secret_span(&key), span_of(bytes, size));
            } else {
                CHECK(size != 24);
                CHECK_ERROR(&error, CMSK_ERR_USAGE, "cannot carry");
            }
            buffer_free(&wrapped);
        }
    }
}

TEST(each_use_of_a_checksum_wrap_draws_a_fresh_iv)
{
    /* The counted formats pad at random too, but a key of 23 octets leaves them no room to. */
    const struct span key = answer("des3", "key");
    uint64_t seed = 1;
    const struct random random = {.fill = test_random, .context = &seed};

    for (const struct key_wrap *wrap = WRAPS; wrap < WRAPS + COUNT(WRAPS); wrap++) {
        const struct span plain = span_of(key.data, wrap->algorithm->wrap->format == WRAP_COUNTED ? 23 : 24);

        if (!wrap->algorithm->wrap->aes && wrap->algorithm != &ALGORITHM_PWRI_KEK)
            CHECK(!span_equals(wrapped_by(wrap, kek_for(wrap), plain, random),
                               wrapped_by(wrap, kek_for(wrap), plain, random)));
    }
}

TEST(a_wrap_fails_with_its_random_source)
{
    struct random random = answers_as_random("des3", "nothing", "nothing");
    struct buffer wrapped = {0};
    cmsk_error error = {0};

    CHECK(!wrap_key(&WRAPS[0], kek_for(&WRAPS[0]), answer("des3", "key"), &random, &wrapped, &error));
    CHECK_ERROR(&error, CMSK_ERR_IO, "random");
    CHECK(wrapped.size == 0);
}

TEST(two_key_triple_des_is_told_apart_whatever_its_parity)
{
    CHECK(!des3_is_two_key(answer("des3", "kek")));
    CHECK(des3_is_two_key(test_hex("0123456789abcdef fedcba9876543210")));
    CHECK(des3_is_two_key(test_hex("0123456789abcdef fedcba9876543210 0023456789abcdee")));
}
