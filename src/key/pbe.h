/* Password-based encryption, as key files use it. */
#ifndef CMSKIT_KEY_PBE_H
#define CMSKIT_KEY_PBE_H

#include "crypto/block.h"
#include "crypto/secret.h"

/* A cipher that is ready to decrypt. Its owner wipes it. */
struct pbe {
    struct block_parameters parameters;
    struct secret key;
};

/*
 * From PBES2 or PBES1 (RFC 8018 6), or a scheme of PKCS #12 (RFC 7292 C). To the last, no password (a span
 * without data) and an empty one are different.
 */
bool pbe_from_identifier(const AlgorithmIdentifier_t *identifier, struct span password, struct pbe *pbe,
                         cmsk_error *error);

/* From the value of a PEM block's DEK-Info (RFC 1421 4.6.1.3), such as "AES-128-CBC,0123...". */
bool pbe_from_dek_info(struct span dek_info, struct span password, struct pbe *pbe, cmsk_error *error);

#endif
