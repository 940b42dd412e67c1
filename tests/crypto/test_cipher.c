/* Content encryption. The CBC values are those of `openssl enc`; GCM is held against Nettle's usual order. */
#include <nettle/gcm.h>

#include "codec/oid.h"
#include "codec/value.h"
#include "crypto/cipher.h"
#include "crypto/gcm.h"
#include "support/test.h"

#define KEYS "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
#define IV8 "0408 a0a1a2a3a4a5a6a7"
#define IV16 "0410 a0a1a2a3a4a5a6a7a8a9aaabacadaeaf"
#define NONCE "040c a0a1a2a3a4a5a6a7a8a9aaab"
#define CONTENT "Seventeen octets."

static const struct known {
    const struct algorithm *row;
    size_t key_size;
    const char *identifier, *ciphertext;
} KNOWN[] = {
    {&ALGORITHM_DES, 8, "3011 06052b0e030207" IV8, "8d6badbfabe5268303a7f51e98be8d43a87bf902f3d6fda3"},
    {&ALGORITHM_DES3, 16, "3014 06082a864886f70d0307" IV8,
     "6acd89f73d7be678f23ec6ff831d65a9018dd7d82ff6f411"},
    {&ALGORITHM_DES3, 24, "3014 06082a864886f70d0307" IV8,
     "341c15299c815ac2cca5fb3ed5397970c16041db064c9f3f"},
    {&ALGORITHM_RC2_40, 5, "301a 06082a864886f70d0302 300e 020200a0" IV8,
     "70b127cccc7ab55c45d756b98ff588678fbab7c257b22de3"},
    {&ALGORITHM_RC2_64, 8, "3019 06082a864886f70d0302 300d 020178" IV8,
     "090650cc0ce56cdc11578c99d62b550355102de42c84b430"},
    {&ALGORITHM_RC2_128, 16, "3019 06082a864886f70d0302 300d 02013a" IV8,
     "254a44e00b9c23f9b5833fd6913431da1ed846e634a68e6b"},
    {&ALGORITHM_AES128, 16, "301d 0609608648016503040102" IV16,
     "3ccc0e73a17c9bcb69cb1544b93aaad764f7b80194da30575882459fd4d2759b"},
    {&ALGORITHM_AES192, 24, "301d 0609608648016503040116" IV16,
     "5c9e31ea343654d10292bf5a8baa960daf0cbfee40b564f472bbbaf6cba12657"},
    {&ALGORITHM_AES256, 32, "301d 060960864801650304012a" IV16,
     "236bdecd0f6b1aeff9884dc4f8fbb1db54b98a3dcf2db5f7b17037033139f9f4"},
};

static struct span key_of(size_t size)
{
    return span_of(test_hex(KEYS).data, size);
}

static int count_from_a0(void *bytes, size_t size, void *context)
{
    (void)context;
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)(0xa0 + i);
    return 0;
}

static int no_randomness(void *bytes, size_t size, void *context)
{
    (void)bytes, (void)size, (void)context;
    return -1;
}

static bool collect(void *buffer, struct span bytes)
{
    return buffer_append(buffer, bytes);
}

static bool refuse(void *context, struct span bytes)
{
    (void)context, (void)bytes;
    return false;
}

static struct span keep(struct buffer *buffer)
{
    const struct span copy = {test_allocate(buffer->size + 1), buffer->size};

    if (copy.size > 0)
        memcpy((void *)copy.data, buffer->data, copy.size);
    buffer_free(buffer);
    return copy;
}

static struct span random_span(size_t size)
{
    uint64_t seed = size;
    uint8_t *const bytes = test_allocate(size + 1);

    test_random(bytes, size, &seed);
    return span_of(bytes, size);
}

static struct cipher *encrypting(const struct algorithm *row, size_t key_size, struct span *der,
                                 cmsk_error *error)
{
    struct random random = {.fill = count_from_a0};
    AlgorithmIdentifier_t identifier = {0};
    struct cipher *const cipher = cipher_new_encrypting(row, key_of(key_size), &random, &identifier, error);
    struct buffer out = {0};

    if (cipher != NULL && der != NULL) {
        CHECK(codec_encode(&asn_DEF_AlgorithmIdentifier, &identifier, &out, NULL));
        *der = keep(&out);
    }
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
    return cipher;
}

static struct cipher *decrypting(const struct algorithm *row, size_t key_size, const char *parameters,
                                 cmsk_error *error)
{
    AlgorithmIdentifier_t identifier = {0};
    struct cipher *cipher;

    REQUIRE(parameters == NULL || any_set(&identifier.parameters, test_hex(parameters), NULL));
    cipher = cipher_new_decrypting(row, key_of(key_size), &identifier, error);
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
    return cipher;
}

static struct span feed(struct cipher *cipher, struct span input, size_t piece, enum cipher_ending ending)
{
    struct buffer out = {0};

    REQUIRE(cipher != NULL);
    CHECK(cipher_update(cipher, SPAN_EMPTY, collect, &out, NULL));
    while (input.size > 0)
        if (!cipher_update(cipher, span_take(&input, piece), collect, &out, NULL))
            CHECK(!"cipher_update");
    CHECK(cipher_finish(cipher, collect, &out) == ending);
    return keep(&out);
}

static struct span feed_and_free(struct cipher *cipher, struct span input, size_t piece,
                                 enum cipher_ending ending)
{
    const struct span output = feed(cipher, input, piece, ending);

    cipher_free(&cipher);
    return output;
}

TEST(cbc_writes_the_known_identifier_and_ciphertext)
{
    for (const struct known *known = KNOWN; known < KNOWN + COUNT(KNOWN); known++)
        for (size_t piece = 1; piece <= 17; piece++) {
            struct span der;
            struct cipher *const cipher = encrypting(known->row, known->key_size, &der, NULL);

            REQUIRE(cipher != NULL);
            CHECK_BYTES(der, test_hex(known->identifier));
            CHECK(cipher_output_size(cipher, 17) == test_hex(known->ciphertext).size);
            CHECK_BYTES(feed_and_free(cipher, test_text(CONTENT), piece, CIPHER_DONE),
                        test_hex(known->ciphertext));
        }
}

TEST(cbc_reads_the_known_identifier_and_ciphertext)
{
    for (const struct known *known = KNOWN; known < KNOWN + COUNT(KNOWN); known++) {
        AlgorithmIdentifier_t *const identifier =
            codec_decode(&asn_DEF_AlgorithmIdentifier, test_hex(known->identifier), NULL);

        REQUIRE(identifier != NULL);
        CHECK(cipher_by_identifier(NULL, identifier, NULL) == known->row);
        for (size_t piece = 1; piece <= 32; piece++) {
            struct cipher *const cipher =
                cipher_new_decrypting(known->row, key_of(known->key_size), identifier, NULL);

            CHECK_BYTES(feed_and_free(cipher, test_hex(known->ciphertext), piece, CIPHER_DONE),
                        test_text(CONTENT));
        }
        codec_free(&asn_DEF_AlgorithmIdentifier, identifier);
    }
}

TEST(cbc_does_not_depend_on_how_long_content_is_cut)
{
    static const size_t sizes[] = {0, 16, 65535, 65536, 131073}, pieces[] = {4099, 65536, 65537, SIZE_MAX};

    for (size_t i = 0; i < COUNT(sizes); i++) {
        const struct span content = random_span(sizes[i]);
        const size_t padded = sizes[i] / 16 * 16 + 16;
        uint8_t *const expected = test_allocate(padded);
        struct block_parameters parameters = {.algorithm = &ALGORITHM_AES128};

        count_from_a0(parameters.iv, sizeof parameters.iv, NULL);
        memset(expected, (int)(padded - content.size), padded);
        memcpy(expected, content.data, content.size);
        CHECK(block_encrypt(&parameters, key_of(16), expected, padded));
        for (size_t j = 0; j < COUNT(pieces); j++) {
            const struct span sealed =
                feed_and_free(encrypting(&ALGORITHM_AES128, 16, NULL, NULL), content, pieces[j], CIPHER_DONE);

            CHECK(span_equals(sealed, span_of(expected, padded)));
            CHECK(span_equals(
                feed_and_free(decrypting(&ALGORITHM_AES128, 16, IV16, NULL), sealed, pieces[j], CIPHER_DONE),
                content));
        }
    }
}

TEST(padding_is_checked_in_every_octet)
{
    for (size_t size = 8; size <= 16; size += 8)
        for (unsigned count = 0; count < 256; count++) {
            const bool valid = count >= 1 && count <= size;
            uint8_t block[16];

            memset(block, (int)count, size);
            CHECK(block_padding_constant_time(span_of(block, size)) == (valid ? count : 0));
            for (size_t at = 0; valid && at + 1 < size; at++) {
                block[at] ^= 0x80;
                CHECK(block_padding_constant_time(span_of(block, size)) == (at < size - count ? count : 0));
                block[at] ^= 0x80;
            }
        }
}

TEST(a_bad_ending_withholds_the_last_block)
{
    struct cipher *const spoiled = encrypting(&ALGORITHM_AES128, 16, NULL, NULL);
    struct span sealed;

    REQUIRE(spoiled != NULL);
    cipher_spoil_padding(spoiled);
    sealed = feed_and_free(spoiled, test_text(CONTENT), 99, CIPHER_DONE);
    CHECK(sealed.size == 32);
    CHECK(feed_and_free(decrypting(&ALGORITHM_AES128, 16, IV16, NULL), sealed, 99, CIPHER_BAD_PADDING).size ==
          16);
    feed_and_free(decrypting(&ALGORITHM_AES128, 16, IV16, NULL), span_of(sealed.data, 31), 99,
                  CIPHER_PARTIAL_BLOCK);
    feed_and_free(decrypting(&ALGORITHM_AES128, 16, IV16, NULL), SPAN_EMPTY, 99, CIPHER_PARTIAL_BLOCK);
}

TEST(a_failing_consumer_or_random_source_stops_the_cipher)
{
    struct cipher *cipher = encrypting(&ALGORITHM_AES128, 16, NULL, NULL);
    struct random random = {.fill = no_randomness};
    AlgorithmIdentifier_t identifier = {0};
    cmsk_error error = {0};

    REQUIRE(cipher != NULL);
    CHECK(!cipher_update(cipher, test_text(CONTENT), refuse, NULL, &error));
    CHECK_NO_ERROR(&error);
    CHECK(cipher_finish(cipher, refuse, NULL) == CIPHER_STOPPED);
    cipher_free(&cipher);
    CHECK(cipher_new_encrypting(&ALGORITHM_AES128, key_of(16), &random, &identifier, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_IO, "random");
    CHECK(cipher_new_encrypting(&ALGORITHM_AES128_GCM, key_of(16), &random, &identifier, NULL) == NULL);
}

TEST(keys_of_the_wrong_size_are_refused)
{
    cmsk_error error;

    CHECK(encrypting(&ALGORITHM_AES256, 16, NULL, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "aes256 needs a key of 32 octets, not 16");
    CHECK(encrypting(&ALGORITHM_RC2_128, 5, NULL, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "16 to 128 octets");
    CHECK(decrypting(&ALGORITHM_DES3, 20, IV8, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "16 or 24 octets");
    CHECK(decrypting(&ALGORITHM_RC2_40, 0, IV8, &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "1 to 128 octets");
}

TEST(unusable_parameters_are_refused)
{
    static const struct {
        const struct algorithm *row;
        const char *parameters, *words;
    } cases[] = {
        {&ALGORITHM_AES128, NULL, "absent"},
        {&ALGORITHM_AES128, "0500", "not a valid"},
        {&ALGORITHM_AES128, IV8, "the IV has 8 octets"},
        {&ALGORITHM_DES3, "0400", "the IV has 0 octets"},
        {&ALGORITHM_RC2_128, NULL, "absent"},
        {&ALGORITHM_RC2_128, "300d 0201a0" IV8, "rc2ParameterVersion -96"},
        {&ALGORITHM_RC2_128, "300e 020200bd" IV8, "rc2ParameterVersion 189"},
        {&ALGORITHM_RC2_128, "300e 02020401" IV8, "rc2ParameterVersion 1025"},
        {&ALGORITHM_RC2_128, "3015 02013a" IV16, "the IV has 16 octets"},
        {&ALGORITHM_AES128_GCM, NONCE, "not a valid GCMParameters"},
        {&ALGORITHM_AES128_GCM, "3002 0400", "aes-nonce is empty"},
        {&ALGORITHM_AES128_GCM, "3011" NONCE "02010b", "aes-ICVlen is 11"},
        {&ALGORITHM_AES128_GCM, "3011" NONCE "020111", "aes-ICVlen is 17"},
        {&ALGORITHM_AES128_GCM, "3019" NONCE "0209 010000000000000000", "not a valid GCMParameters"},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        cmsk_error error = {0};

        CHECK(decrypting(cases[i].row, 16, cases[i].parameters, &error) == NULL);
        CHECK_ERROR(&error, CMSK_ERR_MALFORMED, cases[i].words);
    }
}

/* RFC 2268 5. With an IV of zeros, one block of CBC is the bare cipher. */
TEST(rc2_takes_any_key_size_and_effective_size)
{
    static const struct {
        const char *version, *key, *ciphertext;
        const struct algorithm *row;
    } cases[] = {
        {"300d 02010c", "0000000000000000", "ebb773f993278eff", &ALGORITHM_RC2_40},
        {"300d 020178", "88", "61a8a244adacccf0", &ALGORITHM_RC2_64},
        {"300d 020178", "88bca90e90875a7f0f79c384627bafb2", "1a807d272bbe5db1", &ALGORITHM_RC2_64},
        {"300e 020200de", "88bca90e90875a7f0f79c384627bafb216f80a6f85920584c42fceb0be255daf1e",
         "5b78d3a43dfff1f1", &ALGORITHM_RC2_128},
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        AlgorithmIdentifier_t identifier = {0};
        struct block_parameters parameters;
        struct buffer der = {0};
        uint8_t block[8] = {0};

        buffer_append(&der, test_hex(cases[i].version));
        buffer_append(&der, test_hex("0408 0000000000000000"));
        REQUIRE(oid_set(&identifier.algorithm, "1.2.840.113549.3.2", NULL) &&
                any_set(&identifier.parameters, keep(&der), NULL));
        CHECK(cipher_by_identifier(NULL, &identifier, NULL) == cases[i].row);
        CHECK(block_parameters_read(cases[i].row, &identifier, &parameters, NULL));
        CHECK(block_encrypt(&parameters, test_hex(cases[i].key), block, sizeof block));
        CHECK_BYTES(span_of(block, sizeof block), test_hex(cases[i].ciphertext));
        CHECK(block_decrypt(&parameters, test_hex(cases[i].key), block, sizeof block));
        CHECK_BYTES(span_of(block, sizeof block), test_hex("0000000000000000"));
        CHECK(!block_encrypt(&parameters, test_hex(cases[i].key), block, 7));
        CHECK(!block_encrypt(&parameters, SPAN_EMPTY, block, sizeof block));
        codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
    }
    for (unsigned bits = 1; bits <= 1024; bits++)
        CHECK(rc2_effective_bits(rc2_version(bits)) == bits);
}

TEST(a_bare_iv_means_rc2_with_32_effective_bits)
{
    AlgorithmIdentifier_t identifier = {0};
    struct block_parameters parameters;

    REQUIRE(any_set(&identifier.parameters, test_hex(IV8), NULL));
    CHECK(block_parameters_read(&ALGORITHM_RC2_40, &identifier, &parameters, NULL));
    CHECK(parameters.effective_bits == 32 && parameters.iv[7] == 0xa7);
    codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
}

TEST(new_des_keys_have_odd_parity)
{
    const struct key_shape shape = cipher_key_shape(&ALGORITHM_DES3);
    struct random random = {.fill = count_from_a0};
    struct secret key;

    REQUIRE(secret_generate(&shape, &random, &key, NULL));
    CHECK_BYTES(secret_span(&key), test_hex("a1a1a2a2a4a4a7a7 a8a8ababadadaeae b0b0b3b3b5b5b6b6"));
    CHECK(secret_has_parity(secret_span(&key)));
    key.bytes[23] ^= 0x10;
    CHECK(!secret_has_parity(secret_span(&key)));
}

struct sealed {
    struct span ciphertext;
    uint8_t tag[GCM_DIGEST_SIZE];
};

static struct sealed seal_in_the_usual_order(const struct nettle_cipher *aes, struct span nonce,
                                             struct span associated, struct span content)
{
    uint8_t *const ciphertext = test_allocate(content.size + 1);
    struct sealed sealed = {.ciphertext = {ciphertext, content.size}};
    union schedule schedule;
    struct gcm_key key;
    struct gcm_ctx state;

    aes->set_encrypt_key(&schedule, test_hex(KEYS).data);
    gcm_set_key(&key, &schedule, aes->encrypt);
    gcm_set_iv(&state, &key, nonce.size, nonce.data);
    gcm_update(&state, &key, associated.size, associated.data);
    gcm_encrypt(&state, &key, &schedule, aes->encrypt, content.size, ciphertext, content.data);
    gcm_digest(&state, &key, &schedule, aes->encrypt, sizeof sealed.tag, sealed.tag);
    return sealed;
}

static void check_gcm(struct cipher *cipher, struct span input, struct span output, struct span associated,
                      struct span tag)
{
    struct digest_value value;

    CHECK(span_equals(feed(cipher, input, input.size > 99 ? 65537 : 7, CIPHER_DONE), output));
    CHECK(cipher_output_size(cipher, input.size) == input.size && cipher_tag_size(cipher) == tag.size);
    cipher_tag(cipher, associated, &value);
    CHECK_BYTES(digest_span(&value), tag);
    cipher_free(&cipher);
}

TEST(gcm_gives_the_usual_tag_with_the_associated_data_last)
{
    static const struct nettle_cipher *const ciphers[] = {&nettle_aes128, &nettle_aes192, &nettle_aes256};
    static const size_t sizes[] = {0, 1, 15, 16, 17, 48, 99, 140001};

    for (size_t i = 0; i < COUNT(ciphers) * COUNT(sizes) * COUNT(sizes); i++) {
        const struct nettle_cipher *const aes = ciphers[i % COUNT(ciphers)];
        const struct algorithm *const row = cipher_default(aes->key_size, true);
        const struct span content = random_span(sizes[i / COUNT(ciphers) % COUNT(sizes)]);
        const struct span associated = random_span(sizes[i / COUNT(ciphers) / COUNT(sizes)]);
        const struct sealed sealed =
            seal_in_the_usual_order(aes, span_after(test_hex(NONCE), 2), associated, content);

        check_gcm(encrypting(row, aes->key_size, NULL, NULL), content, sealed.ciphertext, associated,
                  span_of(sealed.tag, 16));
        check_gcm(decrypting(row, aes->key_size, "300e" NONCE, NULL), sealed.ciphertext, content, associated,
                  span_of(sealed.tag, 12));
    }
}

TEST(gcm_reads_any_nonce_size_and_writes_a_whole_tag)
{
    static const char *const parameters[] = {"3006 0401a0 02010d", "3015" IV16 "02010d"};
    const struct span content = test_text(CONTENT), associated = test_text("attributes");
    struct span der;
    struct cipher *cipher = encrypting(&ALGORITHM_AES256_GCM, 32, &der, NULL);

    REQUIRE(cipher != NULL);
    CHECK_BYTES(der, test_hex("301e 060960864801650304012e 3011" NONCE "020110"));
    cipher_free(&cipher);
    for (size_t i = 0; i < COUNT(parameters); i++) {
        const struct span ber = test_hex(parameters[i]);
        const struct sealed sealed =
            seal_in_the_usual_order(&nettle_aes256, span_of(ber.data + 4, ber.data[3]), associated, content);

        check_gcm(decrypting(&ALGORITHM_AES256_GCM, 32, parameters[i], NULL), sealed.ciphertext, content,
                  associated, span_of(sealed.tag, 13));
    }
}

#if SIZE_MAX > UINT32_MAX
TEST(gcm_refuses_content_that_would_wrap_its_counter)
{
    struct cipher *cipher = encrypting(&ALGORITHM_AES128_GCM, 16, NULL, NULL);
    const struct span content = random_span(64 * 1024);
    struct buffer out = {0};
    cmsk_error error = {0};

    /* The pieces claim more than they hold: the first is refused unread, the second by its consumer. */
    REQUIRE(cipher != NULL && cipher_update(cipher, test_text(CONTENT), collect, &out, NULL));
    CHECK(!cipher_update(cipher, span_of(content.data, 68719476704 - 16), refuse, NULL, &error));
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "more than 68719476704 bytes");
    error_clear(&error);
    CHECK(!cipher_update(cipher, span_of(content.data, 68719476704 - 17), refuse, NULL, &error));
    CHECK_NO_ERROR(&error);
    cipher_free(&cipher);
    buffer_free(&out);
}
#endif
