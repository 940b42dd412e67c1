/* A recipe says what a valid message has. Its id, description, tier and credentials all follow from that. */
#ifndef TESTKIT_CORPUS_RECIPE_H
#define TESTKIT_CORPUS_RECIPE_H

#include <cmskit/writer.h>

enum { MOST_PARTIES = 6, ID_SIZE = 200, DESCRIPTION_SIZE = 1000 };

/* A number for which 0 is not the default. */
struct amount {
    bool given;
    size_t value;
};

enum {
    ATTRIBUTE_PROTECTED = 1 << 0,   /* a signed or authenticated one, of a type that nobody knows */
    ATTRIBUTE_UNPROTECTED = 1 << 1, /* an unsigned, unauthenticated or unprotected one */
    ATTRIBUTE_TWO_VALUES = 1 << 2,  /* each of those has a second value */
    ATTRIBUTE_LONG = 1 << 3         /* their first value takes two length octets */
};

struct signer {
    const char *key; /* a name from cast.c; NULL ends the list */
    const char *digest, *algorithm;
    unsigned flags; /* CMSK_SIGN_ */
    unsigned attributes;
    struct amount salt;
    const char *time;         /* of signing, in ISO 8601 */
    const char *countersigns; /* a position */
};

enum recipient_kind { KIND_NONE, KIND_KTRI, KIND_KARI, KIND_KEKRI, KIND_PWRI, KIND_PWRI_KEK, KIND_ORI };
enum password { PASSWORD_PLAIN, PASSWORD_SHORT, PASSWORD_LONG, PASSWORD_UTF8 };
enum { FIELD_UKM = 1 << 0, FIELD_DATE = 1 << 1, FIELD_KEY_ATTRIBUTE = 1 << 2 };

struct recipient {
    const char *key, *originator; /* names from cast.c */
    const char *wrap, *digest;
    enum recipient_kind kind;
    unsigned flags;  /* CMSK_RECIPIENT_ */
    unsigned fields; /* FIELD_ */
    bool two_key;    /* the KEK is two-key Triple-DES */
    enum password password;
    uint32_t iterations; /* 0: 1,000 */
};

/* What a message carries beside its signers' certificates. */
enum {
    CARGO_ISSUER = 1 << 0, /* the certificate of the first signer's issuer, or else the root's */
    CARGO_STRANGER = 1 << 1,
    CARGO_EXTENDED = 1 << 2,
    CARGO_ATTRIBUTE_V1 = 1 << 3,
    CARGO_ATTRIBUTE_V2 = 1 << 4,
    CARGO_OTHER_CERTIFICATE = 1 << 5,
    CARGO_CRL = 1 << 6,
    CARGO_EMPTY_CRL = 1 << 7,
    CARGO_OTHER_REVOCATION = 1 << 8
};

struct recipe {
    cmsk_type type;
    const char *cipher, *mac, *digest;
    struct signer signers[MOST_PARTIES];
    struct recipient recipients[MOST_PARTIES];
    size_t opener;  /* the recipient whose credentials the case has */
    unsigned flags; /* CMSK_WRITE_ */
    unsigned attributes, cargo;
    unsigned forms; /* CMSK_BER_ */
    size_t segment_size;
    struct amount size;          /* of random content, in place of a line of text */
    bool typed;                  /* the content is a SEQUENCE, of a type other than data */
    const struct recipe *around; /* the message that is this one's content */
    const struct recipe *onto;   /* the signed-data that gains these signers */
};

/* Each takes its first arguments by position, and any more by field: SIGNER("rsa", "sha1", .flags = ...). */
/* clang-format off */
#define RECIPE(...)             (&(const struct recipe){__VA_ARGS__})
#define DATA(...)               RECIPE(.type = CMSK_TYPE_DATA, __VA_ARGS__)
#define SIGNED(...)             RECIPE(.type = CMSK_TYPE_SIGNED, __VA_ARGS__)
#define COMPRESSED(...)         RECIPE(.type = CMSK_TYPE_COMPRESSED, __VA_ARGS__)
#define DIGESTED(...)           RECIPE(.type = CMSK_TYPE_DIGESTED, .digest = __VA_ARGS__)
#define ENVELOPED(...)          RECIPE(.type = CMSK_TYPE_ENVELOPED, .cipher = __VA_ARGS__)
#define AUTH_ENVELOPED(...)     RECIPE(.type = CMSK_TYPE_AUTH_ENVELOPED, .cipher = __VA_ARGS__)
#define ENCRYPTED(...)          RECIPE(.type = CMSK_TYPE_ENCRYPTED, .cipher = __VA_ARGS__)
#define AUTHENTICATED(...)      RECIPE(.type = CMSK_TYPE_AUTHENTICATED, .mac = __VA_ARGS__)
#define SIGNED_BY(...)          SIGNED(BY(SIGNER(__VA_ARGS__)))
#define BY(...)                 .signers = {__VA_ARGS__}
#define TO(...)                 .recipients = {__VA_ARGS__}
#define SIGNER(name, ...)       {.key = (name), .digest = __VA_ARGS__}
#define KTRI(...)               {.kind = KIND_KTRI, .key = __VA_ARGS__}
#define KARI(name, ...)         {.kind = KIND_KARI, .key = (name), .wrap = __VA_ARGS__}
#define KEKRI(...)              {.kind = KIND_KEKRI, .wrap = __VA_ARGS__}
#define PWRI(...)               {.kind = KIND_PWRI, .wrap = __VA_ARGS__}
#define PWRI_KEK(...)           {.kind = KIND_PWRI_KEK, .wrap = __VA_ARGS__}
#define ORI                     {.kind = KIND_ORI}
#define EXACTLY(number)         {.given = true, .value = (number)}
#define PLAIN                   .flags = 0
/* clang-format on */

struct title {
    char id[ID_SIZE];
    char description[DESCRIPTION_SIZE];
    bool is_cut;
};

/* Two recipes that differ have different ids. */
void recipe_title(const struct recipe *recipe, struct title *title);

/* Appends to the id and to the description. */
void title_add(struct title *title, const char *word, const char *phrase);

/* The recipe that this one builds on, or NULL. */
const struct recipe *recipe_inner(const struct recipe *recipe);

/* The innermost recipe, which says what the content is. */
const struct recipe *recipe_core(const struct recipe *recipe);

/* Whether it needs only the algorithms of RFC 3370 and RFC 3211. */
bool recipe_is_core_tier(const struct recipe *recipe);

/* The profiles that have a place for all of it. */
unsigned recipe_profiles(const struct recipe *recipe);

/* "verify", "decrypt", "extract", "open" or "inspect". */
const char *recipe_op(const struct recipe *recipe);

#endif
