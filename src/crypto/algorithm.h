/* The algorithm table. An algorithm is one const row; nothing outside crypto/ tests for an OID. */
#ifndef CMSKIT_CRYPTO_ALGORITHM_H
#define CMSKIT_CRYPTO_ALGORITHM_H

#include <cmskit/algorithm.h>

#include "codec/codec.h"

/* What a sender puts in AlgorithmIdentifier.parameters. */
enum parameters_form {
    PARAMETERS_ABSENT,
    PARAMETERS_NULL,
    PARAMETERS_ABSENT_OR_NULL, /* either is right; left out, except for a digest under RFC 2630 */
    PARAMETERS_TYPED           /* a value of parameters_type */
};

struct algorithm {
    cmsk_algorithm info;
    const char *section; /* of info.source */
    enum parameters_form parameters;
    asn_type *parameters_type;
    /* The functions, by info.kind. Each structure is declared in the header of its kind. */
    union {
        const struct digest_method *digest;
        const struct signature_method *signature;
        const struct cipher_method *cipher;
        const struct mac_method *mac;
        const struct transport_method *transport;
        const struct agreement_method *agreement;
        const struct wrap_method *wrap;
        const struct compression_method *compression;
    };
};

#define ALGORITHM(name) extern const struct algorithm ALGORITHM_##name;
#include "crypto/table.def"
#undef ALGORITHM

/*
 * Each searches a program's own algorithms (extra, which may be NULL) and then the table. An unknown OID
 * is CMSK_ERR_UNSUPPORTED, with its name where that is known; an unknown name is CMSK_ERR_USAGE, with the
 * names that there are.
 */
const struct algorithm *algorithm_by_oid(const cmsk_algorithms *extra, cmsk_algorithm_kind kind,
                                         const OBJECT_IDENTIFIER_t *oid, cmsk_error *error);
const struct algorithm *algorithm_by_name(const cmsk_algorithms *extra, cmsk_algorithm_kind kind,
                                          const char *name, cmsk_error *error);

/* The index-th of a program's own algorithms and then the table's; NULL past the last. */
const struct algorithm *algorithm_at(const cmsk_algorithms *extra, size_t index);

/* Fills in an empty identifier: the OID and, unless they are typed, the parameters that a profile asks for.
 */
bool algorithm_identify(const struct algorithm *algorithm, cmsk_profile profile,
                        AlgorithmIdentifier_t *identifier, cmsk_error *error);

/* Decodes parameters of the row's parameters_type, for codec_free(). Else NULL, and CMSK_ERR_MALFORMED. */
void *algorithm_parameters_decode(const struct algorithm *algorithm, const AlgorithmIdentifier_t *identifier,
                                  cmsk_error *error);

/* Fills in an empty identifier: the OID, and a value of the row's parameters_type. */
bool algorithm_identify_with(const struct algorithm *algorithm, const void *parameters,
                             AlgorithmIdentifier_t *identifier, cmsk_error *error);

/*
 * For cmsk_algorithms_add_*(): checks info, and adds a row with copies of its strings and
 * PARAMETERS_ABSENT_OR_NULL. *method gets method_size zeroed bytes, which the set owns; the caller fills them
 * in and points the row at them. A bad or repeated name or OID is CMSK_ERR_USAGE.
 */
struct algorithm *algorithms_add(cmsk_algorithms *algorithms, const cmsk_algorithm *info, size_t method_size,
                                 void **method, cmsk_error *error);

/*
 * Copies a program's structure, whose first member is its size_t struct_size, into today's form of it.
 * Members that the program lacks are zero; one that this version lacks must be, or it is CMSK_ERR_USAGE.
 */
bool algorithms_copy_definition(void *to, size_t size, const void *from, cmsk_error *error);

#endif
