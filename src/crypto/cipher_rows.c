/* The content-encryption algorithms. */
#include <nettle/cbc.h>

#include "crypto/cipher.h"
#include "crypto/cipher_method.h"

/* Nettle reports a weak DES key, but sets it all the same; and it ignores parity. */
static bool set_des_key(struct chain *chain, struct span key)
{
    (void)des_set_key(&chain->schedule.des, key.data);
    return true;
}

/* RFC 3370 5.1: with two keys, the first serves as the third. */
static bool set_des3_key(struct chain *chain, struct span key)
{
    uint8_t keys[DES3_KEY_SIZE];

    memcpy(keys + 2 * DES_KEY_SIZE, key.data, DES_KEY_SIZE);
    memcpy(keys, key.data, key.size);
    (void)des3_set_key(&chain->schedule.des3, keys);
    cmsk_wipe(keys, sizeof keys);
    return true;
}

static bool set_rc2_key(struct chain *chain, struct span key)
{
    arctwo_set_key_ekb(&chain->schedule.rc2, key.size, key.data, chain->effective_bits);
    return true;
}

static bool set_aes_key(struct chain *chain, struct span key)
{
    const struct nettle_cipher *const aes = chain->method->aes;

    (chain->encrypting ? aes->set_encrypt_key : aes->set_decrypt_key)(&chain->schedule, key.data);
    return true;
}

/* Nettle's functions, under the type by which they are called. */
#define BLOCK_FUNCTION(wrapper, function)                                                    \
    static void wrapper(const void *schedule, size_t size, uint8_t *to, const uint8_t *from) \
    {                                                                                        \
        function((void *)schedule, size, to, from);                                          \
    }
#define BLOCK_FUNCTIONS(cipher)                                 \
    BLOCK_FUNCTION(encrypt_##cipher, nettle_##cipher##_encrypt) \
    BLOCK_FUNCTION(decrypt_##cipher, nettle_##cipher##_decrypt)
#define AES_FUNCTIONS(aes)                                                                      \
    BLOCK_FUNCTION(decrypt_##aes, nettle_##aes##_decrypt)                                       \
    static void chain_##aes(struct chain *chain, size_t size, uint8_t *to, const uint8_t *from) \
    {                                                                                           \
        cbc_##aes##_encrypt(&chain->schedule.aes, chain->iv, size, to, from);                   \
    }

BLOCK_FUNCTIONS(des)
BLOCK_FUNCTIONS(des3)
BLOCK_FUNCTIONS(arctwo)
AES_FUNCTIONS(aes128)
AES_FUNCTIONS(aes192)
AES_FUNCTIONS(aes256)

/* The arguments after the type of the parameters make the cipher_method. */
#define CIPHER(name, oid, source, in_section, strength, weak, type, ...)                             \
    {                                                                                                \
        .info = {CMSK_ALGORITHM_CIPHER, name, oid, source, strength, weak}, .section = (in_section), \
        .parameters = PARAMETERS_TYPED, .parameters_type = &(type),                                  \
        .cipher = &(const struct cipher_method){__VA_ARGS__},                                        \
    }
#define KEY_SIZES(usual, least, most) .key_size = (usual), .least_key_size = (least), .most_key_size = (most)

/* The effective key bits do not fix the size of an RC2 key, and senders differ. */
#define RC2(bits)                                                                                            \
    CIPHER("rc2-" #bits, "1.2.840.113549.3.2", "RFC 3370", "5.2", bits, true, asn_DEF_RC2CBCParameter,       \
           .block_size = ARCTWO_BLOCK_SIZE, KEY_SIZES((bits) / 8, ARCTWO_MIN_KEY_SIZE, ARCTWO_MAX_KEY_SIZE), \
           .effective_bits = (bits), .set_key = set_rc2_key, .encrypt = encrypt_arctwo,                      \
           .decrypt = decrypt_arctwo)
#define AES(bits) \
    .block_size = AES_BLOCK_SIZE, KEY_SIZES((bits) / 8, (bits) / 8, (bits) / 8), .aes = &nettle_aes##bits
#define AES_CBC(bits, arc)                                                                           \
    CIPHER("aes" #bits, "2.16.840.1.101.3.4.1." arc, "RFC 3565", "4.1", bits, false, asn_DEF_AES_IV, \
           AES(bits), .set_key = set_aes_key, .encrypt_chained = chain_aes##bits,                    \
           .decrypt = decrypt_aes##bits)
#define AES_GCM(bits, arc)                                                                  \
    CIPHER("aes" #bits "-gcm", "2.16.840.1.101.3.4.1." arc, "RFC 5084", "3.2", bits, false, \
           asn_DEF_GCMParameters, AES(bits), .gcm = &nettle_gcm_aes##bits)

const struct algorithm ALGORITHM_DES =
    CIPHER("des", "1.3.14.3.2.7", "RFC 8018", "B.2.1", 56, true, asn_DEF_CBCParameter,
           .block_size = DES_BLOCK_SIZE, KEY_SIZES(DES_KEY_SIZE, DES_KEY_SIZE, DES_KEY_SIZE),
           .odd_parity = true, .set_key = set_des_key, .encrypt = encrypt_des, .decrypt = decrypt_des);
const struct algorithm ALGORITHM_DES3 =
    CIPHER("des3", "1.2.840.113549.3.7", "RFC 3370", "5.1", 112, true, asn_DEF_CBCParameter,
           .block_size = DES3_BLOCK_SIZE, KEY_SIZES(DES3_KEY_SIZE, 2 * DES_KEY_SIZE, DES3_KEY_SIZE),
           .odd_parity = true, .set_key = set_des3_key, .encrypt = encrypt_des3, .decrypt = decrypt_des3);
const struct algorithm ALGORITHM_RC2_40 = RC2(40);
const struct algorithm ALGORITHM_RC2_64 = RC2(64);
const struct algorithm ALGORITHM_RC2_128 = RC2(128);
const struct algorithm ALGORITHM_AES128 = AES_CBC(128, "2");
const struct algorithm ALGORITHM_AES192 = AES_CBC(192, "22");
const struct algorithm ALGORITHM_AES256 = AES_CBC(256, "42");
const struct algorithm ALGORITHM_AES128_GCM = AES_GCM(128, "6");
const struct algorithm ALGORITHM_AES192_GCM = AES_GCM(192, "26");
const struct algorithm ALGORITHM_AES256_GCM = AES_GCM(256, "46");

const struct algorithm *cipher_by_identifier(const cmsk_algorithms *extra,
                                             const AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    const struct algorithm *const row =
        algorithm_by_oid(extra, CMSK_ALGORITHM_CIPHER, &identifier->algorithm, error);
    struct block_parameters parameters;
    cmsk_error cause;

    if (row == NULL || row->cipher->effective_bits == 0)
        return row;
    if (block_parameters_read(row, identifier, &parameters, &cause))
        return parameters.effective_bits < 64    ? &ALGORITHM_RC2_40
               : parameters.effective_bits < 128 ? &ALGORITHM_RC2_64
                                                 : &ALGORITHM_RC2_128;
    /* Unusable parameters are refused by whoever goes on to use them. */
    if (cause.status == CMSK_ERR_MALFORMED)
        return &ALGORITHM_RC2_128;
    error_report(&cause, error);
    return NULL;
}

const struct algorithm *cipher_default(size_t key_size, bool authenticated)
{
    if (key_size == AES128_KEY_SIZE)
        return authenticated ? &ALGORITHM_AES128_GCM : &ALGORITHM_AES128;
    if (key_size == AES192_KEY_SIZE)
        return authenticated ? &ALGORITHM_AES192_GCM : &ALGORITHM_AES192;
    return authenticated ? &ALGORITHM_AES256_GCM : &ALGORITHM_AES256;
}

struct key_shape cipher_key_shape(const struct algorithm *algorithm)
{
    const struct cipher_method *const method = algorithm->cipher;

    return (struct key_shape){.algorithm = algorithm,
                              .size = method->key_size,
                              .least = method->least_key_size,
                              .most = method->most_key_size,
                              .odd_parity = method->odd_parity};
}

bool cipher_is_authenticated(const struct algorithm *algorithm)
{
    return algorithm->cipher->gcm != NULL;
}
