/* Finding the recipient that a reader's credentials open, or the best account of why there is none. */
#include "recipient/search.h"

#include "base/text.h"
#include "key/exchange.h"
#include "rules/key_management.h"

const cmsk_cert *search_cert(const struct search *search, const struct cert_id *id, size_t index)
{
    const struct cert_sources *sources = &search->opening->certs;
    const cmsk_bag *const bags[] = {sources->given, sources->anchors, sources->carried};

    for (size_t i = 0; i < COUNT(bags); i++) {
        const cmsk_cert *cert;

        for (size_t at = 0; bags[i] != NULL && (cert = bag_find(bags[i], id, at)) != NULL; at++)
            if (index-- == 0)
                return cert;
    }
    return NULL;
}

enum claim search_claim(const struct search *search, const struct credential *credential,
                        const struct cert_id *id)
{
    const cmsk_cert *cert = credential->cert != NULL ? credential->cert : search_cert(search, id, 0);
    cmsk_error cause;

    /* A credential's own certificate was matched with its key when it was given. */
    if (cert != NULL && cert_has_id(cert, id) &&
        (cert == credential->cert || key_require_match(credential->key, cert, &cause) ||
         note_starved(&cause, search->starved)))
        return CLAIM_NAMED;
    if (id->by_key_id && key_has_id(credential->key, id->key_id))
        return CLAIM_NAMED;
    return credential->cert != NULL ? CLAIM_NONE : CLAIM_POSSIBLE;
}

/* A failure under a name outranks that of a trial, and that outranks an algorithm that could not be tried. */
static unsigned rank_of(const struct attempt *attempt)
{
    if (attempt->claim == CLAIM_NAMED)
        return 4;
    if (attempt->error.remedy == CMSK_REMEDY_CERTIFICATE)
        return 3;
    return attempt->error.status == CMSK_ERR_CHECK ? 2 : 1;
}

bool attempt_failed(struct attempt *attempt, struct place place, const struct rule *rule)
{
    struct search *search = attempt->search;
    const cmsk_status status = attempt->error.status;

    search->stopped =
        status != CMSK_ERR_CHECK && status != CMSK_ERR_MALFORMED && status != CMSK_ERR_UNSUPPORTED;
    if (search->stopped || rank_of(attempt) > search->rank) {
        search->rank = rank_of(attempt);
        search->failure = attempt->error;
        search->broken = search->stopped ? NULL : rule;
        document_locate(search->document, place, &search->failure);
    }
    return false;
}

/*
 * A message within the limits could still ask for minutes of private-key operations. They are held to a
 * tenth of the members limit, counted in operations on an RSA key of 2,048 bits.
 */
void attempt_charge(struct attempt *attempt)
{
    enum { LEAST_ALLOWED = 1000, MEMBERS_PER_TRIAL = 10 };
    struct search *search = attempt->search;
    const uint64_t share = search->limits->most[CMSK_LIMIT_MEMBERS] / MEMBERS_PER_TRIAL;
    const uint64_t scale = (key_transport_size(attempt->credential->key) + 128) / 256;

    search->trials += scale > 1 ? scale * scale : 1;
    if (search->trials <= (share > LEAST_ALLOWED ? share : LEAST_ALLOWED))
        return;
    fail_with(&attempt->error, CMSK_REMEDY_LIMIT, CMSK_ERR_LIMIT,
              "too many recipients to try the key on, past a tenth of the 'members' limit%s",
              attempt->claim == CLAIM_NAMED ? "" : ": the key's certificate would name the right one");
    attempt_failed(attempt, AT(search->infos), NULL);
}

static const char *credential_noun(const struct credential *credential)
{
    return credential->kind == CREDENTIAL_KEY   ? "key"
           : credential->kind == CREDENTIAL_KEK ? "KEK"
                                                : "password";
}

/* Describes what went wrong, and returns the rule that it breaks, or NULL. */
static const struct rule *explain(struct attempt *attempt, enum unwrapping result,
                                  const struct key_wrap *wrap, struct span kek, struct span wrapped)
{
    cmsk_error *error = &attempt->error;
    const char *name = wrap_info(wrap)->name;

    switch (result) {
    case UNWRAP_CIPHER_FAILED:
        fail(error, CMSK_ERR_IO, "the program's cipher %s failed to start", name);
        return NULL;
    case UNWRAP_BAD_KEK_SIZE:
        fail(error, CMSK_ERR_CHECK, "wrong KEK: the %s key wrap needs %zu octets, not %zu", name,
             wrap_kek_size(wrap), kek.size);
        return NULL;
    case UNWRAP_BAD_SIZE:
        fail(error, CMSK_ERR_CHECK, "the wrapped key is damaged: the %s key wrap does not make %zu octets",
             name, wrapped.size);
        return NULL;
    case UNWRAP_BAD_PADDING:
        fail(error, CMSK_ERR_CHECK, "the wrapped key's length octet does not leave 0 to 7 octets of padding");
        return &RULE_KEY_WRAP_PADDING;
    default:
        fail(error, CMSK_ERR_CHECK, "wrong %s, or the wrapped key is damaged",
             credential_noun(attempt->credential));
        return wrap_check_rule(wrap);
    }
}

/* RFC 3217 has receivers refuse these, but Bouncy Castle sends the first, and neither can mislead. */
static void review_des3_key(struct review *review, struct span kek, struct span key, struct place place)
{
    if (!secret_has_parity(key))
        report(review, &RULE_KEY_WRAP_PARITY, place, "the key under the Triple-DES wrap lacks odd parity");
    if (des3_is_two_key(kek) && !des3_is_two_key(key))
        report(review, &RULE_KEY_WRAP_TWO_KEY, place, "a two-key Triple-DES KEK wraps a three-key key");
}

bool attempt_unwrap(struct attempt *attempt, const struct key_wrap *wrap, struct span kek,
                    const EncryptedKey_t *encrypted)
{
    struct search *search = attempt->search;
    struct opening *opening = search->opening;
    struct secret *key = &opening->key;
    enum unwrapping result = unwrap_key(wrap, kek, SPAN(encrypted), key);
    const bool fits = key_shape_takes(&opening->shape, key->size);

    /* RFC 3211 2.3.2: the count is part of a check that a wrong password passes once in 2^24 without it. */
    if (result == UNWRAP_DONE && !fits && wrap->algorithm == &ALGORITHM_PWRI_KEK)
        result = UNWRAP_BAD_CHECK;
    if (result == UNWRAP_DONE && fits) {
        if (wrap->algorithm == &ALGORITHM_DES3_WRAP && key->size == 24)
            review_des3_key(opening->review, kek, secret_span(key), AT(encrypted));
        recipient_text(search->document, attempt->info, opening->recipient);
        search->found = true;
        return true;
    }
    fail(&attempt->error, CMSK_ERR_CHECK, "the wrapped key has %zu octets, which %s does not take", key->size,
         opening->shape.algorithm->info.name);
    secret_wipe(key);
    return attempt_failed(attempt, AT(encrypted),
                          result == UNWRAP_DONE ? &RULE_RECIPIENT_KEY_SIZE
                                                : explain(attempt, result, wrap, kek, SPAN(encrypted)));
}

static bool has_known_kind(const RecipientInfos_t *infos)
{
    FOR_EACH (const RecipientInfo_t, info, infos)
        if (info->present != RecipientInfo_PR_NOTHING && info->present != RecipientInfo_PR_ori)
            return true;
    return false;
}

static bool give_up(struct search *search, cmsk_error *error)
{
    cmsk_error *failure = &search->failure;

    if (search->rank == 0) {
        if (MEMBER_COUNT(search->infos) == 0)
            fail(failure, CMSK_ERR_CHECK, "the message has no recipient");
        else if (!has_known_kind(search->infos))
            fail(failure, CMSK_ERR_UNSUPPORTED, "cmskit lacks the kind of every recipient");
        else if (search->opening->credentials->items.count == 0)
            fail(failure, CMSK_ERR_CHECK, "a recipient's key, KEK or password is needed");
        else
            fail(failure, CMSK_ERR_CHECK, "no recipient matches the credentials");
        document_locate(search->document, AT(search->infos), failure);
    }
    if (search->broken != NULL) {
        failure->rule = search->broken->info.id;
        report_error(search->opening->review, search->broken, failure);
    }
    if (!search->stopped && search->rank <= 2 && MEMBER_COUNT(search->infos) > 0) {
        text_append(failure->message, sizeof failure->message, "; the message has: ");
        recipients_list(search->document, search->infos, failure->message, sizeof failure->message);
        if (failure->status == CMSK_ERR_CHECK && search->rank == 0)
            failure->remedy = CMSK_REMEDY_CREDENTIAL;
    }
    error_report(failure, error);
    return false;
}

bool recipients_open(struct opening *opening, const RecipientInfos_t *infos, cmsk_error *error)
{
    struct document *document = opening->review->document;
    struct search search = {.opening = opening,
                            .infos = infos,
                            .document = document,
                            .algorithms = opening->review->algorithms,
                            .limits = &document->budget->limits,
                            .starved = &document->budget->starved};

    opening->key.size = 0;
    opening->transported_by = NULL;
    search_review_certs(&search);
    /* Cheap before costly, and last the guess that cannot tell whether it was right. */
    kekri_search(&search);
    pwri_search(&search, CREDENTIAL_KEK);
    kari_search(&search, CLAIM_NAMED);
    ktri_search(&search, CLAIM_NAMED);
    kari_search(&search, CLAIM_POSSIBLE);
    pwri_search(&search, CREDENTIAL_PASSWORD);
    ktri_search(&search, CLAIM_POSSIBLE);
    if (*search.starved)
        return fail_memory(error);
    return search.found || give_up(&search, error);
}
