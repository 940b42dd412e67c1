/* The rules about recipients of any kind (RFC 5652 6.2, 6.4). */
#include "key/bag.h"
#include "key/exchange.h"
#include "rules/certificates.h"
#include "rules/element.h"
#include "rules/key_management.h"
#include "rules/version.h"

static void check_kind(struct review *review, const void *subject)
{
    FOR_EACH (const RecipientInfo_t, info, (const RecipientInfos_t *)subject)
        if (info->present == RecipientInfo_PR_NOTHING)
            report(review, &RULE_RECIPIENT_SKIPPED_KIND, AT(info),
                   "a recipient of an unknown kind or version is skipped");
}

static bool add_unknown_kind(struct tampering *tampering, void *subject)
{
    RecipientInfo_t *info = NEW_MEMBER((RecipientInfos_t *)subject, tampering->error);

    /* [9] { version 9 } */
    return info != NULL &&
           codec_keep(&asn_DEF_RecipientInfo, info, span_of("\xa9\x03\x02\x01\x09", 5), tampering->error);
}

const struct rule RULE_RECIPIENT_SKIPPED_KIND = {
    RULE_NOTICE("recipient.skipped-kind", ALL_PROFILES,
                "A recipient of an unknown kind or version is skipped, and the others are still tried."),
    .section = "6.2",
    .subject = &asn_DEF_RecipientInfos,
    .check = check_kind,
    .violate = add_unknown_kind,
    .needs = "a recipient",
};

static void check_other(struct review *review, const void *subject)
{
    const OtherRecipientInfo_t *ori = subject;
    char type[OID_TEXT_SIZE];

    report(review, &RULE_RECIPIENT_SKIPPED_OTHER, AT(ori), "an OtherRecipientInfo of type %s is skipped",
           oid_describe(&ori->oriType, type));
}

static bool add_other(struct tampering *tampering, void *subject)
{
    RecipientInfo_t *info = NEW_MEMBER((RecipientInfos_t *)subject, tampering->error);

    if (info == NULL)
        return false;
    info->present = RecipientInfo_PR_ori;
    return oid_set(&info->choice.ori.oriType, OID_EXAMPLE, tampering->error) &&
           SET_BYTES(&info->choice.ori.oriValue, BER_NULL, tampering->error);
}

const struct rule RULE_RECIPIENT_SKIPPED_OTHER = {
    RULE_NOTICE("recipient.skipped-other", SINCE_3369,
                "An OtherRecipientInfo is skipped, and the others are still tried."),
    .section = "6.2.5",
    .subject = &asn_DEF_OtherRecipientInfo,
    .check = check_other,
    .violate = add_other,
    .target = &asn_DEF_RecipientInfos,
    .needs = "a recipient",
};

static void check_other_in_profile(struct review *review, const void *subject)
{
    report(review, &RULE_RECIPIENT_OTHER_PROFILE, AT((const OtherRecipientInfo_t *)subject),
           "RFC 2630 has no OtherRecipientInfo");
}

const struct rule RULE_RECIPIENT_OTHER_PROFILE = {
    RULE_ERROR("recipient.other-profile", CMSK_PROFILE_RFC2630,
               "A recipient is a ktri, a kari, a kekri or RFC 3211's pwri."),
    .section = "6.2",
    .subject = &asn_DEF_OtherRecipientInfo,
    .check = check_other_in_profile,
    .violate = add_other,
    .target = &asn_DEF_RecipientInfos,
    .needs = "a recipient",
};

/* An identifier that is absent (NULL) is not unknown. */
static bool expect_known(struct review *review, cmsk_algorithm_kind kind,
                         const AlgorithmIdentifier_t *identifier)
{
    char name[OID_TEXT_SIZE];

    if (identifier == NULL)
        return false;
    if (algorithm_by_oid(review->algorithms, kind, &identifier->algorithm, NULL) != NULL)
        return true;
    report(review, &RULE_RECIPIENT_SKIPPED_ALGORITHM, AT(identifier),
           "a recipient is skipped, as cmskit lacks its algorithm %s",
           oid_describe(&identifier->algorithm, name));
    return false;
}

static void check_algorithms(struct review *review, const void *subject)
{
    const RecipientInfo_t *info = subject;
    const AlgorithmIdentifier_t *wrap = recipient_wrap(review, info);

    if (info->present == RecipientInfo_PR_ktri)
        expect_known(review, CMSK_ALGORITHM_KEY_TRANSPORT, &info->choice.ktri.keyEncryptionAlgorithm);
    if (info->present == RecipientInfo_PR_kari)
        expect_known(review, CMSK_ALGORITHM_KEY_AGREEMENT, &info->choice.kari.keyEncryptionAlgorithm);
    if (info->present == RecipientInfo_PR_pwri &&
        expect_known(review, CMSK_ALGORITHM_KEY_DERIVATION, info->choice.pwri.keyDerivationAlgorithm)) {
        const PBKDF2_params_t *parameters =
            open_parameters(review, info->choice.pwri.keyDerivationAlgorithm, &asn_DEF_PBKDF2_params);

        expect_known(review, CMSK_ALGORITHM_MAC, parameters == NULL ? NULL : parameters->prf);
    }
    if (expect_known(review, CMSK_ALGORITHM_KEY_WRAP, wrap) && identifies(wrap, &ALGORITHM_PWRI_KEK)) {
        const AlgorithmIdentifier_t *cipher = open_parameters(review, wrap, &asn_DEF_AlgorithmIdentifier);

        if (cipher != NULL && !pwri_cipher_is_unsuitable(cipher))
            expect_known(review, CMSK_ALGORITHM_CIPHER, cipher);
    }
}

static bool add_unknown_algorithm(struct tampering *tampering, void *subject)
{
    static const uint8_t zeros[24] = {0};
    cmsk_error *error = tampering->error;
    RecipientInfo_t *info = NEW_MEMBER((RecipientInfos_t *)subject, error);

    if (info == NULL)
        return false;

    KEKRecipientInfo_t *kekri = &info->choice.kekri;

    info->present = RecipientInfo_PR_kekri;
    return integer_set(&kekri->version, 4, error) &&
           SET_BYTES(&kekri->kekid.keyIdentifier, span_of(zeros, 4), error) &&
           oid_set(&kekri->keyEncryptionAlgorithm.algorithm, OID_EXAMPLE, error) &&
           SET_BYTES(&kekri->encryptedKey, span_of(zeros, sizeof zeros), error);
}

const struct rule RULE_RECIPIENT_SKIPPED_ALGORITHM = {
    RULE_NOTICE("recipient.skipped-algorithm", ALL_PROFILES,
                "A recipient with an unknown algorithm is skipped, and the others are still tried."),
    .section = "6.2",
    .subject = &asn_DEF_RecipientInfo,
    .check = check_algorithms,
    .violate = add_unknown_algorithm,
    .target = &asn_DEF_RecipientInfos,
    .needs = "a recipient",
};

const struct rule RULE_RECIPIENT_KEY_SIZE = {
    RULE_FATAL("recipient.key-size", ALL_PROFILES,
               "What a recipient unwraps is the content-encryption key, and nothing more."),
    .section = "6.4",
    .needs = "AES content, and a recipient with the AES key wrap",
};

/* Adds a ktri with rsaEncryption, and the certificate that it names, which has an Ed25519 key. */
static bool address_signing_key(struct tampering *tampering, void *subject)
{
    static const uint8_t key_info[12 + ED25519_KEY_SIZE] = "\x30\x2a\x30\x05\x06\x03\x2b\x65\x70\x03\x21\x00";
    const struct span ktri = BER("\x30\x1c\x02\x01\x00" SOME_ISSUER_AND_SERIAL
                                 "\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\x00\x04\x01\x00");
    EnvelopedData_t *data = subject;
    cmsk_error *error = tampering->error;
    RecipientInfo_t *info = NEW_MEMBER(&data->recipientInfos, error);

    return info != NULL && codec_keep(&asn_DEF_RecipientInfo, info, ktri, error) &&
           (data->originatorInfo != NULL || NEW_FIELD(data->originatorInfo, error)) &&
           carry_key(tampering, &data->originatorInfo->certs, span_of(key_info, sizeof key_info)) &&
           integer_set(&data->version, enveloped_data_version(data, tampering->profile), error);
}

const struct rule RULE_RECIPIENT_KEY_TYPE = {
    RULE_ERROR(
        "recipient.key-type", ALL_PROFILES,
        "The certificate of a recipient or an originator has a key of the type that the key transport or "
        "key agreement algorithm works with."),
    .section = "6.2",
    .violate = address_signing_key,
    .target = &asn_DEF_EnvelopedData,
    .needs = "enveloped-data",
};

/*
 * An RSA ciphertext, or an encoded Diffie-Hellman value, is about as long as its modulus. Returns the octets
 * of one that is well below 2,048 bits, or else 0.
 */
static size_t short_modulus(const RecipientInfo_t *info)
{
    const KeyTransRecipientInfo_t *ktri = &info->choice.ktri;
    const KeyAgreeRecipientInfo_t *kari = &info->choice.kari;
    int size = 0;

    if (info->present == RecipientInfo_PR_ktri &&
        (identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSA_TRANSPORT) ||
         identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSAES_OAEP)))
        size = ktri->encryptedKey.size;
    if (info->present == RecipientInfo_PR_kari &&
        identifies(&kari->keyEncryptionAlgorithm, &ALGORITHM_ESDH) &&
        kari->originator.present == OriginatorIdentifierOrKey_PR_originatorKey)
        size = kari->originator.choice.originatorKey.publicKey.size - 3;
    return size >= 32 && size < 250 ? (size_t)(size + 3) / 8 * 8 : 0;
}

static const RecipientInfo_t *first_with_short_key(const RecipientInfos_t *infos)
{
    FOR_EACH (const RecipientInfo_t, info, infos)
        if (short_modulus(info) != 0)
            return info;
    return NULL;
}

/* NULL if memory ran out. */
static cmsk_bag *originator_certs(struct review *review, const RecipientInfos_t *infos)
{
    cmsk_bag *bag = cmsk_bag_new();

    FOR_EACH_CHILD (field, document_node(review->document, AT(infos))->parent)
        if (bag != NULL && field->type == &asn_DEF_OriginatorInfo &&
            !bag_add_carried(bag, ((const OriginatorInfo_t *)field->value)->certs, NULL, NULL))
            cmsk_bag_free(&bag);
    review->findings->failed |= bag == NULL;
    return bag;
}

/* Static-static Diffie-Hellman shows its group only in the originator's certificate. */
static void check_static_keys(struct review *review, const RecipientInfos_t *infos)
{
    cmsk_bag *carried = NULL;
    char key[WEAKNESS_SIZE];

    FOR_EACH (const RecipientInfo_t, info, infos) {
        const KeyAgreeRecipientInfo_t *kari = &info->choice.kari;

        if (info->present != RecipientInfo_PR_kari ||
            !identifies(&kari->keyEncryptionAlgorithm, &ALGORITHM_SSDH) ||
            kari->originator.present == OriginatorIdentifierOrKey_PR_originatorKey)
            continue;
        if (carried == NULL && (carried = originator_certs(review, infos)) == NULL)
            break;

        const struct cert_id id = originator_id(review->document, &kari->originator);
        const cmsk_cert *cert = bag_find(carried, &id, 0);

        if (cert != NULL && cert_key_is_weak(cert, key)) {
            report(review, &RULE_RECIPIENT_WEAK_KEY, AT(info), "a recipient has %s, which is weak", key);
            break;
        }
    }
    cmsk_bag_free(&carried);
}

static void check_key_strength(struct review *review, const void *subject)
{
    const RecipientInfo_t *info = first_with_short_key(subject);

    if (info != NULL)
        report(review, &RULE_RECIPIENT_WEAK_KEY, AT(info), "a recipient's %zu-bit %s key is weak",
               8 * short_modulus(info), info->present == RecipientInfo_PR_ktri ? "RSA" : "Diffie-Hellman");
    else
        check_static_keys(review, subject);
}

static bool has_short_key(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return first_with_short_key(subject) != NULL;
}

const struct rule RULE_RECIPIENT_WEAK_KEY = {
    RULE_NOTICE("recipient.weak-key", ALL_PROFILES,
                "A recipient's RSA or Diffie-Hellman key of under 2,048 bits is weak today."),
    .section = "14",
    .section_2630 = "Security Considerations",
    .weakness = true,
    .subject = &asn_DEF_RecipientInfos,
    .check = check_key_strength,
    .violate = has_short_key,
    .needs = "a recipient with an RSA or Diffie-Hellman key of under 2,048 bits",
};

static const RecipientInfo_t *first_open_to_anyone(const AuthenticatedData_t *data)
{
    FOR_EACH (const RecipientInfo_t, info, &data->recipientInfos)
        if (info->present == RecipientInfo_PR_ktri ||
            (info->present == RecipientInfo_PR_kari &&
             info->choice.kari.originator.present == OriginatorIdentifierOrKey_PR_originatorKey))
            return info;
    return NULL;
}

static void check_origin(struct review *review, const void *subject)
{
    const RecipientInfo_t *info = first_open_to_anyone(subject);

    if (info != NULL)
        report(review, &RULE_RECIPIENT_ORIGIN, AT(info),
               "anyone can send a key this way, so the MAC does not show who made the message");
}

static bool is_open_to_anyone(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return first_open_to_anyone(subject) != NULL;
}

const struct rule RULE_RECIPIENT_ORIGIN = {
    RULE_NOTICE(
        "recipient.origin", ALL_PROFILES,
        "A MAC key sent by key transport or an ephemeral key gives integrity, but from an unknown source."),
    .source = "RFC 3370",
    .section = "9",
    .subject = &asn_DEF_AuthenticatedData,
    .check = check_origin,
    .violate = is_open_to_anyone,
    .needs = "authenticated-data with key transport or ephemeral-static key agreement",
};
