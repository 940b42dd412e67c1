/* PasswordRecipientInfo: a password, or a KEK from outside (RFC 5652 6.2.4, RFC 3211). */
#include "crypto/pbkdf2.h"
#include "recipient/search.h"
#include "recipient/sending.h"
#include "rules/key_management.h"

enum { SALT_SIZE = 16, SHA1_ITERATIONS = 1300000, SHA2_ITERATIONS = 600000 };

/* DES and RC2 are chosen for the sake of peers that stop at RFC 3211, whose only PRF is HMAC-SHA-1. */
static const struct algorithm *prf_digest(const cmsk_recipient *recipient)
{
    if (recipient->digest != NULL)
        return recipient->digest;
    return wrap_info(&recipient->wrap)->weak ? &ALGORITHM_SHA1 : &ALGORITHM_SHA256;
}

uint32_t pwri_iterations(const cmsk_recipient *recipient)
{
    if (!recipient->is_password)
        return 0;
    if (recipient->iterations != 0)
        return recipient->iterations;
    return prf_digest(recipient) == &ALGORITHM_SHA1 ? SHA1_ITERATIONS : SHA2_ITERATIONS;
}

static bool derive_kek(const struct sending *sending, const cmsk_recipient *recipient,
                       PasswordRecipientInfo_t *pwri, struct secret *kek)
{
    struct tampering *tampering = sending->addressing->tampering;
    const size_t size = wrap_kek_size(&recipient->wrap);
    uint8_t salt[SALT_SIZE];
    struct derivation derivation = {derivation_prf_for(prf_digest(recipient)), span_of(salt, sizeof salt),
                                    pwri_iterations(recipient), 0};

    if (derivation.prf == NULL)
        return fail(sending->error, CMSK_ERR_USAGE, "PBKDF2 works with SHA-1 or SHA-2, not %s",
                    prf_digest(recipient)->info.name);
    /* Nothing else tells the size of an RC2 key, or of the KEK in RFC 3537's AES wrap. */
    if (wrap_takes_kek(&recipient->wrap, size + 1) || recipient->wrap.block.algorithm == NULL)
        derivation.key_length = size;
    if (violates(tampering, &RULE_PWRI_SHORT_SALT))
        derivation.salt.size = LEAST_SALT_SIZE / 2;
    if (violates(tampering, &RULE_PWRI_FEW_ITERATIONS))
        derivation.iterations = LEAST_ITERATIONS - 1;

    /* A receiver that overlooks a count of 0 is likely to run one iteration. */
    const bool count_none = violates(tampering, &RULE_PWRI_ITERATION_COUNT);
    struct derivation stated = derivation;

    if (count_none) {
        derivation.iterations = 1;
        stated.iterations = 0;
    }
    return random_bytes(sending->addressing->random, salt, sizeof salt, sending->error) &&
           NEW_FIELD(pwri->keyDerivationAlgorithm, sending->error) &&
           derivation_identify(&stated, pwri->keyDerivationAlgorithm, sending->error) &&
           derivation_run(&derivation, buffer_span(&recipient->secret), size, kek, sending->error);
}

bool pwri_write(const struct sending *sending, const cmsk_recipient *recipient, PasswordRecipientInfo_t *pwri)
{
    struct key_wrap wrap = recipient->wrap;
    struct secret derived = {.size = 0};
    const bool ok =
        integer_set(&pwri->version, 0, sending->error) &&
        (!recipient->is_password || derive_kek(sending, recipient, pwri, &derived)) &&
        (wrap.algorithm != &ALGORITHM_PWRI_KEK ||
         block_parameters_new(wrap.block.algorithm, sending->addressing->random, &wrap.block,
                              sending->error)) &&
        wrap_identify(&wrap, &pwri->keyEncryptionAlgorithm, sending->error) &&
        put_wrapped_key(sending, wrap,
                        recipient->is_password ? secret_span(&derived) : buffer_span(&recipient->secret),
                        &pwri->encryptedKey);

    secret_wipe(&derived);
    return ok;
}

/* A received pwri with its identifiers read. */
struct plan {
    struct key_wrap wrap;
    struct derivation derivation;
    size_t kek_size;
};

static bool read_derivation(struct attempt *attempt, const AlgorithmIdentifier_t *identifier,
                            struct plan *plan)
{
    const struct search *search = attempt->search;
    cmsk_error *error = &attempt->error;

    if (algorithm_by_oid(search->algorithms, CMSK_ALGORITHM_KEY_DERIVATION, &identifier->algorithm, error) ==
        NULL)
        return false;
    if (identifier->parameters == NULL)
        return fail(error, CMSK_ERR_MALFORMED, "PBKDF2 has no parameters");

    const PBKDF2_params_t *parameters =
        document_open(search->document, AT(identifier->parameters), &asn_DEF_PBKDF2_params, error);

    if (parameters == NULL || !derivation_from_parameters(parameters, &plan->derivation, error))
        return false;
    plan->kek_size =
        plan->derivation.key_length != 0 ? plan->derivation.key_length : wrap_kek_size(&plan->wrap);
    return wrap_takes_kek(&plan->wrap, plan->kek_size) ||
           fail(error, CMSK_ERR_MALFORMED, "the PBKDF2 keyLength is %zu, but the %s key wrap needs %zu",
                plan->kek_size, wrap_info(&plan->wrap)->name, wrap_kek_size(&plan->wrap));
}

/* False for a recipient that is not a pwri for the credential's kind, or that cannot be used. */
static bool read_plan(struct attempt *attempt, const RecipientInfo_t *info, struct plan *plan)
{
    const PasswordRecipientInfo_t *pwri = &info->choice.pwri;

    if (search_is_over(attempt->search) || info->present != RecipientInfo_PR_pwri ||
        (pwri->keyDerivationAlgorithm != NULL) != (attempt->credential->kind == CREDENTIAL_PASSWORD))
        return false;
    attempt->info = info;
    if (!wrap_from_identifier(attempt->search->algorithms, &pwri->keyEncryptionAlgorithm, &plan->wrap,
                              &attempt->error))
        return attempt_failed(attempt, AT(&pwri->keyEncryptionAlgorithm), NULL);
    return pwri->keyDerivationAlgorithm == NULL ||
           read_derivation(attempt, pwri->keyDerivationAlgorithm, plan) ||
           attempt_failed(attempt, AT(pwri->keyDerivationAlgorithm), NULL);
}

/* PBKDF2 starts over for each block of output, so a KEK longer than AES-256's counts several times. */
static void spend_iterations(struct attempt *attempt)
{
    FOR_EACH (const RecipientInfo_t, info, attempt->search->infos) {
        struct plan plan = {.kek_size = 0};

        if (!read_plan(attempt, info, &plan))
            continue;
        for (size_t size = 0; size < plan.kek_size && !attempt->search->stopped; size += 32)
            if (!limits_spend(attempt->search->limits, CMSK_LIMIT_ITERATIONS, plan.derivation.iterations,
                              "PBKDF2 iterations", &attempt->error))
                attempt_failed(attempt, AT(info->choice.pwri.keyDerivationAlgorithm), NULL);
    }
}

static void try_one(struct attempt *attempt, const struct plan *plan, const PasswordRecipientInfo_t *pwri)
{
    const struct span secret = buffer_span(&attempt->credential->secret);
    struct secret kek;

    if (pwri->keyDerivationAlgorithm == NULL)
        attempt_unwrap(attempt, &plan->wrap, secret, &pwri->encryptedKey);
    else if (derivation_run(&plan->derivation, secret, plan->kek_size, &kek, &attempt->error))
        attempt_unwrap(attempt, &plan->wrap, secret_span(&kek), &pwri->encryptedKey);
    else
        attempt_failed(attempt, AT(pwri->keyDerivationAlgorithm), NULL);
    secret_wipe(&kek);
}

void pwri_search(struct search *search, enum credential_kind kind)
{
    struct attempt attempt = {.search = search, .claim = CLAIM_POSSIBLE};
    bool spent = kind != CREDENTIAL_PASSWORD;

    for (size_t at = 0;
         (attempt.credential = credentials_next(search->opening->credentials, kind, &at)) != NULL;) {
        if (!spent)
            spend_iterations(&attempt);
        spent = true;
        FOR_EACH (const RecipientInfo_t, info, search->infos) {
            struct plan plan = {.kek_size = 0};

            if (!attempt.credential->has_id && read_plan(&attempt, info, &plan))
                try_one(&attempt, &plan, &info->choice.pwri);
        }
    }
}
