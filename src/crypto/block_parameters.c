/* The parameters of the CBC ciphers: an IV, and for RC2 the effective key bits. */
#include "codec/value.h"
#include "crypto/cipher_method.h"

enum { RC2_DEFAULT_EFFECTIVE_BITS = 32, TAG_OCTET_STRING = 0x04 };

/* RFC 2268 6: the version for each number of effective key bits under 256. */
/* clang-format off */
static const uint8_t RC2_VERSIONS[256] = {
    0xbd, 0x56, 0xea, 0xf2, 0xa2, 0xf1, 0xac, 0x2a, 0xb0, 0x93, 0xd1, 0x9c, 0x1b, 0x33, 0xfd, 0xd0,
    0x30, 0x04, 0xb6, 0xdc, 0x7d, 0xdf, 0x32, 0x4b, 0xf7, 0xcb, 0x45, 0x9b, 0x31, 0xbb, 0x21, 0x5a,
    0x41, 0x9f, 0xe1, 0xd9, 0x4a, 0x4d, 0x9e, 0xda, 0xa0, 0x68, 0x2c, 0xc3, 0x27, 0x5f, 0x80, 0x36,
    0x3e, 0xee, 0xfb, 0x95, 0x1a, 0xfe, 0xce, 0xa8, 0x34, 0xa9, 0x13, 0xf0, 0xa6, 0x3f, 0xd8, 0x0c,
    0x78, 0x24, 0xaf, 0x23, 0x52, 0xc1, 0x67, 0x17, 0xf5, 0x66, 0x90, 0xe7, 0xe8, 0x07, 0xb8, 0x60,
    0x48, 0xe6, 0x1e, 0x53, 0xf3, 0x92, 0xa4, 0x72, 0x8c, 0x08, 0x15, 0x6e, 0x86, 0x00, 0x84, 0xfa,
    0xf4, 0x7f, 0x8a, 0x42, 0x19, 0xf6, 0xdb, 0xcd, 0x14, 0x8d, 0x50, 0x12, 0xba, 0x3c, 0x06, 0x4e,
    0xec, 0xb3, 0x35, 0x11, 0xa1, 0x88, 0x8e, 0x2b, 0x94, 0x99, 0xb7, 0x71, 0x74, 0xd3, 0xe4, 0xbf,
    0x3a, 0xde, 0x96, 0x0e, 0xbc, 0x0a, 0xed, 0x77, 0xfc, 0x37, 0x6b, 0x03, 0x79, 0x89, 0x62, 0xc6,
    0xd7, 0xc0, 0xd2, 0x7c, 0x6a, 0x8b, 0x22, 0xa3, 0x5b, 0x05, 0x5d, 0x02, 0x75, 0xd5, 0x61, 0xe3,
    0x18, 0x8f, 0x55, 0x51, 0xad, 0x1f, 0x0b, 0x5e, 0x85, 0xe5, 0xc2, 0x57, 0x63, 0xca, 0x3d, 0x6c,
    0xb4, 0xc5, 0xcc, 0x70, 0xb2, 0x91, 0x59, 0x0d, 0x47, 0x20, 0xc8, 0x4f, 0x58, 0xe0, 0x01, 0xe2,
    0x16, 0x38, 0xc4, 0x6f, 0x3b, 0x0f, 0x65, 0x46, 0xbe, 0x7e, 0x2d, 0x7b, 0x82, 0xf9, 0x40, 0xb5,
    0x1d, 0x73, 0xf8, 0xeb, 0x26, 0xc7, 0x87, 0x97, 0x25, 0x54, 0xb1, 0x28, 0xaa, 0x98, 0x9d, 0xa5,
    0x64, 0x6d, 0x7a, 0xd4, 0x10, 0x81, 0x44, 0xef, 0x49, 0xd6, 0xae, 0x2e, 0xdd, 0x76, 0x5c, 0x2f,
    0xa7, 0x1c, 0xc9, 0x09, 0x69, 0x9a, 0x83, 0xcf, 0x29, 0x39, 0xb9, 0xe9, 0x4c, 0xff, 0x43, 0xab,
};
/* clang-format on */

unsigned rc2_version(unsigned effective_bits)
{
    return effective_bits < COUNT(RC2_VERSIONS) ? RC2_VERSIONS[effective_bits] : effective_bits;
}

unsigned rc2_effective_bits(int64_t version)
{
    if (version < 0 || version > RC2_MAX_EFFECTIVE_BITS)
        return 0;
    for (unsigned bits = 0; bits < COUNT(RC2_VERSIONS); bits++)
        if (RC2_VERSIONS[bits] == version)
            return bits;
    return (unsigned)version;
}

static bool is_cbc(const struct algorithm *algorithm, cmsk_status status, cmsk_error *error)
{
    return block_size(algorithm) != 0 || fail(error, status, "%s is not a CBC cipher", algorithm->info.name);
}

bool block_parameters_new(const struct algorithm *algorithm, struct random *random,
                          struct block_parameters *parameters, cmsk_error *error)
{
    *parameters = (struct block_parameters){.algorithm = algorithm,
                                            .effective_bits = algorithm->cipher->effective_bits};
    return is_cbc(algorithm, CMSK_ERR_USAGE, error) &&
           random_bytes(random, parameters->iv, block_size(algorithm), error);
}

static bool take_iv(struct span iv, struct block_parameters *parameters, cmsk_error *error)
{
    const size_t size = block_size(parameters->algorithm);

    if (iv.size != size)
        return fail(error, CMSK_ERR_MALFORMED, "the IV has %zu octets, but %s needs %zu", iv.size,
                    parameters->algorithm->info.name, size);
    memcpy(parameters->iv, iv.data, size);
    return true;
}

static bool read_iv(const AlgorithmIdentifier_t *identifier, struct block_parameters *parameters,
                    cmsk_error *error)
{
    struct algorithm row = *parameters->algorithm;
    IV_t *iv;
    bool ok;

    row.parameters_type = &asn_DEF_IV;
    iv = algorithm_parameters_decode(&row, identifier, error);
    ok = iv != NULL && take_iv(SPAN(iv), parameters, error);
    codec_free(&asn_DEF_IV, iv);
    return ok;
}

static bool take_version(const INTEGER_t *integer, struct block_parameters *parameters, cmsk_error *error)
{
    char text[INTEGER_TEXT_SIZE];
    int64_t version;

    parameters->effective_bits = integer_get(integer, &version) ? rc2_effective_bits(version) : 0;
    return parameters->effective_bits != 0 ||
           fail(error, CMSK_ERR_MALFORMED, "rc2ParameterVersion %s stands for no effective key size",
                integer_text(integer, text));
}

static bool read_rc2(const AlgorithmIdentifier_t *identifier, struct block_parameters *parameters,
                     cmsk_error *error)
{
    const ANY_t *const any = identifier->parameters;
    RC2CBCParameter_t *rc2;
    bool ok;

    /* RFC 2268 6 has a short form, which CMS left out. */
    if (any != NULL && any->size > 0 && any->buf[0] == TAG_OCTET_STRING) {
        parameters->effective_bits = RC2_DEFAULT_EFFECTIVE_BITS;
        return read_iv(identifier, parameters, error);
    }
    rc2 = algorithm_parameters_decode(parameters->algorithm, identifier, error);
    ok = rc2 != NULL && take_version(&rc2->rc2ParameterVersion, parameters, error) &&
         take_iv(SPAN(&rc2->iv), parameters, error);
    codec_free(&asn_DEF_RC2CBCParameter, rc2);
    return ok;
}

bool block_parameters_read(const struct algorithm *algorithm, const AlgorithmIdentifier_t *identifier,
                           struct block_parameters *parameters, cmsk_error *error)
{
    *parameters = (struct block_parameters){.algorithm = algorithm};
    if (!is_cbc(algorithm, CMSK_ERR_UNSUPPORTED, error))
        return false;
    return (algorithm->cipher->effective_bits != 0 ? read_rc2 : read_iv)(identifier, parameters, error);
}

bool block_parameters_write(const struct block_parameters *parameters, AlgorithmIdentifier_t *identifier,
                            cmsk_error *error)
{
    const struct algorithm *const algorithm = parameters->algorithm;
    const unsigned row_bits = algorithm->cipher->effective_bits;
    const unsigned bits = parameters->effective_bits != 0 ? parameters->effective_bits : row_bits;
    RC2CBCParameter_t rc2 = {0};
    bool ok = SET_BYTES(&rc2.iv, span_of(parameters->iv, block_size(algorithm)), error);

    if (row_bits == 0)
        ok = ok && algorithm_identify_with(algorithm, &rc2.iv, identifier, error);
    else
        ok = ok && integer_set(&rc2.rc2ParameterVersion, rc2_version(bits), error) &&
             algorithm_identify_with(algorithm, &rc2, identifier, error);
    codec_clear(&asn_DEF_RC2CBCParameter, &rc2);
    return ok;
}
