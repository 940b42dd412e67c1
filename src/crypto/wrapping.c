/* Wrapping and unwrapping a key: each wrap is one of three layouts under one of three encryptions. */
#include "crypto/wrap.h"

#include <nettle/nettle-meta.h>
#include <nettle/nist-keywrap.h>

#include "crypto/digest.h"

enum { CHECK_SIZE = 8, PWRI_HEADER_SIZE = 4 };

/* A key on its way between its clear and its wrapped form. */
struct work {
    uint8_t bytes[WRAPPED_MAX_SIZE];
    size_t size;
};

static void append(struct work *work, struct span bytes)
{
    memcpy(work->bytes + work->size, bytes.data, bytes.size);
    work->size += bytes.size;
}

static bool lay_out(const struct key_wrap *wrap, struct span key, struct random *random, struct work *work,
                    cmsk_error *error)
{
    const enum wrap_format format = wrap->algorithm->wrap->format;
    const size_t block = format == WRAP_PWRI ? block_size(wrap->block.algorithm) : 8;

    if (format != WRAP_BARE)
        work->bytes[work->size++] = (uint8_t)key.size;
    for (size_t i = 0; format == WRAP_PWRI && i < PWRI_HEADER_SIZE - 1; i++)
        work->bytes[work->size++] = (uint8_t)(~key.data[i] ^ (wrap->fault == WRAP_WRONG_CHECK));
    append(work, key);

    const size_t unpadded = work->size;

    while (work->size % block != 0 || (format == WRAP_PWRI && work->size < 2 * block))
        work->size++;
    if (wrap->fault == WRAP_LONG_PADDING)
        work->size += block;
    return random_bytes(random, work->bytes + unpadded, work->size - unpadded, error);
}

static enum unwrapping take_out(enum wrap_format format, const struct work *work, struct secret *key)
{
    const uint8_t *bytes = work->bytes;
    struct span found = span_of(bytes, work->size);

    if (format == WRAP_COUNTED) {
        found = span_of(bytes + 1, bytes[0]);
        if (found.size >= work->size || work->size - 1 - found.size > 7)
            return UNWRAP_BAD_PADDING;
    } else if (format == WRAP_PWRI) {
        /* RFC 3211 2.3.2. One branch covers all of the checks, so that none can be told from another. */
        const unsigned check = (bytes[1] ^ bytes[4]) & (bytes[2] ^ bytes[5]) & (bytes[3] ^ bytes[6]);

        found = span_of(bytes + PWRI_HEADER_SIZE, bytes[0]);
        if ((check != 0xff) | (found.size < 5) | (found.size > work->size - PWRI_HEADER_SIZE))
            return UNWRAP_BAD_CHECK;
    } else if (found.size > sizeof key->bytes) {
        return UNWRAP_BAD_SIZE;
    }
    memcpy(key->bytes, found.data, found.size);
    key->size = found.size;
    return UNWRAP_DONE;
}

/* RFC 3217 3.1, 4.1 and RFC 3537 3.1: a checksum, CBC, a reversal, and CBC again. */

static struct block_parameters with_iv(const struct key_wrap *wrap, const uint8_t *iv)
{
    struct block_parameters parameters = wrap->block;

    memcpy(parameters.iv, iv, block_size(parameters.algorithm));
    return parameters;
}

static const uint8_t OUTER_IV[] = {0x4a, 0xdd, 0xa2, 0x2c, 0x79, 0xe8, 0x21, 0x05};

static void reverse(struct work *work)
{
    for (size_t low = 0, high = work->size - 1; low < high; low++, high--) {
        const uint8_t byte = work->bytes[low];

        work->bytes[low] = work->bytes[high];
        work->bytes[high] = byte;
    }
}

static bool seal_with_checksum(const struct key_wrap *wrap, struct span kek, struct random *random,
                               struct work *work, cmsk_error *error)
{
    const struct block_parameters outer = with_iv(wrap, OUTER_IV);
    struct block_parameters inner = wrap->block;
    struct digest_value icv;

    if (!random_bytes(random, inner.iv, sizeof OUTER_IV, error) ||
        !digest_of(&ALGORITHM_SHA1, span_of(work->bytes, work->size), &icv, error))
        return false;
    if (wrap->fault == WRAP_WRONG_CHECK)
        icv.bytes[0] ^= 1;
    append(work, span_of(icv.bytes, CHECK_SIZE));
    cmsk_wipe(&icv, sizeof icv);
    block_encrypt(&inner, kek, work->bytes, work->size);
    memmove(work->bytes + sizeof OUTER_IV, work->bytes, work->size);
    memcpy(work->bytes, inner.iv, sizeof OUTER_IV);
    work->size += sizeof OUTER_IV;
    reverse(work);
    block_encrypt(&outer, kek, work->bytes, work->size);
    return true;
}

static enum unwrapping open_with_checksum(const struct key_wrap *wrap, struct span kek, struct work *work)
{
    const struct block_parameters outer = with_iv(wrap, OUTER_IV);
    struct digest_value icv;

    block_decrypt(&outer, kek, work->bytes, work->size);
    reverse(work);

    const struct block_parameters inner = with_iv(wrap, work->bytes);

    work->size -= sizeof OUTER_IV;
    memmove(work->bytes, work->bytes + sizeof OUTER_IV, work->size);
    block_decrypt(&inner, kek, work->bytes, work->size);
    work->size -= CHECK_SIZE;
    if (!digest_of(&ALGORITHM_SHA1, span_of(work->bytes, work->size), &icv, NULL))
        return UNWRAP_CIPHER_FAILED;

    const bool holds = span_equals_constant_time(span_of(icv.bytes, CHECK_SIZE),
                                                 span_of(work->bytes + work->size, CHECK_SIZE));

    cmsk_wipe(&icv, sizeof icv);
    return holds ? UNWRAP_DONE : UNWRAP_BAD_CHECK;
}

/* RFC 3211 2.3: CBC twice, the second pass going on from the first. */

static void seal_twice(const struct key_wrap *wrap, struct span kek, struct work *work)
{
    block_encrypt(&wrap->block, kek, work->bytes, work->size);

    const struct block_parameters outer =
        with_iv(wrap, work->bytes + work->size - block_size(wrap->block.algorithm));

    block_encrypt(&outer, kek, work->bytes, work->size);
}

static enum unwrapping open_twice(const struct key_wrap *wrap, struct span kek, struct work *work)
{
    const size_t block = block_size(wrap->block.algorithm);
    uint8_t *last = work->bytes + work->size - block;
    struct block_parameters outer = with_iv(wrap, last - block);

    if (!block_decrypt(&outer, kek, last, block))
        return UNWRAP_CIPHER_FAILED;
    outer = with_iv(wrap, last);
    return block_decrypt(&outer, kek, work->bytes, work->size - block) &&
                   block_decrypt(&wrap->block, kek, work->bytes, work->size)
               ? UNWRAP_DONE
               : UNWRAP_CIPHER_FAILED;
}

/* RFC 3394, with the initial value of its section 2.2.3.1. */

union aes_context {
    struct aes128_ctx aes128;
    struct aes192_ctx aes192;
    struct aes256_ctx aes256;
};

static const uint8_t AES_IV[CHECK_SIZE] = {0xa6, 0xa6, 0xa6, 0xa6, 0xa6, 0xa6, 0xa6, 0xa6};

static const struct nettle_cipher *aes_for(struct span kek)
{
    return kek.size == 16 ? &nettle_aes128 : kek.size == 24 ? &nettle_aes192 : &nettle_aes256;
}

static void seal_with_aes(const struct key_wrap *wrap, struct span kek, struct work *work)
{
    static const uint8_t wrong_iv[CHECK_SIZE] = {0};
    const struct nettle_cipher *aes = aes_for(kek);
    struct work clear = *work;
    union aes_context context;

    aes->set_encrypt_key(&context, kek.data);
    work->size += CHECK_SIZE;
    nist_keywrap16(&context, aes->encrypt, wrap->fault == WRAP_WRONG_CHECK ? wrong_iv : AES_IV, work->size,
                   work->bytes, clear.bytes);
    cmsk_wipe(&context, sizeof context);
    cmsk_wipe(&clear, sizeof clear);
}

static enum unwrapping open_with_aes(struct span kek, struct span wrapped, struct work *work)
{
    const struct nettle_cipher *aes = aes_for(kek);
    union aes_context context;

    aes->set_decrypt_key(&context, kek.data);
    work->size = wrapped.size - CHECK_SIZE;

    const bool holds =
        nist_keyunwrap16(&context, aes->decrypt, AES_IV, work->size, work->bytes, wrapped.data);

    cmsk_wipe(&context, sizeof context);
    return holds ? UNWRAP_DONE : UNWRAP_BAD_CHECK;
}

bool wrap_key(const struct key_wrap *wrap, struct span kek, struct span key, struct random *random,
              struct buffer *wrapped, cmsk_error *error)
{
    const struct wrap_method *method = wrap->algorithm->wrap;
    struct work work = {.size = 0};

    if (!wrap_takes_kek(wrap, kek.size))
        return fail(error, CMSK_ERR_USAGE, "the %s key wrap cannot use a KEK of %zu octets",
                    wrap_info(wrap)->name, kek.size);
    if (!wrap_carries(wrap, key.size) && (wrap->fault != WRAP_ANY_SIZE || key.size % 8 != 0))
        return fail(error, CMSK_ERR_USAGE, "the %s key wrap cannot carry a key of %zu octets",
                    wrap_info(wrap)->name, key.size);

    bool ok = lay_out(wrap, key, random, &work, error);

    if (ok && method->aes)
        seal_with_aes(wrap, kek, &work);
    else if (ok && method->format == WRAP_PWRI)
        seal_twice(wrap, kek, &work);
    else if (ok)
        ok = seal_with_checksum(wrap, kek, random, &work, error);
    ok = ok && (buffer_append(wrapped, span_of(work.bytes, work.size)) || fail_memory(error));
    cmsk_wipe(&work, sizeof work);
    return ok;
}

enum unwrapping unwrap_key(const struct key_wrap *wrap, struct span kek, struct span wrapped,
                           struct secret *key)
{
    const struct wrap_method *method = wrap->algorithm->wrap;
    struct work work = {.size = 0};
    enum unwrapping result;

    if (!wrap_takes_kek(wrap, kek.size))
        return UNWRAP_BAD_KEK_SIZE;
    if (!wrap_can_yield(wrap, wrapped.size))
        return UNWRAP_BAD_SIZE;
    append(&work, wrapped);
    if (method->aes)
        result = open_with_aes(kek, wrapped, &work);
    else if (method->format == WRAP_PWRI)
        result = open_twice(wrap, kek, &work);
    else
        result = open_with_checksum(wrap, kek, &work);
    if (result == UNWRAP_DONE)
        result = take_out(method->format, &work, key);
    cmsk_wipe(&work, sizeof work);
    return result;
}
