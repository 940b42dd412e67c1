/* KeyTransRecipientInfo: key transport (RFC 5652 6.2.1). */
#include "base/text.h"
#include "key/exchange.h"
#include "recipient/search.h"
#include "recipient/sending.h"
#include "rules/key_management.h"

static bool put_rid(const cmsk_recipient *recipient, KeyTransRecipientInfo_t *ktri, cmsk_error *error)
{
    RecipientIdentifier_t *rid = &ktri->rid;

    if (recipient_has(recipient, CMSK_RECIPIENT_KEY_ID)) {
        rid->present = RecipientIdentifier_PR_subjectKeyIdentifier;
        return integer_set(&ktri->version, 2, error) &&
               cert_put_key_id(recipient->cert, &rid->choice.subjectKeyIdentifier, error);
    }
    rid->present = RecipientIdentifier_PR_issuerAndSerialNumber;
    return integer_set(&ktri->version, 0, error) &&
           cert_put_issuer(recipient->cert, &rid->choice.issuerAndSerialNumber, error);
}

bool ktri_write(const struct sending *sending, const cmsk_recipient *recipient, KeyTransRecipientInfo_t *ktri)
{
    const struct addressing *addressing = sending->addressing;
    const bool oaep = recipient_has(recipient, CMSK_RECIPIENT_OAEP);
    struct transport_scheme scheme = {.algorithm = oaep ? &ALGORITHM_RSAES_OAEP : &ALGORITHM_RSA_TRANSPORT};
    struct buffer encrypted = {0};

    if (oaep) {
        const struct rule *broken = addressing->tampering->rule;

        /* SHA-1 is what absent parameters suggest, and leaves a short key the most room. */
        scheme.digest = broken == &RULE_KTRI_OAEP_PARAMETERS || broken == &RULE_KTRI_OAEP_KEY_SIZE
                            ? &ALGORITHM_SHA1
                            : recipient->digest;
        if (violates(addressing->tampering, &RULE_KTRI_OAEP_DIGESTS))
            scheme.mask_digest = scheme.digest == &ALGORITHM_SHA1 ? &ALGORITHM_SHA256 : &ALGORITHM_SHA1;
    }

    bool ok = check_key_usage(sending, recipient->cert, CMSK_USAGE_KEY_ENCIPHERMENT, &RULE_KTRI_KEY_USAGE) &&
              put_rid(recipient, ktri, sending->error) &&
              transport_identify(&scheme, &ktri->keyEncryptionAlgorithm, sending->error) &&
              cert_encrypt_key(recipient->cert, &scheme, sending->key, addressing->limits, addressing->random,
                               &encrypted, sending->error) &&
              SET_BYTES(&ktri->encryptedKey, buffer_span(&encrypted), sending->error);

    if (ok && oaep && encrypted.size < OAEP_LEAST_KEY_SIZE &&
        !violates(addressing->tampering, &RULE_KTRI_OAEP_KEY_SIZE))
        ok = fail(sending->error, CMSK_ERR_USAGE,
                  "RSAES-OAEP needs a key of 1024 bits or more (RFC 3560 2.2)");
    buffer_free(&encrypted);
    return ok;
}

struct cert_id ktri_id(const struct document *document, const KeyTransRecipientInfo_t *ktri)
{
    if (ktri->rid.present == RecipientIdentifier_PR_subjectKeyIdentifier)
        return cert_id_from_key_id(&ktri->rid.choice.subjectKeyIdentifier);
    return cert_id_from_issuer(document, &ktri->rid.choice.issuerAndSerialNumber);
}

/*
 * Every candidate is decrypted and the results are merged without a branch, so that nothing shows which
 * block was good, or whether any was (RFC 3218 2.3.2).
 */
struct trials {
    struct transported any;   /* the first genuine key */
    struct transported usual; /* the first of the usual size, which a chance block is less likely to have */
    const RecipientInfo_t *first;
    size_t count;
};

static void merge(struct trials *trials, struct transported *result, size_t usual_size)
{
    if (trials->first == NULL)
        trials->any = *result;
    transported_prefer(&trials->any, result);
    result->genuine &= (uint8_t)((((uint32_t)(result->key.size ^ usual_size)) - 1) >> 24);
    if (trials->first == NULL)
        trials->usual = *result;
    transported_prefer(&trials->usual, result);
}

/* The shape has no parity: a substitute must lack it as often as the key in a block that is good by chance.
 */
static bool try_sizes(struct attempt *attempt, const struct transport_scheme *scheme, size_t least,
                      size_t most, struct trials *trials)
{
    const struct search *search = attempt->search;
    const struct key_shape *wanted = &search->opening->shape;
    const struct key_shape shape = {wanted->algorithm, most < wanted->size ? most : wanted->size, least, most,
                                    false};
    const EncryptedKey_t *encrypted = &attempt->info->choice.ktri.encryptedKey;
    struct transported result;
    const bool ok = key_decrypt_key(attempt->credential->key, scheme, SPAN(encrypted), &shape, search->limits,
                                    search->opening->random, &result, &attempt->error);

    if (ok) {
        merge(trials, &result, wanted->size);
        if (trials->first == NULL)
            trials->first = attempt->info;
    }
    cmsk_wipe(&result, sizeof result);
    return ok || attempt_failed(attempt, AT(encrypted), NULL);
}

static bool try_one(struct attempt *attempt, struct trials *trials)
{
    const struct search *search = attempt->search;
    const struct key_shape *shape = &search->opening->shape;
    const AlgorithmIdentifier_t *identifier = &attempt->info->choice.ktri.keyEncryptionAlgorithm;
    struct transport_scheme scheme;

    if (!transport_from_identifier(search->algorithms, search->document, identifier, &scheme,
                                   &attempt->error))
        return attempt_failed(attempt, AT(identifier), NULL);
    /* Triple-DES takes two sizes, and its refusal of one between them would give a good block away. */
    if (shape->algorithm == &ALGORITHM_DES3)
        return try_sizes(attempt, &scheme, shape->most, shape->most, trials) &&
               try_sizes(attempt, &scheme, shape->least, shape->least, trials);
    return try_sizes(attempt, &scheme, shape->least, shape->most, trials);
}

/* Some senders drop a leading zero of the ciphertext. */
static bool size_fits(const cmsk_key *key, const KeyTransRecipientInfo_t *ktri)
{
    const size_t modulus = key_transport_size(key), size = (size_t)ktri->encryptedKey.size;

    return modulus != 0 && (size == modulus || size + 1 == modulus);
}

static bool same_id(const struct cert_id *a, const struct cert_id *b)
{
    return span_equals(a->serial, b->serial) && span_equals(a->key_id, b->key_id) &&
           span_equals(a->issuer, b->issuer);
}

/* Without trials, the candidates are only charged for. */
static void try_all(struct search *search, const struct credential *credential, enum claim claim,
                    struct trials *trials)
{
    /* Two certificates can share an identifier; thousands of recipients that do are all the same one. */
    enum { MOST_ALIKE = 8 };
    struct attempt attempt = {.search = search, .credential = credential, .claim = claim};
    struct cert_id previous = {0};
    size_t alike = 0;

    FOR_EACH (const RecipientInfo_t, info, search->infos) {
        if (search->stopped || info->present != RecipientInfo_PR_ktri)
            continue;

        const KeyTransRecipientInfo_t *ktri = &info->choice.ktri;
        const struct cert_id id = ktri_id(search->document, ktri);

        if (search_claim(search, credential, &id) != claim ||
            (claim == CLAIM_POSSIBLE && !size_fits(credential->key, ktri)))
            continue;
        alike = same_id(&id, &previous) ? alike + 1 : 0;
        previous = id;
        if (alike >= MOST_ALIKE || key_use(credential->key) != KEY_FOR_TRANSPORT)
            continue;
        attempt.info = info;
        if (trials == NULL)
            attempt_charge(&attempt);
        else if (try_one(&attempt, trials))
            trials->count++;
    }
}

static void try_keys(struct search *search, enum claim claim, struct trials *trials)
{
    const struct credentials *credentials = search->opening->credentials;
    const struct credential *credential;

    for (size_t at = 0; !search_is_over(search) &&
                        (credential = credentials_next(credentials, CREDENTIAL_KEY, &at)) != NULL;)
        try_all(search, credential, claim, trials);
}

void ktri_search(struct search *search, enum claim claim)
{
    struct opening *opening = search->opening;
    struct trials trials = {.count = 0};

    try_keys(search, claim, NULL);
    try_keys(search, claim, &trials);
    if (trials.count > 0 && !search->stopped) {
        transported_prefer(&trials.usual, &trials.any);
        opening->key = trials.usual.key;
        opening->transported_by = &trials.first->choice.ktri;
        opening->has_parity =
            opening->shape.algorithm != &ALGORITHM_DES3 || secret_has_parity(secret_span(&opening->key));
        recipient_text(search->document, trials.first, opening->recipient);
        if (trials.count > 1 && claim == CLAIM_POSSIBLE) {
            opening->recipient[0] = '\0';
            text_append(opening->recipient, sizeof opening->recipient, "one of %zu ktri, found by trial",
                        trials.count);
        }
        search->found = true;
    }
    cmsk_wipe(&trials, sizeof trials);
}

void recipients_confirm(const struct opening *opening)
{
    if (opening->transported_by != NULL && !opening->has_parity)
        report(opening->review, &RULE_KTRI_KEY_PARITY, AT(&opening->transported_by->encryptedKey),
               "the transported Triple-DES key lacks odd parity");
}
