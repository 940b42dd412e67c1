#include "crypto/cipher.h"
#include "crypto/pbkdf2.h"
#include "crypto/wrap.h"
#include "envelope.h"
#include "recipient/recipient.h"
#include "support/answers.h"

static void check_example_written(const char *example, const struct algorithm *cipher)
{
    const struct derivation derivation = {&ALGORITHM_HMAC_SHA1, answer(example, "salt"),
                                          answer_number(example, "iterations"), 0};
    struct key_wrap wrap = {.algorithm = &ALGORITHM_PWRI_KEK};
    struct random random = answers_as_random(example, "iv", "pad");
    RecipientInfo_t info = {.present = RecipientInfo_PR_pwri};
    PasswordRecipientInfo_t *pwri = &info.choice.pwri;
    struct buffer wrapped = {0}, der = {0};
    struct secret kek;

    CHECK(integer_set(&pwri->version, 0, NULL) && NEW_FIELD(pwri->keyDerivationAlgorithm, NULL) &&
          derivation_identify(&derivation, pwri->keyDerivationAlgorithm, NULL) &&
          block_parameters_new(cipher, &random, &wrap.block, NULL) &&
          wrap_identify(&wrap, &pwri->keyEncryptionAlgorithm, NULL) &&
          derivation_run(&derivation, answer(example, "password"), wrap_kek_size(&wrap), &kek, NULL) &&
          wrap_key(&wrap, secret_span(&kek), answer(example, "key"), &random, &wrapped, NULL) &&
          SET_BYTES(&pwri->encryptedKey, buffer_span(&wrapped), NULL) &&
          codec_encode(&asn_DEF_RecipientInfo, &info, &der, NULL));
    CHECK_BYTES(buffer_span(&der), answer(example, "recipient-info-der"));
    buffer_free(&wrapped);
    buffer_free(&der);
    codec_clear(&asn_DEF_RecipientInfo, &info);
}

/* Opens an example's RecipientInfo for a cipher, and gives the key. */
static struct secret open_example(const char *example, const struct algorithm *cipher, cmsk_error *error)
{
    const struct span info = answer(example, "recipient-info-der");
    uint8_t *set = test_allocate(info.size + 2);
    struct budget budget = {0};
    struct document document;
    struct findings findings = {0};
    struct credentials credentials = {0};
    struct review review = {.findings = &findings, .document = &document, .profile = CMSK_PROFILE_RFC2630};
    struct opening opening = {
        .credentials = &credentials, .review = &review, .shape = cipher_key_shape(cipher)};

    set[0] = 0x31;
    set[1] = (uint8_t)info.size;
    memcpy(set + 2, info.data, info.size);
    limits_init(&budget.limits);
    document_init(&document, &budget);

    const RecipientInfos_t *infos =
        document_decode(&document, &asn_DEF_RecipientInfos, span_of(set, info.size + 2), error);

    REQUIRE(infos != NULL && credentials_add_password(&credentials, answer(example, "password"), error));
    recipients_open(&opening, infos, error);
    credentials_free(&credentials);
    findings_free(&findings);
    document_free(&document);
    return opening.key;
}

TEST(the_recipient_infos_of_rfc_3211_are_written_and_opened)
{
    cmsk_error error = {0};
    const struct secret first = open_example("pwri-1", &ALGORITHM_DES, &error);
    const struct secret second = open_example("pwri-2", &ALGORITHM_AES256, &error);

    CHECK_NO_ERROR(&error);
    CHECK_BYTES(secret_span(&first), answer("pwri-1", "key"));
    CHECK_BYTES(secret_span(&second), answer("pwri-2", "key"));
    check_example_written("pwri-1", &ALGORITHM_DES);
    check_example_written("pwri-2", &ALGORITHM_DES3);
}

TEST(a_check_value_that_holds_for_a_key_of_the_wrong_size_is_a_wrong_password)
{
    cmsk_error error = {0};

    CHECK(open_example("pwri-1", &ALGORITHM_DES3, &error).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "wrong password");
}

TEST(each_of_several_passwords_opens_the_message)
{
    cmsk_writer *writer = enveloping(NULL);

    cmsk_recipient_set_wrap(to_password(writer, "first"), "des3");
    cmsk_recipient_set_wrap(to_password(writer, "second"), "rc2");
    cmsk_recipient_set_wrap(to_password(writer, "third"), "des");
    cmsk_recipient_set_flags(to_password(writer, "fourth"), CMSK_RECIPIENT_KEY_WRAP);

    const struct span message = written(writer);

    CHECK_OPENS(message, .password = "first");
    CHECK_OPENS(message, .password = "second");
    CHECK_OPENS(message, .password = "third");
    CHECK_OPENS(message, .password = "wrong", .second_password = "fourth");

    const cmsk_error *error = &OPEN(message, .password = "wrong")->error;

    CHECK_ERROR(error, CMSK_ERR_CHECK, "wrong password");
    CHECK_TEXT(error->path, "content.recipientInfos[0].pwri.encryptedKey");
}

TEST(a_kek_from_outside_has_no_derivation)
{
    cmsk_writer *writer = enveloping(NULL);

    to_kek(writer, KEK_32, NULL);

    const struct span message = written(writer);
    const RecipientInfo_t *info = info_at(unpacked(message), 0);

    CHECK(info->present == RecipientInfo_PR_pwri && info->choice.pwri.keyDerivationAlgorithm == NULL);
    CHECK_OPENS(message, .kek = KEK_32);
    CHECK_ERROR(&OPEN(message, .password = "guess")->error, CMSK_ERR_CHECK, "pwri for a KEK");
}

TEST(the_aes_key_wrap_under_a_password_is_written_on_request)
{
    cmsk_writer *writer = enveloping(NULL);

    to_password(writer, "password");
    CHECK_TEXT(OPEN(written(writer), .password = "password")->findings, "pwri.aes-wrap ");
    writer = enveloping(NULL);
    cmsk_recipient_set_flags(to_password(writer, "password"), CMSK_RECIPIENT_KEY_WRAP);

    const struct span message = written(writer);

    CHECK(oid_is(&info_at(unpacked(message), 0)->choice.pwri.keyEncryptionAlgorithm.algorithm,
                 "2.16.840.1.101.3.4.1.45"));
    CHECK_TEXT(OPEN(message, .password = "password")->findings, "");
}

/* What follows the salt in the PBKDF2-params. */
static struct span after_salt(cmsk_writer *writer)
{
    const ANY_t *parameters =
        info_at(unpacked(written(writer)), 0)->choice.pwri.keyDerivationAlgorithm->parameters;

    CHECK(parameters->buf[3] == 16);
    return span_after(SPAN(parameters), 4 + 16);
}

TEST(a_password_gets_600000_iterations_of_hmac_sha256)
{
    cmsk_writer *writer = enveloping(NULL);

    cmsk_writer_add_password(writer, "password", 8);
    CHECK_BYTES(after_salt(writer), test_hex("02030927c0 300c 06082a864886f70d0209 0500"));
}

TEST(the_ciphers_of_rfc_3211_get_its_prf_and_rc2_a_key_length)
{
    cmsk_writer *writer = enveloping("des3");

    to_password(writer, "password");
    CHECK_BYTES(after_salt(writer), test_hex("020203e8"));
    writer = enveloping("rc2-40");
    to_password(writer, "password");
    CHECK_BYTES(after_salt(writer), test_hex("020203e8 020110"));
}

TEST(iterations_are_summed_before_any_is_run)
{
    cmsk_writer *writer = enveloping(NULL);

    to_password(writer, "password");
    to_password(writer, "password");

    const struct span message = written(writer);

    CHECK_ERROR(&OPEN(message, .password = "password", .limit = CMSK_LIMIT_ITERATIONS, .most = 1999)->error,
                CMSK_ERR_LIMIT, "'iterations'");
    CHECK_OPENS(message, .password = "password", .limit = CMSK_LIMIT_ITERATIONS, .most = 2000);
}

TEST(iterations_that_are_not_needed_are_not_counted)
{
    cmsk_writer *writer = enveloping(NULL);

    to_password(writer, "password");
    to(writer, "p256");
    CHECK_OPENS(written(writer), .key = party("p256"), .password = "password", .limit = CMSK_LIMIT_ITERATIONS,
                .most = 1);
}

TEST(a_password_recipient_that_cannot_work_is_refused)
{
    cmsk_writer *writer = enveloping(NULL);

    to_password(writer, "");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "password is empty");

    writer = enveloping(NULL);
    CHECK(cmsk_recipient_set_iterations(to_password(writer, "password"), 0) == CMSK_ERR_USAGE);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "at least 1");

    writer = enveloping(NULL);
    cmsk_recipient_set_iterations(to_password(writer, "password"), 10000001);
    CHECK_ERROR(refusal(writer), CMSK_ERR_LIMIT, "'iterations'");

    writer = enveloping(NULL);
    cmsk_recipient_set_digest(to_password(writer, "password"), "sha3-256");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "not sha3-256");
}
