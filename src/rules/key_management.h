/* What the rules about recipients share with each other, and with the code that writes and opens them. */
#ifndef CMSKIT_RULES_KEY_MANAGEMENT_H
#define CMSKIT_RULES_KEY_MANAGEMENT_H

#include "crypto/wrap.h"
#include "key/cert.h"
#include "rules/identifier.h"

enum {
    OAEP_LEAST_KEY_SIZE = 128, /* RFC 3560 2.2 */
    LEAST_SALT_SIZE = 8,       /* RFC 8018 4.1 */
    LEAST_ITERATIONS = 1000    /* RFC 8018 4.2 */
};

/* The part of a row that names check_NAME() and break_NAME(). */
#define RULE_FUNCTIONS(type, name) .subject = &asn_DEF_##type, .check = check_##name, .violate = break_##name
#define KARI_RULE(name) RULE_FUNCTIONS(KeyAgreeRecipientInfo, name)
#define PWRI_RULE(name) RULE_FUNCTIONS(PasswordRecipientInfo, name)

void expect_recipient_version(struct review *review, const struct rule *rule, const CMSVersion_t *version,
                              int wanted, const char *what);

/* The identifier of a recipient's key wrap; NULL for a kind that has none, or where it cannot be found. */
const AlgorithmIdentifier_t *recipient_wrap(struct review *review, const RecipientInfo_t *info);

/* The cipher or MAC that a set of recipients carries the key for; NULL if it is unknown. */
const struct algorithm *recipients_purpose(const struct review *review, const RecipientInfos_t *infos);

/* The row of a kari's key agreement algorithm, or NULL. */
const struct algorithm *kari_scheme(const KeyAgreeRecipientInfo_t *kari);

/* For an originator that is named by its certificate. */
struct cert_id originator_id(const struct document *document, const OriginatorIdentifierOrKey_t *originator);

/* Whether a key has the algorithm, the kind of parameters and the encoding that a scheme asks for. */
bool originator_is_well_formed(const struct algorithm *scheme, const OriginatorPublicKey_t *key,
                               bool *starved);

/* The rule that is broken when a wrap's own check fails. */
const struct rule *wrap_check_rule(const struct key_wrap *wrap);

/* Whether a cipher is one that RFC 3211 2.2 warns against: a keystream generator, or ECB. */
bool pwri_cipher_is_unsuitable(const AlgorithmIdentifier_t *cipher);

/* The cipher that an identifier names, or NULL. A lack of memory fails the review. */
const struct algorithm *review_cipher(const struct review *review, const AlgorithmIdentifier_t *identifier);

#endif
