#include "crypto/public/key.h"

#include "base/text.h"
#include "codec/oid.h"
#include "crypto/public/curve.h"
#include "crypto/public/group.h"

const struct key_kind KEY_UNKNOWN = {.name = "unknown", .digest = &ALGORITHM_SHA256};

static const struct key_kind *const KINDS[] = {&KEY_RSA,  &KEY_RSA_PSS, &KEY_DSA,  &KEY_DH,
                                               &KEY_P256, &KEY_P384,    &KEY_P521, &KEY_ED25519};

const struct key_kind *key_kind_by_type(const char *type, cmsk_error *error)
{
    char types[128] = "";

    for (size_t i = 0; i < COUNT(KINDS); i++) {
        if (KINDS[i]->type == NULL)
            continue;
        if (strcmp(KINDS[i]->type, type) == 0)
            return KINDS[i];
        text_append(types, sizeof types, "%s%s", i == 0 ? "" : ", ", KINDS[i]->type);
    }
    error_set(error, CMSK_ERR_USAGE, "'%s' is not a type of key; the types are %s", type, types);
    return NULL;
}

static void classify(struct public_key *key, const AlgorithmIdentifier_t *algorithm)
{
    *key = (struct public_key){.kind = &KEY_UNKNOWN, .algorithm = algorithm->algorithm};
    if (algorithm->parameters != NULL && !any_is_null(algorithm->parameters))
        key->parameters = SPAN(algorithm->parameters);
    for (size_t i = 0; i < COUNT(KINDS) && key->kind == &KEY_UNKNOWN; i++)
        if (oid_is(&key->algorithm, KINDS[i]->oid) &&
            (KINDS[i]->curve == NULL || span_equals(key->parameters, KINDS[i]->curve->name)))
            key->kind = KINDS[i];
    key->bits = key->kind->bits;
}

static bool measure(struct public_key *key, cmsk_error *error)
{
    return key->kind->measure == NULL || public_key_inherits(key) || key->kind->measure(key, error);
}

bool public_key_init(struct public_key *key, const AlgorithmIdentifier_t *algorithm, struct span value,
                     cmsk_error *error)
{
    cmsk_error cause;

    classify(key, algorithm);
    key->value = value;
    return measure(key, &cause) || cause.status != CMSK_ERR_MEMORY || fail_memory(error);
}

bool public_key_inherits(const struct public_key *key)
{
    return key->kind == &KEY_DSA && key->parameters.size == 0;
}

static bool refuse_unknown(const struct public_key *key, cmsk_error *error)
{
    char text[OID_TEXT_SIZE];

    if (!oid_is(&key->algorithm, OID_EC_PUBLIC_KEY))
        return fail(error, CMSK_ERR_UNSUPPORTED, "keys of the algorithm %s are not supported",
                    oid_describe(&key->algorithm, text));

    OBJECT_IDENTIFIER_t *curve = key->parameters.size > OID_TEXT_SIZE
                                     ? NULL
                                     : codec_decode(&asn_DEF_OBJECT_IDENTIFIER, key->parameters, error);

    error_set(error, CMSK_ERR_UNSUPPORTED, "the key's curve is %s; P-256, P-384 and P-521 are supported",
              curve != NULL ? oid_describe(curve, text) : "not given by name");
    codec_free(&asn_DEF_OBJECT_IDENTIFIER, curve);
    return false;
}

bool public_key_admit(const struct public_key *key, const struct limits *limits, cmsk_error *error)
{
    /* No key holds more than a few numbers of the size of its modulus. */
    const size_t most = (key->bits > 0 ? key->bits : (size_t)cmsk_limit_default(CMSK_LIMIT_KEY_BITS)) + 1024;

    if (key->kind == &KEY_UNKNOWN)
        return refuse_unknown(key, error);
    if (key->kind->measure != NULL && limits != NULL &&
        !limits_check(limits, CMSK_LIMIT_KEY_BITS, key->bits, "bits in a key's modulus", error))
        return false;
    return key->parameters.size + key->value.size <= most ||
           fail(error, CMSK_ERR_CHECK, "the %s key is far larger than its modulus calls for",
                key->kind->name);
}

bool public_key_check(const struct public_key *key, const struct limits *limits, cmsk_error *error)
{
    struct buffer normal = {0};
    const bool ok = public_key_admit(key, limits, error) && key->kind->normalise(key, &normal, error);

    buffer_free(&normal);
    return ok;
}

bool public_key_shares_group(const struct public_key *a, const struct public_key *b, cmsk_error *error)
{
    error_clear(error);
    if (a->kind != b->kind || a->bits != b->bits || !public_key_admit(a, NULL, error) ||
        !public_key_admit(b, NULL, error))
        return false;
    return a->kind->curve != NULL ||
           ((a->kind == &KEY_DSA || a->kind == &KEY_DH) && group_equals(a, b, error));
}

bool public_key_equals(const struct public_key *a, const struct public_key *b, cmsk_error *error)
{
    const enum key_family family = a->kind->family;
    const bool inherits = public_key_inherits(a) || public_key_inherits(b);
    struct buffer left = {0}, right = {0};

    error_clear(error);
    if (family != b->kind->family || (!inherits && a->bits != b->bits))
        return false;
    if (family == FAMILY_UNKNOWN)
        return oid_equals(&a->algorithm, &b->algorithm) && span_equals(a->parameters, b->parameters) &&
               span_equals(a->value, b->value);
    if ((family == FAMILY_DSA || family == FAMILY_DH) && !inherits && !public_key_shares_group(a, b, error))
        return false;

    const bool equal = public_key_admit(a, NULL, error) && public_key_admit(b, NULL, error) &&
                       a->kind->normalise(a, &left, error) && b->kind->normalise(b, &right, error) &&
                       span_equals(buffer_span(&left), buffer_span(&right));

    buffer_free(&left);
    buffer_free(&right);
    return equal;
}

unsigned public_key_strength(const struct public_key *key)
{
    static const struct {
        size_t bits;
        unsigned strength;
    } MODULI[] = {{15360, 256}, {7680, 192}, {3072, 128}, {2048, 112}, {1024, 80}, {1, 56}};

    if (key->kind->bits > 0)
        return key->bits > 512 ? 256 : (unsigned)key->bits / 2;
    /* Some generators come out a bit short of the size that they were asked for. */
    for (size_t i = 0; i < COUNT(MODULI) && key->bits > 0; i++)
        if (key->bits + 1 >= MODULI[i].bits)
            return MODULI[i].strength;
    return 0;
}

bool public_key_identify(const struct public_key *key, bool with_parameters,
                         AlgorithmIdentifier_t *identifier, cmsk_error *error)
{
    const struct span parameters = key->kind == &KEY_RSA ? BER_NULL : key->parameters;

    return oid_set(&identifier->algorithm, key->kind->oid, error) &&
           (!with_parameters || parameters.size == 0 || any_set(&identifier->parameters, parameters, error));
}

void private_key_init(struct private_key *key)
{
    *key = (struct private_key){.public.kind = &KEY_UNKNOWN, .secret = BUFFER_SECRET};
    rsa_private_key_init(&key->rsa);
    mpz_init(key->x);
}

void private_key_clear(struct private_key *key)
{
    const mpz_ptr numbers[] = {key->rsa.d, key->rsa.p, key->rsa.q, key->rsa.a,
                               key->rsa.b, key->rsa.c, key->x};

    for (size_t i = 0; i < COUNT(numbers); i++)
        number_wipe(numbers[i]);
    buffer_free(&key->parameters);
    buffer_free(&key->value);
    buffer_free(&key->secret);
    cmsk_wipe(key, sizeof *key);
}

static bool load(struct private_key *key, const struct key_kind *kind, struct span parameters,
                 struct span secret, cmsk_error *error)
{
    if (!buffer_append(&key->parameters, parameters) || !buffer_append(&key->secret, secret))
        return fail_memory(error);
    key->public =
        (struct public_key){.kind = kind, .parameters = buffer_span(&key->parameters), .bits = kind->bits};
    if (!kind->load(key, error))
        return false;
    key->public.value = buffer_span(&key->value);
    return measure(&key->public, error);
}

bool private_key_load(struct private_key *key, const AlgorithmIdentifier_t *algorithm, struct span secret,
                      cmsk_error *error)
{
    struct public_key named;

    classify(&named, algorithm);
    if (named.kind == &KEY_UNKNOWN)
        return refuse_unknown(&named, error);
    if (load(key, named.kind, named.parameters, secret, error) && public_key_check(&key->public, NULL, error))
        return true;
    if (error != NULL && error->status == CMSK_ERR_CHECK)
        error->status = CMSK_ERR_MALFORMED;
    return false;
}

bool private_key_generate(struct private_key *key, const struct key_kind *kind, size_t bits,
                          struct span group, struct random *random, cmsk_error *error)
{
    struct key_order order = {.kind = kind, .bits = bits, .secret = BUFFER_SECRET};
    const bool ok =
        (buffer_append(&order.parameters, kind->curve != NULL ? kind->curve->name : group) ||
         fail_memory(error)) &&
        entropy_init(&order.entropy, random, SPAN_EMPTY, span_of(kind->name, strlen(kind->name)), error) &&
        kind->generate(&order, error) &&
        load(key, kind, buffer_span(&order.parameters), buffer_span(&order.secret), error);

    buffer_free(&order.parameters);
    buffer_free(&order.secret);
    entropy_wipe(&order.entropy);
    return ok;
}
