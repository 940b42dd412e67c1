/* Opening a KeyAgreeRecipientInfo (RFC 5652 6.2.2, RFC 3370 4.1, RFC 5753 3.1). */
#include "crypto/agreement.h"
#include "key/exchange.h"
#include "recipient/search.h"
#include "rules/key_management.h"

/* One key on one kari. */
struct agreeing {
    struct attempt attempt;
    const KeyAgreeRecipientInfo_t *kari;
    const struct algorithm *scheme;
    const AlgorithmIdentifier_t *wrap_identifier;
    struct key_wrap wrap;
};

struct cert_id kari_id(const struct document *document, const RecipientEncryptedKey_t *key)
{
    if (key->rid.present == KeyAgreeRecipientIdentifier_PR_rKeyId)
        return cert_id_from_key_id(&key->rid.choice.rKeyId.subjectKeyIdentifier);
    return cert_id_from_issuer(document, &key->rid.choice.issuerAndSerialNumber);
}

static bool is_claimed(const struct attempt *attempt, const RecipientEncryptedKey_t *key)
{
    const struct cert_id id = kari_id(attempt->search->document, key);

    return search_claim(attempt->search, attempt->credential, &id) == attempt->claim;
}

static bool is_candidate(const struct agreeing *agreeing)
{
    const struct attempt *attempt = &agreeing->attempt;
    const OriginatorIdentifierOrKey_t *originator = &agreeing->kari->originator;
    const cmsk_key *own = attempt->credential->key;

    if (attempt->claim == CLAIM_POSSIBLE) {
        if (key_use(own) != KEY_FOR_DH && key_use(own) != KEY_FOR_ECDH)
            return false;
        if (originator->present == OriginatorIdentifierOrKey_PR_originatorKey &&
            !key_fits_originator(own, &originator->choice.originatorKey, attempt->search->starved))
            return false;
    }
    FOR_EACH (const RecipientEncryptedKey_t, key, &agreeing->kari->recipientEncryptedKeys)
        if (is_claimed(attempt, key))
            return true;
    return false;
}

static bool read_algorithms(struct agreeing *agreeing)
{
    struct attempt *attempt = &agreeing->attempt;
    const struct search *search = attempt->search;
    const AlgorithmIdentifier_t *identifier = &agreeing->kari->keyEncryptionAlgorithm;
    const cmsk_key *own = attempt->credential->key;
    cmsk_error *error = &attempt->error;

    agreeing->scheme =
        algorithm_by_oid(search->algorithms, CMSK_ALGORITHM_KEY_AGREEMENT, &identifier->algorithm, error);
    if (agreeing->scheme == NULL)
        return attempt_failed(attempt, AT(identifier), NULL);
    if (key_use(own) != (agreeing->scheme->agreement->elliptic ? KEY_FOR_ECDH : KEY_FOR_DH)) {
        fail(error, CMSK_ERR_CHECK, "%s does not work with the recipient's %s key",
             agreeing->scheme->info.name, key_kind_name(own));
        return attempt->claim == CLAIM_NAMED && attempt_failed(attempt, AT(identifier), NULL);
    }
    if (identifier->parameters == NULL) {
        fail(error, CMSK_ERR_MALFORMED, "the key agreement names no key wrap");
        return attempt_failed(attempt, AT(identifier), NULL);
    }
    agreeing->wrap_identifier =
        document_open(search->document, AT(identifier->parameters), &asn_DEF_AlgorithmIdentifier, error);
    return (agreeing->wrap_identifier != NULL &&
            wrap_from_identifier(search->algorithms, agreeing->wrap_identifier, &agreeing->wrap, error)) ||
           attempt_failed(attempt, AT(identifier->parameters), NULL);
}

/* All the recipients of a kari have the same originator, so one KEK serves for trying each. */
static void try_secret(struct agreeing *agreeing, struct span zz)
{
    struct attempt *attempt = &agreeing->attempt;
    struct search *search = attempt->search;
    const KeyAgreeRecipientInfo_t *kari = agreeing->kari;
    const struct kek_purpose purpose = {agreeing->wrap_identifier, kari->ukm, wrap_kek_size(&agreeing->wrap)};
    struct secret kek;

    if (!agreement_derive(agreeing->scheme, zz, &purpose, &kek, &attempt->error))
        attempt_failed(attempt, AT(kari), NULL);
    FOR_EACH (const RecipientEncryptedKey_t, key, &kari->recipientEncryptedKeys)
        if (!search_is_over(search) && is_claimed(attempt, key) &&
            attempt_unwrap(attempt, &agreeing->wrap, secret_span(&kek), &key->encryptedKey))
            kari_text(search->document, kari, key, search->opening->recipient);
    secret_wipe(&kek);
}

/* The rule that a refused public key breaks; NULL where the rules that need no key have named its fault. */
static const struct rule *public_key_rule(const struct agreeing *agreeing, const OriginatorPublicKey_t *peer)
{
    bool *starved = agreeing->attempt.search->starved;

    if (!originator_is_well_formed(agreeing->scheme, peer, starved))
        return NULL;
    if (agreeing->scheme->agreement->elliptic &&
        !key_fits_originator(agreeing->attempt.credential->key, peer, starved))
        return &RULE_KARI_EC_CURVE;
    return &RULE_KARI_PUBLIC_KEY;
}

static void try_ephemeral(struct agreeing *agreeing, const OriginatorPublicKey_t *peer)
{
    struct attempt *attempt = &agreeing->attempt;
    struct buffer zz = BUFFER_SECRET;

    if (key_agree_with_originator(attempt->credential->key, peer, attempt->search->limits, &zz,
                                  &attempt->error))
        try_secret(agreeing, buffer_span(&zz));
    else
        attempt_failed(attempt, AT(peer), public_key_rule(agreeing, peer));
    buffer_free(&zz);
}

static bool is_worth_trying(const struct attempt *attempt, const cmsk_cert *originator)
{
    return attempt->claim == CLAIM_NAMED ||
           key_shares_group(attempt->credential->key, originator, attempt->search->starved);
}

static void try_static(struct agreeing *agreeing, const OriginatorIdentifierOrKey_t *originator)
{
    struct attempt *attempt = &agreeing->attempt;
    struct search *search = attempt->search;
    const cmsk_key *own = attempt->credential->key;
    const struct cert_id id = originator_id(search->document, originator);
    const cmsk_cert *cert;
    char name[CERT_ID_TEXT_SIZE];

    if (search_cert(search, &id, 0) == NULL) {
        fail_with(&attempt->error, CMSK_REMEDY_CERTIFICATE, CMSK_ERR_CHECK,
                  "the originator's certificate (%s) is missing", cert_id_text(&id, name));
        attempt_failed(attempt, AT(originator), NULL);
    }
    for (size_t i = 0;
         i < MOST_WITH_ONE_ID && !search_is_over(search) && (cert = search_cert(search, &id, i)) != NULL;
         i++) {
        struct buffer zz = BUFFER_SECRET;

        if (!is_worth_trying(attempt, cert))
            continue;
        if (key_agree_with_cert(own, cert, search->limits, &zz, &attempt->error))
            try_secret(agreeing, buffer_span(&zz));
        else
            attempt_failed(attempt, AT(originator), NULL);
        buffer_free(&zz);
    }
}

/* The form of the originator decides, whichever of the two modes the identifier names. */
static void try_one(struct agreeing *agreeing, const OriginatorIdentifierOrKey_t *originator)
{
    if (!read_algorithms(agreeing))
        return;
    if (originator->present == OriginatorIdentifierOrKey_PR_originatorKey)
        try_ephemeral(agreeing, &originator->choice.originatorKey);
    else
        try_static(agreeing, originator);
}

static void charge_one(struct agreeing *agreeing, const OriginatorIdentifierOrKey_t *originator)
{
    struct attempt *attempt = &agreeing->attempt;
    const cmsk_cert *cert;

    if (originator->present == OriginatorIdentifierOrKey_PR_originatorKey) {
        attempt_charge(attempt);
        return;
    }

    const struct cert_id id = originator_id(attempt->search->document, originator);

    for (size_t i = 0; i < MOST_WITH_ONE_ID && (cert = search_cert(attempt->search, &id, i)) != NULL; i++)
        if (is_worth_trying(attempt, cert))
            attempt_charge(attempt);
}

static void visit_candidates(struct search *search, enum claim claim,
                             void (*visit)(struct agreeing *, const OriginatorIdentifierOrKey_t *))
{
    const struct credential *credential;

    for (size_t at = 0;
         (credential = credentials_next(search->opening->credentials, CREDENTIAL_KEY, &at)) != NULL;) {
        struct agreeing agreeing = {.attempt = {.search = search, .credential = credential, .claim = claim}};

        FOR_EACH (const RecipientInfo_t, info, search->infos) {
            if (search_is_over(search) || info->present != RecipientInfo_PR_kari)
                continue;
            agreeing.attempt.info = info;
            agreeing.kari = &info->choice.kari;
            if (is_candidate(&agreeing))
                visit(&agreeing, &agreeing.kari->originator);
        }
    }
}

void kari_search(struct search *search, enum claim claim)
{
    visit_candidates(search, claim, charge_one);
    visit_candidates(search, claim, try_one);
}
