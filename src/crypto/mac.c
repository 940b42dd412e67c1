#include "crypto/mac.h"

#include "crypto/finish.h"

struct mac_method {
    const struct algorithm *digest;
};

#define HMAC(name, oid, source, in_section, strength, weak, form, hash)                           \
    {                                                                                             \
        .info = {CMSK_ALGORITHM_MAC, name, oid, source, strength, weak}, .section = (in_section), \
        .parameters = (form), .mac = &(const struct mac_method){&(hash)},                         \
    }
#define HMAC_SHA2(name, arc, strength, hash) \
    HMAC(name, "1.2.840.113549.2." arc, "RFC 8018", "B.1.2", strength, false, PARAMETERS_NULL, hash)

const struct algorithm ALGORITHM_HMAC_SHA1 = HMAC("hmac-sha1", "1.3.6.1.5.5.8.1.2", "RFC 3370", "6.1", 128,
                                                  true, PARAMETERS_ABSENT_OR_NULL, ALGORITHM_SHA1);
/* The same MAC, under the OID of PKCS #5. */
const struct algorithm ALGORITHM_HMAC_WITH_SHA1 = HMAC("hmac-with-sha1", "1.2.840.113549.2.7", "RFC 8018",
                                                       "B.1.1", 128, true, PARAMETERS_NULL, ALGORITHM_SHA1);
const struct algorithm ALGORITHM_HMAC_SHA224 = HMAC_SHA2("hmac-sha224", "8", 192, ALGORITHM_SHA224);
const struct algorithm ALGORITHM_HMAC_SHA256 = HMAC_SHA2("hmac-sha256", "9", 256, ALGORITHM_SHA256);
const struct algorithm ALGORITHM_HMAC_SHA384 = HMAC_SHA2("hmac-sha384", "10", 256, ALGORITHM_SHA384);
const struct algorithm ALGORITHM_HMAC_SHA512 = HMAC_SHA2("hmac-sha512", "11", 256, ALGORITHM_SHA512);

struct mac {
    const struct nettle_hash *hash;
    union hash_state outer, inner, state;
};

const struct algorithm *mac_digest(const struct algorithm *algorithm)
{
    return algorithm->mac->digest;
}

size_t mac_size(const struct algorithm *algorithm)
{
    return digest_size(mac_digest(algorithm));
}

struct key_shape mac_key_shape(const struct algorithm *algorithm)
{
    /* No shorter than the digest, and in the units of 8 octets that the AES key wrap carries. */
    const size_t size = (mac_size(algorithm) + 7) / 8 * 8;

    return (struct key_shape){.algorithm = algorithm, .size = size, .least = 1, .most = SECRET_MAX_SIZE};
}

struct mac *mac_new(const struct algorithm *algorithm, struct span key, cmsk_error *error)
{
    struct mac *const mac = malloc(sizeof *mac);

    if (mac == NULL) {
        (void)fail_memory(error);
        return NULL;
    }
    mac->hash = digest_nettle(mac_digest(algorithm));
    hmac_set_key(&mac->outer, &mac->inner, &mac->state, mac->hash, key.size, key.data);
    return mac;
}

void mac_update(struct mac *mac, struct span bytes)
{
    if (bytes.size > 0)
        hmac_update(&mac->state, mac->hash, bytes.size, bytes.data);
}

void mac_finish(struct mac *mac, struct digest_value *value)
{
    value->size = mac->hash->digest_size;
    finish_hmac(mac->hash, &mac->outer, &mac->inner, &mac->state, value->bytes);
}

void mac_free(struct mac **mac)
{
    cmsk_wipe(*mac, sizeof **mac);
    free(*mac);
    *mac = NULL;
}
