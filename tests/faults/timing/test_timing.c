/*
 * Memcheck reports a branch or an address that depends on undefined memory. So a secret is marked as
 * undefined, and the code that works on it must raise no report.
 */
#include <cmskit/cmskit.h>
#include <valgrind/memcheck.h>

#include "crypto/cipher.h"
#include "crypto/gcm.h"
#include "crypto/mac.h"
#include "crypto/public/number.h"
#include "crypto/wrap.h"
#include "faults/wrap.h"
#include "support/test.h"

#define CONTENT test_text("Content that is longer than one block of any cipher.")
#define KEK "a key of twenty-four oct"

/* Which value of a message that is being read is hidden. */
static enum secret_part { NOTHING, RSA_BLOCK, MAC, WRAPPED_KEY } hiding;
static unsigned times_hidden, reports_seen;

static void hide(const void *bytes, size_t size)
{
    (void)VALGRIND_MAKE_MEM_UNDEFINED(bytes, size);
    times_hidden++;
}

static void reveal(const void *bytes, size_t size)
{
    (void)VALGRIND_MAKE_MEM_DEFINED(bytes, size);
}

/* Whether something has been hidden since the last call, and has not been branched on. */
static bool stayed_silent(void)
{
    const unsigned reports = VALGRIND_COUNT_ERRORS;
    const bool silent = times_hidden > 0 && reports == reports_seen;

    reports_seen = reports;
    times_hidden = 0;
    return silent;
}

static uint8_t *hidden_copy(struct span bytes)
{
    uint8_t *copy = memcpy(test_allocate(bytes.size), bytes.data, bytes.size);

    hide(copy, bytes.size);
    return copy;
}

static size_t revealed(size_t value)
{
    reveal(&value, sizeof value);
    return value;
}

/* The block first exists as this product. */
WRAP(bool, number_multiply_silent, const mpz_t a, const mpz_t b, const mpz_t modulus, struct buffer *octets,
     cmsk_error *error)
{
    if (hiding == RSA_BLOCK)
        hide(mpz_limbs_read(a), mpz_size(a) * sizeof(mp_limb_t));

    const bool ok = __real_number_multiply_silent(a, b, modulus, octets, error);

    if (hiding == RSA_BLOCK)
        hide(octets->data, octets->size);
    return ok;
}

/* Key schedules use tables, so the key's way ends here. */
WRAP(struct cipher *, cipher_new_decrypting, const struct algorithm *algorithm, struct span key,
     const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    reveal(&key, sizeof key);
    reveal(key.data, key.size);
    return __real_cipher_new_decrypting(algorithm, key, identifier, error);
}

WRAP(void, mac_finish, struct mac *mac, struct digest_value *value)
{
    __real_mac_finish(mac, value);
    if (hiding == MAC)
        hide(value->bytes, value->size);
}

WRAP(void, cipher_tag, struct cipher *cipher, struct span associated, struct digest_value *tag)
{
    __real_cipher_tag(cipher, associated, tag);
    if (hiding == MAC)
        hide(tag->bytes, tag->size);
}

WRAP(bool, block_decrypt, const struct block_parameters *parameters, struct span key, uint8_t *bytes,
     size_t size)
{
    reveal(bytes, size);

    const bool ok = __real_block_decrypt(parameters, key, bytes, size);

    if (hiding == WRAPPED_KEY)
        hide(bytes, size);
    return ok;
}

/* Whether two values are equal is no secret. Where they differ is. */
WRAP(bool, span_equals_constant_time, struct span a, struct span b)
{
    return revealed(__real_span_equals_constant_time(a, b));
}

TEST(an_ordinary_comparison_is_caught)
{
    REQUIRE(RUNNING_ON_VALGRIND);
    VALGRIND_PRINTF("The next report is made on purpose.\n");
    CHECK(revealed(span_equals(span_of(hidden_copy(CONTENT), CONTENT.size), CONTENT)));
    CHECK(!stayed_silent());
}

TEST(cbc_padding_is_measured_in_silence)
{
    static const struct {
        const char *block;
        size_t padding;
    } CASES[] = {{"6162636465666701", 1}, {"0808080808080808", 8}, {"6162636465020303", 0},
                 {"6162636465666700", 0}, {"0909090909090909", 0}, {"000102030405060708090a0b04040404", 4}};

    for (size_t i = 0; i < COUNT(CASES); i++) {
        const struct span block = test_hex(CASES[i].block);

        CHECK(revealed(block_padding_constant_time(span_of(hidden_copy(block), block.size))) ==
              CASES[i].padding);
        CHECK(stayed_silent());
    }
}

TEST(des_keys_are_examined_in_silence)
{
    uint8_t *key = hidden_copy(test_text(KEK));

    CHECK(!revealed(secret_has_parity(span_of(key, 24))));
    secret_set_parity(key, 24);
    CHECK(revealed(secret_has_parity(span_of(key, 24))));
    CHECK(!revealed(des3_is_two_key(span_of(key, 24))));
    CHECK(stayed_silent());
}

TEST(a_private_exponent_is_used_in_silence)
{
    struct buffer power = {0};
    mpz_t base, exponent, prime;

    /* By Fermat's theorem 3^p = 3, where p = 2^521 - 1. */
    mpz_init_set_ui(base, 3);
    mpz_init(prime);
    mpz_ui_pow_ui(prime, 2, 521);
    mpz_sub_ui(prime, prime, 1);
    mpz_init_set(exponent, prime);
    hide(mpz_limbs_read(exponent), mpz_size(exponent) * sizeof(mp_limb_t));
    REQUIRE(number_power_silent(base, exponent, 521, prime, &power, NULL));
    CHECK(stayed_silent());
    reveal(power.data, power.size);
    CHECK(octets_bits(buffer_span(&power)) == 2 && power.data[power.size - 1] == 3);
    mpz_clears(base, exponent, prime, NULL);
    buffer_free(&power);
}

TEST(associated_data_joins_a_gcm_tag_in_silence)
{
    AlgorithmIdentifier_t identifier = {0};
    uint8_t ciphertext[64], tag[GCM_DIGEST_SIZE];
    struct gcm gcm;

    REQUIRE(gcm_start_encrypting(&gcm, &ALGORITHM_AES192_GCM, test_text(KEK), &(struct random){0},
                                 &identifier, NULL));
    gcm_run(&gcm, true, CONTENT.size, ciphertext, CONTENT.data);
    hide(gcm.hash_key, sizeof gcm.hash_key);
    gcm_finish(&gcm, CONTENT, tag);
    CHECK(stayed_silent());
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
}

TEST(the_checksum_of_a_wrapped_key_is_compared_in_silence)
{
    const struct key_wrap wrap = wrap_of(&ALGORITHM_DES3_WRAP);
    struct buffer wrapped = {0};
    struct secret key;

    REQUIRE(wrap_key(&wrap, test_text(KEK), test_text(KEK), &(struct random){0}, &wrapped, NULL));
    hiding = WRAPPED_KEY;
    CHECK(unwrap_key(&wrap, test_text(KEK), buffer_span(&wrapped), &key) == UNWRAP_DONE);
    wrapped.data[0] ^= 1;
    CHECK(unwrap_key(&wrap, test_text(KEK), buffer_span(&wrapped), &key) == UNWRAP_BAD_CHECK);
    hiding = NOTHING;
    CHECK(stayed_silent());
    buffer_free(&wrapped);
}

static cmsk_buffer written(cmsk_writer *writer)
{
    cmsk_buffer message = {0};

    cmsk_writer_set_random(writer, test_random, &(uint64_t){1});
    REQUIRE(cmsk_writer_write(writer, CONTENT.data, CONTENT.size, &message, NULL) == CMSK_OK);
    cmsk_writer_free(&writer);
    return message;
}

static cmsk_status read_hiding(enum secret_part part, const cmsk_buffer *message, const cmsk_key *key)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

    cmsk_reader_set_mode(reader, CMSK_MODE_OPEN);
    if (key != NULL)
        cmsk_reader_add_key(reader, key, NULL);
    else
        cmsk_reader_add_kek(reader, KEK, 24, NULL, 0);
    hiding = part;

    const cmsk_status status = cmsk_reader_read(reader, message->data, message->size, NULL, NULL);

    hiding = NOTHING;
    cmsk_reader_free(&reader);
    return status;
}

static void check_comparison(cmsk_writer *writer)
{
    cmsk_writer_add_kek(writer, KEK, 24, "id", 2);

    cmsk_buffer message = written(writer);

    CHECK(read_hiding(MAC, &message, NULL) == CMSK_OK && stayed_silent());
    message.data[message.size - 1] ^= 1;
    CHECK(read_hiding(MAC, &message, NULL) == CMSK_ERR_CHECK && stayed_silent());
    cmsk_buffer_free(&message);
}

TEST(a_reader_compares_macs_and_tags_in_silence)
{
    cmsk_writer *bare = cmsk_writer_new(CMSK_TYPE_AUTHENTICATED, NULL, NULL);

    cmsk_writer_set_flags(bare, CMSK_WRITE_NO_ATTRIBUTES);
    check_comparison(bare);
    check_comparison(cmsk_writer_new(CMSK_TYPE_AUTHENTICATED, NULL, NULL));
    check_comparison(cmsk_writer_new(CMSK_TYPE_AUTH_ENVELOPED, NULL, NULL));
}

static cmsk_cert *certificate(const char *path)
{
    const struct span file = test_file(path);

    return cmsk_cert_load(file.data, file.size, NULL);
}

/* Without its certificate the key is tried on both recipients, so one block is good and the other is not. */
TEST(a_reader_takes_a_key_from_rsa_blocks_in_silence)
{
    static const char *const CIPHERS[] = {"aes128", "aes256-gcm", "rc2-128"};
    const struct span file = test_file("vectors/keys/rsa.key");
    cmsk_key *key = cmsk_key_load(file.data, file.size, NULL);
    cmsk_cert *own = certificate("vectors/keys/rsa.crt"), *other = certificate("vectors/keys/rsa2.crt");

    for (size_t i = 0; i < 2 * COUNT(CIPHERS); i++) {
        cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_ENVELOPED, NULL, NULL);
        const unsigned flags = i % 2 == 1 ? CMSK_RECIPIENT_OAEP : 0;

        cmsk_writer_set_cipher(writer, CIPHERS[i / 2]);
        cmsk_recipient_set_flags(cmsk_writer_add_recipient(writer, other), flags);
        cmsk_recipient_set_flags(cmsk_writer_add_recipient(writer, own), flags);

        cmsk_buffer message = written(writer);

        CHECK(read_hiding(RSA_BLOCK, &message, key) == CMSK_OK);
        CHECK(stayed_silent());
        cmsk_buffer_free(&message);
    }
    cmsk_cert_free(&own);
    cmsk_cert_free(&other);
    cmsk_key_free(&key);
}
