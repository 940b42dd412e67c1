/* Keys that a token holds, and a program's own signature algorithm. */
#include "codec/oid.h"
#include "codec/value.h"
#include "key/fixture.h"

/* A token that gives a prepared answer, and notes what it was asked. */
struct token {
    struct span answer;
    int status, calls, releases;
    cmsk_key_request request;
};

static cmsk_error error;

static int answer(const cmsk_key_request *request, cmsk_buffer *result, void *context)
{
    struct token *token = context;

    token->calls++;
    token->request = *request;
    token->request.input = joined(span_of(request->input, request->input_size), SPAN_EMPTY).data;
    return token->status != 0 ? token->status
                              : cmsk_buffer_append(token->answer.data, token->answer.size, result);
}

static void release(void *context)
{
    ((struct token *)context)->releases++;
}

static cmsk_key *key_on(struct token *token, const char *cert)
{
    const cmsk_key_definition definition = {sizeof definition, token, answer, answer, answer, release};
    cmsk_key *key = cmsk_key_new_external(cert_named(cert), &definition, NULL);

    REQUIRE(key != NULL);
    return key;
}

static struct span asked(const struct token *token)
{
    return span_of(token->request.input, token->request.input_size);
}

static struct span sign(const cmsk_key *key, const struct signature_scheme *scheme, struct span input)
{
    struct buffer signature = {0};

    error_clear(&error);
    key_sign(key, scheme, input, key_signature_size(key, scheme), seeded(), &signature, &error);
    return taken(&signature);
}

TEST(a_token_signs_and_its_signature_is_checked)
{
    struct token token = {0};
    cmsk_key *key = key_on(&token, "rsa"), *copy = cmsk_key_retain(key);
    struct signature_scheme scheme = {.salt_size = 5};
    const struct span digest = test_text("thirty-two octets, as of SHA-256");

    REQUIRE(cmsk_key_matches(key, cert_named("rsa")) && scheme_choose(NULL, key, true, &scheme, NULL));
    token.answer = sign(key_named("rsa"), &scheme, digest);
    CHECK_BYTES(sign(key, &scheme, digest), token.answer);
    CHECK_BYTES(asked(&token), digest);
    CHECK_TEXT(token.request.scheme, "rsa-pss");
    CHECK_TEXT(token.request.digest, "sha256");
    CHECK_TEXT(token.request.mask_digest, "sha256");
    CHECK(token.request.salt_size == 5);
    token.answer = sign(key_named("rsa2"), &scheme, digest);
    CHECK(sign(key, &scheme, digest).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_IO, "made a bad signature");
    token.status = -1;
    CHECK(sign(key, &scheme, digest).size == 0);
    CHECK_ERROR(&error, CMSK_ERR_IO, "failed to sign");
    CHECK(cmsk_key_export(key, &(cmsk_buffer){0}, NULL) == CMSK_ERR_USAGE);
    cmsk_key_free(&key);
    CHECK(token.releases == 0);
    cmsk_key_free(&copy);
    CHECK(token.releases == 1);
}

TEST(a_token_is_asked_once_for_an_ecdsa_signature)
{
    struct token token = {0};
    cmsk_key *key = key_on(&token, "p256");
    struct signature_scheme scheme = {.salt_size = SIZE_MAX};
    const struct span digest = test_text("thirty-two octets, as of SHA-256");

    REQUIRE(scheme_choose(NULL, key, false, &scheme, NULL));
    token.answer = sign(key_named("p256"), &scheme, digest);
    CHECK_BYTES(sign(key, &scheme, digest), token.answer);
    CHECK(key_signature_size(key, &scheme) == 0 && token.calls == 1);
    cmsk_key_free(&key);
}

TEST(a_token_decrypts_and_its_bad_padding_gives_a_steady_substitute)
{
    struct token token = {.answer = test_text("sixteen octets!!")};
    cmsk_key *key = key_on(&token, "rsa");
    const struct transport_scheme scheme = {.algorithm = &ALGORITHM_RSAES_OAEP};
    const struct key_shape shape = {.size = 16, .least = 16, .most = 16};
    const struct span encrypted = vector("answers/oaep-sha1", ".bin");
    struct transported first, second;

    CHECK(key_decrypt_key(key, &scheme, encrypted, &shape, default_limits(), seeded(), &first, NULL));
    CHECK(first.genuine == 0xff && span_equals(secret_span(&first.key), token.answer));
    CHECK_TEXT(token.request.scheme, "rsa-oaep");
    CHECK_TEXT(token.request.mask_digest, "sha256");
    token.answer = SPAN_EMPTY;
    CHECK(key_decrypt_key(key, &scheme, encrypted, &shape, default_limits(), seeded(), &first, NULL));
    CHECK(key_decrypt_key(key, &scheme, encrypted, &shape, default_limits(), seeded(), &second, NULL));
    CHECK(first.genuine == 0 && first.key.size == 16 &&
          span_equals(secret_span(&first.key), secret_span(&second.key)));
    token.status = -1;
    CHECK(!key_decrypt_key(key, &scheme, encrypted, &shape, default_limits(), seeded(), &first, &error));
    CHECK_ERROR(&error, CMSK_ERR_IO, "failed to decrypt");
    cmsk_key_free(&key);
}

TEST(a_token_is_given_valid_plain_values_and_its_secret_is_padded)
{
    struct token token = {.answer = test_hex("0102")};
    cmsk_key *curve = key_on(&token, "p256"), *dh = key_on(&token, "dh");
    const struct public_key *own = &cert_fields(cert_named("dh"))->key;
    const struct span y = cert_public_value(cert_named("dh2"));
    struct buffer zz = BUFFER_SECRET;

    CHECK(key_agree_with_cert(curve, cert_named("forms/p256b-compressed"), default_limits(), &zz, NULL));
    CHECK_BYTES(asked(&token), cert_public_value(cert_named("p256b")));
    CHECK_BYTES(taken(&zz), test_hex("0000000000000000000000000000000000000000000000000000000000000102"));
    CHECK(key_agree_with_cert(dh, cert_named("dh2"), default_limits(), &zz, NULL) && taken(&zz).size == 256);
    CHECK_BYTES(asked(&token), span_after(y, y.size - 256));
    CHECK(!key_agree_with_cert(dh, cert_with_key(KEY_DH.oid, own->parameters, test_hex("020102")),
                               default_limits(), &zz, NULL));
    CHECK(token.calls == 2);
    token.answer = y;
    CHECK(!key_agree_with_cert(curve, cert_named("p256b"), default_limits(), &zz, &error));
    CHECK_ERROR(&error, CMSK_ERR_IO, "not 32");
    cmsk_key_free(&curve);
    cmsk_key_free(&dh);
}

TEST(an_incomplete_definition_is_a_usage_error)
{
    cmsk_key_definition definition = {0};
    struct buffer zz = BUFFER_SECRET;

    CHECK(cmsk_key_new_external(cert_named("p256"), &definition, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "struct_size");
    definition.struct_size = sizeof definition;

    cmsk_key *key = cmsk_key_new_external(cert_named("p256"), &definition, NULL);

    CHECK(key != NULL && !key_agree_with_cert(key, cert_named("p256b"), default_limits(), &zz, &error));
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "cannot agree");
    cmsk_key_free(&key);
}

/* A signature is the input itself, under a key whose encoding starts as Ed448's does. */
static int verify_echo(const void *public_key, size_t public_key_size, const void *input, size_t input_size,
                       const void *signature, size_t signature_size, void *context)
{
    const struct span start = *(const struct span *)context;

    return public_key_size == 69 && span_equals(span_of(public_key, start.size), start) &&
                   span_equals(span_of(input, input_size), span_of(signature, signature_size))
               ? 0
               : -1;
}

TEST(a_programs_own_algorithm_signs_and_verifies)
{
    struct span start = test_hex("3043 3005 06032b6571");
    cmsk_signature_definition definition = {.struct_size = sizeof definition,
                                            .name = "echo",
                                            .oid = "2.999.1",
                                            .key_oid = "1.3.101.113",
                                            .digest = "sha512",
                                            .pure = true,
                                            .context = &start};
    cmsk_algorithms *set = cmsk_algorithms_new();
    struct token token = {.answer = test_text("content")};
    cmsk_key *key = key_on(&token, "forms/ed448");
    struct signature_scheme scheme = {.salt_size = SIZE_MAX}, received;
    struct verification verification = {
        .scheme = &received, .cert = cert_named("forms/ed448"), .limits = default_limits()};
    AlgorithmIdentifier_t identifier = {0};

    CHECK(!scheme_choose(set, key, false, &scheme, &error) && error.status == CMSK_ERR_UNSUPPORTED);
    CHECK(cmsk_algorithms_add_signature(set, &definition, NULL) == CMSK_ERR_USAGE);
    definition.verify = verify_echo;
    REQUIRE(cmsk_algorithms_add_signature(set, &definition, NULL) == CMSK_OK);
    REQUIRE(cmsk_key_matches(key, verification.cert) && scheme_choose(set, key, false, &scheme, NULL));
    CHECK_BYTES(sign(key, &scheme, token.answer), token.answer);
    CHECK_TEXT(token.request.scheme, "echo");
    REQUIRE(scheme_identify(&scheme, CMSK_PROFILE_RFC5652, &identifier, NULL) &&
            scheme_from_identifier(set, &identifier, NULL, &received, NULL));
    CHECK(oid_is(&identifier.algorithm, "2.999.1") && received.digest == &ALGORITHM_SHA512);
    CHECK(cert_verify(&verification, token.answer, token.answer, NULL));
    CHECK(!cert_verify(&verification, token.answer, test_text("other"), NULL));
    verification.cert = cert_named("ed25519");
    CHECK(!cert_verify(&verification, token.answer, token.answer, &error));
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "the key is Ed25519");
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
    cmsk_key_free(&key);
    cmsk_algorithms_free(&set);
}
