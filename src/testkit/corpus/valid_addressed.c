/* Valid messages for recipients: enveloped-data, auth-enveloped-data and authenticated-data. */
#include <string.h>

#include "testkit/corpus/catalogue.h"

#define BY_KEY_ID .flags = CMSK_RECIPIENT_KEY_ID

/* Each cipher, with the wrap that suits it and the cipher to wrap its key under a password. */
static const struct {
    const char *cipher, *wrap, *password_wrap;
} CIPHERS[] = {
    {"des", "rc2", "des"},
    {"des3", "des3", "des3"},
    {"rc2-40", "rc2", "des3"},
    {"rc2-64", "rc2", "des3"},
    {"rc2-128", "rc2", "rc2"},
    {"aes128", "aes128", "aes128"},
    {"aes192", "aes192", "aes192"},
    {"aes256", "aes256", "aes256"},
    {"aes128-gcm", "aes128", "aes128"},
    {"aes192-gcm", "aes192", "aes192"},
    {"aes256-gcm", "aes256", "aes256"},
};

static const char *const DIGESTS[] = {"sha1", "sha224", "sha256", "sha384", "sha512"};

static void add_envelope(struct catalogue *catalogue, const char *cipher, struct recipient recipient)
{
    add_valid(catalogue, strstr(cipher, "gcm") != NULL ? AUTH_ENVELOPED(cipher, TO(recipient))
                                                       : ENVELOPED(cipher, TO(recipient)));
}

static void add_ciphers(struct catalogue *catalogue)
{
    for (size_t i = 0; i < COUNT_OF(CIPHERS); i++) {
        const char *wrap = CIPHERS[i].wrap;
        const struct recipient recipients[] = {
            KTRI("rsa"),      KTRI("rsa", .flags = CMSK_RECIPIENT_OAEP, .digest = "sha256"),
            KARI("dh", wrap), KARI("p256", wrap, .digest = "sha256"),
            KEKRI(wrap),      PWRI(CIPHERS[i].password_wrap, .digest = "sha1"),
        };

        for (size_t j = 0; j < COUNT_OF(recipients); j++)
            add_envelope(catalogue, CIPHERS[i].cipher, recipients[j]);
    }
}

static void add_digests(struct catalogue *catalogue)
{
    static const char *const CURVES[] = {"p256", "p384", "p521"};

    for (size_t i = 0; i < COUNT_OF(DIGESTS); i++) {
        const char *digest = DIGESTS[i];

        add_valid(catalogue,
                  ENVELOPED("aes128", TO(KTRI("rsa", .flags = CMSK_RECIPIENT_OAEP, .digest = digest))));
        add_valid(catalogue, ENVELOPED("aes128", TO(PWRI("aes128", .digest = digest))));
        for (size_t j = 0; j < COUNT_OF(CURVES); j++)
            add_valid(catalogue, ENVELOPED("aes256", TO(KARI(CURVES[j], "aes256", .digest = digest))));
        add_valid(catalogue,
                  ENVELOPED("aes128", TO(KARI(CURVES[i % COUNT_OF(CURVES)], "aes128", .digest = digest,
                                              .flags = CMSK_RECIPIENT_COFACTOR))));
    }
}

static void add_macs(struct catalogue *catalogue)
{
    static const char *const MACS[] = {"hmac-sha1",   "hmac-with-sha1", "hmac-sha224",
                                       "hmac-sha256", "hmac-sha384",    "hmac-sha512"};
    static const struct recipient RECIPIENTS[] = {KTRI("rsa"), KARI("p256", "aes256", .digest = "sha256"),
                                                  KEKRI("aes256"), PWRI("aes256", .digest = "sha256")};

    for (size_t i = 0; i < COUNT_OF(MACS); i++) {
        for (size_t j = 0; j < COUNT_OF(RECIPIENTS); j++)
            add_valid(catalogue, AUTHENTICATED(MACS[i], TO(RECIPIENTS[j])));
        add_valid(catalogue, AUTHENTICATED(MACS[i], TO(KTRI("rsa")), .flags = CMSK_WRITE_NO_ATTRIBUTES));
    }
}

static void add_mixed(struct catalogue *catalogue)
{
    struct recipe recipe = *ENVELOPED("aes128", TO(KTRI("rsa"), KARI("p256", "aes128", .digest = "sha256"),
                                                   KEKRI("aes128"), PWRI("aes128", .digest = "sha256")));

    for (; recipe.recipients[recipe.opener].kind != KIND_NONE; recipe.opener++) {
        add_valid(catalogue, &recipe);
        add_valid(catalogue, ENVELOPED("aes128", TO(recipe.recipients[recipe.opener], ORI)));
        add_valid(catalogue,
                  AUTH_ENVELOPED("aes128-gcm", TO(recipe.recipients[recipe.opener], KTRI("rsab"))));
    }
}

static const struct recipe *const SINGLES[] = {
    ENVELOPED("des3", TO(KTRI("rsa", BY_KEY_ID))),
    ENVELOPED("des3", TO(KTRI("rsa1024"))),
    ENVELOPED("aes128", TO(KTRI("rsa", BY_KEY_ID))),
    ENVELOPED("aes128",
              TO(KTRI("rsa", .flags = CMSK_RECIPIENT_KEY_ID | CMSK_RECIPIENT_OAEP, .digest = "sha256"))),
    ENVELOPED("aes128", TO(KTRI("rsa2049"))),
    ENVELOPED("aes128", TO(KTRI("rsa2049", .flags = CMSK_RECIPIENT_OAEP, .digest = "sha256"))),
    ENVELOPED("aes256", TO(KTRI("rsa3072"))),
    ENVELOPED("aes128", TO(KTRI("rsanousage"))),

    ENVELOPED("des3", TO(KARI("dh1024", "des3"))),
    ENVELOPED("des3", TO(KARI("dh", "des3", BY_KEY_ID))),
    ENVELOPED("des3", TO(KARI("dh", "des3", .fields = FIELD_UKM))),
    ENVELOPED("des3", TO(KARI("dh", "des3", .originator = "dhb"))),
    ENVELOPED("des3", TO(KARI("dh", "des3", .originator = "dhb", BY_KEY_ID))),
    ENVELOPED("aes128", TO(KARI("dh", "aes128", .originator = "dhb"))),
    ENVELOPED("aes128", TO(KARI("dh", "aes256", .fields = FIELD_UKM))),
    ENVELOPED("aes128", TO(KARI("p256", "aes128", .digest = "sha256", BY_KEY_ID))),
    ENVELOPED("aes128", TO(KARI("p256", "aes128", .digest = "sha256", BY_KEY_ID, .fields = FIELD_DATE))),
    ENVELOPED("aes128",
              TO(KARI("p256", "aes128", .digest = "sha256", BY_KEY_ID, .fields = FIELD_KEY_ATTRIBUTE))),
    ENVELOPED("aes128", TO(KARI("p256", "aes128", .digest = "sha256", .originator = "p256b"))),
    ENVELOPED("aes128", TO(KARI("p256", "aes128", .digest = "sha256", .originator = "p256b", BY_KEY_ID))),

    ENVELOPED("des3", TO(KEKRI("des3", .two_key = true))),
    ENVELOPED("des3", TO(KEKRI("aes128"))),
    ENVELOPED("aes128", TO(KEKRI("aes256"))),
    ENVELOPED("aes128", TO(KEKRI("aes128", .fields = FIELD_DATE))),
    ENVELOPED("aes128", TO(KEKRI("aes128", .fields = FIELD_KEY_ATTRIBUTE))),
    ENVELOPED("aes128", TO(KEKRI("aes128", .fields = FIELD_DATE | FIELD_KEY_ATTRIBUTE))),

    ENVELOPED("des3", TO(PWRI("des3", .digest = "sha1", .password = PASSWORD_SHORT))),
    ENVELOPED("des3", TO(PWRI("des3", .digest = "sha1", .password = PASSWORD_LONG))),
    ENVELOPED("des3", TO(PWRI("des3", .digest = "sha1", .password = PASSWORD_UTF8))),
    ENVELOPED("des3", TO(PWRI("des3", .digest = "sha1", .iterations = 1))),
    ENVELOPED("des3", TO(PWRI("aes256", .digest = "sha256"))),
    ENVELOPED("aes256", TO(PWRI("aes256", .digest = "sha512", .password = PASSWORD_LONG))),
    ENVELOPED("aes128", TO(PWRI("aes128", .digest = "sha256", .iterations = 128))),
    ENVELOPED("aes128", TO(PWRI("aes128", .digest = "sha256", .flags = CMSK_RECIPIENT_KEY_WRAP))),
    ENVELOPED("des3", TO(PWRI_KEK("des3"))),
    ENVELOPED("aes128", TO(PWRI_KEK("aes128"))),

    ENVELOPED("des3", TO(KTRI("rsa"), KTRI("rsab"))),
    ENVELOPED("des3", TO(KTRI("rsa"), KTRI("rsab")), .opener = 1),
    ENVELOPED("des3", TO(KTRI("rsa"), KTRI("rsab", BY_KEY_ID)), .opener = 1),
    ENVELOPED("des3", TO(KARI("dh", "des3"), KARI("dhb", "des3")), .opener = 1),
    ENVELOPED("aes128", TO(KEKRI("aes128"), KEKRI("aes256")), .opener = 1),
    ENVELOPED("des3",
              TO(PWRI("des3", .digest = "sha1", .password = PASSWORD_SHORT), PWRI("des3", .digest = "sha1")),
              .opener = 1),

    ENVELOPED("des3", TO(KTRI("rsa")), .attributes = ATTRIBUTE_UNPROTECTED),
    ENVELOPED("aes128", TO(KEKRI("aes128")), .attributes = ATTRIBUTE_UNPROTECTED | ATTRIBUTE_TWO_VALUES),
    ENVELOPED("aes128", TO(PWRI("aes128", .digest = "sha256")), .attributes = ATTRIBUTE_UNPROTECTED,
              .cargo = CARGO_ISSUER),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .attributes = ATTRIBUTE_PROTECTED),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_LONG),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .attributes = ATTRIBUTE_UNPROTECTED),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_UNPROTECTED,
                   .flags = CMSK_WRITE_BER),

    AUTHENTICATED("hmac-sha1", TO(KEKRI("des3"))),
    AUTHENTICATED("hmac-sha1", TO(KEKRI("hmac-des3"))),
    AUTHENTICATED("hmac-sha1", TO(KARI("dh", "des3", .originator = "dhb"))),
    AUTHENTICATED("hmac-sha1", TO(PWRI("des3", .digest = "sha1"))),
    AUTHENTICATED("hmac-sha1", TO(KTRI("rsa")), .digest = "sha256"),
    AUTHENTICATED("hmac-sha256", TO(KEKRI("hmac-aes"))),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa", BY_KEY_ID)), .digest = "sha512"),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa"), ORI)),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .flags = CMSK_WRITE_DETACHED),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .flags = CMSK_WRITE_DETACHED | CMSK_WRITE_NO_ATTRIBUTES),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .attributes = ATTRIBUTE_PROTECTED | ATTRIBUTE_TWO_VALUES),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .attributes = ATTRIBUTE_UNPROTECTED),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .attributes = ATTRIBUTE_UNPROTECTED,
                  .flags = CMSK_WRITE_NO_ATTRIBUTES),
};

void add_addressed(struct catalogue *catalogue)
{
    add_ciphers(catalogue);
    add_digests(catalogue);
    add_macs(catalogue);
    add_mixed(catalogue);
    add_all_valid(catalogue, SINGLES, COUNT_OF(SINGLES));
}
