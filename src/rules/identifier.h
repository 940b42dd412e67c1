/* What the rules about algorithm identifiers share. */
#ifndef CMSKIT_RULES_IDENTIFIER_H
#define CMSKIT_RULES_IDENTIFIER_H

#include "rules/key_management.h"

/* id-ct-asciiTextWithCRLF: for violations, a type other than data whose content is plain octets. */
#define OID_OCTET_CONTENT "1.2.840.113549.1.9.16.1.27"

enum parameters_seen { WITH_NONE = 1 << 0, WITH_NULL = 1 << 1, WITH_OTHER = 1 << 2 };

static inline enum parameters_seen parameters_of(const AlgorithmIdentifier_t *identifier)
{
    return identifier->parameters == NULL        ? WITH_NONE
           : any_is_null(identifier->parameters) ? WITH_NULL
                                                 : WITH_OTHER;
}

/* The digest that an identifier names, be it through the OID of a signature algorithm. Else NULL. */
const struct algorithm *digest_named(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier);

/* The rules of parameters.c, for a known algorithm. */
void check_parameters(struct review *review, const struct algorithm *row,
                      const AlgorithmIdentifier_t *identifier);

/* Reports a value that has not the size of a known digest. algorithm may be NULL. */
void expect_digest_size(struct review *review, const struct rule *rule, const OCTET_STRING_t *value,
                        const DigestAlgorithmIdentifier_t *algorithm);

#endif
