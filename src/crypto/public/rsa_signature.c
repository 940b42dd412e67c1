/* RSASSA-PKCS1-v1_5 and RSASSA-PSS (RFC 8017 8). */
#include <stdlib.h>

#include "codec/oid.h"
#include "crypto/public/rsa.h"
#include "crypto/public/signature.h"

enum { DEFAULT_SALT_SIZE = 20, PSS_TRAILER = 0xbc, PKCS1_OVERHEAD = 11 };

static size_t signature_size(const struct public_key *key)
{
    return bits_to_octets(key->bits);
}

static bool read_signature(const struct rsa_public_key *rsa, struct span signature, mpz_t s,
                           cmsk_error *error)
{
    if (signature.size != rsa->size)
        return fail(error, CMSK_ERR_CHECK, "the signature has %zu octets, but the key's modulus has %zu",
                    signature.size, rsa->size);
    number_get(s, signature);
    return number_within(s, 1, rsa->n) || signature_refuse(error);
}

static bool refuse_key(cmsk_error *error)
{
    return fail(error, CMSK_ERR_MALFORMED, "the RSA private key made a wrong signature: it is damaged");
}

static bool encode_digest_info(const struct signature_job *job, bool with_null, struct buffer *der,
                               cmsk_error *error)
{
    DigestInfo_t info = {0};
    const bool ok = oid_set(&info.digestAlgorithm.algorithm, job->scheme->digest->info.oid, error) &&
                    (!with_null || any_set(&info.digestAlgorithm.parameters, BER_NULL, error)) &&
                    SET_BYTES(&info.digest, job->input, error) &&
                    codec_encode(&asn_DEF_DigestInfo, &info, der, error);

    codec_clear(&asn_DEF_DigestInfo, &info);
    return ok;
}

static bool pkcs1_sign(const struct private_key *key, const struct signature_job *job,
                       struct buffer *signature, cmsk_error *error)
{
    struct rsa_public_key rsa;
    struct buffer info = {0};
    mpz_t s;

    mpz_init(s);

    const bool ok =
        rsa_open(&key->public, &rsa, error) &&
        encode_digest_info(job, !job->scheme->omits_null, &info, error) &&
        (info.size + PKCS1_OVERHEAD <= rsa.size ||
         fail(error, CMSK_ERR_USAGE, "a %zu-bit RSA key is too short to sign with %s", key->public.bits,
              job->scheme->digest->info.name)) &&
        (rsa_pkcs1_sign_tr(&rsa, &key->rsa, job->entropy, entropy_draw, info.size, info.data, s) ||
         refuse_key(error)) &&
        number_append(s, rsa.size, signature, error);

    mpz_clear(s);
    buffer_free(&info);
    rsa_public_key_clear(&rsa);
    return ok;
}

/* The block is built and compared, never parsed, so nothing can hide in it. */
static bool pkcs1_verify(const struct public_key *key, struct signature_job *job, struct span signature,
                         cmsk_error *error)
{
    struct rsa_public_key rsa;
    struct buffer info = {0};
    mpz_t s;

    mpz_init(s);

    bool ok = rsa_open(key, &rsa, error) && read_signature(&rsa, signature, s, error) &&
              encode_digest_info(job, true, &info, error);

    if (ok && !rsa_pkcs1_verify(&rsa, info.size, info.data, s)) {
        info.size = 0;
        ok = encode_digest_info(job, false, &info, error);
        job->digest_info_lacks_null = ok && rsa_pkcs1_verify(&rsa, info.size, info.data, s);
        job->lacks_digest_info = ok && job->scheme->allows_bare_digest &&
                                 rsa_pkcs1_verify(&rsa, job->input.size, job->input.data, s);
        ok = ok && (job->digest_info_lacks_null || job->lacks_digest_info || signature_refuse(error));
    }
    mpz_clear(s);
    buffer_free(&info);
    rsa_public_key_clear(&rsa);
    return ok;
}

const struct signature_family SIGNATURE_PKCS1 = {
    .name = "rsa", .key = FAMILY_RSA, .size = signature_size, .sign = pkcs1_sign, .verify = pkcs1_verify};

bool pss_read_parameters(const cmsk_algorithms *extra, struct span parameters,
                         struct signature_scheme *scheme, cmsk_error *error)
{
    RSASSA_PSS_params_t *value = decode_part(&asn_DEF_RSASSA_PSS_params, parameters, CMSK_ERR_MALFORMED,
                                             "the parameters of RSASSA-PSS", error);
    int64_t salt_size = DEFAULT_SALT_SIZE;
    const bool ok =
        value != NULL &&
        mask_read_parameters(extra, value->hashAlgorithm, value->maskGenAlgorithm, &scheme->digest,
                             &scheme->mask_digest, error) &&
        (value->saltLength == NULL ||
         (integer_get(value->saltLength, &salt_size) && salt_size >= 0 && salt_size <= INT32_MAX) ||
         fail(error, CMSK_ERR_MALFORMED, "the saltLength of RSASSA-PSS is out of range")) &&
        (value->trailerField == NULL || integer_equals(value->trailerField, 1) ||
         fail(error, CMSK_ERR_MALFORMED, "the trailerField of RSASSA-PSS is not 1"));

    scheme->salt_size = (size_t)salt_size;
    codec_free(&asn_DEF_RSASSA_PSS_params, value);
    return ok;
}

bool pss_write_parameters(const struct signature_scheme *scheme, AlgorithmIdentifier_t *identifier,
                          cmsk_error *error)
{
    RSASSA_PSS_params_t value = {0};
    const bool ok = mask_write_parameters(scheme->digest, scheme->mask_digest, &value.hashAlgorithm,
                                          &value.maskGenAlgorithm, error) &&
                    (scheme->salt_size == DEFAULT_SALT_SIZE ||
                     (NEW_FIELD(value.saltLength, error) &&
                      integer_set(value.saltLength, (int64_t)scheme->salt_size, error))) &&
                    identifier_set_parameters(identifier, &asn_DEF_RSASSA_PSS_params, &value, error);

    codec_clear(&asn_DEF_RSASSA_PSS_params, &value);
    return ok;
}

bool pss_suits_key(const struct signature_scheme *scheme, const struct public_key *key, cmsk_status status,
                   cmsk_error *error)
{
    const size_t room = key->bits > 0 ? bits_to_octets(key->bits - 1) : 0;
    struct signature_scheme allowed;

    if (scheme->salt_size > room || room - scheme->salt_size < digest_size(scheme->digest) + 2)
        return fail(error, status,
                    "a %zu-bit RSA key is too short for RSASSA-PSS with %s and %zu octets of salt", key->bits,
                    scheme->digest->info.name, scheme->salt_size);
    if (key->kind != &KEY_RSA_PSS || key->parameters.size == 0)
        return true;
    return pss_read_parameters(NULL, key->parameters, &allowed, error) &&
           ((allowed.digest == scheme->digest && allowed.mask_digest == scheme->mask_digest &&
             allowed.salt_size <= scheme->salt_size) ||
            fail(error, status,
                 "the key allows only %s, MGF1 with %s and at least %zu octets of salt (RFC 4056 3)",
                 allowed.digest->info.name, allowed.mask_digest->info.name, allowed.salt_size));
}

/*
 * EMSA-PSS (RFC 8017 9.1): maskedDB, H and a trailer, where DB is zeros, a one and the salt. Nettle's own
 * cannot give MGF1 a digest other than the message's.
 */
struct pss_block {
    size_t size, db_size;
    uint8_t top_mask; /* the bits of the first octet that are used */
};

static struct pss_block pss_layout(const struct public_key *key, const struct signature_scheme *scheme)
{
    const size_t bits = key->bits - 1, size = bits_to_octets(bits);

    return (struct pss_block){size, size - digest_size(scheme->digest) - 1,
                              (uint8_t)(0xff >> (8 * size - bits))};
}

static bool pss_encode(const struct signature_job *job, struct pss_block layout, struct span salt, mpz_t m,
                       cmsk_error *error)
{
    static const uint8_t zeros[8] = {0};
    struct digest *digest = digest_new(job->scheme->digest, error);
    struct buffer encoded = {0};
    uint8_t *block = buffer_extend(&encoded, layout.size);
    struct digest_value h;
    bool ok = digest != NULL && (block != NULL || fail_memory(error));

    if (!ok)
        goto out;
    digest_update(digest, span_of(zeros, sizeof zeros));
    digest_update(digest, job->input);
    digest_update(digest, salt);
    digest_finish(digest, &h);
    memset(block, 0, layout.db_size);
    block[layout.db_size - salt.size - 1] = 1;
    memcpy(block + layout.db_size - salt.size, salt.data, salt.size);
    memcpy(block + layout.db_size, h.bytes, h.size);
    block[layout.size - 1] = PSS_TRAILER;
    ok = mask_apply(job->scheme->mask_digest, digest_span(&h), block, layout.db_size, error);
    block[0] &= layout.top_mask;
    number_get(m, span_of(block, layout.size));
out:
    buffer_free(&encoded);
    digest_free(&digest);
    return ok;
}

static bool pss_sign(const struct private_key *key, const struct signature_job *job, struct buffer *signature,
                     cmsk_error *error)
{
    const size_t salt_size = job->scheme->salt_size;
    struct rsa_public_key rsa;
    mpz_t m;

    if (!pss_suits_key(job->scheme, &key->public, CMSK_ERR_USAGE, error))
        return false;

    uint8_t *salt = malloc(salt_size + 1);

    if (salt == NULL)
        return fail_memory(error);
    entropy_draw(job->entropy, salt_size, salt);
    mpz_init(m);

    const bool ok =
        rsa_open(&key->public, &rsa, error) &&
        pss_encode(job, pss_layout(&key->public, job->scheme), span_of(salt, salt_size), m, error) &&
        (rsa_compute_root_tr(&rsa, &key->rsa, job->entropy, entropy_draw, m, m) || refuse_key(error)) &&
        number_append(m, rsa.size, signature, error);

    mpz_clear(m);
    rsa_public_key_clear(&rsa);
    free(salt);
    return ok;
}

/* Takes the salt out of the block, and compares the whole block with the one that this salt gives. */
static bool pss_check(const struct signature_job *job, struct pss_block layout, const mpz_t m,
                      cmsk_error *error)
{
    const size_t salt_size = job->scheme->salt_size;
    struct buffer block = {0};
    mpz_t expected;

    mpz_init(expected);

    const bool ok =
        (number_bits(m) <= 8 * layout.size || signature_refuse(error)) &&
        number_append(m, layout.size, &block, error) &&
        mask_apply(job->scheme->mask_digest, span_of(block.data + layout.db_size, job->input.size),
                   block.data, layout.db_size, error) &&
        pss_encode(job, layout, span_of(block.data + layout.db_size - salt_size, salt_size), expected,
                   error) &&
        (mpz_cmp(m, expected) == 0 || signature_refuse(error));

    mpz_clear(expected);
    buffer_free(&block);
    return ok;
}

static bool pss_verify(const struct public_key *key, struct signature_job *job, struct span signature,
                       cmsk_error *error)
{
    struct rsa_public_key rsa;
    mpz_t m;

    mpz_init(m);

    bool ok = rsa_open(key, &rsa, error) && pss_suits_key(job->scheme, key, CMSK_ERR_CHECK, error) &&
              read_signature(&rsa, signature, m, error);

    if (ok) {
        mpz_powm(m, m, rsa.e, rsa.n);
        ok = pss_check(job, pss_layout(key, job->scheme), m, error);
    }
    mpz_clear(m);
    rsa_public_key_clear(&rsa);
    return ok;
}

const struct signature_family SIGNATURE_PSS = {
    .name = "rsa-pss", .key = FAMILY_RSA, .size = signature_size, .sign = pss_sign, .verify = pss_verify};
