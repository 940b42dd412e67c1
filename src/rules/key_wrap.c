/* The rules about key wraps, in whichever kind of recipient (RFC 3370 4.3, RFC 3217, 3394, 3537, 3565). */
#include "rules/key_management.h"

#define WRAP_RULE(name) RULE_FUNCTIONS(RecipientInfo, name)

static const struct algorithm *row_of(const AlgorithmIdentifier_t *wrap)
{
    return wrap == NULL ? NULL : algorithm_by_oid(NULL, CMSK_ALGORITHM_KEY_WRAP, &wrap->algorithm, NULL);
}

/* NULL for PWRI-KEK, whose parameters have rules of their own. */
static const struct rule *parameters_rule(const struct algorithm *row)
{
    if (row == NULL || row == &ALGORITHM_PWRI_KEK)
        return NULL;
    if (row->wrap->mac_keys_only)
        return &RULE_KEY_WRAP_HMAC_PARAMETERS;
    if (row->wrap->aes)
        return &RULE_KEY_WRAP_AES_PARAMETERS;
    return row == &ALGORITHM_RC2_WRAP ? &RULE_KEY_WRAP_RC2_PARAMETERS : &RULE_KEY_WRAP_DES3_PARAMETERS;
}

static void check_rc2_version(struct review *review, const AlgorithmIdentifier_t *wrap)
{
    const RC2wrapParameter_t *version = open_parameters(review, wrap, &asn_DEF_RC2wrapParameter);

    expect_no_padding(review, version);
    if (version == NULL)
        report_parameters(review, &RULE_KEY_WRAP_RC2_PARAMETERS, wrap,
                          "the RC2 key wrap needs an RC2wrapParameter");
    else if (!integer_equals(version, 58))
        report_parameters(review, &RULE_KEY_WRAP_RC2_VERSION, wrap,
                          "the RC2 key wrap needs version 58, for 128 effective key bits");
}

/* One check serves all of the rules about parameters, and stands in the row of the first. */
static void check_parameters(struct review *review, const void *subject)
{
    const AlgorithmIdentifier_t *wrap = recipient_wrap(review, subject);
    const struct algorithm *row = row_of(wrap);

    if (parameters_rule(row) == NULL)
        return;
    if (row == &ALGORITHM_RC2_WRAP)
        check_rc2_version(review, wrap);
    else if (row->parameters == PARAMETERS_NULL && !any_is_null(wrap->parameters))
        report_parameters(review, parameters_rule(row), wrap, "this key wrap needs NULL parameters");
    else if (row->parameters == PARAMETERS_ABSENT && wrap->parameters != NULL)
        report_parameters(review, parameters_rule(row), wrap, "the AES key wrap must have no parameters");
}

static bool toggle_parameters(struct tampering *tampering, void *identifier)
{
    AlgorithmIdentifier_t *wrap = identifier;

    if (parameters_rule(row_of(wrap)) != tampering->rule)
        return false;
    return wrap->parameters != NULL ? drop_parameters(wrap)
                                    : any_set(&wrap->parameters, BER_NULL, tampering->error);
}

static bool break_parameters(struct tampering *tampering, void *subject)
{
    RecipientInfo_t *info = subject;

    if (info->present == RecipientInfo_PR_kari)
        return edit_parameters(tampering, &info->choice.kari.keyEncryptionAlgorithm,
                               &asn_DEF_AlgorithmIdentifier, toggle_parameters);
    if (info->present == RecipientInfo_PR_pwri)
        return toggle_parameters(tampering, &info->choice.pwri.keyEncryptionAlgorithm);
    return info->present == RecipientInfo_PR_kekri &&
           toggle_parameters(tampering, &info->choice.kekri.keyEncryptionAlgorithm);
}

const struct rule RULE_KEY_WRAP_DES3_PARAMETERS = {
    RULE_ERROR("key-wrap.des3-parameters", ALL_PROFILES,
               "The parameters of the Triple-DES key wrap are NULL."),
    .source = "RFC 3370",
    .section = "4.3.1",
    .section_2630 = "12.3.3.1",
    WRAP_RULE(parameters),
    .needs = "a recipient with the Triple-DES key wrap",
};

const struct rule RULE_KEY_WRAP_RC2_PARAMETERS = {
    RULE_ERROR("key-wrap.rc2-parameters", ALL_PROFILES,
               "The parameters of the RC2 key wrap are an RC2wrapParameter."),
    .source = "RFC 3370",
    .section = "4.3.2",
    .section_2630 = "12.3.3.2",
    .violate = break_parameters,
    .target = &asn_DEF_RecipientInfo,
    .needs = "a recipient with the RC2 key wrap",
};

const struct rule RULE_KEY_WRAP_RC2_VERSION = {
    RULE_ERROR("key-wrap.rc2-version", ALL_PROFILES,
               "The RC2 key wrap has version 58: 128 effective key bits."),
    .source = "RFC 3370",
    .section = "4.3.2",
    .section_2630 = "12.3.3.2",
    .needs = "a recipient with the RC2 key wrap",
};

const struct rule RULE_KEY_WRAP_AES_PARAMETERS = {
    RULE_ERROR("key-wrap.aes-parameters", ALL_PROFILES, "The AES key wrap has no parameters."),
    .source = "RFC 3565",
    .section = "2.3.2",
    .violate = break_parameters,
    .target = &asn_DEF_RecipientInfo,
    .needs = "a recipient with the AES key wrap",
};

const struct rule RULE_KEY_WRAP_HMAC_PARAMETERS = {
    RULE_ERROR("key-wrap.hmac-parameters", ALL_PROFILES, "The parameters of an HMAC key wrap are NULL."),
    .source = "RFC 3537",
    .section = "3.3",
    .violate = break_parameters,
    .target = &asn_DEF_RecipientInfo,
    .needs = "authenticated-data with an HMAC key wrap",
};

static bool read_wrap(struct review *review, const RecipientInfo_t *info, struct key_wrap *wrap)
{
    const AlgorithmIdentifier_t *identifier = recipient_wrap(review, info);
    cmsk_error error;

    if (identifier == NULL)
        return false;
    if (wrap_from_identifier(review->algorithms, identifier, wrap, &error))
        return true;
    review->findings->failed |= error.status == CMSK_ERR_MEMORY;
    return false;
}

static void check_one_size(struct review *review, const struct key_wrap *wrap, const EncryptedKey_t *wrapped)
{
    if (!wrap_can_yield(wrap, (size_t)wrapped->size))
        report(review, &RULE_KEY_WRAP_SIZE, AT(wrapped), "the %s key wrap does not make %d octets",
               wrap_info(wrap)->name, wrapped->size);
    else if (wrap->algorithm == &ALGORITHM_DES3_WRAP && wrapped->size != 40)
        report(review, &RULE_KEY_WRAP_DES3_SIZE, AT(wrapped),
               "the Triple-DES key wrap makes 40 octets, not %d", wrapped->size);
}

static void check_size(struct review *review, const void *subject)
{
    const RecipientInfo_t *info = subject;
    struct key_wrap wrap;

    if (!read_wrap(review, info, &wrap))
        return;
    if (info->present == RecipientInfo_PR_kekri)
        check_one_size(review, &wrap, &info->choice.kekri.encryptedKey);
    else if (info->present == RecipientInfo_PR_pwri)
        check_one_size(review, &wrap, &info->choice.pwri.encryptedKey);
    else
        FOR_EACH (const RecipientEncryptedKey_t, key, &info->choice.kari.recipientEncryptedKeys)
            check_one_size(review, &wrap, &key->encryptedKey);
}

static bool break_size(struct tampering *tampering, void *subject)
{
    RecipientInfo_t *info = subject;
    const RecipientEncryptedKeys_t *keys = &info->choice.kari.recipientEncryptedKeys;

    (void)tampering;
    if (info->present == RecipientInfo_PR_kekri)
        info->choice.kekri.encryptedKey.size--;
    else if (info->present == RecipientInfo_PR_pwri)
        info->choice.pwri.encryptedKey.size--;
    else if (info->present == RecipientInfo_PR_kari && MEMBER_COUNT(keys) > 0)
        keys->list.array[0]->encryptedKey.size--;
    else
        return false;
    return true;
}

const struct rule RULE_KEY_WRAP_SIZE = {
    RULE_ERROR("key-wrap.size", ALL_PROFILES,
               "A wrapped key is whole blocks, and enough of them for its wrap."),
    .source = "RFC 3217",
    .section = "4.2",
    .section_2630 = "12.6.5",
    WRAP_RULE(size),
    .needs = "a recipient with a key wrap",
};

const struct rule RULE_KEY_WRAP_DES3_SIZE = {
    RULE_ERROR("key-wrap.des3-size", ALL_PROFILES,
               "The Triple-DES key wrap makes 40 octets, from a key of 24."),
    .source = "RFC 3217",
    .section = "3.2",
    .section_2630 = "12.6.3",
    .needs = "a recipient with the Triple-DES key wrap, and a content key of 16 or 32 octets",
};

const struct rule RULE_KEY_WRAP_PARITY = {
    RULE_ERROR("key-wrap.parity", ALL_PROFILES, "The key under the Triple-DES key wrap has odd parity."),
    .source = "RFC 3217",
    .section = "3.2",
    .section_2630 = "12.6.3",
    .needs = "a recipient with the Triple-DES key wrap",
};

const struct rule RULE_KEY_WRAP_TWO_KEY = {
    RULE_ERROR("key-wrap.two-key", ALL_PROFILES, "A two-key Triple-DES KEK does not wrap a three-key key."),
    .source = "RFC 3217",
    .section = "3",
    .needs = "a previously shared Triple-DES key whose first and last 8 octets are equal",
};

const struct rule RULE_KEY_WRAP_CHECKSUM = {
    RULE_FATAL("key-wrap.checksum", ALL_PROFILES,
               "Under the right KEK, the checksum in a Triple-DES or RC2 wrap is that of the key."),
    .source = "RFC 3217",
    .section = "3.2",
    .section_2630 = "12.6.3",
    .needs = "a recipient with a Triple-DES or RC2 key wrap",
};

const struct rule RULE_KEY_WRAP_INTEGRITY = {
    RULE_FATAL("key-wrap.integrity", ALL_PROFILES,
               "Under the right KEK, the AES key wrap gives back its initial value."),
    .source = "RFC 3394",
    .section = "2.2.3",
    .needs = "a recipient with the AES key wrap",
};

const struct rule RULE_KEY_WRAP_PADDING = {
    RULE_FATAL("key-wrap.padding", ALL_PROFILES, "An RC2 or HMAC key wrap has at most 7 octets of padding."),
    .source = "RFC 3217",
    .section = "4.2",
    .section_2630 = "12.6.5",
    .needs = "a recipient with the RC2 key wrap, or an HMAC key wrap",
};

const struct rule *wrap_check_rule(const struct key_wrap *wrap)
{
    if (wrap->algorithm == &ALGORITHM_PWRI_KEK)
        return &RULE_PWRI_CHECK_VALUE;
    return wrap->algorithm->wrap->aes ? &RULE_KEY_WRAP_INTEGRITY : &RULE_KEY_WRAP_CHECKSUM;
}

/*
 * One finding says all that there is to say of a message's wraps: that one is weaker than the cipher, or
 * else that one is weak where the cipher, which has a finding of its own then, is not.
 */
static void check_strength(struct review *review, const void *subject)
{
    const struct algorithm *purpose = recipients_purpose(review, subject);
    const bool is_cipher = purpose != NULL && purpose->info.kind == CMSK_ALGORITHM_CIPHER;

    FOR_EACH (const RecipientInfo_t, info, (const RecipientInfos_t *)subject) {
        struct key_wrap wrap;

        if (!read_wrap(review, info, &wrap))
            continue;

        const cmsk_algorithm *about = wrap_info(&wrap);

        if (is_cipher && about->strength != 0 && about->strength < purpose->info.strength) {
            report(review, &RULE_KEY_WRAP_STRENGTH, AT(recipient_wrap(review, info)),
                   "the %s key wrap is weaker than the %s cipher whose key it protects", about->name,
                   purpose->info.name);
            return;
        }
        if (about->weak && !(is_cipher && purpose->info.weak)) {
            report(review, &RULE_KEY_WRAP_WEAK, AT(recipient_wrap(review, info)), "the %s key wrap is weak",
                   about->name);
            return;
        }
    }
}

/* RFC 3565 2.3.2 makes this a MUST for AES. It is a warning because a given KEK can leave no choice. */
const struct rule RULE_KEY_WRAP_STRENGTH = {
    RULE_WARNING("key-wrap.strength", ALL_PROFILES,
                 "A key wrap is at least as strong as the content's cipher."),
    .section = "14",
    .section_2630 = "Security Considerations",
    .weakness = true,
    .subject = &asn_DEF_RecipientInfos,
    .check = check_strength,
    .needs = "AES-192 or AES-256 content, and a recipient by key agreement or password",
};

const struct rule RULE_KEY_WRAP_WEAK = {
    RULE_NOTICE("key-wrap.weak", ALL_PROFILES, "Key wraps over DES, Triple-DES and RC2 are weak today."),
    .section = "14",
    .section_2630 = "Security Considerations",
    .weakness = true,
    .needs = "authenticated-data, and a recipient by key agreement or password",
};
