/* The rules about password recipients and their key wrap (RFC 5652 6.2.4, RFC 3211). */
#include "crypto/cipher.h"
#include "rules/key_management.h"

static void check_version(struct review *review, const void *subject)
{
    expect_recipient_version(review, &RULE_PWRI_VERSION, &((const PasswordRecipientInfo_t *)subject)->version,
                             0, "a pwri");
}

static bool break_version(struct tampering *tampering, void *subject)
{
    return integer_set(&((PasswordRecipientInfo_t *)subject)->version, 1, tampering->error);
}

const struct rule RULE_PWRI_VERSION = {
    RULE_ERROR("pwri.version", ALL_PROFILES, "A pwri has version 0."),
    .source = "RFC 3211",
    .section = "1.2.1",
    PWRI_RULE(version),
    .needs = "a password recipient",
};

static const AlgorithmIdentifier_t *cipher_of(struct review *review, const PasswordRecipientInfo_t *pwri)
{
    return identifies(&pwri->keyEncryptionAlgorithm, &ALGORITHM_PWRI_KEK)
               ? open_parameters(review, &pwri->keyEncryptionAlgorithm, &asn_DEF_AlgorithmIdentifier)
               : NULL;
}

static bool edit_cipher(struct tampering *tampering, PasswordRecipientInfo_t *pwri, parameters_edit *edit)
{
    return identifies(&pwri->keyEncryptionAlgorithm, &ALGORITHM_PWRI_KEK) &&
           edit_parameters(tampering, &pwri->keyEncryptionAlgorithm, &asn_DEF_AlgorithmIdentifier, edit);
}

static void check_cipher(struct review *review, const void *subject)
{
    const PasswordRecipientInfo_t *pwri = subject;

    if (identifies(&pwri->keyEncryptionAlgorithm, &ALGORITHM_PWRI_KEK) && cipher_of(review, pwri) == NULL)
        report_parameters(review, &RULE_PWRI_CIPHER, &pwri->keyEncryptionAlgorithm,
                          "the parameters of id-alg-PWRI-KEK must name its cipher");
}

static bool break_cipher(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = &((PasswordRecipientInfo_t *)subject)->keyEncryptionAlgorithm;

    (void)tampering;
    return identifies(identifier, &ALGORITHM_PWRI_KEK) && drop_parameters(identifier);
}

const struct rule RULE_PWRI_CIPHER = {
    RULE_ERROR("pwri.cipher", ALL_PROFILES,
               "The parameters of id-alg-PWRI-KEK are the identifier of a cipher."),
    .source = "RFC 3211",
    .section = "2.2",
    PWRI_RULE(cipher),
    .needs = "a password recipient",
};

static void check_iv(struct review *review, const void *subject)
{
    const AlgorithmIdentifier_t *cipher = cipher_of(review, subject);
    const struct algorithm *row = cipher == NULL ? NULL : review_cipher(review, cipher);
    struct block_parameters parameters;
    cmsk_error error;

    if (row == NULL || block_size(row) == 0 || block_parameters_read(row, cipher, &parameters, &error))
        return;
    if (error.status == CMSK_ERR_MEMORY)
        review->findings->failed = true;
    else
        report_parameters(review, &RULE_PWRI_CIPHER_PARAMETERS, cipher, error.message);
}

static bool drop_iv(struct tampering *tampering, void *cipher)
{
    (void)tampering;
    return drop_parameters(cipher);
}

static bool break_iv(struct tampering *tampering, void *subject)
{
    return edit_cipher(tampering, subject, drop_iv);
}

const struct rule RULE_PWRI_CIPHER_PARAMETERS = {
    RULE_ERROR("pwri.cipher-parameters", ALL_PROFILES,
               "The cipher under id-alg-PWRI-KEK has its usual parameters, with an IV of one block."),
    .source = "RFC 3211",
    .section = "2.2",
    PWRI_RULE(iv),
    .needs = "a password recipient",
};

#define NIST_AES(arc) "2.16.840.1.101.3.4.1." #arc

static const char *const UNSUITABLE[] = {
    NIST_AES(43),         NIST_AES(23), NIST_AES(3), /* AES-OFB */
    NIST_AES(41),         NIST_AES(21), NIST_AES(1), /* AES-ECB */
    NIST_AES(46),         NIST_AES(26), NIST_AES(6), /* AES-GCM */
    "1.3.14.3.2.6",                                  /* DES-ECB */
    "1.3.14.3.2.8",                                  /* DES-OFB */
    "1.3.14.3.2.17",                                 /* Triple-DES in ECB */
    "1.2.840.113549.3.4",                            /* RC4 */
};

bool pwri_cipher_is_unsuitable(const AlgorithmIdentifier_t *cipher)
{
    for (size_t i = 0; i < COUNT(UNSUITABLE); i++)
        if (oid_is(&cipher->algorithm, UNSUITABLE[i]))
            return true;
    return false;
}

static void check_mode(struct review *review, const void *subject)
{
    const AlgorithmIdentifier_t *cipher = cipher_of(review, subject);
    char name[OID_TEXT_SIZE];

    if (cipher != NULL && pwri_cipher_is_unsuitable(cipher))
        report(review, &RULE_PWRI_CIPHER_MODE, AT(&cipher->algorithm),
               "%s does not chain its blocks, as the password key wrap needs",
               oid_describe(&cipher->algorithm, name));
}

static bool name_ofb(struct tampering *tampering, void *cipher)
{
    return oid_set(&((AlgorithmIdentifier_t *)cipher)->algorithm, UNSUITABLE[0], tampering->error);
}

static bool break_mode(struct tampering *tampering, void *subject)
{
    return edit_cipher(tampering, subject, name_ofb);
}

const struct rule RULE_PWRI_CIPHER_MODE = {
    RULE_WARNING("pwri.cipher-mode", ALL_PROFILES,
                 "The cipher under id-alg-PWRI-KEK should not be a keystream generator, or in ECB mode."),
    .source = "RFC 3211",
    .section = "2.2",
    PWRI_RULE(mode),
    .needs = "a password recipient",
};

const struct rule RULE_PWRI_CHECK_VALUE = {
    RULE_FATAL("pwri.check-value", ALL_PROFILES,
               "Under the right password, the count and the check value agree with the unwrapped key."),
    .source = "RFC 3211",
    .section = "2.3.2",
    .needs = "a password recipient",
};

static const PasswordRecipientInfo_t *first_pwri_kek(const RecipientInfos_t *infos)
{
    FOR_EACH (const RecipientInfo_t, info, infos)
        if (info->present == RecipientInfo_PR_pwri &&
            identifies(&info->choice.pwri.keyEncryptionAlgorithm, &ALGORITHM_PWRI_KEK))
            return &info->choice.pwri;
    return NULL;
}

static const PasswordRecipientInfo_t *first_against_3565(const EnvelopedData_t *data)
{
    const AlgorithmIdentifier_t *cipher = &data->encryptedContentInfo.contentEncryptionAlgorithm;

    return identifies(cipher, &ALGORITHM_AES128) || identifies(cipher, &ALGORITHM_AES192) ||
                   identifies(cipher, &ALGORITHM_AES256)
               ? first_pwri_kek(&data->recipientInfos)
               : NULL;
}

static void check_aes_wrap(struct review *review, const void *subject)
{
    const PasswordRecipientInfo_t *pwri = first_against_3565(subject);

    if (pwri != NULL)
        report(review, &RULE_PWRI_AES_WRAP, AT(&pwri->keyEncryptionAlgorithm),
               "RFC 3565 asks for the AES key wrap here, though peers write and read id-alg-PWRI-KEK");
}

static bool break_aes_wrap(struct tampering *tampering, void *subject)
{
    (void)tampering;
    return first_against_3565(subject) != NULL;
}

const struct rule RULE_PWRI_AES_WRAP = {
    RULE_NOTICE("pwri.aes-wrap", ALL_PROFILES,
                "An AES key under a password has the AES key wrap. In practice everyone uses RFC 3211's."),
    .source = "RFC 3565",
    .section = "2.5",
    RULE_FUNCTIONS(EnvelopedData, aes_wrap),
    .needs = "AES-CBC content, and a password recipient",
};
