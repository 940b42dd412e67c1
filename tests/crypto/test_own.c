/* A program's own algorithms, through the public API. The expected values are OpenSSL's. */
#include <nettle/camellia.h>
#include <nettle/eddsa.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha2.h>

#include <cmskit/writer.h>

#include "crypto/finish.h"
#include "crypto/wrap.h"
#include "support/test.h"

#define CONTENT "Seventeen octets."

static void *start_digest(void *context)
{
    struct sha512_ctx *const state = context == NULL ? malloc(sizeof *state) : NULL;

    if (state != NULL)
        sha512_256_init(state);
    return state;
}

static void update_digest(void *state, const void *bytes, size_t size)
{
    sha512_update(state, size, bytes);
}

static void finish_digest(void *state, void *digest)
{
    finish_hash(&nettle_sha512_256, state, digest);
}

static const cmsk_digest_definition SHA512_256 = {
    .struct_size = sizeof(cmsk_digest_definition),
    .name = "sha512-256",
    .oid = "2.16.840.1.101.3.4.2.6",
    .strength = 128,
    .digest_size = 32,
    .start = start_digest,
    .update = update_digest,
    .finish = finish_digest,
    .release = free,
};

static void *start_cipher(const void *key, bool encrypt, void *context)
{
    struct camellia128_ctx *const state = context == NULL ? malloc(sizeof *state) : NULL;

    if (state != NULL)
        (encrypt ? camellia128_set_encrypt_key : camellia128_set_decrypt_key)(state, key);
    return state;
}

static void run_cipher(void *state, void *to, const void *from, size_t size)
{
    camellia128_crypt(state, size, to, from);
}

static const cmsk_cipher_definition CAMELLIA = {
    .struct_size = sizeof(cmsk_cipher_definition),
    .name = "camellia128",
    .oid = "1.2.392.200011.61.1.1.1.2",
    .source = "RFC 3657",
    .strength = 128,
    .block_size = 16,
    .key_size = 16,
    .start = start_cipher,
    .run = run_cipher,
    .release = free,
};

static int count_from_a0(void *bytes, size_t size, void *context)
{
    (void)context;
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)(0xa0 + i);
    return 0;
}

static struct span key(void)
{
    return test_hex("000102030405060708090a0b0c0d0e0f");
}

static cmsk_algorithms *set_of(const cmsk_digest_definition *digest, const cmsk_cipher_definition *cipher)
{
    cmsk_algorithms *const set = cmsk_algorithms_new();

    REQUIRE(cmsk_algorithms_add_digest(set, digest, NULL) == CMSK_OK);
    REQUIRE(cmsk_algorithms_add_cipher(set, cipher, NULL) == CMSK_OK);
    return set;
}

static cmsk_writer *writer_of(cmsk_type type, const cmsk_algorithms *set)
{
    cmsk_writer *const writer = cmsk_writer_new(type, NULL, NULL);

    cmsk_writer_set_algorithms(writer, set);
    if (type == CMSK_TYPE_DIGESTED)
        cmsk_writer_set_digest(writer, "sha512-256");
    if (type == CMSK_TYPE_ENCRYPTED) {
        cmsk_writer_set_random(writer, count_from_a0, NULL);
        cmsk_writer_set_cipher(writer, "camellia128");
        cmsk_writer_set_secret_key(writer, key().data, key().size);
    }
    return writer;
}

static cmsk_buffer write_and_free(cmsk_writer *writer, const char *content, cmsk_error *error)
{
    cmsk_buffer message = {0};

    cmsk_writer_write(writer, content, strlen(content), &message, error);
    cmsk_writer_free(&writer);
    return message;
}

static void check_reading(const cmsk_buffer *message, const cmsk_algorithms *set, const char *expected,
                          cmsk_status status, const char *words)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer content = {0};
    cmsk_error error;

    cmsk_reader_set_mode(reader, CMSK_MODE_OPEN);
    cmsk_reader_set_flags(reader, CMSK_READ_NO_TRUST);
    cmsk_reader_set_secret_key(reader, key().data, key().size);
    if (set != NULL)
        cmsk_reader_set_algorithms(reader, set);
    cmsk_reader_read(reader, message->data, message->size, &content, &error);
    CHECK_ERROR(&error, status, words);
    CHECK_BYTES(span_of(content.data, content.size), test_text(expected));
    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
}

static void check_ending(const cmsk_buffer *message, const char *hex)
{
    const struct span ending = test_hex(hex);

    REQUIRE(message->size > ending.size);
    CHECK_BYTES(span_after(span_of(message->data, message->size), message->size - ending.size), ending);
}

TEST(an_added_digest_is_written_and_read)
{
    cmsk_algorithms *set = set_of(&SHA512_256, &CAMELLIA);
    cmsk_buffer message = write_and_free(writer_of(CMSK_TYPE_DIGESTED, set), "abc", NULL);

    check_ending(&message, "0420 53048e2681941ef99b2e29b76b4c7dabe4c2d0c634fc6d46e0e2f13107e7af23");
    check_reading(&message, set, "abc", CMSK_OK, "");
    check_reading(&message, NULL, "", CMSK_ERR_UNSUPPORTED, "2.16.840.1.101.3.4.2.6");
    message.data[message.size - 1] ^= 1;
    check_reading(&message, set, "", CMSK_ERR_CHECK, "digest");
    cmsk_buffer_free(&message);
    cmsk_algorithms_free(&set);
}

TEST(an_added_cipher_is_written_and_read)
{
    cmsk_algorithms *set = set_of(&SHA512_256, &CAMELLIA);
    cmsk_buffer message = write_and_free(writer_of(CMSK_TYPE_ENCRYPTED, set), CONTENT, NULL);

    check_ending(&message, "060b 2a83088c9a4b3d01010102 0410 a0a1a2a3a4a5a6a7a8a9aaabacadaeaf"
                           "8020 ab45f2d67de3d53e0bedb6782408ce0ea6d438d3467ceb1bbe6cd58029e821ae");
    check_reading(&message, set, CONTENT, CMSK_OK, "");
    check_reading(&message, NULL, "", CMSK_ERR_UNSUPPORTED, "camellia128-cbc");
    cmsk_buffer_free(&message);
    cmsk_algorithms_free(&set);
}

/* Were it left undecrypted, this would pass the check of RFC 3211 2.3.2 under any password. */
TEST(a_cipher_that_fails_to_start_unwraps_no_key)
{
    cmsk_cipher_definition failing = CAMELLIA;
    struct secret unwrapped;

    failing.context = &failing;

    cmsk_algorithms *set = set_of(&SHA512_256, &failing);
    const struct key_wrap wrap = {.algorithm = &ALGORITHM_PWRI_KEK,
                                  .block.algorithm =
                                      algorithm_by_name(set, CMSK_ALGORITHM_CIPHER, "camellia128", NULL)};
    const struct span clear = test_hex("10 fffefd 000102030405060708090a0b0c0d0e0f 000000000000000000000000");

    CHECK(unwrap_key(&wrap, key(), clear, &unwrapped) == UNWRAP_CIPHER_FAILED);
    cmsk_algorithms_free(&set);
}

/* Ed25519 under an example OID. Its key ends both a PrivateKeyInfo and a SubjectPublicKeyInfo. */
static int sign(const cmsk_key_request *request, cmsk_buffer *result, void *context)
{
    const cmsk_buffer *const info = context;
    const uint8_t *const secret = info->data + info->size - ED25519_KEY_SIZE;
    uint8_t public_key[ED25519_KEY_SIZE], signature[ED25519_SIGNATURE_SIZE];

    CHECK_TEXT(request->scheme, "example");
    ed25519_sha512_public_key(public_key, secret);
    ed25519_sha512_sign(public_key, secret, request->input_size, request->input, signature);
    return cmsk_buffer_append(signature, sizeof signature, result);
}

static int verify(const void *info, size_t info_size, const void *input, size_t input_size,
                  const void *signature, size_t signature_size, void *context)
{
    const uint8_t *const public_key = (const uint8_t *)info + info_size - ED25519_KEY_SIZE;

    (void)context;
    return signature_size == ED25519_SIGNATURE_SIZE &&
                   ed25519_sha512_verify(public_key, input_size, input, signature)
               ? 0
               : -1;
}

TEST(an_added_signature_algorithm_and_digest_are_written_and_read)
{
    const struct span cert_file = test_file("vectors/keys/ed25519.crt"),
                      key_file = test_file("vectors/keys/ed25519.key");
    const cmsk_signature_definition example = {.struct_size = sizeof example,
                                               .name = "example",
                                               .oid = "2.999.1",
                                               .key_oid = "1.3.101.112",
                                               .verify = verify};
    cmsk_algorithms *set = set_of(&SHA512_256, &CAMELLIA);
    cmsk_cert *cert = cmsk_cert_load(cert_file.data, cert_file.size, NULL);
    cmsk_key *loaded = cmsk_key_load(key_file.data, key_file.size, NULL);
    cmsk_buffer info = {0}, message;
    const cmsk_key_definition token = {.struct_size = sizeof token, .context = &info, .sign = sign};
    cmsk_key *external = cmsk_key_new_external(cert, &token, NULL);
    cmsk_writer *writer;
    cmsk_signer *signer;
    cmsk_error error;

    REQUIRE(cmsk_key_export(loaded, &info, NULL) == CMSK_OK);
    REQUIRE(cmsk_algorithms_add_signature(set, &example, NULL) == CMSK_OK);
    writer = writer_of(CMSK_TYPE_SIGNED, set);
    signer = cmsk_writer_add_signer(writer, cert, external);
    cmsk_signer_set_algorithm(signer, "example");
    cmsk_signer_set_digest(signer, "sha512-256");
    message = write_and_free(writer, CONTENT, &error);
    CHECK_NO_ERROR(&error);
    REQUIRE(message.size > 0);
    check_reading(&message, set, CONTENT, CMSK_OK, "");
    check_reading(&message, NULL, "", CMSK_ERR_UNSUPPORTED, "not supported");
    message.data[message.size - 9] ^= 1;
    check_reading(&message, set, "", CMSK_ERR_CHECK, "signature");
    cmsk_buffer_free(&message);
    cmsk_key_free(&external);
    cmsk_key_free(&loaded);
    cmsk_cert_free(&cert);
    cmsk_buffer_free(&info);
    cmsk_algorithms_free(&set);
}

TEST(a_callback_that_fails_to_start_fails_the_message)
{
    cmsk_digest_definition digest = SHA512_256;
    cmsk_cipher_definition cipher = CAMELLIA;
    cmsk_algorithms *set;
    cmsk_error error;

    digest.context = cipher.context = &error;
    set = set_of(&digest, &cipher);
    CHECK(write_and_free(writer_of(CMSK_TYPE_DIGESTED, set), CONTENT, &error).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_IO, "sha512-256 failed to start");
    CHECK(write_and_free(writer_of(CMSK_TYPE_ENCRYPTED, set), CONTENT, &error).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_IO, "camellia128 failed to start");
    cmsk_algorithms_free(&set);
}

#define CHECK_REFUSED(kind, base, member, value, words)    \
    do {                                                   \
        cmsk_##kind##_definition changed = base;           \
        changed.member = value;                            \
        cmsk_algorithms_add_##kind(set, &changed, &error); \
        CHECK_ERROR(&error, CMSK_ERR_USAGE, words);        \
    } while (0)

TEST(a_bad_definition_is_refused)
{
    cmsk_algorithms *set = set_of(&SHA512_256, &CAMELLIA);
    cmsk_error error;

    CHECK_REFUSED(digest, SHA512_256, struct_size, 0, "struct_size");
    CHECK_REFUSED(digest, SHA512_256, struct_size, offsetof(cmsk_digest_definition, release), "needs start");
    CHECK_REFUSED(digest, SHA512_256, digest_size, 65, "digest_size");
    CHECK_REFUSED(digest, SHA512_256, name, NULL, "printable ASCII");
    CHECK_REFUSED(digest, SHA512_256, source, "\033[0m", "printable ASCII");
    CHECK_REFUSED(digest, SHA512_256, oid, "sha512", "not an object identifier");
    CHECK_REFUSED(digest, SHA512_256, oid, "2.999.2", "already has sha512-256");
    CHECK_REFUSED(digest, SHA512_256, name, "other", "already has sha512-256");
    CHECK_REFUSED(cipher, CAMELLIA, block_size, 32, "block_size");
    CHECK_REFUSED(cipher, CAMELLIA, key_size, 257, "key_size");
    CHECK_REFUSED(cipher, CAMELLIA, run, NULL, "needs start");
    CHECK(cmsk_algorithms_add_digest(NULL, &SHA512_256, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_algorithms_add_digest(set, NULL, NULL) == CMSK_ERR_USAGE);
    cmsk_algorithms_free(&set);
}

TEST(a_definition_from_a_later_version_is_taken_unless_it_uses_what_is_new)
{
    struct {
        cmsk_digest_definition known;
        size_t later;
    } definition = {SHA512_256, 1};
    cmsk_algorithms *set = cmsk_algorithms_new();

    definition.known.struct_size = sizeof definition;
    CHECK(cmsk_algorithms_add_digest(set, &definition.known, NULL) == CMSK_ERR_USAGE);
    definition.later = 0;
    CHECK(cmsk_algorithms_add_digest(set, &definition.known, NULL) == CMSK_OK);
    cmsk_algorithms_free(&set);
}
