#include "crypto/digest.h"

#include "crypto/finish.h"

struct digest_method {
    const struct nettle_hash *hash;
    cmsk_digest_definition own; /* where hash is NULL */
};

/* The strength of a digest is that against collisions. */
#define DIGEST(name, oid, source, in_section, strength, form, nettle)                   \
    {                                                                                   \
        .info = {CMSK_ALGORITHM_DIGEST, name, oid, source, strength, (strength) < 112}, \
        .section = (in_section), .parameters = (form),                                  \
        .digest = &(const struct digest_method){.hash = &(nettle)},                     \
    }
#define SHA2(name, arc, section, strength, nettle) \
    DIGEST(name, "2.16.840.1.101.3.4.2." arc, "RFC 5754", section, strength, PARAMETERS_ABSENT, nettle)
#define SHA3(name, arc, strength, nettle) \
    DIGEST(name, "2.16.840.1.101.3.4.2." arc, "RFC 9688", "2", strength, PARAMETERS_ABSENT, nettle)

const struct algorithm ALGORITHM_MD5 =
    DIGEST("md5", "1.2.840.113549.2.5", "RFC 3370", "2.2", 18, PARAMETERS_NULL, nettle_md5);
const struct algorithm ALGORITHM_SHA1 =
    DIGEST("sha1", "1.3.14.3.2.26", "RFC 3370", "2.1", 63, PARAMETERS_ABSENT_OR_NULL, nettle_sha1);
const struct algorithm ALGORITHM_SHA224 = SHA2("sha224", "4", "2.1", 112, nettle_sha224);
const struct algorithm ALGORITHM_SHA256 = SHA2("sha256", "1", "2.2", 128, nettle_sha256);
const struct algorithm ALGORITHM_SHA384 = SHA2("sha384", "2", "2.3", 192, nettle_sha384);
const struct algorithm ALGORITHM_SHA512 = SHA2("sha512", "3", "2.4", 256, nettle_sha512);
const struct algorithm ALGORITHM_SHA3_224 = SHA3("sha3-224", "7", 112, nettle_sha3_224);
const struct algorithm ALGORITHM_SHA3_256 = SHA3("sha3-256", "8", 128, nettle_sha3_256);
const struct algorithm ALGORITHM_SHA3_384 = SHA3("sha3-384", "9", 192, nettle_sha3_384);
const struct algorithm ALGORITHM_SHA3_512 = SHA3("sha3-512", "10", 256, nettle_sha3_512);

struct digest {
    const struct digest_method *method;
    union hash_state state;
    void *own_state;
};

size_t digest_size(const struct algorithm *algorithm)
{
    const struct digest_method *const method = algorithm->digest;

    return method->hash != NULL ? method->hash->digest_size : method->own.digest_size;
}

const struct nettle_hash *digest_nettle(const struct algorithm *algorithm)
{
    return algorithm->digest->hash;
}

static bool start(struct digest *digest, const struct algorithm *algorithm, cmsk_error *error)
{
    const struct digest_method *const method = algorithm->digest;

    digest->method = method;
    digest->own_state = NULL;
    if (method->hash != NULL) {
        method->hash->init(&digest->state);
        return true;
    }
    digest->own_state = method->own.start(method->own.context);
    return digest->own_state != NULL ||
           fail(error, CMSK_ERR_IO, "the program's digest %s failed to start", algorithm->info.name);
}

static void release(struct digest *digest)
{
    if (digest->own_state != NULL)
        digest->method->own.release(digest->own_state);
    cmsk_wipe(digest, sizeof *digest);
}

struct digest *digest_new(const struct algorithm *algorithm, cmsk_error *error)
{
    struct digest *const digest = malloc(sizeof *digest);

    if (digest != NULL ? start(digest, algorithm, error) : fail_memory(error))
        return digest;
    free(digest);
    return NULL;
}

void digest_update(struct digest *digest, struct span bytes)
{
    if (bytes.size == 0)
        return;
    if (digest->method->hash != NULL)
        digest->method->hash->update(&digest->state, bytes.size, bytes.data);
    else
        digest->method->own.update(digest->own_state, bytes.data, bytes.size);
}

void digest_finish(struct digest *digest, struct digest_value *value)
{
    const struct digest_method *const method = digest->method;

    if (method->hash != NULL) {
        value->size = method->hash->digest_size;
        finish_hash(method->hash, &digest->state, value->bytes);
    } else {
        value->size = method->own.digest_size;
        method->own.finish(digest->own_state, value->bytes);
    }
}

void digest_free(struct digest **digest)
{
    if (*digest != NULL)
        release(*digest);
    free(*digest);
    *digest = NULL;
}

bool digest_of(const struct algorithm *algorithm, struct span bytes, struct digest_value *value,
               cmsk_error *error)
{
    struct digest digest;

    if (!start(&digest, algorithm, error))
        return false;
    digest_update(&digest, bytes);
    digest_finish(&digest, value);
    release(&digest);
    return true;
}

static bool add_digest(cmsk_algorithms *algorithms, const cmsk_digest_definition *own, cmsk_error *error)
{
    const cmsk_algorithm info = {CMSK_ALGORITHM_DIGEST, own->name,     own->oid,
                                 own->source,           own->strength, own->weak};
    struct algorithm *row;
    void *method;

    if (own->digest_size == 0 || own->digest_size > DIGEST_MAX_SIZE)
        return fail(error, CMSK_ERR_USAGE, "digest_size must be 1 to %d", DIGEST_MAX_SIZE);
    if (own->start == NULL || own->update == NULL || own->finish == NULL || own->release == NULL)
        return fail(error, CMSK_ERR_USAGE, "a digest needs start, update, finish and release");
    row = algorithms_add(algorithms, &info, sizeof *row->digest, &method, error);
    if (row == NULL)
        return false;
    *(struct digest_method *)method = (struct digest_method){.own = *own};
    row->digest = method;
    return true;
}

cmsk_status cmsk_algorithms_add_digest(cmsk_algorithms *algorithms, const cmsk_digest_definition *definition,
                                       cmsk_error *error)
{
    cmsk_digest_definition own;
    cmsk_error outcome = {0};

    if (algorithms_copy_definition(&own, sizeof own, definition, &outcome))
        add_digest(algorithms, &own, &outcome);
    return error_report(&outcome, error);
}
