/* EncryptedContentInfo (RFC 5652 6.1, 6.3): the cipher, its parameters, and the size of what it gives. */
#include <inttypes.h>

#include "crypto/block.h"
#include "crypto/cipher.h"
#include "rules/identifier.h"

/* RFC 5084 3.2 */
enum { NONCE_SIZE = 12, DEFAULT_TAG_SIZE = 12, LEAST_TAG_SIZE = 12, MOST_TAG_SIZE = 16 };

static const struct algorithm *row_of(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier)
{
    return algorithm_by_oid(extra, CMSK_ALGORITHM_CIPHER, &identifier->algorithm, NULL);
}

static const struct rule *parameters_rule(const struct algorithm *cipher)
{
    return cipher->parameters_type == &asn_DEF_GCMParameters     ? &RULE_CIPHER_GCM_PARAMETERS
           : cipher->parameters_type == &asn_DEF_AES_IV          ? &RULE_CIPHER_AES_PARAMETERS
           : cipher->parameters_type == &asn_DEF_RC2CBCParameter ? &RULE_CIPHER_RC2_PARAMETERS
           : cipher == &ALGORITHM_DES3                           ? &RULE_CIPHER_DES3_PARAMETERS
                                                                 : &RULE_CIPHER_PARAMETERS;
}

static void check_cbc(struct review *review, const struct algorithm *cipher,
                      const AlgorithmIdentifier_t *identifier)
{
    struct block_parameters parameters;
    cmsk_error error;

    if (!block_parameters_read(cipher, identifier, &parameters, &error)) {
        if (review_is_malformed(review, &error))
            report_parameters(review, parameters_rule(cipher), identifier, error.message);
    } else if (cipher->parameters_type == &asn_DEF_RC2CBCParameter) {
        const RC2CBCParameter_t *rc2 = open_parameters(review, identifier, &asn_DEF_RC2CBCParameter);

        if (rc2 != NULL)
            expect_no_padding(review, &rc2->rc2ParameterVersion);
        else
            report_parameters(review, &RULE_CIPHER_RC2_PARAMETERS, identifier,
                              "the parameters of RC2 are a bare IV, without an rc2ParameterVersion");
    }
}

/* mac is NULL outside auth-enveloped-data. */
static void check_gcm(struct review *review, const AlgorithmIdentifier_t *identifier,
                      const MessageAuthenticationCode_t *mac)
{
    const GCMParameters_t *gcm = open_parameters(review, identifier, &asn_DEF_GCMParameters);

    if (gcm == NULL) {
        report_parameters(review, &RULE_CIPHER_GCM_PARAMETERS, identifier,
                          "the parameters of AES-GCM must be GCMParameters");
        return;
    }

    const long tag_size = gcm->aes_ICVlen != NULL ? *gcm->aes_ICVlen : DEFAULT_TAG_SIZE;

    if (gcm->aes_nonce.size == 0)
        report(review, &RULE_CIPHER_GCM_PARAMETERS, AT(&gcm->aes_nonce), "aes-nonce is empty");
    else if (gcm->aes_nonce.size != NONCE_SIZE)
        report(review, &RULE_CIPHER_GCM_NONCE, AT(&gcm->aes_nonce), "aes-nonce has %d octets, and not %d",
               gcm->aes_nonce.size, NONCE_SIZE);
    if (tag_size < LEAST_TAG_SIZE || tag_size > MOST_TAG_SIZE)
        report(review, &RULE_CIPHER_GCM_PARAMETERS, AT(gcm->aes_ICVlen),
               "aes-ICVlen is %ld, but a GCM tag has %d to %d octets", tag_size, LEAST_TAG_SIZE,
               MOST_TAG_SIZE);
    else if (mac != NULL && mac->size != tag_size)
        report(review, &RULE_AUTH_ENVELOPED_TAG_SIZE, AT(mac), "the tag has %d octets, but aes-ICVlen is %ld",
               mac->size, tag_size);
}

static void check_size(struct review *review, const struct algorithm *cipher)
{
    const struct document *document = review->document;

    if (document->content != NULL &&
        (document->content_size == 0 || document->content_size % block_size(cipher) != 0))
        report(review, &RULE_CONTENT_CIPHERTEXT_SIZE, node_place(document->content),
               "the ciphertext has %" PRIu64 " octets, but %s gives one or more blocks of %zu",
               document->content_size, cipher->info.name, block_size(cipher));
}

static void check_content(struct review *review, const void *subject)
{
    const EncryptedContentInfo_t *content = subject;
    const AlgorithmIdentifier_t *identifier = &content->contentEncryptionAlgorithm;
    const AuthEnvelopedData_t *owner = review_enclosing(review, AT(content), &asn_DEF_AuthEnvelopedData);
    const struct algorithm *cipher = row_of(review->algorithms, identifier);

    if (cipher == NULL)
        return;
    if (cipher_is_authenticated(cipher)) {
        if (owner == NULL)
            report(review, &RULE_CIPHER_AUTHENTICATED, AT(identifier),
                   "%s needs auth-enveloped-data, which has a field for its tag", cipher->info.name);
        check_gcm(review, identifier, owner != NULL ? &owner->mac : NULL);
        return;
    }
    check_cbc(review, cipher, identifier);
    if (owner == NULL)
        check_size(review, cipher);
    else
        report(review, &RULE_AUTH_ENVELOPED_CIPHER, AT(identifier),
               "%s does not authenticate, but auth-enveloped-data needs a cipher that does",
               cipher->info.name);
}

/* The writer breaks it. */
const struct rule RULE_CONTENT_CIPHERTEXT_SIZE = {
    RULE_FATAL("content.ciphertext-size", ALL_PROFILES, "CBC ciphertext is one or more whole blocks."),
    .section = "6.3",
    .subject = &asn_DEF_EncryptedContentInfo,
    .check = check_content,
    .needs = "content under a CBC cipher",
};

#define BREAK_CIPHER(breaker, what) \
    .target = &asn_DEF_ContentEncryptionAlgorithmIdentifier, .violate = (breaker), .needs = (what)

/* Names AES in the other mode, with the same size of key. */
static bool swap_mode(struct tampering *tampering, void *subject)
{
    static const uint8_t zeros[BLOCK_MAX_SIZE];
    const struct algorithm *cipher = row_of(NULL, subject);
    const bool to_gcm = tampering->rule == &RULE_CIPHER_AUTHENTICATED;
    const OCTET_STRING_t iv = {.buf = (uint8_t *)zeros, .size = to_gcm ? NONCE_SIZE : BLOCK_MAX_SIZE};
    const GCMParameters_t gcm = {.aes_nonce = iv};

    if (cipher == NULL || cipher != cipher_default(cipher_key_shape(cipher).size, !to_gcm))
        return false;
    codec_clear(&asn_DEF_AlgorithmIdentifier, subject);
    return algorithm_identify_with(cipher_default(cipher_key_shape(cipher).size, to_gcm),
                                   to_gcm ? (const void *)&gcm : &iv, subject, tampering->error);
}

const struct rule RULE_CIPHER_AUTHENTICATED = {
    RULE_FATAL("cipher.authenticated", ALL_PROFILES,
               "An authenticated cipher is used only in auth-enveloped-data, where its tag has a place."),
    .source = "RFC 5084",
    .section = "3.2",
    BREAK_CIPHER(swap_mode, "content under AES-CBC"),
};

const struct rule RULE_AUTH_ENVELOPED_CIPHER = {
    RULE_FATAL("auth-enveloped.cipher", ALL_PROFILES, "Auth-enveloped-data uses an authenticated cipher."),
    .source = "RFC 5083",
    .section = "2.1",
    BREAK_CIPHER(swap_mode, "auth-enveloped-data"),
};

static bool drop_iv(struct tampering *tampering, void *subject)
{
    const struct algorithm *cipher = row_of(NULL, subject);

    return cipher != NULL && parameters_rule(cipher) == tampering->rule && drop_parameters(subject);
}

const struct rule RULE_CIPHER_DES3_PARAMETERS = {
    RULE_FATAL("cipher.des3-parameters", ALL_PROFILES, "The parameters of Triple-DES are an IV of 8 octets."),
    .source = "RFC 3370",
    .section = "5.1",
    .section_2630 = "12.4.1",
    BREAK_CIPHER(drop_iv, "content under Triple-DES"),
};

const struct rule RULE_CIPHER_RC2_PARAMETERS = {
    RULE_FATAL("cipher.rc2-parameters", ALL_PROFILES,
               "The parameters of RC2 are a version that stands for a key size, and an IV of 8 octets."),
    .source = "RFC 3370",
    .section = "5.2",
    .section_2630 = "12.4.2",
    BREAK_CIPHER(drop_iv, "content under RC2"),
};

const struct rule RULE_CIPHER_AES_PARAMETERS = {
    RULE_FATAL("cipher.aes-parameters", ALL_PROFILES, "The parameters of AES-CBC are an IV of 16 octets."),
    .source = "RFC 3565",
    .section = "4.1",
    BREAK_CIPHER(drop_iv, "content under AES-CBC"),
};

const struct rule RULE_CIPHER_PARAMETERS = {
    RULE_FATAL("cipher.parameters", ALL_PROFILES,
               "The parameters of any other CBC cipher, such as DES, are an IV of one block."),
    .section = "10.1.4",
    BREAK_CIPHER(drop_iv, "content under DES"),
};

const struct rule RULE_CIPHER_GCM_PARAMETERS = {
    RULE_FATAL("cipher.gcm-parameters", ALL_PROFILES,
               "The parameters of AES-GCM are a nonce, and a tag length of 12 to 16 octets."),
    .source = "RFC 5084",
    .section = "3.2",
    BREAK_CIPHER(drop_iv, "auth-enveloped-data"),
};

const struct rule RULE_CIPHER_GCM_NONCE = {
    RULE_WARNING("cipher.gcm-nonce", ALL_PROFILES, "The nonce of AES-GCM has 12 octets."),
    .source = "RFC 5084",
    .section = "3.2",
};

static bool shorten_tag(struct tampering *tampering, void *parameters)
{
    const GCMParameters_t *gcm = parameters;

    (void)tampering;
    return gcm->aes_ICVlen != NULL && --*gcm->aes_ICVlen >= LEAST_TAG_SIZE;
}

static bool misstate_tag(struct tampering *tampering, void *subject)
{
    const struct algorithm *cipher = row_of(NULL, subject);

    return cipher != NULL && cipher_is_authenticated(cipher) &&
           edit_parameters(tampering, subject, &asn_DEF_GCMParameters, shorten_tag);
}

const struct rule RULE_AUTH_ENVELOPED_TAG_SIZE = {
    RULE_FATAL("auth-enveloped.tag-size", ALL_PROFILES,
               "The mac field has as many octets as aes-ICVlen says."),
    .source = "RFC 5084",
    .section = "3.2",
    BREAK_CIPHER(misstate_tag, "auth-enveloped-data"),
};
