/* Writing a KeyAgreeRecipientInfo (RFC 5652 6.2.2, RFC 3370 4.1, RFC 5753 3.1). */
#include "crypto/agreement.h"
#include "key/exchange.h"
#include "recipient/sending.h"

/* What the recipients of one kari have in common. */
struct group {
    const struct sending *sending;
    const cmsk_recipient *first;
    const struct algorithm *scheme;
    cmsk_key *sender;                       /* static or ephemeral */
    AlgorithmIdentifier_t *wrap_identifier; /* as the message has it */
    bool degenerate;                        /* the public key in the message is 1 */
    KeyAgreeRecipientInfo_t *kari;
};

/* RFC 5753 8 pairs each curve with the digest of its strength. */
static const struct algorithm *digest_for(const cmsk_cert *cert)
{
    const unsigned strength = cert_key_strength(cert);

    return strength <= 128 ? &ALGORITHM_SHA256 : strength <= 192 ? &ALGORITHM_SHA384 : &ALGORITHM_SHA512;
}

static bool choose_scheme(struct group *group, cmsk_error *error)
{
    const cmsk_recipient *first = group->first;
    const struct addressing *addressing = group->sending->addressing;

    if (cert_key_use(first->cert) == KEY_FOR_ECDH) {
        const struct algorithm *digest = first->digest != NULL ? first->digest : digest_for(first->cert);

        group->scheme = agreement_for_ecdh(digest, recipient_has(first, CMSK_RECIPIENT_COFACTOR));
        return group->scheme != NULL ||
               fail(error, CMSK_ERR_USAGE, "ECDH derives keys with SHA-1 or SHA-2, not %s",
                    digest->info.name);
    }
    group->scheme = first->originator != NULL ? &ALGORITHM_SSDH : &ALGORITHM_ESDH;
    if (first->originator != NULL && addressing->profile == CMSK_PROFILE_RFC2630 &&
        addressing->tampering->rule != &RULE_KARI_EPHEMERAL_ORIGINATOR)
        return fail(error, CMSK_ERR_USAGE, "the rfc2630 profile has no static-static Diffie-Hellman");
    if (first->has_ukm && first->ukm.size != PARTY_A_INFO_SIZE)
        return fail(error, CMSK_ERR_USAGE,
                    "the ukm of Diffie-Hellman has %d octets, not %zu (RFC 2631 2.1.2)", PARTY_A_INFO_SIZE,
                    first->ukm.size);
    return true;
}

static bool put_static_originator(struct group *group, OriginatorIdentifierOrKey_t *originator,
                                  cmsk_error *error)
{
    const cmsk_recipient *first = group->first;

    group->sender = cmsk_key_retain(first->originator_key);
    if (!cert_allows(first->originator, CMSK_USAGE_KEY_AGREEMENT))
        return fail(error, CMSK_ERR_USAGE, "the key usage of the originator, %s, lacks keyAgreement",
                    cmsk_cert_subject(first->originator));
    if (!bag_add_cert(group->sending->originators, first->originator, error))
        return false;
    if (recipient_has(first, CMSK_RECIPIENT_KEY_ID)) {
        originator->present = OriginatorIdentifierOrKey_PR_subjectKeyIdentifier;
        return cert_put_key_id(first->originator, &originator->choice.subjectKeyIdentifier, error);
    }
    originator->present = OriginatorIdentifierOrKey_PR_issuerAndSerialNumber;
    return cert_put_issuer(first->originator, &originator->choice.issuerAndSerialNumber, error);
}

/* Each fault leaves a message that a receiver who validates nothing can still open. */
static bool spoil_public_key(struct group *group, BIT_STRING_t *public_key, cmsk_error *error)
{
    if (group->scheme->agreement->elliptic) {
        public_key->buf[public_key->size - 1] ^= 1;
        return true;
    }
    group->degenerate = true;
    return SET_BYTES(public_key, span_of("\x02\x01\x01", 3), error);
}

static bool put_ephemeral_originator(struct group *group, OriginatorIdentifierOrKey_t *originator,
                                     cmsk_error *error)
{
    const struct addressing *addressing = group->sending->addressing;

    originator->present = OriginatorIdentifierOrKey_PR_originatorKey;
    group->sender = key_new_ephemeral(group->first->cert, addressing->limits, addressing->random, error);
    return group->sender != NULL &&
           key_put_originator(group->sender, &originator->choice.originatorKey, error) &&
           (!violates(addressing->tampering, &RULE_KARI_PUBLIC_KEY) ||
            spoil_public_key(group, &originator->choice.originatorKey.publicKey, error));
}

/* Static keys need a ukm (RFC 2631 2.4), and ECDH should have one (RFC 5753 3.1.1). */
static bool put_ukm(const struct group *group, cmsk_error *error)
{
    uint8_t drawn[PARTY_A_INFO_SIZE];
    struct span ukm = buffer_span(&group->first->ukm);

    if (!group->first->has_ukm) {
        if (group->scheme == &ALGORITHM_ESDH)
            return true;
        if (!random_bytes(group->sending->addressing->random, drawn, sizeof drawn, error))
            return false;
        ukm = span_of(drawn, sizeof drawn);
    }
    return NEW_FIELD(group->kari->ukm, error) && SET_BYTES(group->kari->ukm, ukm, error);
}

/* All but the recipients. The KEKs are derived from these fields as a violation has left them. */
static bool put_head(struct group *group, RecipientInfo_t *info, cmsk_error *error)
{
    struct tampering *tampering = group->sending->addressing->tampering;
    KeyAgreeRecipientInfo_t *kari = group->kari;
    AlgorithmIdentifier_t wrap = {0};
    const bool ok = choose_scheme(group, error) && integer_set(&kari->version, 3, error) &&
                    (group->first->originator != NULL ? put_static_originator : put_ephemeral_originator)(
                        group, &kari->originator, error) &&
                    put_ukm(group, error) && wrap_identify(&group->first->wrap, &wrap, error) &&
                    algorithm_identify_with(group->scheme, &wrap, &kari->keyEncryptionAlgorithm, error) &&
                    tamper(tampering, &asn_DEF_RecipientInfo, info);

    codec_clear(&asn_DEF_AlgorithmIdentifier, &wrap);
    if (ok)
        group->wrap_identifier =
            algorithm_parameters_decode(group->scheme, &kari->keyEncryptionAlgorithm, error);
    return group->wrap_identifier != NULL;
}

static bool put_rid(const cmsk_recipient *recipient, KeyAgreeRecipientIdentifier_t *rid, cmsk_error *error)
{
    RecipientKeyIdentifier_t *key_id = &rid->choice.rKeyId;

    if (!recipient_has(recipient, CMSK_RECIPIENT_KEY_ID)) {
        rid->present = KeyAgreeRecipientIdentifier_PR_issuerAndSerialNumber;
        return cert_put_issuer(recipient->cert, &rid->choice.issuerAndSerialNumber, error);
    }
    rid->present = KeyAgreeRecipientIdentifier_PR_rKeyId;
    return cert_put_key_id(recipient->cert, &key_id->subjectKeyIdentifier, error) &&
           put_date_and_other(recipient, &key_id->date, &key_id->other, error);
}

static bool put_recipient(const struct group *group, const cmsk_recipient *recipient, cmsk_error *error)
{
    const struct sending *sending = group->sending;
    const struct kek_purpose purpose = {group->wrap_identifier, group->kari->ukm,
                                        wrap_kek_size(&group->first->wrap)};
    RecipientEncryptedKey_t *key = NEW_MEMBER(&group->kari->recipientEncryptedKeys, error);
    struct buffer zz = BUFFER_SECRET;
    struct secret kek;
    bool ok = key != NULL &&
              check_key_usage(sending, recipient->cert, CMSK_USAGE_KEY_AGREEMENT, &RULE_KARI_KEY_USAGE) &&
              put_rid(recipient, &key->rid, error) &&
              key_agree_with_cert(group->sender, recipient->cert, sending->addressing->limits, &zz, error);

    for (size_t i = 0; group->degenerate && i < zz.size; i++)
        zz.data[i] = i == zz.size - 1;
    ok = ok && agreement_derive(group->scheme, buffer_span(&zz), &purpose, &kek, error) &&
         put_wrapped_key(sending, group->first->wrap, secret_span(&kek), &key->encryptedKey);
    secret_wipe(&kek);
    buffer_free(&zz);
    return ok;
}

static bool same_cert(const cmsk_cert *a, const cmsk_cert *b)
{
    struct span first, second;

    if (a == NULL || b == NULL)
        return a == b;
    first.data = cmsk_cert_der(a, &first.size);
    second.data = cmsk_cert_der(b, &second.size);
    return span_equals(first, second);
}

static bool can_share(const struct group *group, const cmsk_recipient *other, bool *starved)
{
    const cmsk_recipient *first = group->first;

    return other->kind == RecipientInfo_PR_kari && !other->written && other->flags == first->flags &&
           other->wrap.algorithm == first->wrap.algorithm && other->digest == first->digest &&
           other->has_ukm == first->has_ukm &&
           span_equals(buffer_span(&other->ukm), buffer_span(&first->ukm)) &&
           same_cert(other->originator, first->originator) &&
           key_shares_group(group->sender, other->cert, starved);
}

bool kari_write(const struct sending *sending, size_t first, RecipientInfo_t *info)
{
    const struct list *recipients = &sending->addressing->recipients;
    struct group group = {.sending = sending, .first = recipients->items[first], .kari = &info->choice.kari};
    bool ok, starved = false;

    ok = put_head(&group, info, sending->error);
    for (size_t i = first; ok && i < recipients->count; i++) {
        cmsk_recipient *recipient = recipients->items[i];

        if (i == first || can_share(&group, recipient, &starved)) {
            recipient->written = true;
            ok = put_recipient(&group, recipient, sending->error);
        }
    }
    codec_free(&asn_DEF_AlgorithmIdentifier, group.wrap_identifier);
    cmsk_key_free(&group.sender);
    return starved ? fail_memory(sending->error) : ok;
}
