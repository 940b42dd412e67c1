#include "crypto/gcm.h"

#include "codec/value.h"
#include "crypto/finish.h"

/* RFC 5084 3.2 */
enum { LEAST_TAG_SIZE = 12, DEFAULT_TAG_SIZE = 12 };

static void set_key(struct gcm *gcm, const struct cipher_method *method, struct span key, struct span nonce)
{
    static const uint8_t zeros[GCM_BLOCK_SIZE];
    union schedule schedule;

    gcm->aead = method->gcm;
    gcm->size = 0;
    gcm->aead->set_encrypt_key(&gcm->state, key.data);
    /* The descriptor takes only nonces of 12 octets. The three contexts begin alike. */
    gcm_set_iv(&gcm->state.aes128.gcm, &gcm->state.aes128.key, nonce.size, nonce.data);

    method->aes->set_encrypt_key(&schedule, key.data);
    method->aes->encrypt(&schedule, sizeof zeros, gcm->hash_key, zeros);
    cmsk_wipe(&schedule, sizeof schedule);
}

bool gcm_start_encrypting(struct gcm *gcm, const struct algorithm *algorithm, struct span key,
                          struct random *random, AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    uint8_t nonce[GCM_IV_SIZE];
    AES_GCM_ICVlen_t tag_size = GCM_DIGEST_SIZE;
    const GCMParameters_t parameters = {.aes_nonce = {.buf = nonce, .size = sizeof nonce},
                                        .aes_ICVlen = &tag_size};

    if (!random_bytes(random, nonce, sizeof nonce, error))
        return false;
    gcm->tag_size = GCM_DIGEST_SIZE;
    set_key(gcm, algorithm->cipher, key, span_of(nonce, sizeof nonce));
    return algorithm_identify_with(algorithm, &parameters, identifier, error);
}

static bool take_parameters(struct gcm *gcm, const GCMParameters_t *parameters, cmsk_error *error)
{
    const long tag_size = parameters->aes_ICVlen == NULL ? DEFAULT_TAG_SIZE : *parameters->aes_ICVlen;

    if (tag_size < LEAST_TAG_SIZE || tag_size > GCM_DIGEST_SIZE)
        return fail(error, CMSK_ERR_MALFORMED, "aes-ICVlen is %ld, but a GCM tag has %d to %d octets",
                    tag_size, LEAST_TAG_SIZE, GCM_DIGEST_SIZE);
    /* An empty nonce would make the tag give away the hash key. */
    if (parameters->aes_nonce.size == 0)
        return fail(error, CMSK_ERR_MALFORMED, "aes-nonce is empty");
    gcm->tag_size = (size_t)tag_size;
    return true;
}

bool gcm_start_decrypting(struct gcm *gcm, const struct algorithm *algorithm, struct span key,
                          const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    GCMParameters_t *const parameters = algorithm_parameters_decode(algorithm, identifier, error);
    const bool ok = parameters != NULL && take_parameters(gcm, parameters, error);

    if (ok)
        set_key(gcm, algorithm->cipher, key, SPAN(&parameters->aes_nonce));
    codec_free(&asn_DEF_GCMParameters, parameters);
    return ok;
}

void gcm_run(struct gcm *gcm, bool encrypting, size_t size, uint8_t *to, const uint8_t *from)
{
    if (size > 0)
        (encrypting ? gcm->aead->encrypt : gcm->aead->decrypt)(&gcm->state, size, to, from);
    gcm->size += size;
}

/* An element of GHASH's field. The top bit of high is the coefficient of x^0. */
struct element {
    uint64_t high, low;
};

static struct element element_of(const uint8_t bytes[GCM_BLOCK_SIZE])
{
    struct element element = {0, 0};

    for (size_t i = 0; i < 8; i++) {
        element.high = element.high << 8 | bytes[i];
        element.low = element.low << 8 | bytes[8 + i];
    }
    return element;
}

static struct element sum(struct element a, struct element b)
{
    return (struct element){a.high ^ b.high, a.low ^ b.low};
}

/* Nettle does not export its multiplication. The masks are volatile, so that they stay masks. */
static struct element product_constant_time(struct element a, struct element b)
{
    const uint64_t reduction = UINT64_C(0xe1) << 56; /* 1 + x + x^2 + x^7 */
    struct element product = {0, 0};

    for (int i = 0; i < 128; i++) {
        const volatile uint64_t take = 0 - (a.high >> 63);
        const volatile uint64_t overflow = 0 - (b.low & 1);

        product = sum(product, (struct element){b.high & take, b.low & take});
        a = (struct element){a.high << 1 | a.low >> 63, a.low << 1};
        b = (struct element){(b.high >> 1) ^ (reduction & overflow), b.low >> 1 | b.high << 63};
    }
    return product;
}

/* The tag of associated data alone, under a fixed nonce. It must never leave this file. */
static struct element inner_tag(struct gcm *gcm, struct span associated)
{
    uint8_t block[GCM_DIGEST_SIZE] = {0};
    struct element tag;

    gcm->aead->set_nonce(&gcm->state, block);
    if (associated.size > 0)
        gcm->aead->update(&gcm->state, associated.size, associated.data);
    finish_aead(gcm->aead, &gcm->state, block);
    tag = element_of(block);
    cmsk_wipe(block, sizeof block);
    return tag;
}

/*
 * GHASH is a polynomial in its key H, so associated data A adds a term of its own to the tag. With X the
 * hash of A's blocks, L the block that holds A's length alone, and n blocks of content, that term is
 *
 *     X H^(n+1) + L H
 *
 * For n = 0 it is the difference between two tags without content, which yields X H.
 */
static void add_associated(struct gcm *gcm, struct span associated, uint8_t tag[GCM_DIGEST_SIZE])
{
    struct {
        struct element power, length, term;
    } t;

    t.power = element_of(gcm->hash_key);
    t.length = product_constant_time((struct element){(uint64_t)associated.size * 8, 0}, t.power);
    t.term = inner_tag(gcm, associated);
    t.term = sum(sum(t.term, inner_tag(gcm, SPAN_EMPTY)), t.length);
    for (uint64_t n = (gcm->size + GCM_BLOCK_SIZE - 1) / GCM_BLOCK_SIZE; n > 0; n >>= 1) {
        if (n & 1)
            t.term = product_constant_time(t.term, t.power);
        t.power = product_constant_time(t.power, t.power);
    }
    t.term = sum(t.term, t.length);
    for (size_t i = 0; i < 8; i++) {
        tag[i] ^= (uint8_t)(t.term.high >> (56 - 8 * i));
        tag[8 + i] ^= (uint8_t)(t.term.low >> (56 - 8 * i));
    }
    cmsk_wipe(&t, sizeof t);
}

void gcm_finish(struct gcm *gcm, struct span associated, uint8_t tag[GCM_DIGEST_SIZE])
{
    finish_aead(gcm->aead, &gcm->state, tag);
    if (associated.size > 0)
        add_associated(gcm, associated, tag);
}
