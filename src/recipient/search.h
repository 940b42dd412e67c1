/* What the four kinds of recipient share while a reader looks for its own. */
#ifndef CMSKIT_RECIPIENT_SEARCH_H
#define CMSKIT_RECIPIENT_SEARCH_H

#include "crypto/wrap.h"
#include "recipient/recipient.h"

enum credential_kind { CREDENTIAL_KEY, CREDENTIAL_PASSWORD, CREDENTIAL_KEK };

struct credential {
    enum credential_kind kind;
    cmsk_key *key;
    cmsk_cert *cert; /* or NULL */
    struct buffer secret;
    bool has_id;
    struct buffer id;
};

/* The next credential of a kind from *at on, which it advances; NULL at the end. */
const struct credential *credentials_next(const struct credentials *credentials, enum credential_kind kind,
                                          size_t *at);

/* Whether a recipient is a credential's own. */
enum claim {
    CLAIM_NONE,
    CLAIM_POSSIBLE, /* only a trial can tell */
    CLAIM_NAMED
};

struct search {
    struct opening *opening;
    const RecipientInfos_t *infos;
    struct document *document;
    const cmsk_algorithms *algorithms;
    struct limits *limits;
    bool *starved;   /* see note_starved() */
    uint64_t trials; /* private-key operations so far, by their cost */

    bool found;
    bool stopped; /* by a limit, or by a fault of the system */

    /* The most telling failure so far. */
    unsigned rank;
    cmsk_error failure;
    const struct rule *broken;
};

static inline bool search_is_over(const struct search *search)
{
    return search->found || search->stopped;
}

/* One credential on one recipient. */
struct attempt {
    struct search *search;
    const struct credential *credential;
    const RecipientInfo_t *info;
    enum claim claim;
    cmsk_error error; /* for attempt_failed() */
};

/* How a key stands to the certificate that id names. */
enum claim search_claim(const struct search *search, const struct credential *credential,
                        const struct cert_id *id);

/* The index-th certificate with this identifier among all that the reader has, or NULL. */
const cmsk_cert *search_cert(const struct search *search, const struct cert_id *id, size_t index);

/* Certificates can share an identifier. Trying all would cost recipients times certificates. */
enum { MOST_WITH_ONE_ID = 8 };

/* Reports each recipient whose certificate is at hand, and has the wrong type of key or key usage. */
void search_review_certs(const struct search *search);

/* Accounts for one operation with the credential's key, before any is run. Too many stop the search. */
void attempt_charge(struct attempt *attempt);

/* Notes the attempt's error, at a place, as the breach of a rule or of none (NULL). Returns false. */
bool attempt_failed(struct attempt *attempt, struct place place, const struct rule *rule);

/* Unwraps, and ends the search if that gives a key of the right shape; else notes the failure. */
bool attempt_unwrap(struct attempt *attempt, const struct key_wrap *wrap, struct span kek,
                    const EncryptedKey_t *encrypted);

/* Each tries the recipients of its kind until the search is over. */
void ktri_search(struct search *search, enum claim claim);
void kari_search(struct search *search, enum claim claim);
void kekri_search(struct search *search);
void pwri_search(struct search *search, enum credential_kind kind);

/* The identifiers as key/ takes them. */
struct cert_id ktri_id(const struct document *document, const KeyTransRecipientInfo_t *ktri);
struct cert_id kari_id(const struct document *document, const RecipientEncryptedKey_t *key);

/* Describes one of the recipients of a kari. Returns text. */
const char *kari_text(const struct document *document, const KeyAgreeRecipientInfo_t *kari,
                      const RecipientEncryptedKey_t *key, char text[RECIPIENT_TEXT_SIZE]);

/* Appends as many of the recipients as there is room for, and a count of the others. */
void recipients_list(const struct document *document, const RecipientInfos_t *infos, char *text,
                     size_t capacity);

#endif
