/* Writing RecipientInfos (RFC 5652 6.2). */
#include "recipient/sending.h"

#include "codec/moment.h"
#include "rules/key_management.h"

bool put_wrapped_key(const struct sending *sending, struct key_wrap wrap, struct span kek,
                     EncryptedKey_t *encrypted)
{
    struct tampering *tampering = sending->addressing->tampering;
    struct buffer key = BUFFER_SECRET, wrapped = {0};

    buffer_append(&key, sending->key);
    if (wrap.algorithm->wrap->aes && key.size == sending->shape->most &&
        violates(tampering, &RULE_RECIPIENT_KEY_SIZE))
        buffer_append(&key, sending->key);
    if (violates(tampering, wrap_check_rule(&wrap)))
        wrap.fault = WRAP_WRONG_CHECK;
    if (wrap.algorithm->wrap->format == WRAP_COUNTED && violates(tampering, &RULE_KEY_WRAP_PADDING))
        wrap.fault = WRAP_LONG_PADDING;

    const bool ok =
        (!key.failed || fail_memory(sending->error)) &&
        wrap_key(&wrap, kek, buffer_span(&key), sending->addressing->random, &wrapped, sending->error) &&
        SET_BYTES(encrypted, buffer_span(&wrapped), sending->error);

    buffer_free(&key);
    buffer_free(&wrapped);
    return ok;
}

bool put_date_and_other(const cmsk_recipient *recipient, GeneralizedTime_t **date,
                        OtherKeyAttribute_t **other, cmsk_error *error)
{
    if (recipient->has_date && !(NEW_FIELD(*date, error) && moment_set(*date, true, recipient->date, error)))
        return false;
    return recipient->other_type.size == 0 ||
           (NEW_FIELD(*other, error) &&
            SET_BYTES(&(*other)->keyAttrId, SPAN(&recipient->other_type), error) &&
            (recipient->other_value.size == 0 ||
             any_set(&(*other)->keyAttr, buffer_span(&recipient->other_value), error)));
}

bool check_key_usage(const struct sending *sending, const cmsk_cert *cert, unsigned usage,
                     const struct rule *rule)
{
    return cert_allows(cert, usage) || violates(sending->addressing->tampering, rule) ||
           fail(sending->error, CMSK_ERR_USAGE, "the key usage of %s lacks %s (RFC 5652 %s)",
                cmsk_cert_subject(cert),
                usage == CMSK_USAGE_KEY_AGREEMENT ? "keyAgreement" : "keyEncipherment", rule->section);
}

static bool ori_write(const struct sending *sending, const cmsk_recipient *recipient,
                      OtherRecipientInfo_t *ori)
{
    if (sending->addressing->profile == CMSK_PROFILE_RFC2630)
        return fail(sending->error, CMSK_ERR_USAGE, "the rfc2630 profile has no OtherRecipientInfo");
    return SET_BYTES(&ori->oriType, SPAN(&recipient->other_type), sending->error) &&
           SET_BYTES(&ori->oriValue, buffer_span(&recipient->other_value), sending->error);
}

static bool write_one(const struct sending *sending, size_t index, RecipientInfo_t *info)
{
    const cmsk_recipient *recipient = sending->addressing->recipients.items[index];

    info->present = recipient->kind;
    switch (recipient->kind) {
    case RecipientInfo_PR_ktri:
        return ktri_write(sending, recipient, &info->choice.ktri);
    case RecipientInfo_PR_kari:
        return kari_write(sending, index, info);
    case RecipientInfo_PR_kekri:
        return kekri_write(sending, recipient, &info->choice.kekri);
    case RecipientInfo_PR_pwri:
        return pwri_write(sending, recipient, &info->choice.pwri);
    default:
        return ori_write(sending, recipient, &info->choice.ori);
    }
}

/* A reader with the same limits could not open what is past them. */
static bool check_limits(const struct addressing *addressing)
{
    uint64_t iterations = 0;

    for (size_t i = 0; i < addressing->recipients.count; i++)
        iterations += pwri_iterations(addressing->recipients.items[i]);
    return limits_check(addressing->limits, CMSK_LIMIT_MEMBERS, addressing->recipients.count, "recipients",
                        addressing->error) &&
           limits_check(addressing->limits, CMSK_LIMIT_ITERATIONS, iterations, "PBKDF2 iterations",
                        addressing->error);
}

bool recipients_write(struct addressing *addressing, const struct key_shape *shape, struct secret *key,
                      RecipientInfos_t *infos, cmsk_bag *originators)
{
    addressing->written = true;
    if (addressing->recipients.count == 0)
        return fail(addressing->error, CMSK_ERR_USAGE,
                    "the message needs a recipient: a certificate, a KEK or a password");
    if (!choose_wraps(addressing, shape) || !check_limits(addressing) || !draw_key(addressing, shape, key))
        return false;

    const struct sending sending = {addressing, shape, secret_span(key), originators, addressing->error};

    for (size_t i = 0; i < addressing->recipients.count; i++) {
        const cmsk_recipient *recipient = addressing->recipients.items[i];
        RecipientInfo_t *info;

        if (!recipient->written &&
            ((info = NEW_MEMBER(infos, addressing->error)) == NULL || !write_one(&sending, i, info)))
            return false;
    }
    return tamper(addressing->tampering, &asn_DEF_RecipientInfos, infos);
}
