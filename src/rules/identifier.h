/* What the rules about algorithm identifiers share. */
#ifndef CMSKIT_RULES_IDENTIFIER_H
#define CMSKIT_RULES_IDENTIFIER_H

#include "crypto/algorithm.h"
#include "rules/review.h"
#include "rules/tampering.h"

/* X.660 sets this arc aside for examples, so it names no algorithm. */
#define OID_EXAMPLE "2.999.1"

static inline bool identifies(const AlgorithmIdentifier_t *identifier, const struct algorithm *row)
{
    return identifier != NULL && oid_is(&identifier->algorithm, row->info.oid);
}

/* The parameters as a value of a type, which the document owns; NULL if they are absent or something else. */
void *open_parameters(struct review *review, const AlgorithmIdentifier_t *identifier, asn_type *type);

/* Whether bytes that the document does not hold are one value of a type. A lack of memory fails the review.
 */
bool decodes_as(struct review *review, asn_type *type, struct span ber);

/* The rule of integer.c, for an INTEGER within parameters, or NULL. */
void expect_no_padding(struct review *review, const INTEGER_t *integer);

/* Reports at the parameters, or that they are missing. */
void report_parameters(struct review *review, const struct rule *rule,
                       const AlgorithmIdentifier_t *identifier, const char *message);

/* For violations: decodes the parameters and, if edit returns true, puts them back as it left them. */
typedef bool parameters_edit(struct tampering *tampering, void *parameters);
bool edit_parameters(struct tampering *tampering, AlgorithmIdentifier_t *identifier, asn_type *type,
                     parameters_edit *edit);
bool drop_parameters(AlgorithmIdentifier_t *identifier);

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
void check_row_parameters(struct review *review, const struct algorithm *row,
                          const AlgorithmIdentifier_t *identifier);

/* Reports a value that has not the size of a known digest. algorithm may be NULL. */
void expect_digest_size(struct review *review, const struct rule *rule, const OCTET_STRING_t *value,
                        const DigestAlgorithmIdentifier_t *algorithm);

#endif
