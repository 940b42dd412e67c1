/* A program's own block cipher, as a row that CBC can use. */
#include "crypto/cipher_method.h"
#include "crypto/secret.h"

struct own_method {
    struct cipher_method method; /* first, so that a chain's method leads here */
    cmsk_cipher_definition definition;
};

static bool set_key(struct chain *chain, struct span key)
{
    const cmsk_cipher_definition *const own = &((const struct own_method *)chain->method)->definition;

    chain->schedule.own = (struct own_schedule){own, own->start(key.data, chain->encrypting, own->context)};
    return chain->schedule.own.state != NULL;
}

static void run(const void *schedule, size_t size, uint8_t *to, const uint8_t *from)
{
    const struct own_schedule *const own = schedule;

    own->definition->run(own->state, to, from, size);
}

static void release(struct chain *chain)
{
    const struct own_schedule *const own = &chain->schedule.own;

    if (own->state != NULL)
        own->definition->release(own->state);
}

static bool add_cipher(cmsk_algorithms *algorithms, const cmsk_cipher_definition *own, cmsk_error *error)
{
    const cmsk_algorithm info = {CMSK_ALGORITHM_CIPHER, own->name,     own->oid,
                                 own->source,           own->strength, own->weak};
    struct algorithm *row;
    void *method;

    if (own->block_size != 8 && own->block_size != BLOCK_MAX_SIZE)
        return fail(error, CMSK_ERR_USAGE, "block_size must be 8 or %d", BLOCK_MAX_SIZE);
    if (own->key_size == 0 || own->key_size > SECRET_MAX_SIZE)
        return fail(error, CMSK_ERR_USAGE, "key_size must be 1 to %d", SECRET_MAX_SIZE);
    if (own->start == NULL || own->run == NULL || own->release == NULL)
        return fail(error, CMSK_ERR_USAGE, "a cipher needs start, run and release");
    row = algorithms_add(algorithms, &info, sizeof(struct own_method), &method, error);
    if (row == NULL)
        return false;
    *(struct own_method *)method = (struct own_method){
        .method = {.block_size = own->block_size,
                   .key_size = own->key_size,
                   .least_key_size = own->key_size,
                   .most_key_size = own->key_size,
                   .set_key = set_key,
                   .encrypt = run,
                   .decrypt = run,
                   .release = release},
        .definition = *own,
    };
    row->cipher = method;
    row->parameters = PARAMETERS_TYPED;
    row->parameters_type = &asn_DEF_CBCParameter;
    return true;
}

cmsk_status cmsk_algorithms_add_cipher(cmsk_algorithms *algorithms, const cmsk_cipher_definition *definition,
                                       cmsk_error *error)
{
    cmsk_cipher_definition own;
    cmsk_error outcome = {0};

    if (algorithms_copy_definition(&own, sizeof own, definition, &outcome))
        add_cipher(algorithms, &own, &outcome);
    return error_report(&outcome, error);
}
