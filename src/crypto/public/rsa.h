/* RSA keys, and what RSASSA-PSS and RSAES-OAEP share (RFC 8017). */
#ifndef CMSKIT_CRYPTO_PUBLIC_RSA_H
#define CMSKIT_CRYPTO_PUBLIC_RSA_H

#include "crypto/public/key.h"
#include "crypto/public/number.h"

/* Reads and checks an admitted key. The caller calls rsa_public_key_clear(), whatever the outcome. */
bool rsa_open(const struct public_key *key, struct rsa_public_key *rsa, cmsk_error *error);

/* XORs MGF1 of a seed into bytes (RFC 8017 B.2.1). */
bool mask_apply(const struct algorithm *digest, struct span seed, uint8_t *bytes, size_t size,
                cmsk_error *error);

/* The hash and the mask generation function in either scheme's parameters. Absent means SHA-1. */
bool mask_read_parameters(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *hash,
                          const AlgorithmIdentifier_t *mask, const struct algorithm **digest,
                          const struct algorithm **mask_digest, cmsk_error *error);
bool mask_write_parameters(const struct algorithm *digest, const struct algorithm *mask_digest,
                           AlgorithmIdentifier_t **hash, AlgorithmIdentifier_t **mask, cmsk_error *error);

/* Encodes a value as the parameters of an identifier that has none. */
bool identifier_set_parameters(AlgorithmIdentifier_t *identifier, asn_type *type, const void *value,
                               cmsk_error *error);

#endif
