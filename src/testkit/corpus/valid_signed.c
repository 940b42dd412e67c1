/* Valid signed-data. */
#include "testkit/corpus/catalogue.h"

#define RSA SIGNER("rsa", "sha256")

/* Each key with each digest that an RFC, or for SHA-3 NIST, gives it an identifier for. */
static const struct {
    const char *key;
    unsigned flags;
    const char *digests[11];
} SCHEMES[] = {
    {"rsa",
     0,
     {"md5", "sha1", "sha224", "sha256", "sha384", "sha512", "sha3-224", "sha3-256", "sha3-384", "sha3-512"}},
    {"rsa", CMSK_SIGN_PSS, {"sha1", "sha224", "sha256", "sha384", "sha512", "sha3-256"}},
    {"rsa1024", 0, {"sha1"}},
    {"rsa2049", 0, {"sha256"}},
    {"rsa2049", CMSK_SIGN_PSS, {"sha256"}},
    {"rsa3072", 0, {"sha384"}},
    {"dsa1024", 0, {"sha1"}},
    {"dsa", 0, {"sha224", "sha256", "sha384", "sha512"}},
    {"p256", 0, {"sha1", "sha224", "sha256", "sha512", "sha3-224", "sha3-256"}},
    {"p384", 0, {"sha256", "sha384", "sha3-384"}},
    {"p521", 0, {"sha256", "sha512", "sha3-512"}},
    {"ed25519", 0, {"sha512"}},
};

static const struct signer ONE_OF_EACH[] = {
    SIGNER("rsa", "sha1"),
    RSA,
    SIGNER("rsa", "sha256", .flags = CMSK_SIGN_PSS),
    SIGNER("dsa1024", "sha1"),
    SIGNER("p256", "sha256"),
    SIGNER("ed25519", "sha512"),
};

static void add_schemes(struct catalogue *catalogue)
{
    for (size_t i = 0; i < COUNT_OF(SCHEMES); i++)
        for (const char *const *digest = SCHEMES[i].digests; *digest != NULL; digest++) {
            add_valid(catalogue, SIGNED_BY(SCHEMES[i].key, *digest, .flags = SCHEMES[i].flags));
            add_valid(catalogue, SIGNED_BY(SCHEMES[i].key, *digest,
                                           .flags = SCHEMES[i].flags | CMSK_SIGN_NO_ATTRIBUTES));
        }
}

/* Any two of a signer's options, and of detaching, meet in some row. */
static void add_options(struct catalogue *catalogue)
{
    static const struct {
        unsigned signer, writer;
    } OPTIONS[] = {
        {CMSK_SIGN_KEY_ID, 0},
        {0, CMSK_WRITE_DETACHED},
        {CMSK_SIGN_NO_CERT | CMSK_SIGN_NO_SIGNING_TIME, 0},
        {CMSK_SIGN_NO_ATTRIBUTES, CMSK_WRITE_DETACHED},
        {CMSK_SIGN_KEY_ID | CMSK_SIGN_NO_CERT | CMSK_SIGN_NO_ATTRIBUTES, CMSK_WRITE_DETACHED},
        {CMSK_SIGN_KEY_ID | CMSK_SIGN_NO_SIGNING_TIME, CMSK_WRITE_DETACHED},
    };

    for (size_t i = 0; i < COUNT_OF(ONE_OF_EACH); i++)
        for (size_t j = 0; j < COUNT_OF(OPTIONS); j++) {
            struct recipe recipe = *SIGNED(BY(ONE_OF_EACH[i]), .flags = OPTIONS[j].writer);

            recipe.signers[0].flags |= OPTIONS[j].signer;
            add_valid(catalogue, &recipe);
        }
}

static void add_later_signers(struct catalogue *catalogue)
{
    for (size_t i = 0; i < COUNT_OF(ONE_OF_EACH); i++) {
        struct recipe recipe = *SIGNED(BY(ONE_OF_EACH[i]), .onto = SIGNED_BY("rsab", "sha1"));

        add_valid(catalogue, &recipe);
        recipe.signers[0].countersigns = "0";
        add_valid(catalogue, &recipe);
        recipe.signers[0].flags |= CMSK_SIGN_NO_ATTRIBUTES;
        add_valid(catalogue, &recipe);
    }
}

/* RFC 5652 11.3: UTCTime from 1950 to 2049, and GeneralizedTime on either side. */
static void add_times(struct catalogue *catalogue)
{
    static const char *const TIMES[] = {"19491231T235959Z", "19500101T000000Z", "19991231T235959Z",
                                        "20000229T000000Z", "20380119T031408Z", "20491231T235959Z",
                                        "20500101T000000Z", "99991231T235959Z"};

    for (size_t i = 0; i < COUNT_OF(TIMES); i++)
        add_valid(catalogue, SIGNED_BY("rsaageless", "sha256", .time = TIMES[i]));
}

#define COUNTERSIGNED SIGNED(.onto = SIGNED(BY(RSA)), BY(SIGNER("p256", "sha256", .countersigns = "0")))

static const struct recipe *const SINGLES[] = {
    SIGNED_BY("rsa", "md5", .algorithm = "rsa-md5"),
    SIGNED_BY("rsa", "sha1", .algorithm = "rsa-sha1"),
    SIGNED_BY("rsa", "sha256", .algorithm = "rsa"),
    SIGNED_BY("rsa", "sha512", .algorithm = "rsa"),
    SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_PSS, .salt = EXACTLY(0)),
    SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_PSS, .salt = EXACTLY(20)),
    SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_PSS, .salt = EXACTLY(222)),
    SIGNED_BY("rsanousage", "sha256"),
    SIGNED(BY(SIGNER("dsainherits", "sha1")), .cargo = CARGO_ISSUER),

    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_PROTECTED),
    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_TWO_VALUES),
    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_LONG),
    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_UNPROTECTED),
    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_UNPROTECTED | ATTRIBUTE_TWO_VALUES),
    SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_UNPROTECTED, .flags = CMSK_SIGN_NO_ATTRIBUTES),
    SIGNED_BY("rsa", "sha1", .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_UNPROTECTED),

    SIGNED(BY(RSA), .typed = true, .flags = CMSK_WRITE_DETACHED),
    SIGNED(BY(SIGNER("rsa", "sha256", .flags = CMSK_SIGN_KEY_ID)), .typed = true),
    SIGNED(BY(RSA), .typed = true, .flags = CMSK_WRITE_PKCS7_CONTENT),
    SIGNED(BY(SIGNER("rsa", "sha1")), .typed = true, .flags = CMSK_WRITE_PKCS7_CONTENT),
    SIGNED(BY(RSA), .size = EXACTLY(0), .flags = CMSK_WRITE_DETACHED),
    SIGNED(BY(SIGNER("rsa", "sha256", .flags = CMSK_SIGN_NO_ATTRIBUTES)), .size = EXACTLY(0)),

    SIGNED(BY(RSA, SIGNER("rsab", "sha256"))),
    SIGNED(BY(RSA, SIGNER("rsa", "sha512"))),
    SIGNED(BY(SIGNER("rsa", "sha1"), SIGNER("dsa1024", "sha1"))),
    SIGNED(BY(RSA, SIGNER("p256", "sha256", .flags = CMSK_SIGN_KEY_ID))),
    SIGNED(BY(RSA, SIGNER("p384", "sha384", .flags = CMSK_SIGN_NO_ATTRIBUTES)), .flags = CMSK_WRITE_DETACHED),
    SIGNED(BY(RSA, SIGNER("dsa", "sha224"), SIGNER("p384", "sha384"), SIGNER("ed25519", "sha512"))),

    SIGNED(.onto = SIGNED(BY(RSA), .flags = CMSK_WRITE_DETACHED), BY(SIGNER("p384", "sha384"))),
    SIGNED(.onto = SIGNED(BY(RSA), .flags = CMSK_WRITE_DETACHED),
           BY(SIGNER("p256", "sha256", .countersigns = "0"))),
    SIGNED(.onto = SIGNED(BY(RSA)),
           BY(SIGNER("rsab", "sha256", .countersigns = "0", .flags = CMSK_SIGN_KEY_ID))),
    SIGNED(.onto = SIGNED(BY(RSA, SIGNER("rsab", "sha256"))),
           BY(SIGNER("p256", "sha256", .countersigns = "1"))),
    SIGNED(.onto = COUNTERSIGNED, BY(SIGNER("rsab", "sha256", .countersigns = "0"))),
    SIGNED(.onto = COUNTERSIGNED, BY(SIGNER("rsab", "sha256", .countersigns = "0.0"))),
    SIGNED(.onto = COUNTERSIGNED, BY(SIGNER("rsab", "sha256"))),

    SIGNED(.cargo = 0),
    SIGNED(.cargo = CARGO_ISSUER),
    SIGNED(.cargo = CARGO_CRL),
    SIGNED(.cargo = CARGO_ISSUER | CARGO_STRANGER | CARGO_CRL | CARGO_EMPTY_CRL),
    SIGNED(.cargo = CARGO_ISSUER, .forms = CMSK_BER_INDEFINITE),
};

void add_signed(struct catalogue *catalogue)
{
    add_schemes(catalogue);
    add_options(catalogue);
    add_later_signers(catalogue);
    add_times(catalogue);
    add_all_valid(catalogue, SINGLES, COUNT_OF(SINGLES));
}
