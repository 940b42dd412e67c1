#include "crypto/agreement.h"

#include "crypto/digest.h"

#define SCHEME(id, name, oid, source, where, ...)                            \
    const struct algorithm ALGORITHM_##id = {                                \
        .info = {CMSK_ALGORITHM_KEY_AGREEMENT, name, oid, source, 0, false}, \
        .section = (where),                                                  \
        .parameters = PARAMETERS_TYPED,                                      \
        .parameters_type = &asn_DEF_AlgorithmIdentifier,                     \
        .agreement = &(const struct agreement_method){__VA_ARGS__},          \
    }

/* A KDF does not need its digest to resist collisions, so SHA-1 does not make these rows weak. */
SCHEME(ESDH, "esdh", "1.2.840.113549.1.9.16.3.5", "RFC 3370", "4.1.1", .digest = &ALGORITHM_SHA1);
SCHEME(SSDH, "ssdh", "1.2.840.113549.1.9.16.3.10", "RFC 3370", "4.1.2", .digest = &ALGORITHM_SHA1);

#define ECDH(id, name, standard_oid, cofactor_oid)                                                        \
    SCHEME(ECDH_##id, "ecdh-" name, standard_oid, "RFC 5753", "7.1.4", &ALGORITHM_##id, true, false);     \
    SCHEME(ECDH_COFACTOR_##id, "ecdh-cofactor-" name, cofactor_oid, "RFC 5753", "7.1.4", &ALGORITHM_##id, \
           true, true)

ECDH(SHA1, "sha1", "1.3.133.16.840.63.0.2", "1.3.133.16.840.63.0.3");
ECDH(SHA224, "sha224", "1.3.132.1.11.0", "1.3.132.1.14.0");
ECDH(SHA256, "sha256", "1.3.132.1.11.1", "1.3.132.1.14.1");
ECDH(SHA384, "sha384", "1.3.132.1.11.2", "1.3.132.1.14.2");
ECDH(SHA512, "sha512", "1.3.132.1.11.3", "1.3.132.1.14.3");

const struct algorithm *agreement_for_ecdh(const struct algorithm *digest, bool cofactor)
{
    const struct algorithm *row;

    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++)
        if (row->info.kind == CMSK_ALGORITHM_KEY_AGREEMENT && row->agreement->elliptic &&
            row->agreement->digest == digest && row->agreement->cofactor == cofactor)
            break;
    return row;
}

/* A 32-bit number in network byte order, as a string that borrows octets. */
static OCTET_STRING_t number_in(uint8_t octets[4], size_t number)
{
    for (unsigned i = 0; i < 4; i++)
        octets[i] = (uint8_t)(number >> (24 - 8 * i));
    return (OCTET_STRING_t){.buf = octets, .size = 4};
}

bool agreement_other_info(const struct kek_purpose *purpose, uint32_t counter, struct buffer *der,
                          cmsk_error *error)
{
    uint8_t count[4], bits[4];
    const OtherInfo_t info = {
        .keyInfo = {.algorithm = purpose->wrap->algorithm, .counter = number_in(count, counter)},
        .partyAInfo = purpose->ukm,
        .suppPubInfo = number_in(bits, 8 * purpose->size),
    };

    return codec_encode(&asn_DEF_OtherInfo, &info, der, error);
}

/* SEC 1 3.6.1: the counter stands before the ECC-CMS-SharedInfo, and not within it. */
static bool counted_shared_info(const struct kek_purpose *purpose, uint32_t counter, struct buffer *input,
                                cmsk_error *error)
{
    uint8_t count[4], bits[4];
    const ECC_CMS_SharedInfo_t info = {
        .keyInfo = {.algorithm = purpose->wrap->algorithm, .parameters = purpose->wrap->parameters},
        .entityUInfo = purpose->ukm,
        .suppPubInfo = number_in(bits, 8 * purpose->size),
    };

    number_in(count, counter);
    buffer_append(input, span_of(count, sizeof count));
    return codec_encode(&asn_DEF_ECC_CMS_SharedInfo, &info, input, error);
}

bool agreement_derive(const struct algorithm *algorithm, struct span zz, const struct kek_purpose *purpose,
                      struct secret *kek, cmsk_error *error)
{
    const struct agreement_method *method = algorithm->agreement;
    struct buffer input = BUFFER_SECRET;
    struct digest_value block;
    bool ok = true;

    kek->size = 0;
    for (uint32_t counter = 1; ok && kek->size < purpose->size; counter++) {
        input.size = 0;
        buffer_append(&input, zz);
        ok = (method->elliptic ? counted_shared_info : agreement_other_info)(purpose, counter, &input,
                                                                             error) &&
             (!input.failed || fail_memory(error)) &&
             digest_of(method->digest, buffer_span(&input), &block, error);
        for (size_t i = 0; ok && i < block.size && kek->size < purpose->size; i++)
            kek->bytes[kek->size++] = block.bytes[i];
    }
    cmsk_wipe(&block, sizeof block);
    buffer_free(&input);
    return ok;
}
