#include "envelope.h"

static struct span to_both_rsa_keys(const char *cipher, unsigned flags)
{
    cmsk_writer *writer = enveloping(cipher);

    cmsk_recipient_set_flags(to(writer, "rsa"), flags);
    cmsk_recipient_set_flags(to(writer, "rsa2"), flags);
    return written(writer);
}

TEST(a_ktri_is_written_and_found_under_both_identifiers)
{
    for (unsigned flags = 0; flags <= (CMSK_RECIPIENT_KEY_ID | CMSK_RECIPIENT_OAEP); flags++) {
        const struct span message = to_both_rsa_keys(NULL, flags);

        CHECK(integer_equals(&info_at(unpacked(message), 0)->choice.ktri.version,
                             flags & CMSK_RECIPIENT_KEY_ID ? 2 : 0));
        CHECK_OPENS(message, .key = party("rsa"), .with_cert = true);
        CHECK_OPENS(message, .key = party("rsa2"), .with_cert = true);
    }
}

TEST(a_bare_key_finds_its_ktri_among_several_for_every_cipher)
{
    const char *const ciphers[] = {"des", "des3", "rc2-40", "rc2-128", "aes128", "aes256-gcm"};

    for (size_t i = 0; i < COUNT(ciphers); i++) {
        const struct span message = to_both_rsa_keys(ciphers[i], 0);

        CHECK_OPENS(message, .key = party("rsa"));
        CHECK_OPENS(message, .key = party("rsa2"));
    }
}

TEST(a_trial_does_not_tell_which_ktri_was_good)
{
    const struct span message = to_both_rsa_keys(NULL, 0);

    CHECK_TEXT(OPEN(message, .key = party("rsa2"))->recipient, "one of 2 ktri, found by trial");
    CHECK(strstr(OPEN(message, .key = party("rsa2"), .other_cert = party("rsa2"))->recipient,
                 "ktri for serial"));
    CHECK(strstr(OPEN(to_both_rsa_keys(NULL, CMSK_RECIPIENT_KEY_ID), .key = party("rsa2"))->recipient,
                 "ktri for key"));
}

TEST(a_bad_block_a_wrong_key_and_bad_padding_look_alike)
{
    cmsk_writer *writer = enveloping("des3");

    to(writer, "rsa");

    const struct span message = written(writer);
    const struct outcome *wrong_key = OPEN(message, .key = party("rsa2"));
    EnvelopedData_t *data = unpacked(message);

    CHECK(wrong_key->error.status == CMSK_ERR_CHECK);
    for (int i = 0; i < 2; i++) {
        const OCTET_STRING_t *content = data->encryptedContentInfo.encryptedContent;
        uint8_t *byte =
            i == 0 ? &info_at(data, 0)->choice.ktri.encryptedKey.buf[9] : &content->buf[content->size - 9];

        *byte ^= 0x40;

        const struct outcome *damaged = OPEN(repacked(data), .key = party("rsa"));

        *byte ^= 0x40;
        CHECK(damaged->error.status == CMSK_ERR_CHECK && damaged->error.offset == wrong_key->error.offset);
        CHECK_TEXT(damaged->error.message, wrong_key->error.message);
        CHECK_TEXT(damaged->findings, wrong_key->findings);
    }
}

TEST(a_transported_key_without_parity_is_used_and_reported)
{
    cmsk_writer *writer = enveloping("des3");

    to(writer, "rsa");
    cmsk_writer_set_violation(writer, "ktri.key-parity");

    const struct outcome *outcome = OPEN(written(writer), .key = party("rsa"));

    CHECK_NO_ERROR(&outcome->error);
    CHECK_TEXT(outcome->errors, "ktri.key-parity ");
}

TEST(oaep_leaves_out_its_defaults_and_reads_them_spelled_out)
{
    cmsk_writer *writer = enveloping(NULL);
    cmsk_recipient *recipient = to(writer, "rsa");

    cmsk_recipient_set_flags(recipient, CMSK_RECIPIENT_OAEP);
    cmsk_recipient_set_digest(recipient, "sha1");

    const struct span message = written(writer);
    EnvelopedData_t *data = unpacked(message);
    ANY_t **parameters = &info_at(data, 0)->choice.ktri.keyEncryptionAlgorithm.parameters;

    CHECK_BYTES(SPAN(*parameters), test_hex("3000"));
    CHECK_OPENS(message, .key = party("rsa"));
    REQUIRE(any_set(parameters,
                    test_hex("3038 a00b 3009 06052b0e03021a 0500"
                             "a118 3016 06092a864886f70d010108 3009 06052b0e03021a 0500"
                             "a20f 300d 06092a864886f70d010109 0400"),
                    NULL));

    const struct outcome *outcome = OPEN(repacked(data), .key = party("rsa"));

    CHECK_NO_ERROR(&outcome->error);
    CHECK_TEXT(outcome->errors, "ktri.oaep-default ktri.oaep-default ktri.oaep-default ");
}

TEST(a_bare_key_is_not_tried_on_thousands_of_recipients)
{
    cmsk_writer *writer = enveloping(NULL);

    to(writer, "rsa");

    EnvelopedData_t *data = unpacked(written(writer));

    multiply(data, 2500, true);

    const struct span message = repacked(data);

    CHECK_ERROR(&OPEN(message, .key = party("rsa"))->error, CMSK_ERR_LIMIT, "certificate would name");
    CHECK_OPENS(message, .key = party("rsa"), .with_cert = true);
}

/* Each decryption is blinded, so an unused seed shows that there was none. */
TEST(too_many_trials_are_refused_before_the_first)
{
    cmsk_writer *writer = enveloping(NULL);
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    uint64_t seed = 1;

    to(writer, "rsa");

    EnvelopedData_t *data = unpacked(written(writer));

    multiply(data, 2500, true);

    const struct span message = repacked(data);

    cmsk_reader_set_mode(reader, CMSK_MODE_DECRYPT);
    cmsk_reader_set_random(reader, test_random, &seed);
    cmsk_reader_add_key(reader, party("rsa")->key, NULL);
    CHECK(cmsk_reader_read(reader, message.data, message.size, NULL, NULL) == CMSK_ERR_LIMIT);
    CHECK(seed == 1);
    cmsk_reader_free(&reader);
}

TEST(thousands_of_copies_of_one_recipient_cost_no_more_than_a_few)
{
    cmsk_writer *writer = enveloping(NULL);

    to(writer, "rsa");

    EnvelopedData_t *data = unpacked(written(writer));

    multiply(data, 2500, false);
    CHECK_OPENS(repacked(data), .key = party("rsa"));
    CHECK_OPENS(repacked(data), .key = party("rsa"), .with_cert = true);
}

TEST(a_short_recipient_key_gets_one_finding_and_no_oaep)
{
    const struct party *weak = new_party("rsa", 768, 0);
    cmsk_writer *writer = enveloping(NULL);

    cmsk_writer_add_recipient(writer, weak->cert);
    cmsk_writer_add_recipient(writer, weak->cert);
    CHECK_TEXT(OPEN(written(writer), .key = weak)->findings, "recipient.weak-key ");

    writer = enveloping(NULL);

    cmsk_recipient *recipient = cmsk_writer_add_recipient(writer, weak->cert);

    cmsk_recipient_set_flags(recipient, CMSK_RECIPIENT_OAEP);
    cmsk_recipient_set_digest(recipient, "sha1");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "1024 bits");
}
