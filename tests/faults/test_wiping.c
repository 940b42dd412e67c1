/* No block that is given back to the allocator holds a key or a password, whether the work succeeds or not.
 */
#include <stdio.h>

#include "crypto/public/number.h"
#include "faults/jobs.h"
#include "key/exchange.h"
#include "key/key.h"

#define CONTENT test_text("Some content.")
#define PASSWORD "a password that nobody else has"
#define KEK "a key of twenty-four oct"

enum { TRACE_SIZE = 12, MOST_TRACES = 16 };

void __real_free(void *block);

static uint8_t traces[MOST_TRACES][TRACE_SIZE];
static size_t trace_count, blocks_seen, sightings;

/* The middle of a secret, as the allocator may use the front of a block. */
static void trace(struct span secret)
{
    REQUIRE(secret.size >= TRACE_SIZE && trace_count < MOST_TRACES);
    memcpy(traces[trace_count++], secret.data + (secret.size - TRACE_SIZE) / 2, TRACE_SIZE);
}

static void search_block(struct span block)
{
    blocks_seen++;
    for (size_t i = 0; i < trace_count; i++)
        sightings += memmem(block.data, block.size, traces[i], TRACE_SIZE) != NULL;
}

static void start_watching(void)
{
    blocks_seen = sightings = 0;
    watch_freeing(search_block);
}

static bool nothing_was_left(void)
{
    watch_freeing(NULL);
    trace_count = 0;
    return blocks_seen > 0 && sightings == 0;
}

TEST(a_block_that_is_not_wiped_is_noticed)
{
    struct buffer plain = {0};

    trace(test_text("what is in a plain buffer"));
    start_watching();
    buffer_append(&plain, test_text("what is in a plain buffer"));
    buffer_free(&plain);
    CHECK(!nothing_was_left());
}

static void trace_number(const mpz_t number)
{
    struct buffer octets = BUFFER_SECRET;

    if (mpz_sgn(number) == 0)
        return;
    number_append(number, bits_to_octets(number_bits(number)), &octets, NULL);
    trace(buffer_span(&octets));
    trace(span_of(mpz_limbs_read(number), mpz_size(number) * sizeof(mp_limb_t) - sizeof(mp_limb_t)));
    buffer_free(&octets);
}

static void trace_key(const cmsk_key *key)
{
    const struct private_key *own = &key->own;
    const mpz_srcptr numbers[] = {own->x,     own->rsa.d, own->rsa.p, own->rsa.q,
                                  own->rsa.a, own->rsa.b, own->rsa.c};

    for (size_t i = 0; i < COUNT(numbers); i++)
        trace_number(numbers[i]);
    if (key->public->kind == &KEY_ED25519)
        trace(span_of(own->seed, sizeof own->seed));
}

static cmsk_status load_and_export(const void *argument, cmsk_error *error)
{
    const struct span *file = argument;
    cmsk_key *key = cmsk_key_decrypt(file->data, file->size, "test", error);
    cmsk_buffer der = {0};

    if (key != NULL)
        cmsk_key_export(key, &der, error);
    cmsk_buffer_free(&der);
    cmsk_key_free(&key);
    return error->status;
}

/* GMP's blocks do not pass the linker's wrappers, but it lets a program choose its allocator. */
static void free_for_gmp(void *block, size_t size)
{
    search_block(span_of(block, size));
    __real_free(block);
}

static void free_key_under_watch(cmsk_key *key)
{
    mp_set_memory_functions(NULL, NULL, free_for_gmp);
    cmsk_key_free(&key);
    mp_set_memory_functions(NULL, NULL, NULL);
}

TEST(private_keys_are_wiped)
{
    static const char *const FILES[] = {"rsa.key",
                                        "dsa.key",
                                        "dh.key",
                                        "p256.key",
                                        "ed25519.key",
                                        "forms/pkcs1.pem",
                                        "forms/sec1.pem",
                                        "forms/dek-info.pem",
                                        "forms/encrypted.pem",
                                        "forms/traditional-dsa.pem"};

    for (size_t i = 0; i < COUNT(FILES); i++) {
        char path[100];

        snprintf(path, sizeof path, "vectors/keys/%s", FILES[i]);

        const struct span file = test_file(path);
        cmsk_key *key = cmsk_key_decrypt(file.data, file.size, "test", NULL);

        REQUIRE(key != NULL);
        trace_key(key);
        start_watching();
        sweep(FILES[i], load_and_export, &file, CMSK_OK);
        free_key_under_watch(key);
        if (!CHECK(nothing_was_left()))
            printf("\n    %s", FILES[i]);
    }
}

static const char *cipher;

static void to_all(cmsk_writer *writer)
{
    if (cipher != NULL)
        cmsk_writer_set_cipher(writer, cipher);
    cmsk_writer_add_recipient(writer, parties.rsa.cert);
    cmsk_recipient_set_originator(cmsk_writer_add_recipient(writer, parties.dh.cert), parties.dh2.cert,
                                  parties.dh2.key);
    cmsk_writer_add_kek(writer, KEK, strlen(KEK), "id", 2);
    cmsk_recipient_set_iterations(cmsk_writer_add_password(writer, PASSWORD, strlen(PASSWORD)), 1);
}

static void as_rsa(cmsk_reader *reader)
{
    cmsk_reader_add_key(reader, parties.rsa.key, parties.rsa.cert);
}

static void as_dh(cmsk_reader *reader)
{
    cmsk_reader_add_key(reader, parties.dh.key, parties.dh.cert);
}

static void with_kek(cmsk_reader *reader)
{
    cmsk_reader_add_kek(reader, KEK, strlen(KEK), NULL, 0);
    cmsk_reader_set_secret_key(reader, KEK, strlen(KEK));
}

static void with_password(cmsk_reader *reader)
{
    cmsk_reader_add_password(reader, PASSWORD, strlen(PASSWORD));
}

static void trace_message_secrets(void)
{
    struct buffer zz = BUFFER_SECRET;
    struct limits limits;
    uint8_t key[24];

    /* The content-encryption or MAC key is the first thing that a writer draws. */
    test_random(key, sizeof key, &(uint64_t){0});
    trace(span_of(key, sizeof key));
    limits_init(&limits);
    REQUIRE(key_agree_with_cert(parties.dh.key, parties.dh2.cert, &limits, &zz, NULL));
    trace(buffer_span(&zz));
    buffer_free(&zz);
    trace(test_text(KEK));
    trace(test_text(PASSWORD));
}

static void check_message(cmsk_type type)
{
    void (*const openers[])(cmsk_reader *) = {as_rsa, as_dh, with_kek, with_password};
    const struct writing writing = {.type = type, .set_up = to_all, .content = CONTENT};

    trace_message_secrets();
    start_watching();

    struct reading reading = {.mode = CMSK_MODE_OPEN,
                              .message = sweep("wiping", write_job, &writing, CMSK_OK)};

    for (size_t i = 0; i < COUNT(openers); i++) {
        reading.set_up = openers[i];
        CHECK_BYTES(sweep("wiping", read_job, &reading, CMSK_OK), CONTENT);
    }
    CHECK(nothing_was_left());
}

TEST(the_keys_of_a_message_are_wiped)
{
    make_parties();
    cipher = "aes192";
    check_message(CMSK_TYPE_ENVELOPED);
    cipher = "aes192-gcm";
    check_message(CMSK_TYPE_ENVELOPED);
    cipher = NULL;
    check_message(CMSK_TYPE_AUTHENTICATED);
}
