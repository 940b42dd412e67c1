#include "key/pbe.h"

#include <nettle/base16.h>

#include "base/limits.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "crypto/cipher.h"
#include "crypto/legacy_kdf.h"
#include "crypto/pbkdf2.h"

#define OID_PBES2 "1.2.840.113549.1.5.13"
#define WAY_OUT "encrypt it again with AES, as `openssl pkcs8 -topk8` does"

enum { LEGACY_IV_SIZE = 8 };

static const struct scheme {
    const char *oid, *cipher;
    size_t key_size;
    const struct algorithm *digest;
    bool pkcs12;
} SCHEMES[] = {
    {"1.2.840.113549.1.5.3", "des", 8, &ALGORITHM_MD5, false},
    {"1.2.840.113549.1.5.6", "rc2-64", 8, &ALGORITHM_MD5, false},
    {"1.2.840.113549.1.5.10", "des", 8, &ALGORITHM_SHA1, false},
    {"1.2.840.113549.1.5.11", "rc2-64", 8, &ALGORITHM_SHA1, false},
    {"1.2.840.113549.1.12.1.3", "des3", 24, &ALGORITHM_SHA1, true},
    {"1.2.840.113549.1.12.1.4", "des3", 16, &ALGORITHM_SHA1, true},
    {"1.2.840.113549.1.12.1.5", "rc2-128", 16, &ALGORITHM_SHA1, true},
    {"1.2.840.113549.1.12.1.6", "rc2-40", 5, &ALGORITHM_SHA1, true},
};

static bool fail_unsupported(const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    char name[OID_TEXT_SIZE];

    return fail(error, CMSK_ERR_UNSUPPORTED, "the key is encrypted with %s, which cmskit lacks: " WAY_OUT,
                oid_describe(&identifier->algorithm, name));
}

static bool check_iterations(uint64_t iterations, cmsk_error *error)
{
    const uint64_t most = cmsk_limit_default(CMSK_LIMIT_ITERATIONS);

    return iterations <= most ||
           fail(error, CMSK_ERR_LIMIT, "the key's encryption asks for more than %llu iterations: " WAY_OUT,
                (unsigned long long)most);
}

static void *decode_parameters(asn_type *type, const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    if (identifier->parameters != NULL)
        return codec_decode(type, SPAN(identifier->parameters), error);
    error_set(error, CMSK_ERR_MALFORMED, "the key's encryption algorithm lacks its parameters");
    return NULL;
}

static bool from_pbes2(const PBES2_params_t *pbes2, struct span password, struct pbe *pbe, cmsk_error *error)
{
    const AlgorithmIdentifier_t *function = &pbes2->keyDerivationFunc, *scheme = &pbes2->encryptionScheme;
    const struct algorithm *cipher = cipher_by_identifier(NULL, scheme, error);
    struct derivation derivation;

    if (cipher == NULL || cipher_is_authenticated(cipher))
        return (cipher == NULL && error->status != CMSK_ERR_UNSUPPORTED) ? false
                                                                         : fail_unsupported(scheme, error);
    if (algorithm_by_oid(NULL, CMSK_ALGORITHM_KEY_DERIVATION, &function->algorithm, error) == NULL)
        return fail_unsupported(function, error);

    PBKDF2_params_t *pbkdf2 = decode_parameters(&asn_DEF_PBKDF2_params, function, error);
    const bool ok =
        pbkdf2 != NULL && block_parameters_read(cipher, scheme, &pbe->parameters, error) &&
        derivation_from_parameters(pbkdf2, &derivation, error) &&
        check_iterations(derivation.iterations, error) &&
        derivation_run(&derivation, password,
                       derivation.key_length != 0 ? derivation.key_length : cipher_key_shape(cipher).size,
                       &pbe->key, error);

    codec_free(&asn_DEF_PBKDF2_params, pbkdf2);
    return ok;
}

static bool derive_pkcs12(struct legacy_input input, size_t key_size, struct pbe *pbe, cmsk_error *error)
{
    struct buffer password = BUFFER_SECRET;
    bool ok = input.password.data == NULL || legacy_bmp_password(input.password, &password, error);

    input.password = buffer_span(&password);
    ok = ok && legacy_pkcs12(&input, PKCS12_IV, LEGACY_IV_SIZE, &pbe->key, error);
    memcpy(pbe->parameters.iv, pbe->key.bytes, LEGACY_IV_SIZE);
    ok = ok && legacy_pkcs12(&input, PKCS12_KEY, key_size, &pbe->key, error);
    buffer_free(&password);
    return ok;
}

static bool from_legacy(const struct scheme *scheme, const PBEParameter_t *parameters, struct span password,
                        struct pbe *pbe, cmsk_error *error)
{
    int64_t iterations = 0;

    if (!integer_get(&parameters->iterationCount, &iterations) || iterations < 1)
        return fail(error, CMSK_ERR_MALFORMED, "the key's encryption has an impossible iterationCount");
    if (!check_iterations((uint64_t)iterations, error))
        return false;

    const struct legacy_input input = {scheme->digest, password, SPAN(&parameters->salt),
                                       (uint64_t)iterations};

    pbe->parameters.algorithm = algorithm_by_name(NULL, CMSK_ALGORITHM_CIPHER, scheme->cipher, error);
    if (scheme->pkcs12)
        return derive_pkcs12(input, scheme->key_size, pbe, error);
    legacy_pbkdf1(&input, scheme->key_size + LEGACY_IV_SIZE, &pbe->key);
    pbe->key.size = scheme->key_size;
    memcpy(pbe->parameters.iv, pbe->key.bytes + scheme->key_size, LEGACY_IV_SIZE);
    return true;
}

bool pbe_from_identifier(const AlgorithmIdentifier_t *identifier, struct span password, struct pbe *pbe,
                         cmsk_error *error)
{
    const struct scheme *scheme = NULL;

    *pbe = (struct pbe){0};
    for (size_t i = 0; i < COUNT(SCHEMES); i++) {
        if (oid_is(&identifier->algorithm, SCHEMES[i].oid))
            scheme = &SCHEMES[i];
    }
    if (scheme == NULL && !oid_is(&identifier->algorithm, OID_PBES2))
        return fail_unsupported(identifier, error);

    asn_type *type = scheme == NULL ? &asn_DEF_PBES2_params : &asn_DEF_PBEParameter;
    void *parameters = decode_parameters(type, identifier, error);
    const bool ok =
        parameters != NULL && (scheme == NULL ? from_pbes2(parameters, password, pbe, error)
                                              : from_legacy(scheme, parameters, password, pbe, error));

    codec_free(type, parameters);
    return ok;
}

static const struct algorithm *dek_cipher(struct span name)
{
    static const struct {
        const char *name, *cipher;
    } CIPHERS[] = {
        {"DES-CBC", "des"},        {"DES-EDE3-CBC", "des3"},  {"AES-128-CBC", "aes128"},
        {"AES-192-CBC", "aes192"}, {"AES-256-CBC", "aes256"},
    };

    for (size_t i = 0; i < COUNT(CIPHERS); i++) {
        if (span_equals(name, span_of(CIPHERS[i].name, strlen(CIPHERS[i].name))))
            return algorithm_by_name(NULL, CMSK_ALGORITHM_CIPHER, CIPHERS[i].cipher, NULL);
    }
    return NULL;
}

static bool read_iv(struct span hex, struct block_parameters *parameters)
{
    struct base16_decode_ctx base16;
    size_t size = 0;

    base16_decode_init(&base16);
    return hex.size == 2 * block_size(parameters->algorithm) &&
           base16_decode_update(&base16, &size, parameters->iv, hex.size, (const char *)hex.data) &&
           2 * size == hex.size;
}

bool pbe_from_dek_info(struct span dek_info, struct span password, struct pbe *pbe, cmsk_error *error)
{
    size_t comma = 0;

    while (comma < dek_info.size && dek_info.data[comma] != ',')
        comma++;

    const struct span name = span_take(&dek_info, comma);
    const struct legacy_input input = {&ALGORITHM_MD5, password, span_of(pbe->parameters.iv, LEGACY_IV_SIZE),
                                       1};

    *pbe = (struct pbe){.parameters.algorithm = dek_cipher(name)};
    if (pbe->parameters.algorithm == NULL)
        return fail(error, CMSK_ERR_UNSUPPORTED,
                    "the key is encrypted with %.*s, which cmskit lacks: " WAY_OUT,
                    (int)(name.size < 40 ? name.size : 40), name.data);
    if (!read_iv(span_after(dek_info, 1), &pbe->parameters))
        return fail(error, CMSK_ERR_MALFORMED, "the IV in the key's DEK-Info line is damaged");
    legacy_pbkdf1(&input, cipher_key_shape(pbe->parameters.algorithm).size, &pbe->key);
    return true;
}
