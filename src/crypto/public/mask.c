/* MGF1, and how the parameters of RSASSA-PSS and RSAES-OAEP name it. */
#include <nettle/memxor.h>
#include <nettle/nettle-meta.h>
#include <nettle/pss-mgf1.h>
#include <stdlib.h>

#include "codec/oid.h"
#include "crypto/public/rsa.h"

#define OID_MGF1 "1.2.840.113549.1.1.8"

bool mask_apply(const struct algorithm *digest, struct span seed, uint8_t *bytes, size_t size,
                cmsk_error *error)
{
    const struct nettle_hash *hash = digest_nettle(digest);

    if (hash == NULL)
        return fail(error, CMSK_ERR_UNSUPPORTED, "MGF1 needs a built-in digest, which %s is not",
                    digest->info.name);

    uint8_t *state = malloc(hash->context_size + size);

    if (state == NULL)
        return fail_memory(error);
    hash->init(state);
    hash->update(state, seed.size, seed.data);
    pss_mgf1(state, hash, size, state + hash->context_size);
    memxor(bytes, state + hash->context_size, size);
    cmsk_wipe(state, hash->context_size + size);
    free(state);
    return true;
}

static const struct algorithm *read_hash(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *hash,
                                         cmsk_error *error)
{
    return hash == NULL ? &ALGORITHM_SHA1
                        : algorithm_by_oid(extra, CMSK_ALGORITHM_DIGEST, &hash->algorithm, error);
}

static const struct algorithm *read_mask(const AlgorithmIdentifier_t *mask, cmsk_error *error)
{
    char text[OID_TEXT_SIZE];

    if (mask == NULL)
        return &ALGORITHM_SHA1;
    if (!oid_is(&mask->algorithm, OID_MGF1)) {
        error_set(error, CMSK_ERR_UNSUPPORTED, "the mask generation function %s is not supported",
                  oid_describe(&mask->algorithm, text));
        return NULL;
    }

    AlgorithmIdentifier_t *hash = decode_part(&asn_DEF_AlgorithmIdentifier,
                                              mask->parameters != NULL ? SPAN(mask->parameters) : SPAN_EMPTY,
                                              CMSK_ERR_MALFORMED, "the digest of MGF1", error);
    const struct algorithm *digest = hash != NULL ? read_hash(NULL, hash, error) : NULL;

    codec_free(&asn_DEF_AlgorithmIdentifier, hash);
    return digest;
}

bool mask_read_parameters(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *hash,
                          const AlgorithmIdentifier_t *mask, const struct algorithm **digest,
                          const struct algorithm **mask_digest, cmsk_error *error)
{
    *digest = read_hash(extra, hash, error);
    *mask_digest = *digest != NULL ? read_mask(mask, error) : NULL;
    return *mask_digest != NULL;
}

bool identifier_set_parameters(AlgorithmIdentifier_t *identifier, asn_type *type, const void *value,
                               cmsk_error *error)
{
    return NEW_FIELD(identifier->parameters, error) &&
           codec_encode_any(type, value, identifier->parameters, error);
}

/* RFC 3560 3: in these parameters a digest's own are NULL. */
static bool write_hash(const struct algorithm *digest, AlgorithmIdentifier_t *hash, cmsk_error *error)
{
    return oid_set(&hash->algorithm, digest->info.oid, error) && any_set(&hash->parameters, BER_NULL, error);
}

static bool write_mask(const struct algorithm *digest, AlgorithmIdentifier_t *mask, cmsk_error *error)
{
    AlgorithmIdentifier_t hash = {0};
    const bool ok = oid_set(&mask->algorithm, OID_MGF1, error) && write_hash(digest, &hash, error) &&
                    identifier_set_parameters(mask, &asn_DEF_AlgorithmIdentifier, &hash, error);

    codec_clear(&asn_DEF_AlgorithmIdentifier, &hash);
    return ok;
}

bool mask_write_parameters(const struct algorithm *digest, const struct algorithm *mask_digest,
                           AlgorithmIdentifier_t **hash, AlgorithmIdentifier_t **mask, cmsk_error *error)
{
    return (digest == &ALGORITHM_SHA1 || (NEW_FIELD(*hash, error) && write_hash(digest, *hash, error))) &&
           (mask_digest == &ALGORITHM_SHA1 ||
            (NEW_FIELD(*mask, error) && write_mask(mask_digest, *mask, error)));
}
