/* KEKRecipientInfo: a previously shared key (RFC 5652 6.2.3). */
#include "recipient/search.h"
#include "recipient/sending.h"

bool kekri_write(const struct sending *sending, const cmsk_recipient *recipient, KEKRecipientInfo_t *kekri)
{
    cmsk_error *error = sending->error;

    return integer_set(&kekri->version, 4, error) &&
           SET_BYTES(&kekri->kekid.keyIdentifier, buffer_span(&recipient->kek_id), error) &&
           put_date_and_other(recipient, &kekri->kekid.date, &kekri->kekid.other, error) &&
           wrap_identify(&recipient->wrap, &kekri->keyEncryptionAlgorithm, error) &&
           put_wrapped_key(sending, recipient->wrap, buffer_span(&recipient->secret), &kekri->encryptedKey);
}

static void try_one(struct attempt *attempt, const KEKRecipientInfo_t *kekri)
{
    const struct credential *credential = attempt->credential;
    struct key_wrap wrap;

    if (credential->has_id && !span_equals(buffer_span(&credential->id), SPAN(&kekri->kekid.keyIdentifier)))
        return;
    if (wrap_from_identifier(attempt->search->algorithms, &kekri->keyEncryptionAlgorithm, &wrap,
                             &attempt->error))
        attempt_unwrap(attempt, &wrap, buffer_span(&credential->secret), &kekri->encryptedKey);
    else
        attempt_failed(attempt, AT(&kekri->keyEncryptionAlgorithm), NULL);
}

void kekri_search(struct search *search)
{
    struct attempt attempt = {.search = search};

    for (size_t at = 0; (attempt.credential =
                             credentials_next(search->opening->credentials, CREDENTIAL_KEK, &at)) != NULL;) {
        attempt.claim = attempt.credential->has_id ? CLAIM_NAMED : CLAIM_POSSIBLE;
        FOR_EACH (const RecipientInfo_t, info, search->infos) {
            attempt.info = info;
            if (!search_is_over(search) && info->present == RecipientInfo_PR_kekri)
                try_one(&attempt, &info->choice.kekri);
        }
    }
}
