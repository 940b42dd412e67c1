#include "crypto/pbkdf2.h"

#include <limits.h>

#include <nettle/hmac.h>
#include <nettle/pbkdf2.h>

#include "codec/oid.h"
#include "codec/value.h"
#include "crypto/mac.h"

const struct algorithm ALGORITHM_PBKDF2 = {
    .info = {CMSK_ALGORITHM_KEY_DERIVATION, "pbkdf2", "1.2.840.113549.1.5.12", "RFC 3370", 0, false},
    .section = "4.4.1",
    .parameters = PARAMETERS_TYPED,
    .parameters_type = &asn_DEF_PBKDF2_params,
};

const struct algorithm *derivation_prf_for(const struct algorithm *digest)
{
    const struct algorithm *row;

    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++)
        if (row->info.kind == CMSK_ALGORITHM_MAC && mac_digest(row) == digest)
            break;
    return row;
}

/* 0 for a number below 1, and UINT64_MAX for one that is too large to hold. */
static uint64_t positive(const INTEGER_t *integer)
{
    int64_t value;

    if (integer_get(integer, &value))
        return value < 1 ? 0 : (uint64_t)value;
    return integer->size == 0 || integer->buf[0] >= 0x80 ? 0 : UINT64_MAX;
}

bool derivation_from_parameters(const PBKDF2_params_t *parameters, struct derivation *derivation,
                                cmsk_error *error)
{
    const uint64_t key_length = parameters->keyLength == NULL ? 0 : positive(parameters->keyLength);
    char source[OID_TEXT_SIZE];

    *derivation =
        (struct derivation){&ALGORITHM_HMAC_SHA1, SPAN_EMPTY, positive(&parameters->iterationCount), 0};
    if (parameters->salt.present != PBKDF2_params__salt_PR_specified)
        return fail(error, CMSK_ERR_MALFORMED,
                    "the PBKDF2 salt has the source %s, but must be specified (RFC 3370 4.4.1)",
                    oid_describe(&parameters->salt.choice.otherSource.algorithm, source));
    if (derivation->iterations == 0)
        return fail(error, CMSK_ERR_MALFORMED, "the PBKDF2 iterationCount is not 1 or more");
    if (parameters->keyLength != NULL && (key_length == 0 || key_length > SECRET_MAX_SIZE))
        return fail(error, CMSK_ERR_MALFORMED, "the PBKDF2 keyLength is not that of any key wrap");
    derivation->salt = SPAN(&parameters->salt.choice.specified);
    derivation->key_length = (size_t)key_length;
    if (parameters->prf != NULL)
        derivation->prf = algorithm_by_oid(NULL, CMSK_ALGORITHM_MAC, &parameters->prf->algorithm, error);
    return derivation->prf != NULL;
}

/* RFC 8018 B.1.2: a PRF's parameters are NULL. */
static bool put_prf(const struct algorithm *prf, PBKDF2_params_t *parameters, cmsk_error *error)
{
    return mac_digest(prf) == &ALGORITHM_SHA1 ||
           (NEW_FIELD(parameters->prf, error) && oid_set(&parameters->prf->algorithm, prf->info.oid, error) &&
            any_set(&parameters->prf->parameters, BER_NULL, error));
}

bool derivation_identify(const struct derivation *derivation, AlgorithmIdentifier_t *identifier,
                         cmsk_error *error)
{
    PBKDF2_params_t parameters = {.salt.present = PBKDF2_params__salt_PR_specified};
    const bool ok = SET_BYTES(&parameters.salt.choice.specified, derivation->salt, error) &&
                    integer_set(&parameters.iterationCount, (int64_t)derivation->iterations, error) &&
                    (derivation->key_length == 0 ||
                     (NEW_FIELD(parameters.keyLength, error) &&
                      integer_set(parameters.keyLength, (int64_t)derivation->key_length, error))) &&
                    put_prf(derivation->prf, &parameters, error) &&
                    algorithm_identify_with(&ALGORITHM_PBKDF2, &parameters, identifier, error);

    codec_clear(&asn_DEF_PBKDF2_params, &parameters);
    return ok;
}

/* Nettle has no ready-made PBKDF2 over HMAC-SHA-224. */
static void pbkdf2_over_sha224(size_t password_size, const uint8_t *password, unsigned iterations,
                               size_t salt_size, const uint8_t *salt, size_t size, uint8_t *key)
{
    struct hmac_sha224_ctx context;

    hmac_sha224_set_key(&context, password_size, password);
    PBKDF2(&context, hmac_sha224_update, hmac_sha224_digest, SHA224_DIGEST_SIZE, iterations, salt_size, salt,
           size, key);
    cmsk_wipe(&context, sizeof context);
}

static const struct {
    const struct algorithm *digest;
    void (*run)(size_t password_size, const uint8_t *password, unsigned iterations, size_t salt_size,
                const uint8_t *salt, size_t size, uint8_t *key);
} FUNCTIONS[] = {
    {&ALGORITHM_SHA1, pbkdf2_hmac_sha1},     {&ALGORITHM_SHA224, pbkdf2_over_sha224},
    {&ALGORITHM_SHA256, pbkdf2_hmac_sha256}, {&ALGORITHM_SHA384, pbkdf2_hmac_sha384},
    {&ALGORITHM_SHA512, pbkdf2_hmac_sha512},
};

/* Nettle hands even an empty input to memcpy(), which takes no NULL. */
static const uint8_t *never_null(struct span bytes)
{
    return bytes.size == 0 ? (const uint8_t *)"" : bytes.data;
}

bool derivation_run(const struct derivation *derivation, struct span password, size_t size,
                    struct secret *kek, cmsk_error *error)
{
    if (derivation->iterations == 0 || derivation->iterations > UINT_MAX)
        return fail(error, CMSK_ERR_UNSUPPORTED, "cmskit runs PBKDF2 for 1 to %u iterations", UINT_MAX);
    for (size_t i = 0; i < COUNT(FUNCTIONS); i++) {
        if (FUNCTIONS[i].digest == mac_digest(derivation->prf)) {
            FUNCTIONS[i].run(password.size, never_null(password), (unsigned)derivation->iterations,
                             derivation->salt.size, never_null(derivation->salt), size, kek->bytes);
            kek->size = size;
            return true;
        }
    }
    return fail(error, CMSK_ERR_UNSUPPORTED, "cmskit lacks PBKDF2 over %s (%s)", derivation->prf->info.name,
                derivation->prf->info.oid);
}
