#include "envelope.h"

static struct span to_every_kind(const char *violation)
{
    cmsk_writer *writer = enveloping(NULL);

    to(writer, "rsa");
    to(writer, "dh");
    to_kek(writer, KEK_32, "id");
    to_password(writer, "password");
    cmsk_writer_add_other_recipient(writer, "2.999.4", "\x05\x00", 2);
    if (violation != NULL)
        cmsk_writer_set_violation(writer, violation);
    return written(writer);
}

TEST(every_kind_opens_beside_unknown_kinds_and_algorithms)
{
    const char *const extras[] = {"recipient.skipped-other", "recipient.skipped-kind",
                                  "recipient.skipped-algorithm"};

    for (size_t i = 0; i < COUNT(extras); i++) {
        const struct span message = to_every_kind(extras[i]);

        CHECK_OPENS(message, .key = party("rsa"));
        CHECK_OPENS(message, .key = party("dh"));
        CHECK_OPENS(message, .kek = KEK_32);
        CHECK_OPENS(message, .password = "password");
        CHECK(strstr(OPEN(message, .kek = KEK_32)->findings, extras[i]) != NULL);
    }
}

TEST(a_later_version_with_other_fields_is_skipped)
{
    EnvelopedData_t *data = unpacked(to_every_kind(NULL));

    REQUIRE(codec_keep(&asn_DEF_RecipientInfo, NEW_MEMBER(&data->recipientInfos, NULL),
                       test_hex("a206 020109 010100"), NULL));
    CHECK_OPENS(repacked(data), .kek = KEK_32);
    CHECK(strstr(OPEN(repacked(data), .kek = KEK_32)->findings, "recipient.skipped-kind") != NULL);
}

TEST(a_wrong_credential_does_not_hide_a_right_one)
{
    const struct span message = to_every_kind(NULL);

    CHECK_OPENS(message, .key = party("rsa2"), .password = "password");
    CHECK_OPENS(message, .key = party("rsa"), .password = "wrong", .kek = KEK_16);
    CHECK_OPENS(message, .key = party("dh2"), .kek = KEK_32);
}

TEST(when_no_recipient_fits_the_error_lists_them)
{
    const cmsk_error *error = &OPEN(to_every_kind(NULL), .key = party("rsa2"), .with_cert = true)->error;
    const char *const kinds[] = {"ktri for serial", "kari for serial", "kekri for the KEK with id 6964",
                                 "pwri for a password", "ori of type 2.999.4"};

    for (size_t i = 0; i < COUNT(kinds); i++)
        CHECK_ERROR(error, CMSK_ERR_CHECK, kinds[i]);
    CHECK(error->remedy == CMSK_REMEDY_CREDENTIAL);
    CHECK_TEXT(error->path, "content.recipientInfos");
}

TEST(a_long_list_of_recipients_ends_with_a_count)
{
    EnvelopedData_t *data = unpacked(to_every_kind(NULL));

    multiply(data, 100, true);
    CHECK_ERROR(&OPEN(repacked(data), .key = party("p256"))->error, CMSK_ERR_CHECK, " more");
}

TEST(a_wrong_kek_or_a_damaged_key_is_located_at_its_recipient)
{
    const struct span message = to_every_kind(NULL);
    EnvelopedData_t *data = unpacked(message);
    const cmsk_error *error = &OPEN(message, .kek = KEK_16 KEK_16, .kek_id = "id")->error;

    CHECK_ERROR(error, CMSK_ERR_CHECK, "wrong KEK");
    CHECK_TEXT(error->path, "content.recipientInfos[2].kekri.encryptedKey");
    CHECK_ERROR(&OPEN(message, .kek = KEK_16)->error, CMSK_ERR_CHECK, "needs 32 octets, not 16");
    CHECK_ERROR(&OPEN(message, .kek = KEK_32, .kek_id = "other")->error, CMSK_ERR_CHECK,
                "no recipient matches");
    info_at(data, 2)->choice.kekri.encryptedKey.buf[20] ^= 1;
    CHECK_ERROR(&OPEN(repacked(data), .kek = KEK_32)->error, CMSK_ERR_CHECK, "damaged");
    info_at(data, 2)->choice.kekri.encryptedKey.size = 7;
    CHECK_ERROR(&OPEN(repacked(data), .kek = KEK_32)->error, CMSK_ERR_CHECK, "does not make 7 octets");
}

TEST(an_unknown_algorithm_in_our_only_recipient_is_named)
{
    EnvelopedData_t *data = unpacked(to_every_kind(NULL));

    REQUIRE(oid_set(&info_at(data, 0)->choice.ktri.keyEncryptionAlgorithm.algorithm, "2.999.10", NULL) &&
            oid_set(&info_at(data, 1)->choice.kari.keyEncryptionAlgorithm.algorithm, "2.999.11", NULL) &&
            oid_set(&info_at(data, 2)->choice.kekri.keyEncryptionAlgorithm.algorithm, "2.999.12", NULL) &&
            oid_set(&info_at(data, 3)->choice.pwri.keyDerivationAlgorithm->algorithm, "2.999.13", NULL));

    const struct span message = repacked(data);

    CHECK_ERROR(&OPEN(message, .key = party("rsa"))->error, CMSK_ERR_UNSUPPORTED, "2.999.10");
    CHECK_ERROR(&OPEN(message, .key = party("dh"), .with_cert = true)->error, CMSK_ERR_UNSUPPORTED,
                "2.999.11");
    CHECK_ERROR(&OPEN(message, .kek = KEK_32)->error, CMSK_ERR_UNSUPPORTED, "2.999.12");
    CHECK_ERROR(&OPEN(message, .password = "password")->error, CMSK_ERR_UNSUPPORTED, "2.999.13");
    CHECK_ERROR(&OPEN(message, .key = party("rsa2"), .with_cert = true)->error, CMSK_ERR_CHECK,
                "no recipient");
    CHECK_TEXT(OPEN(message, .lint = true)->errors, "");
}

TEST(a_message_for_other_kinds_alone_is_unsupported)
{
    cmsk_writer *writer = enveloping(NULL);

    cmsk_writer_add_other_recipient(writer, "2.999.4", "\x05\x00", 2);
    CHECK_ERROR(&OPEN(written(writer), .password = "password")->error, CMSK_ERR_UNSUPPORTED, "2.999.4");
}

TEST(rfc_2630_has_a_pwri_but_no_ori)
{
    cmsk_writer *writer = enveloping(NULL);

    cmsk_writer_set_profile(writer, CMSK_PROFILE_RFC2630);
    to_password(writer, "password");
    CHECK_NO_ERROR(&OPEN(written(writer), .password = "password")->error);
    writer = enveloping(NULL);
    cmsk_writer_set_profile(writer, CMSK_PROFILE_RFC2630);
    cmsk_writer_add_other_recipient(writer, "2.999.4", "\x05\x00", 2);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "rfc2630 profile has no OtherRecipientInfo");
}

TEST(faults_inside_a_wrap_are_refused_only_where_they_could_mislead)
{
    static const struct {
        const char *rule, *cipher, *wrap, *kek;
        bool opens;
    } cases[] = {
        {"key-wrap.parity", "des3", "des3", KEK_24, true},
        {"key-wrap.two-key", "des3", "des3", KEK_16, true},
        {"key-wrap.des3-size", "aes256", "des3", KEK_24, true},
        {"key-wrap.rc2-version", "rc2-40", "rc2", KEK_16, true},
        {"key-wrap.checksum", "des3", "des3", KEK_24, false},
        {"key-wrap.padding", "rc2-40", "rc2", KEK_16, false},
        {"key-wrap.integrity", "aes128", "aes128", KEK_16, false},
        {"recipient.key-size", "aes128", "aes128", KEK_16, false},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        cmsk_writer *writer = enveloping(cases[i].cipher);

        cmsk_recipient_set_wrap(to_kek(writer, cases[i].kek, "id"), cases[i].wrap);
        cmsk_writer_set_violation(writer, cases[i].rule);

        const struct outcome *outcome = OPEN(written(writer), .kek = cases[i].kek);

        CHECK(outcome->error.status == (cases[i].opens ? CMSK_OK : CMSK_ERR_CHECK));
        CHECK(strlen(outcome->errors) == strlen(cases[i].rule) + 1 &&
              strstr(outcome->errors, cases[i].rule) != NULL);
    }
}

TEST(a_key_that_does_not_match_its_certificate_is_refused)
{
    const struct party mixed = {party("rsa")->key, party("rsa2")->cert};

    CHECK_ERROR(&OPEN(to_every_kind(NULL), .key = &mixed, .with_cert = true)->error, CMSK_ERR_USAGE,
                "does not match");
}

struct dwindling {
    uint64_t seed;
    int calls_left;
};

static int dwindling_random(void *bytes, size_t size, void *context)
{
    struct dwindling *source = context;

    return source->calls_left-- <= 0 ? -1 : test_random(bytes, size, &source->seed);
}

TEST(a_random_source_that_fails_at_any_call_fails_the_writer)
{
    cmsk_status status = CMSK_ERR_IO;
    int calls = 0;

    for (; status == CMSK_ERR_IO; calls++) {
        struct dwindling source = {1, calls};
        cmsk_writer *writer = enveloping("rc2-128");
        cmsk_buffer message = {0};

        cmsk_writer_set_random(writer, dwindling_random, &source);
        to(writer, "rsa");
        to(writer, "p256");
        to_from(writer, "dh", "dh2");
        to_kek(writer, KEK_16, "id");
        to_password(writer, "password");
        status = cmsk_writer_write(writer, "x", 1, &message, NULL);
        CHECK((status == CMSK_OK) == (source.calls_left >= 0));
        cmsk_buffer_free(&message);
        cmsk_writer_free(&writer);
    }
    CHECK(status == CMSK_OK && calls > 10);
}
