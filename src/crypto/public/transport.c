#include "crypto/public/transport.h"

#include <stdlib.h>

#include "codec/oid.h"
#include "crypto/public/rsa.h"

#define OID_P_SPECIFIED "1.2.840.113549.1.1.9"

const struct algorithm ALGORITHM_RSA_TRANSPORT = {
    .info = {CMSK_ALGORITHM_KEY_TRANSPORT, "rsa", OID_RSA, "RFC 3370", 0, false},
    .section = "4.2.1",
    .parameters = PARAMETERS_NULL,
    .transport = &PADDING_PKCS1,
};

const struct algorithm ALGORITHM_RSAES_OAEP = {
    .info = {CMSK_ALGORITHM_KEY_TRANSPORT, "rsa-oaep", "1.2.840.113549.1.1.7", "RFC 3560", 0, false},
    .section = "3",
    .parameters = PARAMETERS_TYPED,
    .parameters_type = &asn_DEF_RSAES_OAEP_params,
    .transport = &PADDING_OAEP,
};

struct transport_scheme transport_complete(const struct transport_scheme *scheme)
{
    struct transport_scheme complete = *scheme;

    if (scheme->algorithm != &ALGORITHM_RSAES_OAEP)
        return (struct transport_scheme){.algorithm = scheme->algorithm};
    if (complete.digest == NULL)
        complete.digest = &ALGORITHM_SHA256;
    if (complete.mask_digest == NULL)
        complete.mask_digest = complete.digest;
    return complete;
}

static bool read_label(struct document *document, const AlgorithmIdentifier_t *source, struct span *label,
                       cmsk_error *error)
{
    char text[OID_TEXT_SIZE];

    if (!oid_is(&source->algorithm, OID_P_SPECIFIED))
        return fail(error, CMSK_ERR_MALFORMED, "the pSourceFunc is %s, not id-pSpecified (RFC 3560 3)",
                    oid_describe(&source->algorithm, text));
    if (source->parameters == NULL)
        return fail(error, CMSK_ERR_MALFORMED, "id-pSpecified needs an OCTET STRING (RFC 3560 3)");

    const OCTET_STRING_t *octets =
        document_open(document, AT(source->parameters), &asn_DEF_OCTET_STRING, error);

    if (octets != NULL)
        *label = SPAN(octets);
    return octets != NULL;
}

bool transport_from_identifier(const cmsk_algorithms *extra, struct document *document,
                               const AlgorithmIdentifier_t *identifier, struct transport_scheme *scheme,
                               cmsk_error *error)
{
    static const RSAES_OAEP_params_t defaults = {0};

    *scheme = (struct transport_scheme){
        .algorithm = algorithm_by_oid(extra, CMSK_ALGORITHM_KEY_TRANSPORT, &identifier->algorithm, error)};
    if (scheme->algorithm != &ALGORITHM_RSAES_OAEP)
        return scheme->algorithm != NULL;

    const RSAES_OAEP_params_t *value =
        identifier->parameters == NULL || any_is_null(identifier->parameters)
            ? &defaults
            : document_open(document, AT(identifier->parameters), &asn_DEF_RSAES_OAEP_params, error);

    return value != NULL &&
           mask_read_parameters(extra, value->hashFunc, value->maskGenFunc, &scheme->digest,
                                &scheme->mask_digest, error) &&
           (value->pSourceFunc == NULL || read_label(document, value->pSourceFunc, &scheme->label, error));
}

static bool write_label(struct span label, AlgorithmIdentifier_t *source, cmsk_error *error)
{
    OCTET_STRING_t octets = {0};
    const bool ok = oid_set(&source->algorithm, OID_P_SPECIFIED, error) && SET_BYTES(&octets, label, error) &&
                    identifier_set_parameters(source, &asn_DEF_OCTET_STRING, &octets, error);

    codec_clear(&asn_DEF_OCTET_STRING, &octets);
    return ok;
}

bool transport_identify(const struct transport_scheme *scheme, AlgorithmIdentifier_t *identifier,
                        cmsk_error *error)
{
    const struct transport_scheme complete = transport_complete(scheme);
    RSAES_OAEP_params_t value = {0};
    bool ok = algorithm_identify(scheme->algorithm, CMSK_PROFILE_RFC5652, identifier, error);

    if (ok && scheme->algorithm == &ALGORITHM_RSAES_OAEP)
        ok = mask_write_parameters(complete.digest, complete.mask_digest, &value.hashFunc, &value.maskGenFunc,
                                   error) &&
             (scheme->label.size == 0 || (NEW_FIELD(value.pSourceFunc, error) &&
                                          write_label(scheme->label, value.pSourceFunc, error))) &&
             identifier_set_parameters(identifier, &asn_DEF_RSAES_OAEP_params, &value, error);
    codec_clear(&asn_DEF_RSAES_OAEP_params, &value);
    return ok;
}

bool transported_substitute(struct span secret, struct span encrypted, const struct key_shape *shape,
                            struct transported *result, cmsk_error *error)
{
    struct entropy entropy;

    *result = (struct transported){0};

    const bool ok = entropy_init(&entropy, NULL, secret, encrypted, error) &&
                    secret_generate(shape, &(struct random){.fill = entropy_fill, .context = &entropy},
                                    &result->key, error);

    entropy_wipe(&entropy);
    return ok;
}

static bool encrypt_block(const struct rsa_public_key *rsa, struct span block, struct buffer *encrypted,
                          cmsk_error *error)
{
    mpz_t m;

    mpz_init(m);
    number_get(m, block);

    const bool ok = number_power_silent(m, rsa->e, number_bits(rsa->e), rsa->n, encrypted, error);

    number_wipe(m);
    return ok;
}

bool transport_encrypt(const struct public_key *key, const struct transport_scheme *scheme,
                       struct span secret, struct random *random, struct buffer *encrypted, cmsk_error *error)
{
    const struct transport_scheme complete = transport_complete(scheme);
    const struct transport_method *method = scheme->algorithm->transport;
    struct rsa_public_key rsa;
    struct buffer block = BUFFER_SECRET;
    struct entropy entropy;
    bool ok = rsa_open(key, &rsa, error) &&
              (secret.size + method->overhead(&complete) <= rsa.size ||
               fail(error, CMSK_ERR_USAGE, "a %zu-bit RSA key is too short to carry %zu octets with %s",
                    key->bits, secret.size, scheme->algorithm->info.name)) &&
              entropy_init(&entropy, random, secret, key->value, error) &&
              (buffer_extend(&block, rsa.size) != NULL || fail_memory(error));

    if (ok) {
        memset(block.data, 0, block.size);
        if (secret.size > 0)
            memcpy(block.data + block.size - secret.size, secret.data, secret.size);
        ok = method->pad(&complete, block.data, block.size, secret.size, &entropy, error) &&
             encrypt_block(&rsa, buffer_span(&block), encrypted, error);
    }
    entropy_wipe(&entropy);
    buffer_free(&block);
    rsa_public_key_clear(&rsa);
    return ok;
}

/*
 * Nettle returns the root as an mpz, whose size would show leading zeros: enough for Manger's attack. So it
 * is asked for m / u, with u at random, and the product is taken in constant time.
 */
static bool decrypt_block(const struct private_key *key, const struct rsa_public_key *rsa, const mpz_t c,
                          struct entropy *entropy, struct buffer *block, cmsk_error *error)
{
    mpz_t u, blinded;

    mpz_inits(u, blinded, NULL);
    do {
        nettle_mpz_random(u, entropy, entropy_draw, rsa->n);
        mpz_powm_sec(blinded, u, rsa->e, rsa->n);
    } while (!mpz_invert(blinded, blinded, rsa->n));
    mpz_mul(blinded, blinded, c);
    mpz_mod(blinded, blinded, rsa->n);

    const bool ok =
        (rsa_compute_root_tr(rsa, &key->rsa, entropy, entropy_draw, blinded, blinded) ||
         fail(error, CMSK_ERR_MALFORMED, "the RSA private key gave a wrong result: it is damaged")) &&
        number_multiply_silent(blinded, u, rsa->n, block, error);

    number_wipe(u);
    number_wipe(blinded);
    return ok;
}

bool transport_decrypt(const struct private_key *key, const struct transport_scheme *scheme,
                       struct span encrypted, const struct key_shape *shape, struct random *random,
                       struct transported *result, cmsk_error *error)
{
    const struct transport_scheme complete = transport_complete(scheme);
    const struct transport_method *method = scheme->algorithm->transport;
    struct rsa_public_key rsa;
    struct buffer block = BUFFER_SECRET;
    struct entropy entropy;
    bool ok = rsa_open(&key->public, &rsa, error);
    mpz_t c;

    /* The sender knows already whether the ciphertext has the right size and range. */
    mpz_init(c);
    if (ok && encrypted.size == rsa.size && method->overhead(&complete) <= rsa.size)
        number_get(c, encrypted);
    if (ok && number_within(c, 1, rsa.n))
        ok = entropy_init(&entropy, random, buffer_span(&key->secret), encrypted, error) &&
             decrypt_block(key, &rsa, c, &entropy, &block, error) &&
             method->unpad(&complete, block.data, block.size, shape, result, error);
    mpz_clear(c);
    entropy_wipe(&entropy);
    buffer_free(&block);
    rsa_public_key_clear(&rsa);
    return ok;
}
