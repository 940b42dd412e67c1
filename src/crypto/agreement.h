/* Key agreement schemes: from a shared secret to a key-encryption key (RFC 2631 2.1.2, RFC 5753 7.2). */
#ifndef CMSKIT_CRYPTO_AGREEMENT_H
#define CMSKIT_CRYPTO_AGREEMENT_H

#include "crypto/secret.h"

/* RFC 2631 2.1.2: partyAInfo has 512 bits. */
enum { PARTY_A_INFO_SIZE = 64 };

struct agreement_method {
    const struct algorithm *digest;
    bool elliptic; /* ECDH with the X9.63 KDF; otherwise X9.42 */
    bool cofactor;
};

/* The ECDH scheme that derives with a digest; NULL if there is none. */
const struct algorithm *agreement_for_ecdh(const struct algorithm *digest, bool cofactor);

/* What a KEK is derived for. */
struct kek_purpose {
    const AlgorithmIdentifier_t *wrap;
    OCTET_STRING_t *ukm; /* or NULL; only read */
    size_t size;         /* at most SECRET_MAX_SIZE */
};

/* Appends the DER of the OtherInfo for one block of the X9.42 KDF. */
bool agreement_other_info(const struct kek_purpose *purpose, uint32_t counter, struct buffer *der,
                          cmsk_error *error);

/* DES ignores parity bits, so those of the KEK are left as they come. */
bool agreement_derive(const struct algorithm *algorithm, struct span zz, const struct kek_purpose *purpose,
                      struct secret *kek, cmsk_error *error);

#endif
