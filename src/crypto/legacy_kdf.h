/* The ways from a password to a key that came before PBKDF2. Key files still use them. */
#ifndef CMSKIT_CRYPTO_LEGACY_KDF_H
#define CMSKIT_CRYPTO_LEGACY_KDF_H

#include "crypto/digest.h"
#include "crypto/secret.h"

struct legacy_input {
    const struct algorithm *digest; /* MD5 or SHA-1 */
    struct span password, salt;
    uint64_t iterations; /* at least 1, and checked against their limit */
};

/*
 * PBKDF1 (RFC 8018 5.1), continued past one digest as OpenSSL does for PEM. Here and below, size is at
 * most 64.
 */
void legacy_pbkdf1(const struct legacy_input *input, size_t size, struct secret *out);

enum pkcs12_purpose { PKCS12_KEY = 1, PKCS12_IV = 2 };

/* RFC 7292 B.2. The password is already a BMPString. */
bool legacy_pkcs12(const struct legacy_input *input, enum pkcs12_purpose purpose, size_t size,
                   struct secret *out, cmsk_error *error);

/* RFC 7292 B.1: appends UTF-8 as UTF-16, with two final zeros. A stray byte counts as Latin-1. */
bool legacy_bmp_password(struct span password, struct buffer *out, cmsk_error *error);

#endif
