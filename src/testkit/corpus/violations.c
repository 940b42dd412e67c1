/* For each rule that the writer can break, the valid messages to break it in. */
#include "testkit/corpus/catalogue.h"

enum { MOST_TWINS = 7 };

struct violation {
    const char *rule;
    enum expected expected;
    const struct recipe *twins[MOST_TWINS];
};

#define UNDER(cipher) ENVELOPED(cipher, TO(KTRI("rsa")))
#define AES_TO(...) ENVELOPED("aes128", TO(__VA_ARGS__))
#define DES3_TO(...) ENVELOPED("des3", TO(__VA_ARGS__))
#define HMAC_TO(...) AUTHENTICATED("hmac-sha256", TO(__VA_ARGS__))

/* The twins that many rows share stand once each, since the loader relocates every copy at each start. */
#pragma push_macro("RECIPE")
#undef RECIPE
#define RECIPE(...)     \
    {                   \
        {               \
            __VA_ARGS__ \
        }               \
    }
static const struct recipe RSA[] = SIGNED_BY("rsa", "sha256");
static const struct recipe RSA_SHA1[] = SIGNED_BY("rsa", "sha1");
static const struct recipe RSA_KEY_ID[] = SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_KEY_ID);
static const struct recipe RSA_BARE[] = SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_NO_ATTRIBUTES);
static const struct recipe PSS[] = SIGNED_BY("rsa", "sha256", .flags = CMSK_SIGN_PSS);
static const struct recipe DSA[] = SIGNED_BY("dsa", "sha256");
static const struct recipe DSA_SHA1[] = SIGNED_BY("dsa1024", "sha1");
static const struct recipe ECDSA[] = SIGNED_BY("p256", "sha256");
static const struct recipe ED25519[] = SIGNED_BY("ed25519", "sha512");
static const struct recipe DETACHED[] = SIGNED(BY(SIGNER("rsa", "sha256")), .flags = CMSK_WRITE_DETACHED);
static const struct recipe TYPED[] = SIGNED(BY(SIGNER("rsa", "sha256")), .typed = true);
static const struct recipe COUNTERSIGNED[] =
    SIGNED(.onto = RSA, BY(SIGNER("p256", "sha256", .countersigns = "0")));
static const struct recipe BUNDLE[] = SIGNED(.cargo = CARGO_ISSUER);
static const struct recipe AES_RSA[] = UNDER("aes128");
static const struct recipe DES3_RSA[] = UNDER("des3");
static const struct recipe OAEP[] = AES_TO(KTRI("rsa", .flags = CMSK_RECIPIENT_OAEP, .digest = "sha256"));
static const struct recipe ESDH[] = DES3_TO(KARI("dh", "des3"));
static const struct recipe SSDH[] = DES3_TO(KARI("dh", "des3", .originator = "dhb"));
static const struct recipe ECDH[] = AES_TO(KARI("p256", "aes128", .digest = "sha256"));
static const struct recipe AES_KEK[] = AES_TO(KEKRI("aes128"));
static const struct recipe DES3_KEK[] = DES3_TO(KEKRI("des3"));
static const struct recipe RC2_KEK[] = ENVELOPED("rc2-128", TO(KEKRI("rc2")));
static const struct recipe AES_PASSWORD[] = AES_TO(PWRI("aes128", .digest = "sha256"));
static const struct recipe DES3_PASSWORD[] = DES3_TO(PWRI("des3", .digest = "sha1"));
static const struct recipe GCM[] = AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")));
static const struct recipe GCM_ATTRS[] =
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .attributes = ATTRIBUTE_PROTECTED);
static const struct recipe HMAC[] = AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")));
static const struct recipe HMAC_SHA1[] = AUTHENTICATED("hmac-sha1", TO(KTRI("rsa")));
static const struct recipe HMAC_BARE[] =
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .flags = CMSK_WRITE_NO_ATTRIBUTES);
#pragma pop_macro("RECIPE")

/* Warnings and notices make no case. They are here so that the tests can break them too. */
static const struct violation VIOLATIONS[] = {
#include "testkit/corpus/violations.def"
};

/* A receiver need not implement RFC 6211, whose attribute is written only under the latest profile. */
static const struct violation PROTECTION_VIOLATIONS[] = {
    {"algorithm-protection.placement", EITHER, {RSA}},   {"algorithm-protection.repeated", EITHER, {RSA}},
    {"algorithm-protection.values", EITHER, {RSA}},      {"algorithm-protection.syntax", EITHER, {RSA}},
    {"algorithm-protection.match", EITHER, {RSA, HMAC}}, {"algorithm-protection.fields", EITHER, {RSA, HMAC}},
    {"algorithm-protection.missing", EITHER, {RSA}},
};

/* Here the fault is a choice of key, algorithm or form, so the message needs a recipe of its own. */
static const struct negative CHOICES[] = {
    {.rule = "ktri.key-usage", .twin = AES_RSA, .instead = AES_TO(KTRI("rsasignonly"))},
    {.rule = "kari.key-usage",
     .twin = ECDH,
     .instead = AES_TO(KARI("p256signonly", "aes128", .digest = "sha256"))},
    {.rule = "ktri.oaep-key-size",
     .twin = AES_TO(KTRI("rsa1024", .flags = CMSK_RECIPIENT_OAEP, .digest = "sha1")),
     .instead = AES_TO(KTRI("rsa768", .flags = CMSK_RECIPIENT_OAEP, .digest = "sha1"))},
    {.rule = "key-wrap.des3-size",
     .twin = ENVELOPED("aes192", TO(KEKRI("des3"))),
     .instead = AES_TO(KEKRI("des3"))},
    {.rule = "digest.weak", .twin = RSA, .instead = RSA_SHA1},
    {.rule = "cipher.weak", .twin = AES_RSA, .instead = DES3_RSA},
    {.rule = "mac.weak", .twin = HMAC, .instead = HMAC_SHA1},
    {.rule = "recipient.weak-key", .twin = AES_RSA, .instead = AES_TO(KTRI("rsa1024"))},
    {.rule = "recipient.origin", .twin = HMAC_TO(KEKRI("aes256")), .instead = HMAC},
    {.rule = "pwri.aes-wrap",
     .twin = AES_TO(PWRI("aes128", .digest = "sha256", .flags = CMSK_RECIPIENT_KEY_WRAP)),
     .instead = AES_PASSWORD},
};

/* A sound outer layer does not vouch for what it holds. */
static const struct violation INNER_VIOLATIONS[] = {
    {"signer.signature",
     REJECT,
     {ENVELOPED("aes128", TO(KTRI("rsa")), .around = RSA),
      SIGNED(BY(SIGNER("rsa", "sha256")), .around = RSA)}},
    {"digested.digest", REJECT, {ENCRYPTED("aes128", .around = DIGESTED("sha256"))}},
    {"auth-enveloped.tag", REJECT, {SIGNED(BY(SIGNER("rsa", "sha256")), .around = GCM)}},
};

static void add_rows(struct catalogue *catalogue, const struct violation *rows, size_t count,
                     struct negative negative)
{
    for (const struct violation *row = rows; row < rows + count; row++)
        for (size_t i = 0; i < MOST_TWINS && row->twins[i] != NULL; i++) {
            negative.rule = row->rule;
            negative.expected = row->expected;
            negative.twin = row->twins[i];
            add_negative(catalogue, &negative);
        }
}

void add_violations(struct catalogue *catalogue)
{
    add_rows(catalogue, VIOLATIONS, COUNT_OF(VIOLATIONS), (struct negative){0});
    add_rows(catalogue, PROTECTION_VIOLATIONS, COUNT_OF(PROTECTION_VIOLATIONS),
             (struct negative){.profile = CMSK_PROFILE_RFC5652});
    add_rows(catalogue, INNER_VIOLATIONS, COUNT_OF(INNER_VIOLATIONS), (struct negative){.is_inner = true});
    /* The signature holds, and RFC 5652 has no check that would show the forgery. */
    add_negative(catalogue,
                 &(struct negative){.rule = "content.is-attributes", .twin = RSA, .changes_content = true});
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++)
        add_negative(catalogue, &CHOICES[i]);
}
