#include <pthread.h>

#include "codec/value.h"
#include "key/fixture.h"

static const char *text_of(const char *hex)
{
    static char text[128];

    return name_text(test_hex(hex), text, sizeof text, NULL);
}

TEST(names_are_shown_in_utf8_and_escaped)
{
    CHECK_TEXT(cmsk_cert_subject(cert_named("rsa")), "CN=Test rsa");
    CHECK_TEXT(cmsk_cert_issuer(cert_named("rsa")), "CN=Test ca");
    CHECK_TEXT(text_of("300f 310d 300b 0603550403 1e04 00e9 20ac"), "CN=\xc3\xa9\xe2\x82\xac");
    CHECK_TEXT(text_of("300f 310d 300b 0603550403 1c04 0001f600"), "CN=\xf0\x9f\x98\x80");
    CHECK_TEXT(text_of("300c 310a 3008 060355040a 1401 e9"), "O=\xc3\xa9");
    CHECK_TEXT(text_of("300f 310d 300b 0603550403 0c04 611b002c"), "CN=a\\x1b\\x00\\,");
    CHECK_TEXT(text_of("3015 3113 3007 06022a03 020105 3008 0603550406 130158"), "1.2.3=#020105+C=X");
    CHECK_TEXT(text_of("3000"), "(an empty name)");
    CHECK_TEXT(text_of("0500"), "(an unreadable name)");
}

TEST(key_usage_and_weakness_are_read)
{
    char text[WEAKNESS_SIZE];

    CHECK(cert_allows(cert_named("dh"), CMSK_USAGE_KEY_AGREEMENT));
    CHECK(!cert_allows(cert_named("dh"), CMSK_USAGE_DIGITAL_SIGNATURE | CMSK_USAGE_KEY_ENCIPHERMENT));
    CHECK(cert_allows(cert_named("forms/pss"), CMSK_USAGE_CRL_SIGN));
    CHECK(!cert_key_is_weak(cert_named("rsa"), text) && !cert_key_is_weak(cert_named("p256"), text));
    REQUIRE(cert_key_is_weak(cert_named("forms/rsa1025"), text));
    CHECK_TEXT(text, "a 1025-bit RSA key");
    CHECK(cert_key_strength(cert_named("dh")) == 112 && key_strength(key_named("p521")) == 256);
}

TEST(a_sloppy_certificate_loads)
{
    const struct span der = pem_der(vector("rsa", ".crt"), 0);
    /* A negative serial number, a key identifier of the wrong type, and a key usage of the wrong type. */
    const struct span sloppy = patched(
        patched(patched(der, "a003020102 020102", "a003020102 020182"), "551d0e 0416 04", "551d0e 0416 0c"),
        "551d0f 0101ff 0404 03", "551d0f 010101 0404 04");
    cmsk_cert *cert = cert_decode(sloppy, NULL);
    SubjectKeyIdentifier_t key_id = {0};
    cmsk_error error;

    REQUIRE(cert != NULL);
    CHECK(cmsk_key_matches(key_named("rsa"), cert));
    CHECK(!cert_allows(cert, CMSK_USAGE_DIGITAL_SIGNATURE));
    CHECK(!cert_put_key_id(cert, &key_id, &error));
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "no subject key identifier");
    cmsk_cert_free(&cert);
}

#define CA_NAME "3012 3110 300e 0603550403 0c07 54657374206361"

TEST(an_identifier_is_written_as_received)
{
    IssuerAndSerialNumber_t name = {0};
    struct buffer der = {0};

    CHECK(cert_put_issuer(cert_named("dsa"), &name, NULL));
    CHECK(codec_encode(&asn_DEF_IssuerAndSerialNumber, &name, &der, NULL));
    CHECK_BYTES(taken(&der), test_hex("3017" CA_NAME "020104"));
    codec_clear(&asn_DEF_IssuerAndSerialNumber, &name);
}

TEST(a_certificate_is_found_by_any_encoding_of_its_identifier)
{
    const cmsk_cert *cert = cert_named("dsa");
    const struct cert_id ids[] = {{.issuer = test_hex(CA_NAME), .serial = test_hex("04")},
                                  {.issuer = test_hex("3080 318110 300e 0603550403 0c07 54657374206361 0000"),
                                   .serial = test_hex("0004")},
                                  {.by_key_id = true, .key_id = cert_fields(cert)->key_id}};
    const struct cert_id others[] = {{.issuer = test_hex(CA_NAME), .serial = test_hex("7f")},
                                     {.issuer = test_hex("3000"), .serial = test_hex("04")},
                                     {.by_key_id = true}};
    cmsk_bag *bag = cmsk_bag_new();
    char text[CERT_ID_TEXT_SIZE];

    CHECK(bag_add_cert(bag, cert_named("rsa"), NULL) && bag_add_cert(bag, cert, NULL));
    for (size_t i = 0; i < COUNT(ids); i++) {
        CHECK(cert_has_id(cert, &ids[i]) && bag_find(bag, &ids[i], 0) == cert &&
              bag_find(bag, &ids[i], 1) == NULL);
        CHECK(!cert_has_id(cert, &others[i]) && bag_find(bag, &others[i], 0) == NULL);
    }
    CHECK_TEXT(cert_id_text(&ids[0], text), "serial 04 of CN=Test ca");
    cmsk_bag_free(&bag);
}

TEST(two_certificates_with_one_identifier_are_both_found_and_a_copy_is_not)
{
    const cmsk_cert *first = cert_named("forms/p384-compressed"),
                    *second = cert_named("forms/p521-compressed");
    const struct cert_id id = {.issuer = cert_fields(first)->issuer, .serial = test_hex("01")};
    cmsk_bag *bag = cmsk_bag_new();

    CHECK(bag_add_cert(bag, first, NULL) && bag_add_cert(bag, cert_named("forms/p384-compressed"), NULL) &&
          bag_add_cert(bag, second, NULL));
    CHECK(bag_find(bag, &id, 0) == first && bag_find(bag, &id, 1) == second && bag_find(bag, &id, 2) == NULL);
    cmsk_bag_free(&bag);
}

#define ALGORITHM_HEX "3003 06012a"
#define PERIOD_HEX "3022 180f32303230303130313030303030305a 180f32303330303130313030303030305a"
#define SIGNED_HEX(fields) "3080 3080" fields "0000" ALGORITHM_HEX "030100 0000"
#define ATTRIBUTE_V1_HEX SIGNED_HEX("a105 3003820161 3003820161" ALGORITHM_HEX "020101" PERIOD_HEX "3000")
#define ATTRIBUTE_V2_HEX SIGNED_HEX("020101 3000 a000" ALGORITHM_HEX "020101" PERIOD_HEX "3000")
#define OTHER_HEX "3005 06012a 0500"

static cmsk_bag *mixed_bag(void)
{
    const struct span file =
        joined(test_hex(ATTRIBUTE_V1_HEX ATTRIBUTE_V2_HEX),
               joined(joined(vector("rsa", ".crt"), vector("rsa", ".key")), vector("forms/crl", ".pem")));
    const struct span other = test_hex(OTHER_HEX);
    cmsk_bag *bag = cmsk_bag_new();
    cmsk_error error;

    cmsk_bag_load(bag, file.data, file.size, &error);
    CHECK_NO_ERROR(&error);
    CHECK(cmsk_bag_add(bag, CMSK_BAG_OTHER_CERTIFICATE, other.data, other.size, NULL) == CMSK_OK);
    CHECK(cmsk_bag_add(bag, CMSK_BAG_OTHER_REVOCATION, other.data, other.size, NULL) == CMSK_OK);
    return bag;
}

static struct span item_of(const cmsk_bag *bag, cmsk_bag_kind kind)
{
    struct span der;

    der.data = cmsk_bag_der(bag, kind, 0, &der.size);
    return der;
}

TEST(a_bag_sorts_a_file_by_kind_and_refuses_the_wrong_one)
{
    cmsk_bag *bag = mixed_bag();
    const struct span cert = item_of(bag, CMSK_BAG_CERTIFICATE);
    cmsk_error error;

    CHECK_BYTES(item_of(bag, CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1), test_hex(ATTRIBUTE_V1_HEX));
    CHECK_BYTES(item_of(bag, CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2), test_hex(ATTRIBUTE_V2_HEX));
    CHECK_BYTES(item_of(bag, CMSK_BAG_CRL), pem_der(vector("forms/crl", ".pem"), 0));
    CHECK(cmsk_bag_cert(bag, 0) != NULL && cmsk_bag_cert(bag, 1) == NULL);
    for (int kind = CMSK_BAG_CERTIFICATE + 1; kind <= CMSK_BAG_OTHER_REVOCATION; kind++)
        CHECK(cmsk_bag_add(bag, (cmsk_bag_kind)kind, cert.data, cert.size, NULL) == CMSK_ERR_MALFORMED);
    CHECK(cmsk_bag_add(bag, (cmsk_bag_kind)7, cert.data, cert.size, NULL) == CMSK_ERR_USAGE);
    cmsk_bag_load(bag, "text", 4, &error);
    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "no certificate or CRL");
    cmsk_bag_free(&bag);
}

TEST(short_der_that_starts_with_printable_octets_is_not_taken_for_text)
{
    const struct span crl =
        test_hex("3030 3020 3009 06072a8648ce380403 3004 3102 3000 170d 3939303832303037303030305a"
                 "3009 06072a8648ce380403 030100");
    cmsk_bag *bag = cmsk_bag_new();

    CHECK(cmsk_bag_load(bag, crl.data, crl.size, NULL) == CMSK_OK);
    CHECK_BYTES(item_of(bag, CMSK_BAG_CRL), crl);
    cmsk_bag_free(&bag);
}

TEST(a_bag_goes_into_a_message_once_with_its_tags_and_comes_back)
{
    cmsk_bag *bag = mixed_bag(), *back = cmsk_bag_new(), *merged = cmsk_bag_new();
    CertificateSet_t *certificates = NULL;
    RevocationInfoChoices_t *crls = NULL;

    REQUIRE(bag_put(bag, &certificates, &crls, NULL) && bag_put(bag, &certificates, &crls, NULL));
    REQUIRE(certificates->list.count == 4 && crls->list.count == 2);
    CHECK(certificates->list.array[1]->present == CertificateChoices_PR_v1AttrCert);
    CHECK(certificates->list.array[2]->present == CertificateChoices_PR_v2AttrCert);
    CHECK_BYTES(codec_kept(&asn_DEF_CertificateChoices, certificates->list.array[3]),
                test_hex("a305 06012a 0500"));
    CHECK_BYTES(codec_kept(&asn_DEF_RevocationInfoChoice, crls->list.array[1]), test_hex("a105 06012a 0500"));

    /* A member that does not decode is passed over. */
    CHECK(codec_keep(&asn_DEF_CertificateChoices, NEW_MEMBER(certificates, NULL), test_hex("3000"), NULL));
    CHECK(bag_add_carried(back, certificates, crls, NULL) && bag_merge(merged, back, NULL) &&
          bag_merge(merged, bag, NULL));
    for (int kind = 0; kind <= CMSK_BAG_OTHER_REVOCATION; kind++) {
        CHECK_BYTES(item_of(back, (cmsk_bag_kind)kind), item_of(bag, (cmsk_bag_kind)kind));
        CHECK(cmsk_bag_count(merged, (cmsk_bag_kind)kind) == cmsk_bag_count(bag, (cmsk_bag_kind)kind));
    }
    codec_free(&asn_DEF_CertificateSet, certificates);
    codec_free(&asn_DEF_RevocationInfoChoices, crls);
    cmsk_bag_free(&bag);
    cmsk_bag_free(&back);
    cmsk_bag_free(&merged);
}

static struct pair dsa_under(const char *name, const struct pair *issuer, bool inherit)
{
    cmsk_keygen *keygen = keygen_for("dsa", name);

    cmsk_keygen_set_group(keygen, cert_named("dsa"), inherit);
    if (issuer != NULL)
        cmsk_keygen_set_issuer(keygen, issuer->cert, issuer->key);
    return finished(keygen);
}

TEST(dsa_parameters_come_from_the_true_issuer_alone)
{
    const struct pair root = dsa_under("Root", NULL, false), impostor = dsa_under("Root", NULL, false);
    const struct pair middle = dsa_under("Middle", &root, true), leaf = dsa_under("Leaf", &middle, true);
    cmsk_bag *given = cmsk_bag_new(), *carried = cmsk_bag_new();
    const struct cert_sources sources = {.given = given, .carried = carried};
    const struct span der = cert_fields(leaf.cert)->der;
    const cmsk_cert *from;
    cmsk_error error;

    CHECK(cmsk_key_matches(leaf.key, leaf.cert) && !cmsk_key_matches(middle.key, leaf.cert));
    CHECK(cert_find_parameters(root.cert, &sources, default_limits(), &from, NULL) && from == NULL);
    CHECK(!cert_find_parameters(leaf.cert, &sources, default_limits(), &from, &error));
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "inherits its parameters from CN=Middle");
    CHECK(error.remedy == CMSK_REMEDY_CERTIFICATE);
    CHECK(bag_add_cert(given, impostor.cert, NULL) && bag_add_cert(carried, middle.cert, NULL));
    CHECK(!cert_find_parameters(leaf.cert, &sources, default_limits(), &from, &error));
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "did not issue it");
    CHECK(bag_add_cert(carried, root.cert, NULL));
    CHECK(cert_find_parameters(leaf.cert, &sources, default_limits(), &from, NULL) && from == root.cert);
    CHECK(cmsk_cert_check_issued(middle.cert, root.cert, der.data, der.size, NULL, NULL) == CMSK_OK);
    cmsk_cert_check_issued(middle.cert, NULL, der.data, der.size, NULL, &error);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "no parameters");
    cmsk_bag_free(&given);
    cmsk_bag_free(&carried);
}

TEST(a_loop_of_inheriting_issuers_ends)
{
    const struct pair root = dsa_under("Loop", NULL, false);
    const struct pair a = dsa_under("Loop", &root, true), b = dsa_under("Loop", &a, true);
    cmsk_bag *bag = cmsk_bag_new();
    const cmsk_cert *from;

    CHECK(bag_add_cert(bag, a.cert, NULL) && bag_add_cert(bag, b.cert, NULL));
    CHECK(
        !cert_find_parameters(b.cert, &(struct cert_sources){.carried = bag}, default_limits(), &from, NULL));
    cmsk_bag_free(&bag);
}

static void *share(void *shared)
{
    const struct pair *pair = shared;
    bool held = true;

    for (int i = 0; i < 500; i++) {
        cmsk_key *key = cmsk_key_retain(pair->key);
        cmsk_cert *cert = cmsk_cert_retain(pair->cert);

        held = held && cmsk_key_matches(key, cert);
        cmsk_key_free(&key);
        cmsk_cert_free(&cert);
    }
    return held ? shared : NULL;
}

TEST(threads_share_a_key_and_a_certificate)
{
    struct pair pair = {key_named("rsa"), cert_named("rsa")};
    pthread_t threads[4];
    void *result;

    for (size_t i = 0; i < COUNT(threads); i++)
        REQUIRE(pthread_create(&threads[i], NULL, share, &pair) == 0);
    for (size_t i = 0; i < COUNT(threads); i++)
        CHECK(pthread_join(threads[i], &result) == 0 && result == &pair);
}
