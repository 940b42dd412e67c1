#include "crypto/legacy_kdf.h"

#include <nettle/nettle-meta.h>

#include "crypto/finish.h"

enum { BLOCK = 64 }; /* of both digests */

/* Hashes the parts, then the result again and again, and appends it to out. */
static struct span iterate(const struct legacy_input *input, const struct span parts[3], struct secret *out)
{
    const struct nettle_hash *hash = digest_nettle(input->digest);
    uint8_t *value = out->bytes + out->size;
    union hash_state state;

    hash->init(&state);
    for (size_t i = 0; i < 3; i++) {
        if (parts[i].size > 0)
            hash->update(&state, parts[i].size, parts[i].data);
    }
    finish_hash(hash, &state, value);
    for (uint64_t i = 1; i < input->iterations; i++) {
        hash->update(&state, hash->digest_size, value);
        finish_hash(hash, &state, value);
    }
    cmsk_wipe(&state, sizeof state);
    out->size += hash->digest_size;
    return span_of(value, hash->digest_size);
}

void legacy_pbkdf1(const struct legacy_input *input, size_t size, struct secret *out)
{
    struct span parts[3] = {SPAN_EMPTY, input->password, input->salt};

    for (out->size = 0; out->size < size;)
        parts[0] = iterate(input, parts, out);
    out->size = size;
}

/* Copies of bytes, up to the end of a block. */
static void append_repeated(struct buffer *out, struct span bytes)
{
    for (size_t i = 0; i < bytes.size || i % BLOCK != 0; i++)
        buffer_append_byte(out, bytes.data[i % bytes.size]);
}

/* Step 6C: adds copies of the digest, and 1, to a block. */
static void add_to_block(uint8_t block[BLOCK], struct span digest)
{
    unsigned carry = 1;

    for (size_t i = BLOCK; i-- > 0; carry >>= 8) {
        carry += (unsigned)block[i] + digest.data[i % digest.size];
        block[i] = (uint8_t)carry;
    }
}

bool legacy_pkcs12(const struct legacy_input *input, enum pkcs12_purpose purpose, size_t size,
                   struct secret *out, cmsk_error *error)
{
    struct buffer blocks = BUFFER_SECRET;
    uint8_t diversifier[BLOCK];

    memset(diversifier, (int)purpose, sizeof diversifier);
    append_repeated(&blocks, input->salt);
    append_repeated(&blocks, input->password);

    const struct span parts[3] = {span_of(diversifier, BLOCK), buffer_span(&blocks), SPAN_EMPTY};
    const bool ok = !blocks.failed || fail_memory(error);

    for (out->size = 0; ok && out->size < size;) {
        const struct span digest = iterate(input, parts, out);

        for (size_t at = 0; at < blocks.size; at += BLOCK)
            add_to_block(blocks.data + at, digest);
    }
    out->size = size;
    buffer_free(&blocks);
    return ok;
}

static uint32_t take_character(struct span *text)
{
    const uint8_t lead = span_take(text, 1).data[0];
    const size_t more = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc0 ? 1 : 0;
    uint32_t code = lead & (0x3fU >> more);

    for (size_t i = 0; i < more; i++) {
        if (i == text->size || (text->data[i] & 0xc0) != 0x80)
            return lead;
        code = code << 6 | (text->data[i] & 0x3fU);
    }
    span_take(text, more);
    return more == 0 ? lead : code;
}

static void append_unit(struct buffer *out, uint32_t unit)
{
    buffer_append_byte(out, (uint8_t)(unit >> 8));
    buffer_append_byte(out, (uint8_t)unit);
}

bool legacy_bmp_password(struct span password, struct buffer *out, cmsk_error *error)
{
    while (password.size > 0) {
        const uint32_t code = take_character(&password);

        if (code >= 0x10000)
            append_unit(out, 0xd800 | (code - 0x10000) >> 10);
        append_unit(out, code >= 0x10000 ? 0xdc00 | (code & 0x3ff) : code);
    }
    append_unit(out, 0);
    return !out->failed || fail_memory(error);
}
