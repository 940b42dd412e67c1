/* Keys and certificates are loaded, made and lent by a token, while each call that can fail does so. */
#include <nettle/eddsa.h>
#include <stdio.h>

#include "faults/jobs.h"
#include "key/exchange.h"

#define CONTENT test_text("Some content.")

static struct span vector(const char *name)
{
    char path[100];

    snprintf(path, sizeof path, "vectors/keys/%s", name);
    return test_file(path);
}

static cmsk_status no_memory(cmsk_error *error)
{
    *error = (cmsk_error){.status = CMSK_ERR_MEMORY, .message = "a constructor gave NULL"};
    return error->status;
}

static void note_cert(const cmsk_cert *cert)
{
    size_t size;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    note(span_of(der, size));
    note_text(cmsk_cert_subject(cert));
    note_text(cmsk_cert_issuer(cert));
}

static cmsk_status note_key(const cmsk_key *key, cmsk_error *error)
{
    cmsk_buffer der = {0};
    const cmsk_status status = cmsk_key_export(key, &der, error);

    note(span_of(der.data, der.size));
    cmsk_buffer_free(&der);
    return status;
}

static cmsk_status load_job(const void *argument, cmsk_error *error)
{
    const struct span *file = argument;
    cmsk_bag *bag = cmsk_bag_new();
    cmsk_key *key = NULL;
    cmsk_status status =
        bag == NULL ? no_memory(error) : cmsk_pki_load(file->data, file->size, "test", &key, bag, error);

    if (status == CMSK_OK && key != NULL)
        status = note_key(key, error);
    for (size_t i = 0; status == CMSK_OK && cmsk_bag_cert(bag, i) != NULL; i++)
        note_cert(cmsk_bag_cert(bag, i));
    if (status == CMSK_OK)
        note_text(cmsk_bag_count(bag, CMSK_BAG_CRL) > 0 ? "a CRL" : "");
    cmsk_key_free(&key);
    cmsk_bag_free(&bag);
    return status;
}

TEST(key_files_of_every_form)
{
    static const char *const FILES[] = {"rsa.key",
                                        "dsa.key",
                                        "dh.key",
                                        "p256.key",
                                        "ed25519.key",
                                        "rsa.crt",
                                        "dh.crt",
                                        "forms/pkcs1.pem",
                                        "forms/sec1.pem",
                                        "forms/traditional-dsa.pem",
                                        "forms/dek-info.pem",
                                        "forms/encrypted.pem",
                                        "forms/pkcs12.der",
                                        "forms/crl.pem",
                                        "forms/trusted.pem",
                                        "forms/pss.key",
                                        "forms/pss.crt",
                                        "forms/p256b-compressed.crt"};

    for (size_t i = 0; i < COUNT(FILES); i++) {
        const struct span file = vector(FILES[i]);

        CHECK(sweep(FILES[i], load_job, &file, CMSK_OK).size > 0);
    }
}

static cmsk_status keygen_job(const void *type, cmsk_error *error)
{
    cmsk_keygen *keygen = cmsk_keygen_new(type);
    struct party made = {0};
    cmsk_buffer crl = {0};

    cmsk_keygen_set_random(keygen, faulty_random, NULL);
    cmsk_keygen_set_validity(keygen, NOW, NOW + 1);
    cmsk_keygen_set_name(keygen, "CN=Test, O=Example");
    if (strcmp(type, "dh") == 0)
        cmsk_keygen_set_group(keygen, parties.dh.cert, false);
    else if (strcmp(type, "dsa") == 0)
        cmsk_keygen_set_group(keygen, parties.dsa.cert, true);
    else if (strcmp(type, "rsa") == 0)
        cmsk_keygen_set_bits(keygen, 512);
    if (strcmp(type, "dsa") == 0)
        cmsk_keygen_set_issuer(keygen, parties.dsa.cert, parties.dsa.key);

    cmsk_status status = cmsk_keygen_finish(keygen, &made.key, &made.cert, error);

    if (status == CMSK_OK) {
        note_cert(made.cert);
        status = note_key(made.key, error);
    }
    if (status == CMSK_OK && strcmp(type, "dsa") == 0)
        status = cmsk_keygen_revoke(keygen, parties.anchors, &crl, error);
    note(span_of(crl.data, crl.size));
    cmsk_buffer_free(&crl);
    cmsk_key_free(&made.key);
    cmsk_cert_free(&made.cert);
    cmsk_keygen_free(&keygen);
    return status;
}

TEST(making_keys)
{
    static const char *const TYPES[] = {"rsa", "dsa", "dh", "p256", "ed25519"};

    make_parties();
    for (size_t i = 0; i < COUNT(TYPES); i++)
        sweep(TYPES[i], keygen_job, TYPES[i], CMSK_OK);
}

/* A token gives the answer that it has been told, or for Ed25519 signs with that as its key. */
static struct span token_answer;
static cmsk_key *token_key;
static const cmsk_cert *token_cert;

static int token_operation(const cmsk_key_request *request, cmsk_buffer *result, void *unused)
{
    uint8_t public[ED25519_KEY_SIZE], signature[ED25519_SIGNATURE_SIZE];
    struct span answer = token_answer;

    (void)unused;
    if (strcmp(request->scheme, "ed25519") == 0) {
        ed25519_sha512_public_key(public, answer.data);
        ed25519_sha512_sign(public, answer.data, request->input_size, request->input, signature);
        answer = span_of(signature, sizeof signature);
    }
    /* A token that has no memory for its answer has failed, so it tries again. */
    if (strikes(FAULT_TOKEN))
        return -1;
    return cmsk_buffer_append(answer.data, answer.size, result) == 0
               ? 0
               : cmsk_buffer_append(answer.data, answer.size, result);
}

static void use_token(const cmsk_cert *cert, struct span answer)
{
    const cmsk_key_definition definition = {sizeof definition, NULL, token_operation, token_operation,
                                            token_operation,   NULL};

    cmsk_key_free(&token_key);
    token_key = cmsk_key_new_external(cert, &definition, NULL);
    token_cert = cert;
    token_answer = answer;
}

static void by_token(cmsk_writer *writer)
{
    cmsk_writer_add_signer(writer, token_cert, token_key);
}

static void to_token(cmsk_writer *writer)
{
    cmsk_writer_add_recipient(writer, token_cert);
}

static void from_token(cmsk_writer *writer)
{
    cmsk_recipient_set_originator(cmsk_writer_add_recipient(writer, parties.p256b.cert), token_cert,
                                  token_key);
}

static void from_p256b(cmsk_writer *writer)
{
    cmsk_recipient_set_originator(cmsk_writer_add_recipient(writer, token_cert), parties.p256b.cert,
                                  parties.p256b.key);
}

static void with_token(cmsk_reader *reader)
{
    cmsk_reader_add_key(reader, token_key, token_cert);
    cmsk_reader_add_bag(reader, parties.all);
}

static void open_with_token(void (*address)(cmsk_writer *))
{
    cmsk_error error;
    const struct writing writing = {.type = CMSK_TYPE_ENVELOPED, .set_up = address, .content = CONTENT};
    const struct reading reading = {
        .mode = CMSK_MODE_DECRYPT, .set_up = with_token, .message = run_well(write_job, &writing, &error)};

    CHECK_BYTES(sweep("token", read_job, &reading, CMSK_OK), CONTENT);
}

TEST(a_token_that_signs)
{
    cmsk_buffer der = {0};

    make_parties();
    REQUIRE(cmsk_key_export(parties.ed25519.key, &der, NULL) == CMSK_OK);
    use_token(parties.ed25519.cert, span_of(der.data + der.size - ED25519_KEY_SIZE, ED25519_KEY_SIZE));
    sweep("token", write_job, &(struct writing){CMSK_TYPE_SIGNED, by_token, .content = CONTENT}, CMSK_OK);
    cmsk_buffer_free(&der);
}

TEST(a_token_that_decrypts)
{
    uint8_t key[32];

    /* The content-encryption key is the first thing that a writer draws. */
    test_random(key, sizeof key, &(uint64_t){0});
    make_parties();
    use_token(parties.rsa.cert, span_of(key, sizeof key));
    open_with_token(to_token);
}

TEST(a_token_that_agrees)
{
    struct buffer zz = {0};
    struct limits limits;

    make_parties();
    limits_init(&limits);
    REQUIRE(key_agree_with_cert(parties.p256.key, parties.p256b.cert, &limits, &zz, NULL));
    use_token(parties.p256.cert, buffer_span(&zz));
    open_with_token(from_p256b);
    sweep("token", write_job, &(struct writing){CMSK_TYPE_ENVELOPED, from_token, .content = CONTENT},
          CMSK_OK);
    buffer_free(&zz);
}

static cmsk_status load_once(struct span file)
{
    cmsk_error error;

    run_well(load_job, &file, &error);
    return error.status;
}

/* GnuTLS parses this container, and its errors have to come out as ours. */
TEST(a_damaged_pkcs12_file_is_refused)
{
    const struct span file = vector("forms/pkcs12.der");
    uint8_t *copy = memcpy(test_allocate(file.size), file.data, file.size);

    REQUIRE(load_once(file) == CMSK_OK);
    /* Only the version, which ends at octet 6, is neither under the MAC nor needed to find and compute it. */
    for (size_t at = 7; at < file.size; at += at < 40 || at + 80 > file.size ? 1 : 97) {
        copy[at] ^= 0x10;

        const cmsk_status status = load_once(span_of(copy, file.size));

        copy[at] ^= 0x10;
        if (!CHECK(status >= CMSK_ERR_CHECK && status <= CMSK_ERR_LIMIT))
            printf("\n    byte %zu: %d", at, status);
    }
}
