#include "codec/value.h"
#include "crypto/public/group.h"
#include "key/fixture.h"
#include "key/form.h"

static const char *const TYPES[] = {"rsa", "dsa", "dh", "p256", "p384", "p521", "ed25519"};

static const cmsk_error *refusal(cmsk_keygen *keygen)
{
    static cmsk_error error;
    cmsk_key *key;
    cmsk_cert *cert;

    CHECK(cmsk_keygen_finish(keygen, &key, &cert, &error) != CMSK_OK && key == NULL && cert == NULL);
    cmsk_keygen_free(&keygen);
    return &error;
}

static cmsk_status check_issued(const cmsk_cert *issuer, struct span der)
{
    return cmsk_cert_check_issued(issuer, NULL, der.data, der.size, NULL, NULL);
}

static struct pair from_seed(size_t type, uint64_t seed)
{
    cmsk_keygen *keygen = keygen_for(TYPES[type], "Test");

    if (type < 3)
        cmsk_keygen_set_bits(keygen, 768);
    cmsk_keygen_set_random(keygen, test_random, &seed);
    return finished(keygen);
}

TEST(the_seed_alone_decides_key_and_certificate)
{
    for (size_t i = 0; i < COUNT(TYPES); i++) {
        const struct pair first = from_seed(i, 1), again = from_seed(i, 1), other = from_seed(i, 2);

        CHECK_BYTES(cert_fields(again.cert)->der, cert_fields(first.cert)->der);
        CHECK(cmsk_key_matches(again.key, first.cert) && !cmsk_key_matches(other.key, first.cert));
        CHECK((check_issued(first.cert, cert_fields(first.cert)->der) == CMSK_OK) ==
              (strcmp(TYPES[i], "dh") != 0));
        CHECK(i >= 3 || cert_fields(first.cert)->key.bits == 768);
    }
}

TEST(dh_groups_are_those_of_rfc_7919)
{
    static const size_t sizes[] = {2048, 3072, 4096, 6144, 8192};

    for (size_t i = 0; i < COUNT(sizes); i++) {
        struct key_order order = {.kind = &KEY_DH, .bits = sizes[i]};

        CHECK(group_generate(&order, NULL));
        CHECK_BYTES(taken(&order.parameters), pem_der(vector("answers/ffdhe", ".pem"), i));
    }
}

TEST(an_issuer_signs_with_the_digest_asked_for)
{
    static const char *const digests[] = {"md5", "sha1", "sha384"};

    for (size_t i = 0; i < COUNT(digests); i++) {
        cmsk_keygen *keygen = keygen_for("dh", "Test");
        const char *weak;

        cmsk_keygen_set_issuer(keygen, cert_named("ca"), key_named("ca"));
        cmsk_keygen_set_digest(keygen, digests[i]);
        cmsk_keygen_set_group(keygen, cert_named("dh"), false);

        const struct pair pair = finished(keygen);
        const struct span der = cert_fields(pair.cert)->der;

        CHECK(cmsk_cert_check_issued(cert_named("ca"), NULL, der.data, der.size, &weak, NULL) == CMSK_OK);
        CHECK_TEXT(weak != NULL ? weak : "sha384", digests[i]);
        CHECK_TEXT(cmsk_cert_issuer(pair.cert), "CN=Test ca");
        CHECK(key_shares_group(pair.key, cert_named("dh2"), NULL));
    }
}

TEST(key_usage_follows_the_type_unless_it_is_set)
{
    cmsk_keygen *ca = keygen_for("ed25519", "Test"), *narrow = keygen_for("p256", "Test");

    cmsk_keygen_set_ca(ca, true);
    cmsk_keygen_set_usage(narrow, CMSK_USAGE_KEY_AGREEMENT);
    CHECK(cert_fields(finished(ca).cert)->usage ==
          (CMSK_USAGE_DIGITAL_SIGNATURE | CMSK_USAGE_NON_REPUDIATION | CMSK_USAGE_KEY_CERT_SIGN |
           CMSK_USAGE_CRL_SIGN));
    CHECK(cert_fields(finished(narrow).cert)->usage == CMSK_USAGE_KEY_AGREEMENT);
}

TEST(a_name_is_a_common_name_or_a_list)
{
    CHECK_TEXT(cmsk_cert_subject(finished(keygen_for("ed25519", "Test, and more")).cert),
               "CN=Test\\, and more");
    CHECK_BYTES(cert_fields(finished(keygen_for("ed25519", " c = XX ,O=a\\,b")).cert)->subject,
                test_hex("301b 310b 3009 0603550406 13025858 310c 300a 060355040a 0c03612c62"));
    CHECK_ERROR(refusal(keygen_for("p256", "")), CMSK_ERR_USAGE, "empty");
    CHECK_ERROR(refusal(keygen_for("p256", "CN=a, Q=b")), CMSK_ERR_USAGE, "Q=b");
    CHECK_ERROR(refusal(keygen_for("p256", "CN=a, O")), CMSK_ERR_USAGE, "expected");
    CHECK_ERROR(refusal(keygen_for("p256", "C=\xc3\xa9")), CMSK_ERR_USAGE, "PrintableString");
    CHECK_ERROR(refusal(keygen_for("p256", "\xff")), CMSK_ERR_USAGE, "UTF8String");
}

#define CHECK_REFUSED(type, setting, words)                  \
    do {                                                     \
        cmsk_keygen *keygen = keygen_for(type, "Test");      \
        setting;                                             \
        CHECK_ERROR(refusal(keygen), CMSK_ERR_USAGE, words); \
    } while (0)

TEST(impossible_orders_are_refused)
{
    CHECK_REFUSED("elgamal", cmsk_keygen_set_bits(keygen, 1), "rsa, dsa, dh, p256, p384, p521, ed25519");
    CHECK_REFUSED("rsa", cmsk_keygen_set_bits(keygen, 511), "512 to 16384");
    CHECK_REFUSED("dsa", cmsk_keygen_set_bits(keygen, 16385), "512 to 16384");
    CHECK_REFUSED("p256", cmsk_keygen_set_bits(keygen, 384), "always have 256");
    CHECK_REFUSED("dh", cmsk_keygen_set_ca(keygen, true), "cannot sign");
    CHECK_REFUSED("p256", cmsk_keygen_set_usage(keygen, 128), "unknown bit");
    CHECK_REFUSED("p256", cmsk_keygen_set_issuer(keygen, cert_named("ca"), key_named("rsa")),
                  "does not match");
    CHECK_REFUSED("p256", cmsk_keygen_set_issuer(keygen, cert_named("dh"), key_named("dh")), "cannot sign");
    CHECK_REFUSED("p256", cmsk_keygen_set_digest(keygen, "sha7"), "sha7");
    CHECK_REFUSED("p256", cmsk_keygen_set_validity(keygen, 2, 1), "validity");
    CHECK_REFUSED("p256", cmsk_keygen_set_validity(keygen, 0, INT64_MAX), "validity");
    CHECK_REFUSED("dh", cmsk_keygen_set_group(keygen, cert_named("dsa"), false), "group");
    CHECK_REFUSED("dh", cmsk_keygen_set_group(keygen, cert_named("dh"), true), "only a DSA key");
    CHECK_REFUSED("dsa", cmsk_keygen_set_group(keygen, cert_named("dsa"), true), "needs an issuer");
    CHECK_ERROR(refusal(NULL), CMSK_ERR_MEMORY, "memory");
}

TEST(a_failing_random_source_gives_no_key)
{
    for (size_t i = 0; i < COUNT(TYPES); i++) {
        cmsk_keygen *keygen = keygen_for(TYPES[i], "Test");

        cmsk_keygen_set_random(keygen, failing_random, NULL);
        CHECK_ERROR(refusal(keygen), CMSK_ERR_IO, "random source");
    }
}

TEST(a_crl_lists_the_serial_numbers_in_a_bag)
{
    cmsk_keygen *keygen = keygen_for("rsa", "Test"), *lacking = keygen_for("rsa", "Test");
    cmsk_bag *bag = cmsk_bag_new();
    cmsk_buffer der = {0};

    CHECK(bag_add_cert(bag, cert_named("dsa"), NULL));
    cmsk_keygen_set_issuer(keygen, cert_named("ca"), key_named("ca"));
    CHECK(cmsk_keygen_revoke(lacking, bag, &der, NULL) == CMSK_ERR_USAGE);
    REQUIRE(cmsk_keygen_revoke(keygen, bag, &der, NULL) == CMSK_OK);
    CHECK(check_issued(cert_named("ca"), span_of(der.data, der.size)) == CMSK_OK);
    CHECK_BYTES(outline_of(outline_of(span_of(der.data, der.size)).fields[0]).fields[5],
                joined(test_hex("3014 3012 020104 170d"), test_text("010909014640Z")));
    cmsk_buffer_free(&der);
    cmsk_bag_free(&bag);
    cmsk_keygen_free(&keygen);
    cmsk_keygen_free(&lacking);
}
