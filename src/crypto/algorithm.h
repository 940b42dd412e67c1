/* The algorithm table. An algorithm is one const row; nothing outside crypto/ tests for an OID. */
#ifndef CMSKIT_CRYPTO_ALGORITHM_H
#define CMSKIT_CRYPTO_ALGORITHM_H

#include <cmskit/algorithm.h>

#include "codec/codec.h"

/* What a sender puts in AlgorithmIdentifier.parameters. */
enum parameters_form {
    PARAMETERS_ABSENT,
    PARAMETERS_NULL,
    PARAMETERS_ABSENT_OR_NULL, /* either is right; written as NULL under RFC 2630, else left out */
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

#endif
