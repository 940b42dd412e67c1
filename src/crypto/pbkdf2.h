/* PBKDF2 (RFC 8018 5.2), as RFC 3370 4.4.1 has it in a message. */
#ifndef CMSKIT_CRYPTO_PBKDF2_H
#define CMSKIT_CRYPTO_PBKDF2_H

#include "crypto/secret.h"

struct derivation {
    const struct algorithm *prf; /* an HMAC */
    struct span salt;            /* borrowed */
    uint64_t iterations;         /* UINT64_MAX also stands for more */
    size_t key_length;           /* 0 where the parameters leave it to the key wrap */
};

/* The HMAC over a digest; NULL if there is none. */
const struct algorithm *derivation_prf_for(const struct algorithm *digest);

/* Reads received parameters, from which the salt is borrowed. */
bool derivation_from_parameters(const PBKDF2_params_t *parameters, struct derivation *derivation,
                                cmsk_error *error);

/* Fills in an empty identifier. HMAC-SHA-1 is the default, and so is left out. */
bool derivation_identify(const struct derivation *derivation, AlgorithmIdentifier_t *identifier,
                         cmsk_error *error);

/* The caller has checked the iterations against their limit. size is 1 to SECRET_MAX_SIZE. */
bool derivation_run(const struct derivation *derivation, struct span password, size_t size,
                    struct secret *kek, cmsk_error *error);

#endif
