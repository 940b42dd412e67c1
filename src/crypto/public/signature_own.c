/* A program's own signature algorithms. */
#include "codec/oid.h"
#include "crypto/public/signature.h"

struct own_signature {
    struct signature_method method;
    struct signature_family family;
    cmsk_signature_definition definition;
    char key_oid[OID_TEXT_SIZE];
};

static bool verify(const struct public_key *key, struct signature_job *job, struct span signature,
                   cmsk_error *error)
{
    const struct own_signature *own = (const void *)job->scheme->algorithm->signature;

    return own->definition.verify(key->info.data, key->info.size, job->input.data, job->input.size,
                                  signature.data, signature.size, own->definition.context) == 0 ||
           signature_refuse(error);
}

static bool check_definition(const cmsk_signature_definition *definition, cmsk_error *error)
{
    OBJECT_IDENTIFIER_t oid = {0};
    const bool ok = ((definition->verify != NULL && definition->key_oid != NULL) ||
                     fail(error, CMSK_ERR_USAGE, "a signature algorithm needs key_oid and verify")) &&
                    (strlen(definition->key_oid) < OID_TEXT_SIZE ||
                     fail(error, CMSK_ERR_USAGE, "the key's OID is too long")) &&
                    oid_set(&oid, definition->key_oid, error);

    codec_clear(&asn_DEF_OBJECT_IDENTIFIER, &oid);
    return ok;
}

static bool add(cmsk_algorithms *algorithms, const cmsk_signature_definition *definition, cmsk_error *error)
{
    const cmsk_algorithm info = {CMSK_ALGORITHM_SIGNATURE, definition->name,     definition->oid,
                                 definition->source,       definition->strength, definition->weak};
    const struct algorithm *digest = NULL;
    void *room;

    if (definition->digest != NULL) {
        digest = algorithm_by_name(algorithms, CMSK_ALGORITHM_DIGEST, definition->digest, error);
        if (digest == NULL)
            return false;
    }

    struct algorithm *row = algorithms_add(algorithms, &info, sizeof(struct own_signature), &room, error);

    if (row == NULL)
        return false;

    struct own_signature *own = room;

    own->definition = *definition;
    memcpy(own->key_oid, definition->key_oid, strlen(definition->key_oid) + 1);
    own->family = (struct signature_family){.name = row->info.name,
                                            .key_oid = own->key_oid,
                                            .pure = definition->pure,
                                            .fixed_size = definition->signature_size,
                                            .verify = verify};
    own->method = (struct signature_method){.family = &own->family, .digest = digest};
    row->signature = &own->method;
    return true;
}

cmsk_status cmsk_algorithms_add_signature(cmsk_algorithms *algorithms,
                                          const cmsk_signature_definition *definition, cmsk_error *error)
{
    cmsk_signature_definition copy;
    cmsk_error outcome;

    error_clear(&outcome);
    if (algorithms_copy_definition(&copy, sizeof copy, definition, &outcome) &&
        check_definition(&copy, &outcome))
        add(algorithms, &copy, &outcome);
    return error_report(&outcome, error);
}
