/* Choosing each recipient's key wrap, and a key that all of them can carry. */
#include "recipient/sending.h"

#include "crypto/cipher.h"

static bool uses_wrap(const cmsk_recipient *recipient)
{
    return recipient->kind != RecipientInfo_PR_ktri && recipient->kind != RecipientInfo_PR_ori;
}

/* 0 where the KEK is derived, and so can have any size. */
static size_t given_kek_size(const cmsk_recipient *recipient)
{
    return recipient->is_password ? 0 : recipient->secret.size;
}

static struct key_wrap pwri_kek_over(const struct algorithm *cipher)
{
    return (struct key_wrap){.algorithm = &ALGORITHM_PWRI_KEK, .block.algorithm = cipher};
}

static bool uses_pwri_kek(const cmsk_recipient *recipient)
{
    return recipient->kind == RecipientInfo_PR_pwri && !recipient_has(recipient, CMSK_RECIPIENT_KEY_WRAP);
}

size_t addressing_key_size(const struct addressing *addressing)
{
    size_t shortest = 32;

    for (size_t i = 0; i < addressing->recipients.count; i++) {
        const cmsk_recipient *recipient = addressing->recipients.items[i];
        const struct algorithm *asked = recipient->asked_wrap;
        size_t size = given_kek_size(recipient);

        if (!uses_wrap(recipient))
            continue;
        /* It carries no other size, whatever the others suggest. */
        if (asked == &ALGORITHM_DES3_WRAP && !uses_pwri_kek(recipient))
            return 24;
        if (size == 0 && asked != NULL) {
            const struct key_wrap wrap =
                asked->info.kind == CMSK_ALGORITHM_CIPHER ? pwri_kek_over(asked) : wrap_of(asked);

            size = wrap_kek_size(&wrap);
        }
        if (size != 0 && size < shortest)
            shortest = size < 24 ? 16 : 24;
    }
    return shortest;
}

static bool is_rc2(const struct algorithm *cipher)
{
    return strcmp(cipher->info.oid, ALGORITHM_RC2_128.info.oid) == 0;
}

/* The cipher's own kind and size, where a given KEK allows it. NULL if that KEK fits nothing. */
static const struct algorithm *default_wrap(const cmsk_recipient *recipient, const struct key_shape *shape)
{
    const struct algorithm *content = shape->algorithm;
    const size_t kek_size = given_kek_size(recipient);

    if (uses_pwri_kek(recipient) && (kek_size == 8 || (kek_size == 0 && content == &ALGORITHM_DES)))
        return &ALGORITHM_DES;
    if (content == &ALGORITHM_DES3 && (kek_size == 0 || kek_size == 24))
        return &ALGORITHM_DES3_WRAP;
    /* DES has no wrap of its own, and only RC2's carries so short a key. */
    if ((is_rc2(content) || content == &ALGORITHM_DES) && (kek_size == 0 || kek_size == 16))
        return &ALGORITHM_RC2_WRAP;
    if (kek_size != 0)
        return wrap_aes_for(kek_size);
    if (content->info.kind == CMSK_ALGORITHM_CIPHER && wrap_aes_for(shape->size) != NULL)
        return wrap_aes_for(shape->size);
    return &ALGORITHM_AES256_WRAP;
}

/* The wrap that breaks a rule about the choice itself, or else the one given. */
static const struct algorithm *violate_choice(const cmsk_recipient *recipient, const struct key_shape *shape,
                                              const struct algorithm *row)
{
    struct tampering *tampering = recipient->addressing->tampering;
    const cmsk_algorithm *content = &shape->algorithm->info;

    if (given_kek_size(recipient) != 0)
        return row;
    if (content->kind == CMSK_ALGORITHM_MAC)
        return violates(tampering, &RULE_KEY_WRAP_WEAK) ? &ALGORITHM_DES3_WRAP : row;
    return content->strength > 128 && violates(tampering, &RULE_KEY_WRAP_STRENGTH) ? &ALGORITHM_AES128_WRAP
                                                                                   : row;
}

static bool choose_wrap(cmsk_recipient *recipient, const struct key_shape *shape, cmsk_error *error)
{
    const size_t kek_size = given_kek_size(recipient);
    const struct algorithm *row =
        recipient->asked_wrap != NULL ? recipient->asked_wrap : default_wrap(recipient, shape);

    if (row == NULL)
        return fail(error, CMSK_ERR_USAGE, "a KEK has 16, 24 or 32 octets, not %zu", kek_size);
    row = violate_choice(recipient, shape, row);

    const bool is_cipher = row->info.kind == CMSK_ALGORITHM_CIPHER;

    if (is_cipher && !uses_pwri_kek(recipient))
        return fail(error, CMSK_ERR_USAGE, "%s wraps a key only under a password (RFC 3211)", row->info.name);
    if (!is_cipher && row->wrap->mac_keys_only && shape->algorithm->info.kind != CMSK_ALGORITHM_MAC)
        return fail(error, CMSK_ERR_USAGE, "the %s key wrap is for HMAC keys only (RFC 3537)",
                    row->info.name);
    if (row == &ALGORITHM_HMAC_AES_WRAP && uses_pwri_kek(recipient))
        row = wrap_aes_for(kek_size) != NULL ? wrap_aes_for(kek_size) : &ALGORITHM_AES256_WRAP;
    recipient->wrap =
        !uses_pwri_kek(recipient) ? wrap_of(row) : pwri_kek_over(is_cipher ? row : row->wrap->cipher);
    if (kek_size != 0 && !wrap_takes_kek(&recipient->wrap, kek_size))
        return fail(error, CMSK_ERR_USAGE, "the %s key wrap needs a KEK of %zu octets, not %zu",
                    row->info.name, wrap_kek_size(&recipient->wrap), kek_size);
    if (recipient->wrap.algorithm == &ALGORITHM_DES3_WRAP && (shape->size == 16 || shape->size == 32) &&
        violates(recipient->addressing->tampering, &RULE_KEY_WRAP_DES3_SIZE))
        recipient->wrap.fault = WRAP_ANY_SIZE;
    if (recipient->wrap.algorithm == &ALGORITHM_RC2_WRAP &&
        violates(recipient->addressing->tampering, &RULE_KEY_WRAP_RC2_VERSION))
        recipient->wrap.block.effective_bits = 64;
    return true;
}

bool choose_wraps(struct addressing *addressing, const struct key_shape *shape)
{
    for (size_t i = 0; i < addressing->recipients.count; i++) {
        cmsk_recipient *recipient = addressing->recipients.items[i];

        if (uses_wrap(recipient) && !choose_wrap(recipient, shape, addressing->error))
            return false;
    }
    return true;
}

/* The first wrap that cannot carry a key of this size, or NULL. */
static const struct key_wrap *unfit_wrap(const struct addressing *addressing, size_t size)
{
    for (size_t i = 0; i < addressing->recipients.count; i++) {
        const cmsk_recipient *recipient = addressing->recipients.items[i];

        if (uses_wrap(recipient) && recipient->wrap.fault != WRAP_ANY_SIZE &&
            !wrap_carries(&recipient->wrap, size))
            return &recipient->wrap;
    }
    return NULL;
}

/* RC2 and HMAC keys can grow, or failing that shrink, to a size that the wraps take. 0 if there is none. */
static size_t carried_size(const struct addressing *addressing, const struct key_shape *shape)
{
    if (shape->algorithm == &ALGORITHM_DES3)
        return shape->size;
    for (size_t size = shape->size; size <= shape->most && size <= SECRET_MAX_SIZE; size++)
        if (unfit_wrap(addressing, size) == NULL)
            return size;
    for (size_t size = shape->size; size >= shape->least && size >= 24; size--)
        if (unfit_wrap(addressing, size) == NULL)
            return size;
    return 0;
}

bool draw_key(struct addressing *addressing, const struct key_shape *shape, struct secret *key)
{
    struct tampering *tampering = addressing->tampering;
    struct key_shape fitted = *shape;
    bool transported = false, des3_wrapped = false, under_two_keys = false;

    fitted.size = carried_size(addressing, shape);
    if (fitted.size == 0)
        return fail(addressing->error, CMSK_ERR_USAGE,
                    "the %s key wrap cannot carry the %zu-octet key of %s: choose another wrap or cipher",
                    wrap_info(unfit_wrap(addressing, shape->size))->name, shape->size,
                    shape->algorithm->info.name);
    for (size_t i = 0; i < addressing->recipients.count; i++) {
        const cmsk_recipient *recipient = addressing->recipients.items[i];
        const bool des3 = recipient->wrap.algorithm == &ALGORITHM_DES3_WRAP;

        transported |= recipient->kind == RecipientInfo_PR_ktri;
        des3_wrapped |= des3;
        under_two_keys |=
            des3 && given_kek_size(recipient) != 0 && des3_is_two_key(buffer_span(&recipient->secret));
    }
    fitted.odd_parity |= des3_wrapped;
    if (!secret_generate(&fitted, addressing->random, key, addressing->error))
        return false;
    /* RFC 3217 3: a two-key KEK wraps only a two-key key, which is all that it could protect. */
    if (under_two_keys && key->size == 24 && !violates(tampering, &RULE_KEY_WRAP_TWO_KEY))
        memcpy(key->bytes + 16, key->bytes, 8);
    if ((des3_wrapped && violates(tampering, &RULE_KEY_WRAP_PARITY)) ||
        (transported && shape->algorithm == &ALGORITHM_DES3 && violates(tampering, &RULE_KTRI_KEY_PARITY)))
        key->bytes[0] ^= 1;
    return true;
}
