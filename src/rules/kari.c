/* The rules about key agreement (RFC 5652 6.2.2, RFC 3370 4.1, RFC 2631, RFC 5753 3.1), but for the key. */
#include "crypto/agreement.h"
#include "rules/key_management.h"

static bool is_esdh(const KeyAgreeRecipientInfo_t *kari)
{
    return identifies(&kari->keyEncryptionAlgorithm, &ALGORITHM_ESDH);
}

static bool is_ssdh(const KeyAgreeRecipientInfo_t *kari)
{
    return identifies(&kari->keyEncryptionAlgorithm, &ALGORITHM_SSDH);
}

static bool has_originator_key(const KeyAgreeRecipientInfo_t *kari)
{
    return kari->originator.present == OriginatorIdentifierOrKey_PR_originatorKey;
}

static bool put_ukm(struct tampering *tampering, KeyAgreeRecipientInfo_t *kari, size_t size)
{
    uint8_t ukm[PARTY_A_INFO_SIZE];

    return random_bytes(tampering->random, ukm, size, tampering->error) &&
           (kari->ukm != NULL || NEW_FIELD(kari->ukm, tampering->error)) &&
           SET_BYTES(kari->ukm, span_of(ukm, size), tampering->error);
}

static bool drop_ukm(KeyAgreeRecipientInfo_t *kari)
{
    codec_free(&asn_DEF_UserKeyingMaterial, kari->ukm);
    kari->ukm = NULL;
    return true;
}

static void check_version(struct review *review, const void *subject)
{
    expect_recipient_version(review, &RULE_KARI_VERSION, &((const KeyAgreeRecipientInfo_t *)subject)->version,
                             3, "a kari");
}

static bool break_version(struct tampering *tampering, void *subject)
{
    return integer_set(&((KeyAgreeRecipientInfo_t *)subject)->version, 2, tampering->error);
}

const struct rule RULE_KARI_VERSION = {
    RULE_ERROR("kari.version", ALL_PROFILES, "A kari has version 3."),
    .section = "6.2.2",
    KARI_RULE(version),
    .needs = "a Diffie-Hellman or EC recipient",
};

const struct rule RULE_KARI_KEY_USAGE = {
    RULE_ERROR("kari.key-usage", SINCE_3369,
               "If the certificate of a kari's recipient has a key usage, that includes keyAgreement."),
    .section = "6.2.2",
    .needs = "a Diffie-Hellman or EC recipient whose certificate's key usage lacks keyAgreement",
};

static void check_wrap(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if (kari_scheme(kari) != NULL &&
        open_parameters(review, &kari->keyEncryptionAlgorithm, &asn_DEF_AlgorithmIdentifier) == NULL)
        report_parameters(review, &RULE_KARI_WRAP, &kari->keyEncryptionAlgorithm,
                          "the parameters of a key agreement algorithm must name the key wrap");
}

/* It waits until the keys have been wrapped, which needs those parameters. */
static bool break_wrap(struct tampering *tampering, void *subject)
{
    KeyAgreeRecipientInfo_t *kari = subject;

    (void)tampering;
    return MEMBER_COUNT(&kari->recipientEncryptedKeys) > 0 && drop_parameters(&kari->keyEncryptionAlgorithm);
}

const struct rule RULE_KARI_WRAP = {
    RULE_ERROR("kari.wrap", ALL_PROFILES,
               "The parameters of a key agreement algorithm are present, and are a KeyWrapAlgorithm."),
    .source = "RFC 3370",
    .section = "4.1.1",
    .section_2630 = "12.3.1.1",
    KARI_RULE(wrap),
    .needs = "a Diffie-Hellman or EC recipient",
};

static void check_ephemeral_originator(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if (is_esdh(kari) && !has_originator_key(kari))
        report(review, &RULE_KARI_EPHEMERAL_ORIGINATOR, AT(&kari->originator),
               "the originator of ephemeral-static Diffie-Hellman must be an originatorKey");
}

static bool break_ephemeral_originator(struct tampering *tampering, void *subject)
{
    KeyAgreeRecipientInfo_t *kari = subject;

    return is_ssdh(kari) &&
           oid_set(&kari->keyEncryptionAlgorithm.algorithm, ALGORITHM_ESDH.info.oid, tampering->error);
}

const struct rule RULE_KARI_EPHEMERAL_ORIGINATOR = {
    RULE_ERROR("kari.ephemeral-originator", ALL_PROFILES,
               "In ephemeral-static Diffie-Hellman the originator is an originatorKey."),
    .source = "RFC 3370",
    .section = "4.1.1",
    .section_2630 = "12.3.1.1",
    KARI_RULE(ephemeral_originator),
    .needs = "a Diffie-Hellman recipient with an originator",
};

static void check_static_originator(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if (is_ssdh(kari) && has_originator_key(kari))
        report(review, &RULE_KARI_STATIC_ORIGINATOR, AT(&kari->originator),
               "the originator of static-static Diffie-Hellman must name a certificate");
}

static bool break_static_originator(struct tampering *tampering, void *subject)
{
    KeyAgreeRecipientInfo_t *kari = subject;

    return is_esdh(kari) && put_ukm(tampering, kari, PARTY_A_INFO_SIZE) &&
           oid_set(&kari->keyEncryptionAlgorithm.algorithm, ALGORITHM_SSDH.info.oid, tampering->error);
}

const struct rule RULE_KARI_STATIC_ORIGINATOR = {
    RULE_ERROR("kari.static-originator", SINCE_3369,
               "In static-static Diffie-Hellman the originator names a certificate."),
    .source = "RFC 3370",
    .section = "4.1.2",
    KARI_RULE(static_originator),
    .needs = "a Diffie-Hellman recipient without an originator",
};

static void check_static_ukm(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if (is_ssdh(kari) && kari->ukm == NULL)
        report_missing(review, &RULE_KARI_STATIC_UKM, AT(kari), "ukm",
                       "without a ukm, static-static Diffie-Hellman gives every message the same KEK");
}

static bool break_static_ukm(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return is_ssdh(subject) && drop_ukm(subject);
}

const struct rule RULE_KARI_STATIC_UKM = {
    RULE_ERROR("kari.static-ukm", SINCE_3369, "Static-static Diffie-Hellman has a ukm."),
    .source = "RFC 3370",
    .section = "4.1.2",
    KARI_RULE(static_ukm),
    .needs = "a Diffie-Hellman recipient with an originator",
};

static void check_ukm_size(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if ((is_esdh(kari) || is_ssdh(kari)) && kari->ukm != NULL && kari->ukm->size != PARTY_A_INFO_SIZE)
        report(review, &RULE_KARI_UKM_SIZE, AT(kari->ukm),
               "the ukm has %d octets, but partyAInfo needs 512 bits", kari->ukm->size);
}

static bool break_ukm_size(struct tampering *tampering, void *subject)
{
    return (is_esdh(subject) || is_ssdh(subject)) && put_ukm(tampering, subject, PARTY_A_INFO_SIZE / 4);
}

const struct rule RULE_KARI_UKM_SIZE = {
    RULE_ERROR("kari.ukm-size", ALL_PROFILES, "The ukm of Diffie-Hellman, its partyAInfo, has 512 bits."),
    .source = "RFC 2631",
    .section = "2.1.2",
    KARI_RULE(ukm_size),
    .needs = "a Diffie-Hellman recipient",
};

static bool is_ecdh(const KeyAgreeRecipientInfo_t *kari)
{
    const struct algorithm *scheme = kari_scheme(kari);

    return scheme != NULL && scheme->agreement->elliptic;
}

static void check_ec_ukm(struct review *review, const void *subject)
{
    const KeyAgreeRecipientInfo_t *kari = subject;

    if (kari->ukm == NULL && is_ecdh(kari))
        report_missing(review, &RULE_KARI_EC_UKM, AT(kari), "ukm", "ECDH should have a ukm");
}

static bool break_ec_ukm(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return is_ecdh(subject) && drop_ukm(subject);
}

const struct rule RULE_KARI_EC_UKM = {
    RULE_WARNING("kari.ec-ukm", ALL_PROFILES,
                 "ECDH should have a ukm, in case the sender's key is used again."),
    .source = "RFC 5753",
    .section = "3.1.1",
    KARI_RULE(ec_ukm),
    .needs = "an EC recipient",
};

static void check_no_recipients(struct review *review, const void *subject)
{
    const RecipientEncryptedKeys_t *keys =
        &((const KeyAgreeRecipientInfo_t *)subject)->recipientEncryptedKeys;

    if (MEMBER_COUNT(keys) == 0)
        report(review, &RULE_KARI_NO_RECIPIENTS, AT(keys), "this kari has a key for nobody");
}

/* It waits until the keys have been wrapped. */
static bool break_no_recipients(struct tampering *tampering, void *subject)
{
    RecipientEncryptedKeys_t *keys = &((KeyAgreeRecipientInfo_t *)subject)->recipientEncryptedKeys;
    const bool has_keys = MEMBER_COUNT(keys) > 0;

    (void)tampering;
    codec_clear(&asn_DEF_RecipientEncryptedKeys, keys);
    return has_keys;
}

/* The text says "one or more", but without a MUST, and the ASN.1 allows none. */
const struct rule RULE_KARI_NO_RECIPIENTS = {
    RULE_WARNING("kari.no-recipients", ALL_PROFILES,
                 "A kari has an encrypted key for one or more recipients."),
    .section = "6.2.2",
    KARI_RULE(no_recipients),
    .needs = "a Diffie-Hellman or EC recipient",
};
