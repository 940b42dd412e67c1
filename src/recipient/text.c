/* Recipients in words. */
#include "recipient/search.h"

#include "base/text.h"
#include "key/form.h"
#include "rules/key_management.h"

#define OID_KEM_RECIPIENT_INFO "1.2.840.113549.1.9.16.13.3"

static void append_id(char text[RECIPIENT_TEXT_SIZE], const char *before, struct cert_id id)
{
    char name[CERT_ID_TEXT_SIZE];

    text_append(text, RECIPIENT_TEXT_SIZE, "%s%s", before, cert_id_text(&id, name));
}

const char *kari_text(const struct document *document, const KeyAgreeRecipientInfo_t *kari,
                      const RecipientEncryptedKey_t *key, char text[RECIPIENT_TEXT_SIZE])
{
    text[0] = '\0';
    append_id(text, "kari for ", kari_id(document, key));
    if (kari->originator.present != OriginatorIdentifierOrKey_PR_originatorKey)
        append_id(text, " from ", originator_id(document, &kari->originator));
    return text;
}

static void describe_kari(const struct document *document, const KeyAgreeRecipientInfo_t *kari,
                          char text[RECIPIENT_TEXT_SIZE])
{
    const char *before = "kari for ";

    if (MEMBER_COUNT(&kari->recipientEncryptedKeys) == 0)
        text_append(text, RECIPIENT_TEXT_SIZE, "kari for nobody");
    FOR_EACH (const RecipientEncryptedKey_t, key, &kari->recipientEncryptedKeys) {
        if (strlen(text) >= RECIPIENT_TEXT_SIZE - sizeof "...")
            break;
        append_id(text, before, kari_id(document, key));
        before = " and ";
    }
}

/* A KEMRecipientInfo (RFC 9629) has its KEM third, and that name is the one which people know. */
static void describe_ori(const struct document *document, const OtherRecipientInfo_t *ori,
                         char text[RECIPIENT_TEXT_SIZE])
{
    char name[OID_TEXT_SIZE];
    cmsk_error cause;

    text_append(text, RECIPIENT_TEXT_SIZE, "ori of type %s", oid_describe(&ori->oriType, name));
    if (!oid_is(&ori->oriType, OID_KEM_RECIPIENT_INFO))
        return;

    AlgorithmIdentifier_t *kem =
        codec_decode(&asn_DEF_AlgorithmIdentifier, outline_of(SPAN(&ori->oriValue)).fields[2], &cause);

    if (kem != NULL)
        text_append(text, RECIPIENT_TEXT_SIZE, " with %s", oid_describe(&kem->algorithm, name));
    else
        (void)note_starved(&cause, &document->budget->starved);
    codec_free(&asn_DEF_AlgorithmIdentifier, kem);
}

const char *recipient_text(const struct document *document, const RecipientInfo_t *info,
                           char text[RECIPIENT_TEXT_SIZE])
{
    char detail[OID_TEXT_SIZE];

    text[0] = '\0';
    switch (info->present) {
    case RecipientInfo_PR_ktri:
        append_id(text, "ktri for ", ktri_id(document, &info->choice.ktri));
        break;
    case RecipientInfo_PR_kari:
        describe_kari(document, &info->choice.kari, text);
        break;
    case RecipientInfo_PR_kekri:
        text_append(text, RECIPIENT_TEXT_SIZE, "kekri for the KEK with id %s",
                    text_hex(SPAN(&info->choice.kekri.kekid.keyIdentifier), detail, sizeof detail));
        break;
    case RecipientInfo_PR_pwri:
        text_append(text, RECIPIENT_TEXT_SIZE, "pwri for a %s",
                    info->choice.pwri.keyDerivationAlgorithm != NULL ? "password" : "KEK");
        break;
    case RecipientInfo_PR_ori:
        describe_ori(document, &info->choice.ori, text);
        break;
    default:
        text_append(text, RECIPIENT_TEXT_SIZE, "a recipient of an unknown kind or version");
    }
    return text;
}

void recipients_list(const struct document *document, const RecipientInfos_t *infos, char *text,
                     size_t capacity)
{
    int listed = 0;

    FOR_EACH (const RecipientInfo_t, info, infos) {
        char one[RECIPIENT_TEXT_SIZE];

        recipient_text(document, info, one);
        if (listed > 0 && strlen(text) + strlen(one) + sizeof "; ; and 2147483647 more" > capacity) {
            text_append(text, capacity, "; and %d more", MEMBER_COUNT(infos) - listed);
            return;
        }
        text_append(text, capacity, "%s%s", listed++ == 0 ? "" : "; ", one);
    }
}
