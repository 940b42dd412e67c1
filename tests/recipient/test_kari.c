#include "envelope.h"

static struct span agreed(const char *name, const char *originator, unsigned flags, const char *violation)
{
    cmsk_writer *writer = enveloping(NULL);

    cmsk_recipient_set_flags(originator != NULL ? to_from(writer, name, originator) : to(writer, name),
                             flags);
    if (violation != NULL)
        cmsk_writer_set_violation(writer, violation);
    return written(writer);
}

static KeyAgreeRecipientInfo_t *kari_of(struct span message)
{
    return &info_at(unpacked(message), 0)->choice.kari;
}

TEST(every_form_of_originator_and_recipient_is_written_and_read)
{
    static const struct {
        const char *name, *originator;
        unsigned flags;
        OriginatorIdentifierOrKey_PR form;
        const char *oid;
    } cases[] = {
        {"dh", NULL, 0, OriginatorIdentifierOrKey_PR_originatorKey, "1.2.840.113549.1.9.16.3.5"},
        {"dh", "dh2", 0, OriginatorIdentifierOrKey_PR_issuerAndSerialNumber, "1.2.840.113549.1.9.16.3.10"},
        {"dh", "dh2", CMSK_RECIPIENT_KEY_ID, OriginatorIdentifierOrKey_PR_subjectKeyIdentifier,
         "1.2.840.113549.1.9.16.3.10"},
        {"p256", "p256b", 0, OriginatorIdentifierOrKey_PR_issuerAndSerialNumber, "1.3.132.1.11.1"},
        {"p256", NULL, CMSK_RECIPIENT_COFACTOR, OriginatorIdentifierOrKey_PR_originatorKey, "1.3.132.1.14.1"},
        {"p384", NULL, CMSK_RECIPIENT_KEY_ID, OriginatorIdentifierOrKey_PR_originatorKey, "1.3.132.1.11.2"},
        {"p521", NULL, 0, OriginatorIdentifierOrKey_PR_originatorKey, "1.3.132.1.11.3"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct span message = agreed(cases[i].name, cases[i].originator, cases[i].flags, NULL);
        const KeyAgreeRecipientInfo_t *kari = kari_of(message);

        CHECK(kari->originator.present == cases[i].form);
        CHECK(oid_is(&kari->keyEncryptionAlgorithm.algorithm, cases[i].oid));
        CHECK((kari->recipientEncryptedKeys.list.array[0]->rid.present ==
               KeyAgreeRecipientIdentifier_PR_rKeyId) == (cases[i].flags == CMSK_RECIPIENT_KEY_ID));
        CHECK(i == 0 ? kari->ukm == NULL : kari->ukm != NULL && kari->ukm->size == 64);
        CHECK_OPENS(message, .key = party(cases[i].name), .with_cert = true);
        CHECK_TEXT(OPEN(message, .key = party(cases[i].name))->findings, "");
    }
}

TEST(a_given_ukm_is_carried_and_goes_into_the_kek)
{
    const char *const names[] = {"dh", "p256"};
    const struct span ukm = test_hex(KEK_32 KEK_32);

    for (size_t i = 0; i < COUNT(names); i++) {
        cmsk_writer *writer = enveloping(NULL);

        cmsk_recipient_set_ukm(to(writer, names[i]), ukm.data, ukm.size);

        EnvelopedData_t *data = unpacked(written(writer));
        UserKeyingMaterial_t *carried = info_at(data, 0)->choice.kari.ukm;

        REQUIRE(carried != NULL);
        CHECK_BYTES(SPAN(carried), ukm);
        CHECK_OPENS(repacked(data), .key = party(names[i]));
        carried->buf[0] ^= 1;
        CHECK_ERROR(&OPEN(repacked(data), .key = party(names[i]))->error, CMSK_ERR_CHECK, "wrong key");
    }
}

TEST(each_message_has_its_own_ephemeral_key_or_ukm)
{
    struct span drawn[4];

    for (size_t i = 0; i < COUNT(drawn); i++) {
        cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_ENVELOPED, NULL, NULL);

        (void)(i < 2 ? to(writer, "dh") : to_from(writer, "dh", "dh2"));

        const KeyAgreeRecipientInfo_t *kari = kari_of(written(writer));
        const struct span value =
            i < 2 ? SPAN(&kari->originator.choice.originatorKey.publicKey) : SPAN(kari->ukm);

        drawn[i] = span_of(memcpy(test_allocate(value.size), value.data, value.size), value.size);
    }
    CHECK(!span_equals(drawn[0], drawn[1]) && !span_equals(drawn[2], drawn[3]));
}

TEST(recipients_of_one_group_and_like_settings_share_a_kari)
{
    const char *const names[] = {"dh", "p256", "p384", "dh2", "p256b"};
    cmsk_writer *writer = enveloping("aes128");

    for (size_t i = 0; i < COUNT(names); i++)
        to(writer, names[i]);
    cmsk_recipient_set_wrap(to(writer, "p256"), "aes256");

    const struct span message = written(writer);
    int shared = 0;

    CHECK(MEMBER_COUNT(&unpacked(message)->recipientInfos) == 4);
    for (int i = 0; i < 4; i++)
        shared += MEMBER_COUNT(&info_at(unpacked(message), i)->choice.kari.recipientEncryptedKeys) == 2;
    CHECK(shared == 2);
    for (size_t i = 0; i < COUNT(names); i++) {
        CHECK_OPENS(message, .key = party(names[i]));
        CHECK_OPENS(message, .key = party(names[i]), .with_cert = true);
    }
}

TEST(a_missing_originator_certificate_is_asked_for)
{
    EnvelopedData_t *data = unpacked(agreed("dh", "dh2", 0, NULL));

    codec_free(&asn_DEF_OriginatorInfo, data->originatorInfo);
    data->originatorInfo = NULL;

    const cmsk_error *error = &OPEN(repacked(data), .key = party("dh"))->error;

    CHECK_ERROR(error, CMSK_ERR_CHECK, "originator's certificate");
    CHECK(error->remedy == CMSK_REMEDY_CERTIFICATE);
    CHECK_OPENS(repacked(data), .key = party("dh"), .other_cert = party("dh2"));
}

TEST(an_originator_certificate_with_another_kind_of_key_is_refused)
{
    cmsk_writer *writer = enveloping(NULL);
    int64_t serial = 0;

    to(writer, "rsa");

    const KeyTransRecipientInfo_t *ktri = &info_at(unpacked(written(writer)), 0)->choice.ktri;

    REQUIRE(integer_get(&ktri->rid.choice.issuerAndSerialNumber.serialNumber, &serial));

    EnvelopedData_t *data = unpacked(agreed("dh", "dh2", 0, NULL));

    REQUIRE(integer_set(&info_at(data, 0)->choice.kari.originator.choice.issuerAndSerialNumber.serialNumber,
                        serial, NULL));

    const cmsk_error *error =
        &OPEN(repacked(data), .key = party("dh"), .with_cert = true, .other_cert = party("rsa"))->error;

    CHECK(error->status == CMSK_ERR_CHECK);
    CHECK_TEXT(error->path, "content.recipientInfos[0].kari.originator");
}

TEST(a_public_key_outside_the_group_is_refused)
{
    const char *const names[] = {"dh", "p256"};

    for (size_t i = 0; i < COUNT(names); i++) {
        const struct outcome *outcome =
            OPEN(agreed(names[i], NULL, 0, "kari.public-key"), .key = party(names[i]), .with_cert = true);

        CHECK(outcome->error.status == CMSK_ERR_CHECK);
        CHECK_TEXT(outcome->errors, "kari.public-key ");
    }
}

TEST(an_ephemeral_key_may_name_the_recipients_curve_and_no_other)
{
    EnvelopedData_t *data = unpacked(agreed("p256", NULL, 0, NULL));
    ANY_t **parameters = &info_at(data, 0)->choice.kari.originator.choice.originatorKey.algorithm.parameters;

    CHECK(*parameters == NULL);
    REQUIRE(any_set(parameters, BER_NULL, NULL));
    CHECK_OPENS(repacked(data), .key = party("p256"));
    REQUIRE(any_set(parameters, test_hex("06082a8648ce3d030107"), NULL));
    CHECK_OPENS(repacked(data), .key = party("p256"));
    REQUIRE(any_set(parameters, test_hex("06052b81040022"), NULL));
    CHECK_TEXT(OPEN(repacked(data), .key = party("p256"), .with_cert = true)->errors, "kari.ec-curve ");
}

TEST(a_hybrid_point_is_refused_and_a_compressed_one_is_read)
{
    EnvelopedData_t *data = unpacked(agreed("p256", NULL, 0, NULL));
    BIT_STRING_t *point = &info_at(data, 0)->choice.kari.originator.choice.originatorKey.publicKey;
    const uint8_t odd = point->buf[64] & 1;

    point->buf[0] = 6 | odd;

    CHECK(OPEN(repacked(data), .key = party("p256"), .with_cert = true)->error.status == CMSK_ERR_CHECK);
    CHECK_TEXT(OPEN(repacked(data), .lint = true)->errors, "kari.ec-point ");
    point->buf[0] = 2 | odd;
    point->size = 33;
    CHECK_OPENS(repacked(data), .key = party("p256"));
}

TEST(a_key_is_not_agreed_with_thousands_of_times)
{
    EnvelopedData_t *data = unpacked(agreed("p256", NULL, 0, NULL));

    /* The first would open it, if any were tried before all are counted. */
    multiply(data, 1100, false);
    CHECK_ERROR(&OPEN(repacked(data), .key = party("p256"), .with_cert = true, .limit = CMSK_LIMIT_MEMBERS,
                      .most = 5000)
                     ->error,
                CMSK_ERR_LIMIT, "'members'");
}

TEST(key_agreement_that_cannot_work_is_refused)
{
    cmsk_writer *writer = enveloping(NULL);

    to_from(writer, "p256", "p384");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "same group");

    writer = enveloping(NULL);
    cmsk_recipient_set_originator(to(writer, "dh"), party("dh2")->cert, party("dh")->key);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "does not match");

    writer = enveloping(NULL);
    cmsk_recipient_set_ukm(to(writer, "dh"), "short", 5);
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "64 octets, not 5");

    writer = enveloping(NULL);
    cmsk_recipient_set_digest(to(writer, "p256"), "md5");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "not md5");

    writer = enveloping(NULL);
    cmsk_writer_set_profile(writer, CMSK_PROFILE_RFC2630);
    to_from(writer, "dh", "dh2");
    CHECK_ERROR(refusal(writer), CMSK_ERR_USAGE, "rfc2630 profile has no static-static");
}

TEST(a_small_group_gets_a_finding_in_both_modes)
{
    const struct party *weak = new_party("dh", 1024, 0);

    for (int is_static = 0; is_static < 2; is_static++) {
        cmsk_writer *writer = enveloping(NULL);
        cmsk_recipient *recipient = cmsk_writer_add_recipient(writer, weak->cert);

        if (is_static)
            cmsk_recipient_set_originator(recipient, weak->cert, weak->key);
        CHECK_TEXT(OPEN(written(writer), .key = weak)->findings, "recipient.weak-key ");
    }
}
