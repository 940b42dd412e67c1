#include "envelope.h"

#define DES3_WRAP "1.2.840.113549.1.9.16.3.6"
#define RC2_WRAP "1.2.840.113549.1.9.16.3.7"
#define AES(arc) "2.16.840.1.101.3.4.1." #arc

TEST(a_kek_gets_the_ciphers_own_wrap_or_the_one_that_fits_it)
{
    static const struct {
        const char *cipher, *kek, *wrap;
        int wrapped_size;
    } cases[] = {
        {"des3", KEK_24, DES3_WRAP, 40}, {"des3", KEK_32, AES(45), 32}, {"rc2-40", KEK_16, RC2_WRAP, 24},
        {"rc2-40", KEK_32, AES(45), 24}, {"des", KEK_16, RC2_WRAP, 32}, {"aes128", KEK_32, AES(45), 24},
        {NULL, KEK_16, AES(5), 24},      {NULL, KEK_24, AES(25), 32},   {NULL, KEK_32, AES(45), 40},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        cmsk_writer *writer = enveloping(cases[i].cipher);

        to_kek(writer, cases[i].kek, "id");

        const struct span message = written(writer);
        const KEKRecipientInfo_t *kekri = &info_at(unpacked(message), 0)->choice.kekri;

        CHECK(oid_is(&kekri->keyEncryptionAlgorithm.algorithm, cases[i].wrap));
        CHECK(kekri->encryptedKey.size == cases[i].wrapped_size);
        CHECK_OPENS(message, .kek = cases[i].kek, .kek_id = "id");
        CHECK(strstr(OPEN(message, .kek = cases[i].kek)->findings, "key-wrap.") == NULL);
    }
}

TEST(every_cipher_has_a_wrap_under_key_agreement_and_a_password)
{
    const cmsk_algorithm *cipher;

    for (size_t i = 0; (cipher = cmsk_algorithm_at(i)) != NULL; i++) {
        if (cipher->kind != CMSK_ALGORITHM_CIPHER)
            continue;

        cmsk_writer *writer = enveloping(cipher->name);

        to(writer, "dh");
        to(writer, "p256");
        to_password(writer, "password");

        const struct span message = written(writer);

        CHECK_OPENS(message, .key = party("dh"));
        CHECK_OPENS(message, .key = party("p256"));
        CHECK_OPENS(message, .password = "password");
        CHECK(strstr(OPEN(message, .lint = true)->findings, "key-wrap.") == NULL);
    }
}

TEST(every_mac_key_goes_under_every_wrap)
{
    const char *const macs[] = {"hmac-sha1", "hmac-sha224", "hmac-sha256", "hmac-sha512"};
    const char *const wraps[] = {"des3", "rc2", "aes128", "aes256", "hmac-des3", "hmac-aes"};

    for (size_t i = 0; i < COUNT(macs) * COUNT(wraps); i++) {
        cmsk_writer *writer = authenticating(macs[i % COUNT(macs)]);

        cmsk_recipient_set_wrap(to_from(writer, "p256", "p256b"), wraps[i / COUNT(macs)]);
        cmsk_recipient_set_wrap(to_password(writer, "password"), wraps[i / COUNT(macs)]);

        const struct span message = written(writer);

        CHECK_OPENS(message, .key = party("p256"));
        CHECK_OPENS(message, .password = "password");
    }
}

static struct span wrapped_with(const char *cipher, const char *wrap, const char *kek)
{
    cmsk_writer *writer = enveloping(cipher);

    cmsk_recipient_set_wrap(to_kek(writer, kek, "one"), wrap);
    cmsk_recipient_set_wrap(to_kek(writer, kek, "two"), wrap);
    return written(writer);
}

TEST(a_wrap_weaker_than_the_cipher_gets_one_finding)
{
    CHECK_TEXT(OPEN(wrapped_with("aes256", "aes128", KEK_16), .kek = KEK_16)->findings, "key-wrap.strength ");
    CHECK_TEXT(OPEN(wrapped_with(NULL, "des3", KEK_24), .kek = KEK_24)->findings, "key-wrap.strength ");
    CHECK_TEXT(OPEN(wrapped_with(NULL, "rc2", KEK_16), .kek = KEK_16)->findings, "key-wrap.weak ");
}

TEST(an_rc2_key_grows_to_fit_the_triple_des_wrap)
{
    CHECK_OPENS(wrapped_with("rc2-128", "des3", KEK_24), .kek = KEK_24);
}

TEST(a_two_key_kek_wraps_a_two_key_key)
{
    CHECK_OPENS(wrapped_with("des3", "des3", KEK_16), .kek = KEK_16);
    CHECK_OPENS(wrapped_with("des3", "des3", KEK_16), .kek = KEK_16 "0001020304050607");
}

TEST(a_wrap_that_cannot_work_is_refused)
{
    static const struct {
        const char *cipher, *wrap, *kek, *words;
    } cases[] = {
        {NULL, NULL, "0011223344", "16, 24 or 32 octets, not 5"},
        {NULL, "aes256", KEK_16, "needs a KEK of 32 octets, not 16"},
        {NULL, "rc2", KEK_24, "needs a KEK of 16 octets, not 24"},
        {"aes256", "des3", KEK_24, "cannot carry the 32-octet key of aes256"},
        {"des", "aes128", KEK_16, "cannot carry the 8-octet key of des"},
        {NULL, "hmac-aes", KEK_16, "HMAC keys only"},
        {NULL, "des", KEK_16, "only under a password"},
        {NULL, "aes128-gcm", KEK_16, "no key wrap 'aes128-gcm'"},
        {NULL, "pwri-kek", KEK_16, "no key wrap 'pwri-kek'"},
        {NULL, NULL, "", "empty"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        cmsk_writer *writer = enveloping(cases[i].cipher);
        cmsk_recipient *recipient = to_kek(writer, cases[i].kek, "id");

        if (cases[i].wrap != NULL)
            cmsk_recipient_set_wrap(recipient, cases[i].wrap);
        CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, cases[i].words);
    }
}

TEST(a_date_and_an_attribute_go_with_a_key_identifier)
{
    cmsk_writer *writer = enveloping(NULL);
    cmsk_recipient *recipients[] = {to(writer, "p256"), to_kek(writer, KEK_32, "id")};

    for (size_t i = 0; i < COUNT(recipients); i++) {
        cmsk_recipient_set_flags(recipients[i], CMSK_RECIPIENT_KEY_ID);
        cmsk_recipient_set_date(recipients[i], 86400);
        cmsk_recipient_set_key_attribute(recipients[i], "2.999.7", i == 0 ? NULL : "\x02\x01\x07", 3 * i);
    }

    const struct span message = written(writer);
    const EnvelopedData_t *data = unpacked(message);
    const RecipientKeyIdentifier_t *key_id =
        &info_at(data, 0)->choice.kari.recipientEncryptedKeys.list.array[0]->rid.choice.rKeyId;
    const KEKIdentifier_t *kekid = &info_at(data, 1)->choice.kekri.kekid;

    REQUIRE(key_id->date != NULL && key_id->other != NULL && kekid->date != NULL && kekid->other != NULL);
    CHECK_BYTES(SPAN(key_id->date), test_text("19700102000000Z"));
    CHECK_BYTES(SPAN(kekid->date), test_text("19700102000000Z"));
    CHECK(oid_is(&key_id->other->keyAttrId, "2.999.7") && key_id->other->keyAttr == NULL);
    CHECK_BYTES(SPAN(kekid->other->keyAttr), test_hex("020107"));
    CHECK_OPENS(message, .key = party("p256"));
    CHECK_OPENS(message, .kek = KEK_32, .kek_id = "id");
}

TEST(a_certificate_that_may_not_receive_keys_is_refused_or_reported)
{
    const char *const types[] = {"rsa", "p256"}, *const rules[] = {"ktri.key-usage", "kari.key-usage"};

    for (size_t i = 0; i < COUNT(types); i++) {
        const struct party *signer = new_party(types[i], i == 0 ? 1024 : 0, CMSK_USAGE_DIGITAL_SIGNATURE);
        cmsk_writer *writer = enveloping(NULL);

        cmsk_writer_add_recipient(writer, signer->cert);
        CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, i == 0 ? "lacks keyEncipherment" : "lacks keyAgreement");
        writer = enveloping(NULL);
        cmsk_writer_add_recipient(writer, signer->cert);
        cmsk_writer_set_violation(writer, rules[i]);

        const struct outcome *outcome = OPEN(written(writer), .key = signer, .with_cert = true);

        CHECK_NO_ERROR(&outcome->error);
        CHECK(strstr(outcome->errors, rules[i]) != NULL);
    }
}

TEST(a_signing_key_cannot_be_a_recipient)
{
    cmsk_writer *writer = enveloping(NULL);

    CHECK(cmsk_recipient_set_wrap(to(writer, "dsa"), "aes128") == CMSK_ERR_USAGE);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "can only sign");
}

TEST(a_recipients_key_is_held_to_the_key_bits_limit)
{
    cmsk_writer *writer = enveloping(NULL);

    to(writer, "dh");
    CHECK_ERROR(&OPEN(written(writer), .key = party("dh"), .limit = CMSK_LIMIT_KEY_BITS, .most = 2047)->error,
                CMSK_ERR_LIMIT, "'key-bits'");
    writer = enveloping(NULL);
    to(writer, "rsa");
    cmsk_writer_set_limit(writer, CMSK_LIMIT_KEY_BITS, 2047);
    CHECK_ERROR(refusal(writer), CMSK_ERR_LIMIT, "'key-bits'");
}

TEST(settings_that_make_no_sense_are_refused)
{
    cmsk_writer *writer = enveloping(NULL);

    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "recipient");
    cmsk_recipient_set_flags(to(writer = enveloping(NULL), "rsa"), 1U << 30);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "no such flag");
    cmsk_recipient_set_date(to(writer = enveloping(NULL), "rsa"), INT64_MAX);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "date");
    cmsk_recipient_set_key_attribute(to(writer = enveloping(NULL), "rsa"), "2.999", "\x04\x05", 2);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "not one DER element");
    cmsk_recipient_set_ukm(to(writer = enveloping(NULL), "p256"), NULL, 8);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "no bytes");
}
