#include "crypto/algorithm.h"

#include "base/text.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "crypto/own.h"

static const struct algorithm *const TABLE[] = {
#define ALGORITHM(name) &ALGORITHM_##name,
#include "crypto/table.def"
#undef ALGORITHM
};

static const char *const KIND_NAMES[] = {
    [CMSK_ALGORITHM_DIGEST] = "digest",
    [CMSK_ALGORITHM_SIGNATURE] = "signature",
    [CMSK_ALGORITHM_CIPHER] = "content-encryption",
    [CMSK_ALGORITHM_MAC] = "MAC",
    [CMSK_ALGORITHM_KEY_TRANSPORT] = "key transport",
    [CMSK_ALGORITHM_KEY_AGREEMENT] = "key agreement",
    [CMSK_ALGORITHM_KEY_WRAP] = "key wrap",
    [CMSK_ALGORITHM_KEY_DERIVATION] = "key derivation",
    [CMSK_ALGORITHM_COMPRESSION] = "compression",
};

const struct algorithm *algorithm_at(const cmsk_algorithms *extra, size_t index)
{
    const size_t own = extra == NULL ? 0 : extra->rows.count;

    if (index < own)
        return &((const struct own_row *)extra->rows.items[index])->algorithm;
    return index - own < COUNT(TABLE) ? TABLE[index - own] : NULL;
}

const cmsk_algorithm *cmsk_algorithm_at(size_t index)
{
    return index < COUNT(TABLE) ? &TABLE[index]->info : NULL;
}

const struct algorithm *algorithm_by_oid(const cmsk_algorithms *extra, cmsk_algorithm_kind kind,
                                         const OBJECT_IDENTIFIER_t *oid, cmsk_error *error)
{
    const struct algorithm *row;
    char text[OID_TEXT_SIZE];

    oid_dotted(SPAN(oid), text);
    for (size_t i = 0; (row = algorithm_at(extra, i)) != NULL; i++)
        if (row->info.kind == kind && strcmp(row->info.oid, text) == 0)
            return row;
    if (error != NULL)
        error_set(error, CMSK_ERR_UNSUPPORTED, "the %s algorithm %s is not supported", KIND_NAMES[kind],
                  oid_describe(oid, text));
    return NULL;
}

const struct algorithm *algorithm_by_name(const cmsk_algorithms *extra, cmsk_algorithm_kind kind,
                                          const char *name, cmsk_error *error)
{
    const struct algorithm *row;
    char names[512] = "";

    for (size_t i = 0; name != NULL && (row = algorithm_at(extra, i)) != NULL; i++)
        if (row->info.kind == kind && strcmp(row->info.name, name) == 0)
            return row;
    for (size_t i = 0; (row = algorithm_at(extra, i)) != NULL; i++)
        if (row->info.kind == kind)
            text_append(names, sizeof names, "%s%s", names[0] == '\0' ? "" : ", ", row->info.name);
    error_set(error, CMSK_ERR_USAGE, "there is no %s algorithm '%.64s'; choose from %s", KIND_NAMES[kind],
              name == NULL ? "" : name, names);
    return NULL;
}

static bool writes_null(const struct algorithm *algorithm, cmsk_profile profile)
{
    /* RFC 2630 asks for a NULL with SHA-1 (12.1.1), but for none with HMAC (12.5.1). */
    if (algorithm->parameters == PARAMETERS_ABSENT_OR_NULL)
        return profile == CMSK_PROFILE_RFC2630 && algorithm->info.kind == CMSK_ALGORITHM_DIGEST;
    return algorithm->parameters == PARAMETERS_NULL;
}

bool algorithm_identify(const struct algorithm *algorithm, cmsk_profile profile,
                        AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    return oid_set(&identifier->algorithm, algorithm->info.oid, error) &&
           (!writes_null(algorithm, profile) || any_set(&identifier->parameters, BER_NULL, error));
}

bool algorithm_identify_with(const struct algorithm *algorithm, const void *parameters,
                             AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    return oid_set(&identifier->algorithm, algorithm->info.oid, error) &&
           NEW_FIELD(identifier->parameters, error) &&
           codec_encode_any(algorithm->parameters_type, parameters, identifier->parameters, error);
}

void *algorithm_parameters_decode(const struct algorithm *algorithm, const AlgorithmIdentifier_t *identifier,
                                  cmsk_error *error)
{
    cmsk_error cause;
    void *parameters;

    if (identifier->parameters == NULL) {
        error_set(error, CMSK_ERR_MALFORMED, "%s needs its parameters (%s), but they are absent",
                  algorithm->info.name, algorithm->parameters_type->name);
        return NULL;
    }
    parameters = codec_decode(algorithm->parameters_type, SPAN(identifier->parameters), &cause);
    if (parameters == NULL && cause.status == CMSK_ERR_MALFORMED)
        error_set(error, CMSK_ERR_MALFORMED, "the parameters of %s are not a valid %s: %s",
                  algorithm->info.name, algorithm->parameters_type->name, cause.message);
    else if (parameters == NULL)
        error_set(error, cause.status, "%s", cause.message);
    return parameters;
}
