/* The rows of the key wraps, their identifiers, and the sizes that each takes. */
#include "crypto/wrap.h"

#include "codec/value.h"
#include "crypto/cipher.h"

#define SMIME_ALGORITHM(arc) "1.2.840.113549.1.9.16.3." #arc
#define NIST_AES(arc) "2.16.840.1.101.3.4.1." #arc

const struct algorithm ALGORITHM_DES3_WRAP = {
    .info = {CMSK_ALGORITHM_KEY_WRAP, "des3", SMIME_ALGORITHM(6), "RFC 3217", 112, true},
    .section = "3.3",
    .parameters = PARAMETERS_NULL,
    .wrap = &(const struct wrap_method){.format = WRAP_BARE, .cipher = &ALGORITHM_DES3},
};

const struct algorithm ALGORITHM_RC2_WRAP = {
    .info = {CMSK_ALGORITHM_KEY_WRAP, "rc2", SMIME_ALGORITHM(7), "RFC 3217", 128, true},
    .section = "4.3",
    .parameters = PARAMETERS_TYPED,
    .parameters_type = &asn_DEF_RC2wrapParameter,
    .wrap = &(const struct wrap_method){.format = WRAP_COUNTED, .cipher = &ALGORITHM_RC2_128},
};

#define AES_WRAP(bits, arc)                                                                                \
    const struct algorithm ALGORITHM_AES##bits##_WRAP = {                                                  \
        .info = {CMSK_ALGORITHM_KEY_WRAP, "aes" #bits, NIST_AES(arc), "RFC 3565", bits, false},            \
        .section = "2.3.2",                                                                                \
        .parameters = PARAMETERS_ABSENT,                                                                   \
        .wrap =                                                                                            \
            &(const struct wrap_method){.format = WRAP_BARE, .cipher = &ALGORITHM_AES##bits, .aes = true}, \
    }

AES_WRAP(128, 5);
AES_WRAP(192, 25);
AES_WRAP(256, 45);

const struct algorithm ALGORITHM_HMAC_DES3_WRAP = {
    .info = {CMSK_ALGORITHM_KEY_WRAP, "hmac-des3", SMIME_ALGORITHM(11), "RFC 3537", 112, true},
    .section = "3.3",
    .parameters = PARAMETERS_NULL,
    .wrap =
        &(const struct wrap_method){.format = WRAP_COUNTED, .cipher = &ALGORITHM_DES3, .mac_keys_only = true},
};

const struct algorithm ALGORITHM_HMAC_AES_WRAP = {
    .info = {CMSK_ALGORITHM_KEY_WRAP, "hmac-aes", SMIME_ALGORITHM(12), "RFC 3537", 0, false},
    .section = "4.3",
    .parameters = PARAMETERS_NULL,
    .wrap = &(const struct wrap_method){.format = WRAP_COUNTED, .aes = true, .mac_keys_only = true},
};

const struct algorithm ALGORITHM_PWRI_KEK = {
    .info = {CMSK_ALGORITHM_KEY_WRAP, "pwri-kek", SMIME_ALGORITHM(9), "RFC 3211", 0, false},
    .section = "2.2",
    .parameters = PARAMETERS_TYPED,
    .parameters_type = &asn_DEF_AlgorithmIdentifier,
    .wrap = &(const struct wrap_method){.format = WRAP_PWRI},
};

struct key_wrap wrap_of(const struct algorithm *algorithm)
{
    return (struct key_wrap){.algorithm = algorithm, .block.algorithm = algorithm->wrap->cipher};
}

const struct algorithm *wrap_aes_for(size_t kek_size)
{
    switch (kek_size) {
    case 16:
        return &ALGORITHM_AES128_WRAP;
    case 24:
        return &ALGORITHM_AES192_WRAP;
    case 32:
        return &ALGORITHM_AES256_WRAP;
    default:
        return NULL;
    }
}

/* Without a version that can be read, it is the only one that CMS allows (RFC 3370 4.3.2). */
static bool read_rc2_version(const AlgorithmIdentifier_t *identifier, struct key_wrap *wrap,
                             cmsk_error *error)
{
    cmsk_error unread;
    RC2wrapParameter_t *parameter = algorithm_parameters_decode(wrap->algorithm, identifier, &unread);
    int64_t version = 0;

    if (parameter == NULL)
        return unread.status != CMSK_ERR_MEMORY || fail_memory(error);
    if (integer_get(parameter, &version))
        wrap->block.effective_bits = rc2_effective_bits(version);
    codec_free(&asn_DEF_RC2wrapParameter, parameter);
    return true;
}

static bool read_pwri_cipher(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier,
                             struct key_wrap *wrap, cmsk_error *error)
{
    AlgorithmIdentifier_t *inner = algorithm_parameters_decode(wrap->algorithm, identifier, error);
    const struct algorithm *cipher = inner == NULL ? NULL : cipher_by_identifier(extra, inner, error);
    bool ok = cipher != NULL;

    if (ok && block_size(cipher) == 0)
        ok = fail(error, CMSK_ERR_UNSUPPORTED, "cmskit lacks the password key wrap over %s (%s)",
                  cipher->info.name, cipher->info.oid);
    ok = ok && block_parameters_read(cipher, inner, &wrap->block, error);
    codec_free(&asn_DEF_AlgorithmIdentifier, inner);
    return ok;
}

bool wrap_from_identifier(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier,
                          struct key_wrap *wrap, cmsk_error *error)
{
    const struct algorithm *row =
        algorithm_by_oid(extra, CMSK_ALGORITHM_KEY_WRAP, &identifier->algorithm, error);

    if (row == NULL)
        return false;
    *wrap = wrap_of(row);
    if (row == &ALGORITHM_PWRI_KEK)
        return read_pwri_cipher(extra, identifier, wrap, error);
    return row != &ALGORITHM_RC2_WRAP || read_rc2_version(identifier, wrap, error);
}

bool wrap_identify(const struct key_wrap *wrap, AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    AlgorithmIdentifier_t cipher = {0};
    RC2wrapParameter_t version = {0};
    const unsigned bits = wrap->block.effective_bits;
    bool ok;

    if (wrap->algorithm == &ALGORITHM_PWRI_KEK)
        ok = block_parameters_write(&wrap->block, &cipher, error) &&
             algorithm_identify_with(wrap->algorithm, &cipher, identifier, error);
    else if (wrap->algorithm == &ALGORITHM_RC2_WRAP)
        ok = integer_set(&version, rc2_version(bits != 0 ? bits : 128), error) &&
             algorithm_identify_with(wrap->algorithm, &version, identifier, error);
    else
        ok = algorithm_identify(wrap->algorithm, CMSK_PROFILE_RFC5652, identifier, error);
    codec_clear(&asn_DEF_AlgorithmIdentifier, &cipher);
    codec_clear(&asn_DEF_RC2wrapParameter, &version);
    return ok;
}

size_t wrap_kek_size(const struct key_wrap *wrap)
{
    return cipher_key_shape(wrap->block.algorithm != NULL ? wrap->block.algorithm : &ALGORITHM_AES256).size;
}

bool wrap_takes_kek(const struct key_wrap *wrap, size_t size)
{
    if (wrap->block.algorithm == NULL)
        return wrap_aes_for(size) != NULL;
    if (wrap->algorithm == &ALGORITHM_RC2_WRAP)
        return size == wrap_kek_size(wrap);

    const struct key_shape shape = cipher_key_shape(wrap->block.algorithm);

    return key_shape_takes(&shape, size);
}

bool wrap_carries(const struct key_wrap *wrap, size_t size)
{
    const struct wrap_method *method = wrap->algorithm->wrap;

    /* The AES key wrap takes two blocks or more (RFC 3394 2). */
    if (method->format == WRAP_BARE)
        return method->aes ? size >= 16 && size % 8 == 0 && size <= SECRET_MAX_SIZE : size == 24;
    if (method->format == WRAP_COUNTED)
        return size >= (method->aes ? 8 : 1) && size <= UINT8_MAX;
    return size >= 5 && size <= UINT8_MAX;
}

bool wrap_can_yield(const struct key_wrap *wrap, size_t wrapped_size)
{
    if (wrap->algorithm != &ALGORITHM_PWRI_KEK)
        return wrapped_size % 8 == 0 && wrapped_size >= 24 && wrapped_size <= WRAPPED_MAX_SIZE;

    const size_t block = block_size(wrap->block.algorithm);

    return wrapped_size % block == 0 && wrapped_size >= 2 * block && wrapped_size <= WRAPPED_MAX_SIZE;
}

const cmsk_algorithm *wrap_info(const struct key_wrap *wrap)
{
    return wrap->algorithm == &ALGORITHM_PWRI_KEK ? &wrap->block.algorithm->info : &wrap->algorithm->info;
}

bool des3_is_two_key(struct span key)
{
    unsigned first_second = 0, second_third = 0, first_third = 0;

    if (key.size != 24)
        return true;
    for (size_t i = 0; i < 8; i++) {
        first_second |= (key.data[i] ^ key.data[8 + i]) & 0xfeU;
        second_third |= (key.data[8 + i] ^ key.data[16 + i]) & 0xfeU;
        first_third |= (key.data[i] ^ key.data[16 + i]) & 0xfeU;
    }
    return (((first_second - 1) | (second_third - 1) | (first_third - 1)) >> 8) != 0;
}
