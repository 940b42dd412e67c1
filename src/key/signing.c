#include "key/signing.h"

#include "key/key.h"

/* At least a quarter of the attempts succeed, so all of these fail less often than once in 2^100. */
enum { MOST_ATTEMPTS = 256 };

bool scheme_choose(const cmsk_algorithms *extra, const cmsk_key *key, bool pss,
                   struct signature_scheme *scheme, cmsk_error *error)
{
    return scheme_complete(extra, key->public, pss, scheme, error) &&
           (key->cert != NULL || scheme->algorithm->signature->family->sign != NULL ||
            fail(error, CMSK_ERR_USAGE, "only an external key can sign with %s",
                 scheme->algorithm->info.name));
}

size_t key_signature_size(const cmsk_key *key, const struct signature_scheme *scheme)
{
    const struct signature_family *family = scheme->algorithm->signature->family;

    /* A token may ask its user for each signature, or give the same one every time. */
    if (family->varies && key->cert != NULL)
        return 0;
    return family->size != NULL ? family->size(key->public) : family->fixed_size;
}

/* A token may be given the wrong key, and a faulty RSA signature gives the right one away. */
static bool check_external(const cmsk_key *key, struct signature_job *job, struct span signature, size_t size,
                           cmsk_error *error)
{
    cmsk_error cause;

    if (!public_key_inherits(key->public) && !signature_verify(key->public, NULL, job, signature, &cause))
        return fail(error, cause.status == CMSK_ERR_MEMORY ? CMSK_ERR_MEMORY : CMSK_ERR_IO,
                    "the external key of %s made a bad signature: %s", cmsk_cert_subject(key->cert),
                    cause.message);
    return size == 0 || signature.size == size ||
           fail(error, CMSK_ERR_IO, "the external key made a signature of %zu octets, not %zu",
                signature.size, size);
}

static bool sign_external(const cmsk_key *key, struct signature_job *job, size_t size,
                          struct buffer *signature, cmsk_error *error)
{
    const struct signature_scheme *scheme = job->scheme;
    const cmsk_key_request request = {.scheme = scheme->algorithm->signature->family->name,
                                      .digest =
                                          scheme_is_pure(scheme) ? NULL : algorithm_name(scheme->digest),
                                      .mask_digest = algorithm_name(scheme->mask_digest),
                                      .salt_size = scheme->salt_size,
                                      .input = job->input.data,
                                      .input_size = job->input.size};
    cmsk_buffer result = {0};
    const bool ok = key_ask(key, key->external.sign, "sign", &request, &result, error) &&
                    check_external(key, job, span_of(result.data, result.size), size, error) &&
                    (buffer_append(signature, span_of(result.data, result.size)) || fail_memory(error));

    cmsk_buffer_free(&result);
    return ok;
}

static bool sign_to_size(const cmsk_key *key, const struct signature_job *job, size_t size,
                         struct buffer *signature, cmsk_error *error)
{
    const struct signature_family *family = job->scheme->algorithm->signature->family;
    const size_t start = signature->size;

    for (unsigned attempt = 0; attempt < (family->varies ? MOST_ATTEMPTS : 1); attempt++) {
        if (!family->sign(&key->own, job, signature, error))
            return false;
        if (size == 0 || signature->size - start == size)
            return true;
        signature->size = start;
    }
    return fail(error, CMSK_ERR_USAGE, "this key makes no signature of %zu octets", size);
}

bool key_sign(const cmsk_key *key, const struct signature_scheme *scheme, struct span input, size_t size,
              struct random *random, struct buffer *signature, cmsk_error *error)
{
    struct entropy entropy;
    struct signature_job job = {.scheme = scheme, .input = input, .entropy = &entropy};

    if (key->cert != NULL)
        return sign_external(key, &job, size, signature, error);

    /* Ed25519, the one pure scheme here, draws nothing. */
    const bool ok = (scheme_is_pure(scheme) ||
                     entropy_init(&entropy, random, buffer_span(&key->own.secret), input, error)) &&
                    sign_to_size(key, &job, size, signature, error);

    entropy_wipe(&entropy);
    return ok;
}

bool cert_verify(struct verification *verification, struct span input, struct span signature,
                 cmsk_error *error)
{
    struct public_key key = cert_fields(verification->cert)->key;
    struct signature_job job = {.scheme = verification->scheme, .input = input};

    if (public_key_inherits(&key) && verification->parameters_from != NULL) {
        const struct public_key *holder = &cert_fields(verification->parameters_from)->key;

        if (holder->kind == key.kind) {
            key.parameters = holder->parameters;
            key.bits = holder->bits;
        }
    }

    const bool ok = signature_verify(&key, verification->limits, &job, signature, error);

    verification->digest_info_lacks_null = job.digest_info_lacks_null;
    verification->lacks_digest_info = job.lacks_digest_info;
    return ok;
}
