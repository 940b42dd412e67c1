#include "rules/key_management.h"

#include "crypto/cipher.h"

void expect_recipient_version(struct review *review, const struct rule *rule, const CMSVersion_t *version,
                              int wanted, const char *what)
{
    char text[INTEGER_TEXT_SIZE];

    if (!integer_equals(version, wanted))
        report(review, rule, AT(version), "version is %s, but %s needs %d", integer_text(version, text), what,
               wanted);
}

const struct algorithm *kari_scheme(const KeyAgreeRecipientInfo_t *kari)
{
    return algorithm_by_oid(NULL, CMSK_ALGORITHM_KEY_AGREEMENT, &kari->keyEncryptionAlgorithm.algorithm,
                            NULL);
}

const AlgorithmIdentifier_t *recipient_wrap(struct review *review, const RecipientInfo_t *info)
{
    if (info->present == RecipientInfo_PR_kekri)
        return &info->choice.kekri.keyEncryptionAlgorithm;
    if (info->present == RecipientInfo_PR_pwri)
        return &info->choice.pwri.keyEncryptionAlgorithm;
    if (info->present != RecipientInfo_PR_kari || kari_scheme(&info->choice.kari) == NULL)
        return NULL;
    return open_parameters(review, &info->choice.kari.keyEncryptionAlgorithm, &asn_DEF_AlgorithmIdentifier);
}

const struct algorithm *recipients_purpose(const struct review *review, const RecipientInfos_t *infos)
{
    const struct node *owner = document_node(review->document, AT(infos))->parent;
    const EncryptedContentInfo_t *content;

    if (owner->type == &asn_DEF_AuthenticatedData)
        return algorithm_by_oid(review->algorithms, CMSK_ALGORITHM_MAC,
                                &((const AuthenticatedData_t *)owner->value)->macAlgorithm.algorithm, NULL);
    if (owner->type == &asn_DEF_EnvelopedData)
        content = &((const EnvelopedData_t *)owner->value)->encryptedContentInfo;
    else
        content = &((const AuthEnvelopedData_t *)owner->value)->authEncryptedContentInfo;
    return review_cipher(review, &content->contentEncryptionAlgorithm);
}

struct cert_id originator_id(const struct document *document, const OriginatorIdentifierOrKey_t *originator)
{
    if (originator->present == OriginatorIdentifierOrKey_PR_subjectKeyIdentifier)
        return cert_id_from_key_id(&originator->choice.subjectKeyIdentifier);
    return cert_id_from_issuer(document, &originator->choice.issuerAndSerialNumber);
}

const struct algorithm *review_cipher(const struct review *review, const AlgorithmIdentifier_t *identifier)
{
    cmsk_error cause;
    const struct algorithm *row = cipher_by_identifier(review->algorithms, identifier, &cause);

    if (row == NULL)
        note_starved(&cause, &review->document->budget->starved);
    return row;
}
