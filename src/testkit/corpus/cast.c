#include "testkit/corpus/cast.h"

#include <cmskit/armor.h>
#include <stdio.h>
#include <string.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/seeded.h"

#define YEAR_1900 INT64_C(-2208988800)
#define YEAR_2000 INT64_C(946684800)
#define YEAR_2100 INT64_C(4102444800)
#define END_OF_9999 INT64_C(253402300799)

struct role {
    const char *name, *type;
    unsigned bits;
    const char *issuer; /* NULL: the root */
    const char *group;  /* whose DSA parameters it shares */
    bool is_ca, inherits, is_ageless, has_no_usage;
    unsigned usage; /* 0: all that the key can do */
};

static const struct role ROLES[] = {
    {.name = "ca", .type = "rsa", .is_ca = true},
    {.name = "rsa", .type = "rsa"},
    {.name = "rsab", .type = "rsa"},
    {.name = "rsa768", .type = "rsa", .bits = 768},
    {.name = "rsa1024", .type = "rsa", .bits = 1024},
    {.name = "rsa2049", .type = "rsa", .bits = 2049},
    {.name = "rsa3072", .type = "rsa", .bits = 3072},
    {.name = "rsaageless", .type = "rsa", .is_ageless = true},
    {.name = "rsanousage", .type = "rsa", .has_no_usage = true},
    {.name = "rsasignonly", .type = "rsa", .usage = CMSK_USAGE_DIGITAL_SIGNATURE},
    {.name = "dsa", .type = "dsa"},
    {.name = "dsaca", .type = "dsa", .bits = 1024, .is_ca = true},
    {.name = "dsa1024", .type = "dsa", .group = "dsaca"},
    {.name = "dsainherits", .type = "dsa", .issuer = "dsaca", .group = "dsaca", .inherits = true},
    {.name = "dh", .type = "dh"},
    {.name = "dhb", .type = "dh"},
    {.name = "dh1024", .type = "dh", .bits = 1024},
    {.name = "p256", .type = "p256"},
    {.name = "p256b", .type = "p256"},
    {.name = "p256signonly", .type = "p256", .usage = CMSK_USAGE_DIGITAL_SIGNATURE},
    {.name = "p384", .type = "p384"},
    {.name = "p521", .type = "p521"},
    {.name = "ed25519", .type = "ed25519"},
    {.name = "stranger", .type = "p256"},
};

_Static_assert(COUNT_OF(ROLES) <= MOST_IDENTITIES, "each role has an identity");

static bool shelve(struct cast *cast, const char *name, const char *ending, const char *label,
                   const uint8_t *der, size_t size, cmsk_error *error)
{
    char path[64];
    cmsk_buffer text = {0};
    cmsk_pem *pem = cmsk_pem_new(label, cmsk_buffer_append, &text);

    snprintf(path, sizeof path, "keys/%s.%s", name, ending);
    cmsk_pem_feed(der, size, pem);

    const bool ok =
        cmsk_pem_finish(pem, error) == CMSK_OK && shelf_put(cast->shelf, path, text.data, text.size, error);

    cmsk_pem_free(&pem);
    cmsk_buffer_free(&text);
    return ok;
}

static bool shelve_both(struct cast *cast, const char *name, const struct identity *identity,
                        cmsk_error *error)
{
    cmsk_buffer key = {0};
    size_t size;
    const uint8_t *cert = cmsk_cert_der(identity->cert, &size);
    const bool ok = cmsk_key_export(identity->key, &key, error) == CMSK_OK &&
                    shelve(cast, name, "key", "PRIVATE KEY", key.data, key.size, error) &&
                    shelve(cast, name, "crt", "CERTIFICATE", cert, size, error);

    cmsk_buffer_free(&key);
    return ok;
}

static bool make(struct cast *cast, const struct role *role, struct identity *identity, cmsk_error *error)
{
    const struct identity *group = NULL;
    struct seeded random;
    char subject[64];

    identity->issuer =
        role == ROLES ? identity : cast_get(cast, role->issuer != NULL ? role->issuer : "ca", error);
    if (identity->issuer == NULL ||
        (role->group != NULL && (group = cast_get(cast, role->group, error)) == NULL))
        return false;

    cmsk_keygen *keygen = cmsk_keygen_new(role->type);

    snprintf(subject, sizeof subject, "CN=Test %s, O=cmskit corpus", role->name);
    seeded_init(&random, cast->seed, "key", role->name);
    cmsk_keygen_set_random(keygen, seeded_random, &random);
    cmsk_keygen_set_name(keygen, subject);
    cmsk_keygen_set_ca(keygen, role->is_ca);
    cmsk_keygen_set_validity(keygen, role->is_ageless ? YEAR_1900 : YEAR_2000,
                             role->is_ageless ? END_OF_9999 : YEAR_2100);
    if (role->bits != 0)
        cmsk_keygen_set_bits(keygen, role->bits);
    if (role->usage != 0 || role->has_no_usage)
        cmsk_keygen_set_usage(keygen, role->usage);
    if (identity->issuer != identity)
        cmsk_keygen_set_issuer(keygen, identity->issuer->cert, identity->issuer->key);
    if (group != NULL)
        cmsk_keygen_set_group(keygen, group->cert, role->inherits);

    const bool ok = cmsk_keygen_finish(keygen, &identity->key, &identity->cert, error) == CMSK_OK;

    cmsk_keygen_free(&keygen);
    return ok && shelve_both(cast, role->name, identity, error);
}

const struct identity *cast_get(struct cast *cast, const char *name, cmsk_error *error)
{
    for (size_t i = 0; i < COUNT_OF(ROLES); i++) {
        struct identity *identity = &cast->identities[i];

        if (strcmp(ROLES[i].name, name) == 0)
            return identity->key != NULL || make(cast, &ROLES[i], identity, error) ? identity : NULL;
    }
    conform_fault(error, "no key is named %s", name);
    return NULL;
}

bool cast_revoke(struct cast *cast, const cmsk_bag *revoked, cmsk_buffer *der, cmsk_error *error)
{
    const struct identity *root = cast_get(cast, "ca", error);
    struct seeded random;

    if (root == NULL)
        return false;

    cmsk_keygen *keygen = cmsk_keygen_new("rsa");

    seeded_init(&random, cast->seed, "crl", "ca");
    cmsk_keygen_set_random(keygen, seeded_random, &random);
    cmsk_keygen_set_issuer(keygen, root->cert, root->key);
    cmsk_keygen_set_validity(keygen, revoked != NULL ? CORPUS_TIME : YEAR_2000, YEAR_2100);

    const bool ok = cmsk_keygen_revoke(keygen, revoked, der, error) == CMSK_OK;

    cmsk_keygen_free(&keygen);
    return ok;
}

void cast_free(struct cast *cast)
{
    for (size_t i = 0; i < MOST_IDENTITIES; i++) {
        cmsk_key_free(&cast->identities[i].key);
        cmsk_cert_free(&cast->identities[i].cert);
    }
}
