#include "codec/oid.h"
#include "key/fixture.h"
#include "key/form.h"
#include "key/key.h"

static const char *const NAMES[] = {"rsa",  "rsa2",  "dsa",  "dh",   "dh2",
                                    "p256", "p256b", "p384", "p521", "ed25519"};

static bool holds_key_of(struct span file, const char *name)
{
    cmsk_error error;
    cmsk_key *key = cmsk_key_load(file.data, file.size, &error);
    const bool holds = cmsk_key_matches(key, cert_named(name));

    CHECK_NO_ERROR(&error);
    cmsk_key_free(&key);
    return holds;
}

static bool holds_cert_of(struct span file, const char *name)
{
    cmsk_error error;
    cmsk_cert *cert = cmsk_cert_load(file.data, file.size, &error);
    const bool holds = cert != NULL && span_equals(cert_fields(cert)->der, pem_der(vector(name, ".crt"), 0));

    CHECK_NO_ERROR(&error);
    cmsk_cert_free(&cert);
    return holds;
}

static const cmsk_error *key_error(struct span file)
{
    static cmsk_error error;

    CHECK(cmsk_key_load(file.data, file.size, &error) == NULL);
    return &error;
}

static const cmsk_error *cert_error(struct span file)
{
    static cmsk_error error;

    CHECK(cmsk_cert_load(file.data, file.size, &error) == NULL);
    return &error;
}

TEST(each_key_matches_its_own_certificate_alone)
{
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        const cmsk_key *key = key_named(NAMES[i]);

        for (size_t j = 0; j < COUNT(NAMES); j++)
            CHECK(cmsk_key_matches(key, cert_named(NAMES[j])) == (i == j));
    }
    CHECK(cmsk_key_matches(key_named("p384"), cert_named("forms/p384-compressed")));
    CHECK(cmsk_key_matches(key_named("forms/pss"), cert_named("forms/pss")));
}

static void check_export(struct span file, const char *name)
{
    cmsk_key *key = cmsk_key_load(file.data, file.size, NULL);
    cmsk_buffer der = {0};

    CHECK(cmsk_key_export(key, &der, NULL) == CMSK_OK);
    CHECK_BYTES(span_of(der.data, der.size), pem_der(vector(name, ".key"), 0));
    cmsk_buffer_free(&der);
    cmsk_key_free(&key);
}

TEST(export_gives_openssls_pkcs8)
{
    for (size_t i = 0; i < COUNT(NAMES); i++)
        check_export(vector(NAMES[i], ".key"), NAMES[i]);
    check_export(vector("forms/pkcs1", ".pem"), "rsa");
    check_export(vector("forms/traditional-dsa", ".pem"), "dsa");
}

TEST(every_container_is_read_as_pem_and_as_der)
{
    CHECK(holds_key_of(pem_der(vector("forms/pkcs1", ".pem"), 0), "rsa"));
    CHECK(holds_key_of(pem_der(vector("forms/traditional-dsa", ".pem"), 0), "dsa"));
    CHECK(holds_key_of(vector("forms/sec1", ".pem"), "p256"));
    CHECK(holds_key_of(pem_der(vector("forms/sec1", ".pem"), 1), "p256"));
    for (size_t i = 0; i < COUNT(NAMES); i++)
        CHECK(holds_key_of(pem_der(vector(NAMES[i], ".key"), 0), NAMES[i]));
    CHECK(holds_cert_of(vector("forms/trusted", ".pem"), "p256"));
}

static struct span with_line_ends(struct span text, const char *end)
{
    struct buffer out = {0};

    for (size_t i = 0; i < text.size; i++)
        buffer_append(&out, text.data[i] == '\n' ? span_of(end, strlen(end)) : span_of(text.data + i, 1));
    return taken(&out);
}

static struct span as_utf16(struct span text, const char *mark, bool big)
{
    struct buffer out = {0};

    buffer_append(&out, test_hex(mark));
    for (size_t i = 0; i < text.size; i++)
        buffer_append(&out, span_of(big ? (uint8_t[]){0, text.data[i]} : (uint8_t[]){text.data[i], 0}, 2));
    return taken(&out);
}

TEST(text_is_read_however_it_was_saved)
{
    const struct span both = joined(vector("p256", ".key"), vector("p256", ".crt"));
    const struct span key = pem_der(both, 0), cert = pem_der(both, 1);
    const struct span files[] = {
        both,
        with_line_ends(both, "\r\n"),
        with_line_ends(both, "\r"),
        with_line_ends(both, " "),
        with_line_ends(both, ""),
        with_line_ends(both, "\n\t  "),
        joined(test_text("0\xc2\xb0 Bag Attributes\n  name: x\n"), joined(both, test_text("bye"))),
        joined(test_hex("efbbbf"), both),
        as_utf16(both, "fffe", false),
        as_utf16(both, "feff", true),
        as_utf16(both, "", false),
        as_utf16(both, "", true),
        joined(key, cert),
        joined(joined(cert, key), test_hex("00000a")),
        joined(cert, vector("p256", ".key"))};

    for (size_t i = 0; i < COUNT(files); i++)
        CHECK(holds_key_of(files[i], "p256") && holds_cert_of(files[i], "p256"));
}

TEST(bare_base64_is_read)
{
    struct span body = span_after(vector("rsa", ".crt"), strlen("-----BEGIN CERTIFICATE-----\n"));

    body.size -= strlen("-----END CERTIFICATE-----\n");
    CHECK(holds_cert_of(body, "rsa"));
    CHECK(holds_cert_of(as_utf16(body, "fffe", false), "rsa"));
}

TEST(damaged_files_are_named_as_such)
{
    const struct span pem = vector("rsa", ".key");

    CHECK_ERROR(key_error(SPAN_EMPTY), CMSK_ERR_MALFORMED, "empty");
    CHECK_ERROR(cert_error(test_text(" \r\n")), CMSK_ERR_MALFORMED, "empty");
    CHECK_ERROR(key_error(test_text("Dear Sir, hello.")), CMSK_ERR_MALFORMED, "no private key");
    CHECK_ERROR(key_error(span_of(pem.data, 500)), CMSK_ERR_MALFORMED, "no END line");
    CHECK_ERROR(key_error(joined(span_of(pem.data, 500), pem)), CMSK_ERR_MALFORMED, "no END line");
    CHECK_ERROR(key_error(span_after(pem, 500)), CMSK_ERR_MALFORMED, "no BEGIN line");
    CHECK_ERROR(key_error(patched(pem, "4d4949", "4d2a49")), CMSK_ERR_MALFORMED, "base64");
    CHECK_ERROR(key_error(joined(span_of(pem.data, 93), span_after(pem, 158))), CMSK_ERR_MALFORMED,
                "cut off");
    CHECK_ERROR(cert_error(patched(pem_der(vector("rsa", ".crt"), 0), "a003020102", "a003040102")),
                CMSK_ERR_MALFORMED, "version");
}

TEST(every_prefix_is_refused)
{
    const struct span key = pem_der(vector("p256", ".key"), 0), cert = pem_der(vector("p256", ".crt"), 0);

    for (size_t size = 0; size < key.size; size++)
        CHECK(key_error(joined(span_of(key.data, size), SPAN_EMPTY))->status == CMSK_ERR_MALFORMED);
    for (size_t size = 0; size < cert.size; size++)
        CHECK(cert_error(joined(span_of(cert.data, size), SPAN_EMPTY))->status == CMSK_ERR_MALFORMED);
}

TEST(a_file_of_the_wrong_kind_is_named)
{
    CHECK_ERROR(key_error(vector("rsa", ".crt")), CMSK_ERR_USAGE, "holds a certificate, but no private key");
    CHECK_ERROR(cert_error(vector("rsa", ".key")), CMSK_ERR_USAGE, "holds a private key, but no certificate");
    CHECK_ERROR(key_error(vector("forms/public", ".pem")), CMSK_ERR_USAGE, "public key");
    CHECK_ERROR(cert_error(vector("forms/request", ".pem")), CMSK_ERR_USAGE, "request");
    CHECK_ERROR(cert_error(vector("forms/crl", ".pem")), CMSK_ERR_USAGE, "a CRL");
    CHECK_ERROR(cert_error(vector("forms/message", ".pem")), CMSK_ERR_USAGE, "CMS message");
    CHECK_ERROR(
        key_error(test_text("-----BEGIN OPENSSH PRIVATE KEY-----\nb3Bl\n-----END OPENSSH PRIVATE KEY-----")),
        CMSK_ERR_USAGE, "OpenSSH");
}

TEST(an_encrypted_file_asks_for_its_password)
{
    const struct span encrypted = vector("forms/encrypted", ".pem"), pkcs12 = vector("forms/pkcs12", ".der");

    CHECK(key_error(encrypted)->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(key_error(pem_der(encrypted, 0))->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(key_error(joined(encrypted, vector("p256", ".crt")))->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(key_error(vector("forms/dek-info", ".pem"))->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(key_error(pkcs12)->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(cert_error(pkcs12)->remedy == CMSK_REMEDY_KEY_PASSWORD);
    CHECK(holds_cert_of(joined(vector("forms/dek-info", ".pem"), vector("p256", ".crt")), "p256"));
}

TEST(an_unsupported_key_is_named_and_its_certificate_still_loads)
{
    cmsk_error error;

    CHECK_ERROR(key_error(vector("forms/secp256k1", ".key")), CMSK_ERR_UNSUPPORTED, "1.3.132.0.10");
    CHECK_ERROR(key_error(vector("forms/ed448", ".key")), CMSK_ERR_UNSUPPORTED, "1.3.101.113");
    CHECK_ERROR(key_error(vector("forms/explicit-curve", ".pem")), CMSK_ERR_UNSUPPORTED, "not given by name");
    CHECK_ERROR(key_error(vector("forms/three-primes", ".key")), CMSK_ERR_UNSUPPORTED, "two primes");
    CHECK(!cert_key_is_usable(cert_named("forms/ed448"), default_limits(), &error));
    CHECK_ERROR(&error, CMSK_ERR_UNSUPPORTED, "1.3.101.113");
    CHECK(cert_key_use(cert_named("forms/secp256k1")) == KEY_FOR_UNKNOWN);
}

TEST(rsa_numbers_that_do_not_fit_together_are_refused)
{
    const struct rsa_private_key *key = &key_named("rsa")->own.rsa;
    mpz_t version, n, e, wrong;

    mpz_inits(version, n, wrong, NULL);
    mpz_init_set_ui(e, 65537);
    mpz_mul(n, key->p, key->q);

    const mpz_srcptr good[] = {version, n, e, key->d, key->p, key->q, key->a, key->b, key->c};

    CHECK(holds_key_of(sequence_der(good, COUNT(good)), "rsa"));
    for (size_t field = 1; field < COUNT(good); field++)
        for (unsigned way = 0; way < 4 && good[field] != key->d; way++) {
            mpz_srcptr numbers[COUNT(good)];

            memcpy(numbers, good, sizeof good);
            numbers[field] = wrong;
            mpz_set_ui(wrong, way);
            if (way == 2)
                mpz_add_ui(wrong, good[field], 2);
            if (way == 3)
                mpz_mul(wrong, good[field], n);
            CHECK_ERROR(key_error(sequence_der(numbers, COUNT(numbers))), CMSK_ERR_MALFORMED, "RSA");
        }
    mpz_clears(version, n, e, wrong, NULL);
}

TEST(a_private_value_out_of_range_is_refused)
{
    const struct outline dsa = outline_of(pem_der(vector("forms/traditional-dsa", ".pem"), 0));
    const struct span front =
        joined(joined(joined(test_hex("3080 020100"), dsa.fields[1]), joined(dsa.fields[2], dsa.fields[3])),
               dsa.fields[4]);

    CHECK(holds_key_of(joined(front, joined(dsa.fields[5], test_hex("0000"))), "dsa"));
    CHECK_ERROR(key_error(joined(front, test_hex("020100 0000"))), CMSK_ERR_MALFORMED, "out of range");
    CHECK_ERROR(key_error(joined(front, joined(dsa.fields[2], test_hex("0000")))), CMSK_ERR_MALFORMED,
                "out of range");
    CHECK_ERROR(key_error(test_hex("3012 020101 040100 a00a 06082a8648ce3d030107")), CMSK_ERR_MALFORMED,
                "out of range");
    CHECK_ERROR(key_error(test_hex("300f 020100 3005 06032b6570 0403 040101")), CMSK_ERR_MALFORMED, "not 32");
    CHECK_ERROR(key_error(test_hex("3013 020100 3009 06072a8648ce380401 0403 020105")), CMSK_ERR_MALFORMED,
                "no parameters");
}
