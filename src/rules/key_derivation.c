/* The rules about PBKDF2 in a password recipient (RFC 3370 4.4.1, RFC 8018). */
#include "rules/key_management.h"

#define PBKDF2_RULE .source = "RFC 3370", .section = "4.4.1", .needs = "a password recipient"

static const PBKDF2_params_t *pbkdf2_of(struct review *review, const PasswordRecipientInfo_t *pwri)
{
    return identifies(pwri->keyDerivationAlgorithm, &ALGORITHM_PBKDF2)
               ? open_parameters(review, pwri->keyDerivationAlgorithm, &asn_DEF_PBKDF2_params)
               : NULL;
}

static bool edit_pbkdf2(struct tampering *tampering, PasswordRecipientInfo_t *pwri, parameters_edit *edit)
{
    return pwri->keyDerivationAlgorithm != NULL &&
           edit_parameters(tampering, pwri->keyDerivationAlgorithm, &asn_DEF_PBKDF2_params, edit);
}

static void check_parameters(struct review *review, const void *subject)
{
    const PasswordRecipientInfo_t *pwri = subject;
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, pwri);

    if (pbkdf2 != NULL) {
        expect_no_padding(review, &pbkdf2->iterationCount);
        expect_no_padding(review, pbkdf2->keyLength);
    } else if (identifies(pwri->keyDerivationAlgorithm, &ALGORITHM_PBKDF2)) {
        report_parameters(review, &RULE_PWRI_PBKDF2_PARAMETERS, pwri->keyDerivationAlgorithm,
                          "PBKDF2 needs PBKDF2-params");
    }
}

static bool break_parameters(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = ((PasswordRecipientInfo_t *)subject)->keyDerivationAlgorithm;

    return identifier != NULL && any_set(&identifier->parameters, BER_NULL, tampering->error);
}

const struct rule RULE_PWRI_PBKDF2_PARAMETERS = {
    RULE_ERROR("pwri.pbkdf2-parameters", ALL_PROFILES, "The parameters of PBKDF2 are PBKDF2-params."),
    PBKDF2_RULE,
    PWRI_RULE(parameters),
};

static void check_salt_source(struct review *review, const void *subject)
{
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, subject);

    if (pbkdf2 != NULL && pbkdf2->salt.present != PBKDF2_params__salt_PR_specified)
        report(review, &RULE_PWRI_SALT_SOURCE, AT(&pbkdf2->salt),
               "the salt must be given as an OCTET STRING");
}

static bool name_salt_source(struct tampering *tampering, void *parameters)
{
    PBKDF2_params_t *pbkdf2 = parameters;

    codec_clear(&asn_DEF_OCTET_STRING, &pbkdf2->salt.choice.specified);
    memset(&pbkdf2->salt.choice, 0, sizeof pbkdf2->salt.choice);
    pbkdf2->salt.present = PBKDF2_params__salt_PR_otherSource;
    return oid_set(&pbkdf2->salt.choice.otherSource.algorithm, OID_EXAMPLE, tampering->error);
}

static bool break_salt_source(struct tampering *tampering, void *subject)
{
    return edit_pbkdf2(tampering, subject, name_salt_source);
}

const struct rule RULE_PWRI_SALT_SOURCE = {
    RULE_ERROR("pwri.salt-source", ALL_PROFILES, "The salt of PBKDF2 is specified, and has no other source."),
    PBKDF2_RULE,
    PWRI_RULE(salt_source),
};

static bool is_positive(const INTEGER_t *integer)
{
    return integer->size > 0 && integer->buf[0] < 0x80 && !integer_equals(integer, 0);
}

static void check_iteration_count(struct review *review, const void *subject)
{
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, subject);
    char text[INTEGER_TEXT_SIZE];

    if (pbkdf2 != NULL && !is_positive(&pbkdf2->iterationCount))
        report(review, &RULE_PWRI_ITERATION_COUNT, AT(&pbkdf2->iterationCount),
               "iterationCount is %s, but must be 1 or more", integer_text(&pbkdf2->iterationCount, text));
}

const struct rule RULE_PWRI_ITERATION_COUNT = {
    RULE_ERROR("pwri.iteration-count", ALL_PROFILES, "PBKDF2 has at least one iteration."),
    PBKDF2_RULE,
    .subject = &asn_DEF_PasswordRecipientInfo,
    .check = check_iteration_count,
};

static void check_key_length(struct review *review, const void *subject)
{
    const PasswordRecipientInfo_t *pwri = subject;
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, pwri);
    struct key_wrap wrap;
    cmsk_error cause;
    int64_t length;
    char text[INTEGER_TEXT_SIZE];

    if (pbkdf2 == NULL || pbkdf2->keyLength == NULL)
        return;
    if (!is_positive(pbkdf2->keyLength) ||
        ((wrap_from_identifier(review->algorithms, &pwri->keyEncryptionAlgorithm, &wrap, &cause) ||
          note_starved(&cause, &review->document->budget->starved)) &&
         (!integer_get(pbkdf2->keyLength, &length) || length > SECRET_MAX_SIZE ||
          !wrap_takes_kek(&wrap, (size_t)length))))
        report(review, &RULE_PWRI_KEY_LENGTH, AT(pbkdf2->keyLength),
               "keyLength is %s, which is no size of key for the key wrap",
               integer_text(pbkdf2->keyLength, text));
}

static bool state_no_length(struct tampering *tampering, void *parameters)
{
    PBKDF2_params_t *pbkdf2 = parameters;

    return (pbkdf2->keyLength != NULL || NEW_FIELD(pbkdf2->keyLength, tampering->error)) &&
           integer_set(pbkdf2->keyLength, 0, tampering->error);
}

static bool break_key_length(struct tampering *tampering, void *subject)
{
    return edit_pbkdf2(tampering, subject, state_no_length);
}

const struct rule RULE_PWRI_KEY_LENGTH = {
    RULE_ERROR("pwri.key-length", ALL_PROFILES,
               "The keyLength of PBKDF2, if present, is that of the wrap's key."),
    PBKDF2_RULE,
    PWRI_RULE(key_length),
};

/* RFC 3370 6.1 has HMAC-SHA-1 go without parameters, and senders do the same for the others. */
static void check_prf(struct review *review, const void *subject)
{
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, subject);
    const AlgorithmIdentifier_t *prf = pbkdf2 == NULL ? NULL : pbkdf2->prf;

    if (prf != NULL && prf->parameters != NULL && !any_is_null(prf->parameters) &&
        algorithm_by_oid(NULL, CMSK_ALGORITHM_MAC, &prf->algorithm, NULL) != NULL)
        report_parameters(review, &RULE_PWRI_PRF_PARAMETERS, prf,
                          "an HMAC has no parameters other than NULL");
}

static bool give_prf_parameters(struct tampering *tampering, void *parameters)
{
    PBKDF2_params_t *pbkdf2 = parameters;

    return (pbkdf2->prf != NULL ||
            (NEW_FIELD(pbkdf2->prf, tampering->error) &&
             oid_set(&pbkdf2->prf->algorithm, ALGORITHM_HMAC_WITH_SHA1.info.oid, tampering->error))) &&
           any_set(&pbkdf2->prf->parameters, span_of("\x04\x00", 2), tampering->error);
}

static bool break_prf(struct tampering *tampering, void *subject)
{
    return edit_pbkdf2(tampering, subject, give_prf_parameters);
}

const struct rule RULE_PWRI_PRF_PARAMETERS = {
    RULE_ERROR("pwri.prf-parameters", ALL_PROFILES, "The HMAC in PBKDF2 has no parameters other than NULL."),
    .source = "RFC 8018",
    .section = "B.1",
    PWRI_RULE(prf),
    .needs = "a password recipient",
};

static void check_salt_size(struct review *review, const void *subject)
{
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, subject);

    if (pbkdf2 != NULL && pbkdf2->salt.present == PBKDF2_params__salt_PR_specified &&
        pbkdf2->salt.choice.specified.size < LEAST_SALT_SIZE)
        report(review, &RULE_PWRI_SHORT_SALT, AT(&pbkdf2->salt), "a salt of %d octets is short",
               pbkdf2->salt.choice.specified.size);
}

const struct rule RULE_PWRI_SHORT_SALT = {
    RULE_NOTICE("pwri.short-salt", ALL_PROFILES, "A salt is best given eight octets or more."),
    .source = "RFC 8018",
    .section = "4.1",
    .subject = &asn_DEF_PasswordRecipientInfo,
    .check = check_salt_size,
    .needs = "a password recipient",
};

static void check_few_iterations(struct review *review, const void *subject)
{
    const PBKDF2_params_t *pbkdf2 = pbkdf2_of(review, subject);
    int64_t count;

    if (pbkdf2 != NULL && integer_get(&pbkdf2->iterationCount, &count) && count > 0 &&
        count < LEAST_ITERATIONS)
        report(review, &RULE_PWRI_FEW_ITERATIONS, AT(&pbkdf2->iterationCount),
               "an iterationCount of %d makes the password quick to guess", (int)count);
}

const struct rule RULE_PWRI_FEW_ITERATIONS = {
    RULE_NOTICE("pwri.few-iterations", ALL_PROFILES,
                "PBKDF2 is best given 1,000 iterations at the very least."),
    .source = "RFC 8018",
    .section = "4.2",
    .subject = &asn_DEF_PasswordRecipientInfo,
    .check = check_few_iterations,
    .needs = "a password recipient",
};
