/* What the four kinds of recipient share while they are written. */
#ifndef CMSKIT_RECIPIENT_SENDING_H
#define CMSKIT_RECIPIENT_SENDING_H

#include "crypto/wrap.h"
#include "recipient/recipient.h"

struct cmsk_recipient {
    struct addressing *addressing;
    RecipientInfo_PR kind;
    unsigned flags;

    cmsk_cert *cert;
    struct buffer secret; /* a KEK, or a password */
    bool is_password;
    struct buffer kek_id;

    /* Each is NULL or 0 for the default. */
    const struct algorithm *asked_wrap; /* a key wrap or, for a pwri, a CBC cipher */
    const struct algorithm *digest;
    uint32_t iterations;
    cmsk_cert *originator;
    cmsk_key *originator_key;

    bool has_ukm, has_date;
    struct buffer ukm;
    int64_t date;
    OBJECT_IDENTIFIER_t other_type; /* of an ori, or of the other key attribute; empty if there is none */
    struct buffer other_value;

    struct key_wrap wrap; /* what choose_wraps() chose; without an algorithm for a ktri or an ori */
    bool written;
};

static inline bool recipient_has(const cmsk_recipient *recipient, unsigned flag)
{
    return (recipient->flags & flag) != 0;
}

struct sending {
    struct addressing *addressing;
    const struct key_shape *shape;
    struct span key;
    cmsk_bag *originators;
    cmsk_error *error;
};

/* Chooses each recipient's wrap, and draws a key that all of them carry. */
bool choose_wraps(struct addressing *addressing, const struct key_shape *shape);
bool draw_key(struct addressing *addressing, const struct key_shape *shape, struct secret *key);

/* Wraps the message's key into an empty field. */
bool put_wrapped_key(const struct sending *sending, struct key_wrap wrap, struct span kek,
                     EncryptedKey_t *encrypted);

/* The two optional fields that a KEKIdentifier and a RecipientKeyIdentifier end with. */
bool put_date_and_other(const cmsk_recipient *recipient, GeneralizedTime_t **date,
                        OtherKeyAttribute_t **other, cmsk_error *error);

/* Refuses a certificate whose key usage lacks a bit, unless that is the rule to break. */
bool check_key_usage(const struct sending *sending, const cmsk_cert *cert, unsigned usage,
                     const struct rule *rule);

/* Each fills in an empty structure. A kari also takes in the later recipients that can share it. */
bool ktri_write(const struct sending *sending, const cmsk_recipient *recipient,
                KeyTransRecipientInfo_t *ktri);
bool kari_write(const struct sending *sending, size_t first, RecipientInfo_t *info);
bool kekri_write(const struct sending *sending, const cmsk_recipient *recipient, KEKRecipientInfo_t *kekri);
bool pwri_write(const struct sending *sending, const cmsk_recipient *recipient,
                PasswordRecipientInfo_t *pwri);

/* The PBKDF2 iterations that a recipient will have; 0 if it has no password. */
uint32_t pwri_iterations(const cmsk_recipient *recipient);

#endif
