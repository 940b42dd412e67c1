#include "crypto/cipher.h"

#include <inttypes.h>

#include "crypto/gcm.h"
#include "crypto/parallel.h"

enum { PIECE_SIZE = 64 * 1024, BATCH_SIZE = 1024 * 1024 };

struct cipher {
    bool encrypting, authenticated, spoil_padding;
    size_t block_size;
    union {
        struct chain chain;
        struct gcm gcm;
    };
    uint8_t pending[BLOCK_MAX_SIZE]; /* input that is not a whole block yet, or may be the padded one */
    size_t pending_size;
    unsigned threads;
    uint8_t *batch; /* with threads: room to gather ciphertext for them, and then room for its content */
    size_t batch_size, batch_used;
    size_t output_used; /* how much there is to wipe */
    _Alignas(max_align_t) uint8_t output[];
};

static bool check_key(const struct algorithm *algorithm, struct span key, bool encrypting, cmsk_error *error)
{
    const cmsk_status status = encrypting ? CMSK_ERR_USAGE : CMSK_ERR_CHECK;
    struct key_shape shape = cipher_key_shape(algorithm);

    /* A new RC2 message is to have the strength that its name promises. */
    if (encrypting && algorithm->cipher->effective_bits != 0)
        shape.least = shape.size;
    if (key_shape_takes(&shape, key.size))
        return true;
    if (shape.least == shape.most)
        return fail(error, status, "%s needs a key of %zu octets, not %zu", algorithm->info.name, shape.size,
                    key.size);
    return fail(error, status, "%s needs a key of %zu %s %zu octets, not %zu", algorithm->info.name,
                shape.least, shape.odd_parity ? "or" : "to", shape.most, key.size);
}

static struct cipher *cipher_new(const struct algorithm *algorithm, struct span key, bool encrypting,
                                 cmsk_error *error)
{
    struct cipher *cipher;

    if (!check_key(algorithm, key, encrypting, error))
        return NULL;
    cipher = malloc(sizeof *cipher + PIECE_SIZE);
    if (cipher == NULL) {
        (void)fail_memory(error);
        return NULL;
    }
    memset(cipher, 0, sizeof *cipher);
    cipher->encrypting = encrypting;
    cipher->authenticated = cipher_is_authenticated(algorithm);
    cipher->block_size = algorithm->cipher->block_size;
    return cipher;
}

static bool start_chain(struct cipher *cipher, const struct block_parameters *parameters, struct span key,
                        cmsk_error *error)
{
    return chain_start(&cipher->chain, parameters, key, cipher->encrypting) ||
           fail(error, CMSK_ERR_IO, "the program's cipher %s failed to start",
                parameters->algorithm->info.name);
}

struct cipher *cipher_new_encrypting(const struct algorithm *algorithm, struct span key,
                                     struct random *random, AlgorithmIdentifier_t *identifier,
                                     cmsk_error *error)
{
    struct cipher *cipher = cipher_new(algorithm, key, true, error);
    struct block_parameters parameters;
    bool ok;

    if (cipher == NULL)
        return NULL;
    if (cipher->authenticated)
        ok = gcm_start_encrypting(&cipher->gcm, algorithm, key, random, identifier, error);
    else
        ok = block_parameters_new(algorithm, random, &parameters, error) &&
             block_parameters_write(&parameters, identifier, error) &&
             start_chain(cipher, &parameters, key, error);
    if (!ok)
        cipher_free(&cipher);
    return cipher;
}

struct cipher *cipher_new_decrypting(const struct algorithm *algorithm, struct span key,
                                     const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    struct cipher *cipher = cipher_new(algorithm, key, false, error);
    struct block_parameters parameters;
    bool ok;

    if (cipher == NULL)
        return NULL;
    if (cipher->authenticated)
        ok = gcm_start_decrypting(&cipher->gcm, algorithm, key, identifier, error);
    else
        ok = block_parameters_read(algorithm, identifier, &parameters, error) &&
             start_chain(cipher, &parameters, key, error);
    if (!ok)
        cipher_free(&cipher);
    return cipher;
}

void cipher_free(struct cipher **cipher)
{
    if (*cipher == NULL)
        return;
    if (!(*cipher)->authenticated)
        chain_end(&(*cipher)->chain);
    if ((*cipher)->batch != NULL)
        cmsk_wipe((*cipher)->batch + BATCH_SIZE, (*cipher)->batch_used);
    free((*cipher)->batch);
    cmsk_wipe(*cipher, sizeof **cipher + (*cipher)->output_used);
    free(*cipher);
    *cipher = NULL;
}

void cipher_use_threads(struct cipher *cipher, unsigned threads)
{
    if (threads > 1 && !cipher->authenticated && chain_is_worth_splitting(&cipher->chain))
        cipher->batch = malloc(2 * (size_t)BATCH_SIZE);
    cipher->threads = threads < PARALLEL_MOST_THREADS ? threads : PARALLEL_MOST_THREADS;
}

uint64_t cipher_output_size(const struct cipher *cipher, uint64_t size)
{
    return cipher->authenticated ? size : size + cipher->block_size - size % cipher->block_size;
}

/* Puts the result at an offset in the output, and returns where it ends. */
static size_t run(struct cipher *cipher, size_t at, struct span bytes)
{
    if (cipher->authenticated)
        gcm_run(&cipher->gcm, cipher->encrypting, bytes.size, cipher->output + at, bytes.data);
    else
        chain_run(&cipher->chain, bytes.size, cipher->output + at, bytes.data);
    if (cipher->output_used < at + bytes.size)
        cipher->output_used = at + bytes.size;
    return at + bytes.size;
}

static void hold(struct cipher *cipher, struct span bytes)
{
    if (bytes.size > 0)
        memcpy(cipher->pending + cipher->pending_size, bytes.data, bytes.size);
    cipher->pending_size += bytes.size;
}

static size_t run_pending(struct cipher *cipher)
{
    const size_t size = run(cipher, 0, span_of(cipher->pending, cipher->pending_size));

    cipher->pending_size = 0;
    return size;
}

/* Decrypts what is gathered, but for its last block or part of one, which is left pending. */
static bool run_batch(struct cipher *cipher, consumer *consume, void *context)
{
    const size_t size = (cipher->batch_size - 1) / cipher->block_size * cipher->block_size;
    uint8_t *content = cipher->batch + BATCH_SIZE;

    chain_run_split(&cipher->chain, cipher->threads, size, content, cipher->batch);
    hold(cipher, span_of(cipher->batch + size, cipher->batch_size - size));
    cipher->batch_size = 0;
    if (cipher->batch_used < size)
        cipher->batch_used = size;
    return size == 0 || consume(context, span_of(content, size));
}

static bool gather(struct cipher *cipher, struct span bytes, consumer *consume, void *context)
{
    while (bytes.size > 0) {
        const struct span part = cipher->pending_size > 0
                                     ? span_of(cipher->pending, cipher->pending_size)
                                     : span_take(&bytes, BATCH_SIZE - cipher->batch_size);

        memcpy(cipher->batch + cipher->batch_size, part.data, part.size);
        cipher->batch_size += part.size;
        cipher->pending_size = 0;
        if (cipher->batch_size == BATCH_SIZE && !run_batch(cipher, consume, context))
            return false;
    }
    return true;
}

bool cipher_update(struct cipher *cipher, struct span bytes, consumer *consume, void *context,
                   cmsk_error *error)
{
    /* A block can be known to have no padding only once a byte follows it. */
    const size_t ahead = cipher->encrypting || cipher->authenticated ? 0 : 1;
    const size_t block = cipher->block_size;

    if (cipher->batch != NULL)
        return gather(cipher, bytes, consume, context);
    if (cipher->authenticated && bytes.size > GCM_MAX_CONTENT_SIZE - cipher->gcm.size - cipher->pending_size)
        return fail(error, cipher->encrypting ? CMSK_ERR_USAGE : CMSK_ERR_MALFORMED,
                    "GCM cannot protect more than %" PRIu64 " bytes of content", GCM_MAX_CONTENT_SIZE);
    while (bytes.size >= block + ahead - cipher->pending_size) {
        size_t size = 0, more;

        if (cipher->pending_size > 0) {
            hold(cipher, span_take(&bytes, block - cipher->pending_size));
            size = run_pending(cipher);
        }
        more = bytes.size - ahead < PIECE_SIZE - size ? bytes.size - ahead : PIECE_SIZE - size;
        size = run(cipher, size, span_take(&bytes, more - more % block));
        if (!consume(context, span_of(cipher->output, size)))
            return false;
    }
    hold(cipher, bytes);
    return true;
}

/* RFC 5652 6.3 */
static void pad(struct cipher *cipher)
{
    const size_t count = cipher->block_size - cipher->pending_size;

    memset(cipher->pending + cipher->pending_size, cipher->spoil_padding ? 0 : (int)count, count);
    cipher->pending_size = cipher->block_size;
}

enum cipher_ending cipher_finish(struct cipher *cipher, consumer *consume, void *context)
{
    const bool padded = !cipher->authenticated;
    size_t size;

    if (cipher->batch_size > 0 && !run_batch(cipher, consume, context))
        return CIPHER_STOPPED;
    if (padded && cipher->encrypting)
        pad(cipher);
    if (padded && cipher->pending_size != cipher->block_size)
        return CIPHER_PARTIAL_BLOCK;
    size = run_pending(cipher);
    if (padded && !cipher->encrypting) {
        const size_t count = block_padding_constant_time(span_of(cipher->output, size));

        if (count == 0)
            return CIPHER_BAD_PADDING;
        size -= count;
    }
    return size == 0 || consume(context, span_of(cipher->output, size)) ? CIPHER_DONE : CIPHER_STOPPED;
}

void cipher_spoil_padding(struct cipher *cipher)
{
    cipher->spoil_padding = true;
}

size_t cipher_tag_size(const struct cipher *cipher)
{
    return cipher->authenticated ? cipher->gcm.tag_size : 0;
}

void cipher_tag(struct cipher *cipher, struct span associated, struct digest_value *tag)
{
    tag->size = cipher_tag_size(cipher);
    if (cipher->authenticated)
        gcm_finish(&cipher->gcm, associated, tag->bytes);
}
