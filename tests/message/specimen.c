#include "message/specimen.h"

#include <stdio.h>

#include "base/buffer.h"

#define QUICK_RSA "forms/rsa1025"

static const struct specimen COMPRESSED = {.name = "compressed", .type = CMSK_TYPE_COMPRESSED};
static const struct specimen DIGESTED = {
    .name = "digested", .type = CMSK_TYPE_DIGESTED, .inner = &COMPRESSED};

enum { BARE = CMSK_SIGN_NO_CERT | CMSK_SIGN_NO_ATTRIBUTES };

static const struct specimen SPECIMENS[] = {
    {"data", .type = CMSK_TYPE_DATA},
    {"compressed", .type = CMSK_TYPE_COMPRESSED},
    {"digested", .type = CMSK_TYPE_DIGESTED},
    {"signed", QUICK_RSA, .type = CMSK_TYPE_SIGNED, .options = CMSK_SIGN_NO_CERT, .flipped = true},
    {"signed bare", QUICK_RSA, .type = CMSK_TYPE_SIGNED, .options = BARE, .flipped = true},
    {"Ed25519", "ed25519", .type = CMSK_TYPE_SIGNED, .options = BARE | CMSK_SIGN_KEY_ID, .flipped = true},
    {"PSS", QUICK_RSA, .type = CMSK_TYPE_SIGNED, .options = CMSK_SIGN_PSS},
    {"MACed", "kek", .type = CMSK_TYPE_AUTHENTICATED, .flipped = true},
    {"MACed bare", "kek", .type = CMSK_TYPE_AUTHENTICATED, .flags = CMSK_WRITE_NO_ATTRIBUTES,
     .flipped = true},
    {"GCM", "kek", "aes128-gcm", .type = CMSK_TYPE_ENVELOPED, .flipped = true},
    {"GCM around layers", "kek", "aes128-gcm", &DIGESTED, .type = CMSK_TYPE_ENVELOPED, .flipped = true},
    {"ktri", QUICK_RSA, "aes128", .type = CMSK_TYPE_ENVELOPED, .options = CMSK_RECIPIENT_OAEP},
    {"kari with ECDH", "p256", "aes256", .type = CMSK_TYPE_ENVELOPED, .options = CMSK_RECIPIENT_KEY_ID},
    {"kari with DH", "dh", "des3", .type = CMSK_TYPE_ENVELOPED},
    {"pwri", "password", "rc2-128", .type = CMSK_TYPE_ENVELOPED},
    {"encrypted around layers", "secret", .inner = &DIGESTED, .type = CMSK_TYPE_ENCRYPTED},
};

static const char SECRET[16] = "sixteen octets.";

const struct specimen *specimen_at(size_t index)
{
    return index < COUNT(SPECIMENS) ? &SPECIMENS[index] : NULL;
}

size_t random_below(uint64_t *seed, size_t bound)
{
    uint32_t value;

    test_random(&value, sizeof value, seed);
    return value % bound;
}

static struct span cut(struct span *bytes, struct cutting *cutting)
{
    return span_take(bytes,
                     cutting->most == 0 ? bytes->size : random_below(&cutting->seed, cutting->most + 1));
}

static bool party_is(const struct specimen *specimen, const char *name)
{
    return specimen->party != NULL && strcmp(specimen->party, name) == 0;
}

struct identity {
    cmsk_key *key;
    cmsk_cert *cert;
    cmsk_bag *bag;
};

static struct span key_file(const char *name, const char *suffix)
{
    char path[64];

    snprintf(path, sizeof path, "vectors/keys/%s.%s", name, suffix);
    return test_file(path);
}

/* Loaded once, as each message is read thousands of times. NULL where the party is not a key. */
static const struct identity *identity_of(const struct specimen *specimen)
{
    static const char *const names[] = {QUICK_RSA, "ed25519", "p256", "dh"};
    static struct identity loaded[COUNT(names)];

    for (size_t i = 0; i < COUNT(names); i++) {
        if (!party_is(specimen, names[i]))
            continue;
        if (loaded[i].bag == NULL) {
            const struct span key = key_file(names[i], "key"), cert = key_file(names[i], "crt");

            loaded[i] = (struct identity){cmsk_key_load(key.data, key.size, NULL),
                                          cmsk_cert_load(cert.data, cert.size, NULL), cmsk_bag_new()};
            REQUIRE(cmsk_bag_load(loaded[i].bag, cert.data, cert.size, NULL) == CMSK_OK);
        }
        return &loaded[i];
    }
    return NULL;
}

static void address(cmsk_writer *writer, const struct specimen *specimen)
{
    const struct identity *identity = identity_of(specimen);

    if (specimen->type == CMSK_TYPE_SIGNED) {
        cmsk_signer *signer = cmsk_writer_add_signer(writer, identity->cert, identity->key);

        cmsk_signer_set_flags(signer, specimen->options);
    } else if (identity != NULL) {
        cmsk_recipient_set_flags(cmsk_writer_add_recipient(writer, identity->cert), specimen->options);
    } else if (party_is(specimen, "kek")) {
        cmsk_writer_add_kek(writer, SECRET, sizeof SECRET, "id", 2);
    } else if (party_is(specimen, "password")) {
        cmsk_recipient_set_iterations(cmsk_writer_add_password(writer, SECRET, sizeof SECRET), 2);
    } else if (party_is(specimen, "secret")) {
        cmsk_writer_set_secret_key(writer, SECRET, sizeof SECRET);
    }
}

static int64_t fixed_time(void *unused)
{
    (void)unused;
    return 1800000000;
}

struct span specimen_write(const struct specimen *specimen, unsigned flags, struct cutting cutting)
{
    struct span input =
        specimen->inner != NULL ? specimen_write(specimen->inner, flags, UNCUT) : SPECIMEN_CONTENT;
    struct buffer message = {0};
    cmsk_writer *writer = cmsk_writer_new(specimen->type, buffer_sink, &message);
    uint64_t seed = 1;
    cmsk_error error;

    cmsk_writer_set_flags(writer,
                          flags | specimen->flags | (specimen->inner != NULL ? CMSK_WRITE_NESTED : 0));
    cmsk_writer_set_random(writer, test_random, &seed);
    cmsk_writer_set_clock(writer, fixed_time, NULL);
    if (flags & CMSK_WRITE_BER)
        cmsk_writer_set_ber_forms(writer, 0, 18);
    if (specimen->cipher != NULL)
        cmsk_writer_set_cipher(writer, specimen->cipher);
    address(writer, specimen);
    while (input.size > 0) {
        const struct span piece = cut(&input, &cutting);

        cmsk_writer_update(writer, piece.data, piece.size);
    }
    cmsk_writer_finish(writer, &error);
    cmsk_writer_free(&writer);
    CHECK_NO_ERROR(&error);
    REQUIRE(message.size > 0);

    const struct span kept =
        span_of(memcpy(test_allocate(message.size), message.data, message.size), message.size);

    buffer_free(&message);
    return kept;
}

static void give_credentials(cmsk_reader *reader, const struct specimen *specimen)
{
    const struct identity *identity = identity_of(specimen);

    if (specimen->type == CMSK_TYPE_SIGNED)
        cmsk_reader_add_bag(reader, identity->bag);
    else if (identity != NULL)
        cmsk_reader_add_key(reader, identity->key, identity->cert);
    cmsk_reader_add_kek(reader, SECRET, sizeof SECRET, NULL, 0);
    cmsk_reader_add_password(reader, SECRET, sizeof SECRET);
    cmsk_reader_set_secret_key(reader, SECRET, sizeof SECRET);
    cmsk_reader_set_limit(reader, CMSK_LIMIT_ITERATIONS, 200);
}

struct verdict specimen_open(const struct specimen *specimen, struct span message, struct cutting cutting)
{
    struct buffer content = {0};
    cmsk_reader *reader = cmsk_reader_new(buffer_sink, &content);
    struct verdict verdict = {.findings = 0};

    cmsk_reader_set_mode(reader, CMSK_MODE_OPEN);
    cmsk_reader_set_flags(reader, CMSK_READ_NO_TRUST);
    give_credentials(reader, specimen);
    while (message.size > 0) {
        const struct span piece = cut(&message, &cutting);

        cmsk_reader_update(reader, piece.data, piece.size);
    }
    cmsk_reader_finish(reader, &verdict.error);
    while (cmsk_reader_finding(reader, verdict.findings) != NULL)
        verdict.findings++;
    verdict.content_size = content.size;
    verdict.is_content = span_equals(buffer_span(&content), SPECIMEN_CONTENT);
    buffer_free(&content);
    cmsk_reader_free(&reader);
    return verdict;
}
