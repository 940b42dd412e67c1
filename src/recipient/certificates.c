/* The certificates that recipients name (RFC 5652 6.2.1, 6.2.2), where the reader has them. It takes no key.
 */
#include "crypto/agreement.h"
#include "key/exchange.h"
#include "recipient/search.h"
#include "rules/key_management.h"

/* What a recipient asks of a certificate that it names. */
struct demand {
    const struct algorithm *algorithm; /* NULL if it is unknown, and so may work with any key */
    unsigned usage;
    const char *usage_name;
    const struct rule *usage_rule; /* NULL for an originator, of whose key usage the RFCs say nothing */
};

/* Of the certificates with one identifier. They may differ, and one that serves is enough. */
struct tally {
    const cmsk_cert *last;
    bool has_key, has_usage;
};

static enum key_use use_for(const struct algorithm *algorithm)
{
    if (algorithm->info.kind == CMSK_ALGORITHM_KEY_TRANSPORT)
        return KEY_FOR_TRANSPORT;
    return algorithm->agreement->elliptic ? KEY_FOR_ECDH : KEY_FOR_DH;
}

static void count(struct tally *tally, const cmsk_cert *cert, const struct demand *demand)
{
    const enum key_use use = cert_key_use(cert);

    tally->last = cert;
    tally->has_key |=
        demand->algorithm == NULL || use == KEY_FOR_UNKNOWN || use == use_for(demand->algorithm);
    tally->has_usage |= cert_allows(cert, demand->usage);
}

static void review_named(const struct search *search, struct cert_id id, struct place place,
                         const struct demand *demand)
{
    struct review *review = search->opening->review;
    const struct credential *credential;
    const cmsk_cert *cert;
    struct tally tally = {0};

    for (size_t at = 0;
         (credential = credentials_next(search->opening->credentials, CREDENTIAL_KEY, &at)) != NULL;)
        if (credential->cert != NULL && cert_has_id(credential->cert, &id))
            count(&tally, credential->cert, demand);
    for (size_t i = 0; i < MOST_WITH_ONE_ID && (cert = search_cert(search, &id, i)) != NULL; i++)
        count(&tally, cert, demand);
    if (tally.last == NULL)
        return;
    if (!tally.has_key)
        report(review, &RULE_RECIPIENT_KEY_TYPE, place, "%s does not work with the %s key of %s",
               demand->algorithm->info.name, cert_key_kind_name(tally.last), cmsk_cert_subject(tally.last));
    else if (!tally.has_usage && demand->usage_rule != NULL)
        report(review, demand->usage_rule, place, "the key usage of %s lacks %s",
               cmsk_cert_subject(tally.last), demand->usage_name);
}

static void review_ktri(const struct search *search, const KeyTransRecipientInfo_t *ktri)
{
    const struct demand demand = {
        algorithm_by_oid(NULL, CMSK_ALGORITHM_KEY_TRANSPORT, &ktri->keyEncryptionAlgorithm.algorithm, NULL),
        CMSK_USAGE_KEY_ENCIPHERMENT, "keyEncipherment", &RULE_KTRI_KEY_USAGE};

    review_named(search, ktri_id(search->document, ktri), AT(&ktri->rid), &demand);
}

static void review_kari(const struct search *search, const KeyAgreeRecipientInfo_t *kari)
{
    const struct demand demand = {kari_scheme(kari), CMSK_USAGE_KEY_AGREEMENT, "keyAgreement",
                                  &RULE_KARI_KEY_USAGE};

    if (kari->originator.present != OriginatorIdentifierOrKey_PR_originatorKey)
        review_named(search, originator_id(search->document, &kari->originator), AT(&kari->originator),
                     &(struct demand){.algorithm = demand.algorithm});
    FOR_EACH (const RecipientEncryptedKey_t, key, &kari->recipientEncryptedKeys)
        review_named(search, kari_id(search->document, key), AT(&key->rid), &demand);
}

void search_review_certs(const struct search *search)
{
    FOR_EACH (const RecipientInfo_t, info, search->infos) {
        if (info->present == RecipientInfo_PR_ktri)
            review_ktri(search, &info->choice.ktri);
        else if (info->present == RecipientInfo_PR_kari)
            review_kari(search, &info->choice.kari);
    }
}
