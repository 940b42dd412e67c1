#include "key/exchange.h"

#include "crypto/public/number.h"
#include "key/key.h"

static const struct public_key *public_of(const cmsk_cert *cert)
{
    return &cert_fields(cert)->key;
}

static enum key_use use_of(const struct public_key *key)
{
    if (key->kind == &KEY_UNKNOWN)
        return KEY_FOR_UNKNOWN;
    if (key->kind == &KEY_RSA)
        return KEY_FOR_TRANSPORT;
    if (key->kind->agree == NULL)
        return KEY_FOR_SIGNING;
    return key->kind->curve != NULL ? KEY_FOR_ECDH : KEY_FOR_DH;
}

enum key_use key_use(const cmsk_key *key)
{
    return use_of(key->public);
}

enum key_use cert_key_use(const cmsk_cert *cert)
{
    return use_of(public_of(cert));
}

const char *key_kind_name(const cmsk_key *key)
{
    return key->public->kind->name;
}

const char *cert_key_kind_name(const cmsk_cert *cert)
{
    return public_of(cert)->kind->name;
}

bool cert_key_is_usable(const cmsk_cert *cert, const struct limits *limits, cmsk_error *error)
{
    return public_key_check(public_of(cert), limits, error);
}

unsigned key_strength(const cmsk_key *key)
{
    return public_key_strength(key->public);
}

unsigned cert_key_strength(const cmsk_cert *cert)
{
    return public_key_strength(public_of(cert));
}

struct span cert_public_value(const cmsk_cert *cert)
{
    return public_of(cert)->value;
}

static bool has_id(const struct public_key *key, struct span key_id)
{
    enum { SHORT_SIZE = 8, SHORT_TYPE = 0x40 };
    struct digest_value id;

    if (!public_key_id(key, &id, NULL))
        return false;
    if (key_id.size != SHORT_SIZE)
        return span_equals(key_id, digest_span(&id));

    uint8_t *last = id.bytes + id.size - SHORT_SIZE;

    last[0] = SHORT_TYPE | (last[0] & 0x0f);
    return span_equals(key_id, span_of(last, SHORT_SIZE));
}

bool key_has_id(const cmsk_key *key, struct span key_id)
{
    return has_id(key->public, key_id);
}

bool cert_key_has_id(const cmsk_cert *cert, struct span key_id)
{
    return has_id(public_of(cert), key_id);
}

static bool admit_transport(const struct public_key *key, const struct limits *limits, cmsk_error *error)
{
    return public_key_admit(key, limits, error) &&
           (use_of(key) == KEY_FOR_TRANSPORT ||
            fail(error, CMSK_ERR_USAGE, "%s keys cannot be used for key transport", key->kind->name));
}

bool cert_encrypt_key(const cmsk_cert *cert, const struct transport_scheme *scheme, struct span key,
                      const struct limits *limits, struct random *random, struct buffer *encrypted,
                      cmsk_error *error)
{
    return admit_transport(public_of(cert), limits, error) &&
           transport_encrypt(public_of(cert), scheme, key, random, encrypted, error);
}

size_t key_transport_size(const cmsk_key *key)
{
    return key_use(key) == KEY_FOR_TRANSPORT ? bits_to_octets(key->public->bits) : 0;
}

static bool decrypt_external(const cmsk_key *key, const struct transport_scheme *scheme,
                             struct span encrypted, const struct key_shape *shape, struct transported *result,
                             cmsk_error *error)
{
    const struct transport_scheme complete = transport_complete(scheme);
    const cmsk_key_request request = {.scheme = scheme->algorithm->info.name,
                                      .digest = algorithm_name(complete.digest),
                                      .mask_digest = algorithm_name(complete.mask_digest),
                                      .label = complete.label.data,
                                      .label_size = complete.label.size,
                                      .input = encrypted.data,
                                      .input_size = encrypted.size};
    cmsk_buffer answer = {0};

    if (encrypted.size != key_transport_size(key))
        return true;

    const bool ok = key_ask(key, key->external.decrypt, "decrypt", &request, &answer, error);

    if (ok)
        transported_take(result, shape, span_of(answer.data, answer.size), answer.size, 0xff);
    cmsk_buffer_free(&answer);
    return ok;
}

/* The primes are the same in every file that holds the key, which its encoding need not be. */
static bool substitute(const cmsk_key *key, struct span encrypted, const struct key_shape *shape,
                       struct transported *result, cmsk_error *error)
{
    struct buffer secret = BUFFER_SECRET;
    const bool ok =
        (key->cert != NULL ? buffer_append(&secret, buffer_span(&key->own.secret)) || fail_memory(error)
                           : number_append(key->own.rsa.p, key_transport_size(key), &secret, error)) &&
        transported_substitute(buffer_span(&secret), encrypted, shape, result, error);

    buffer_free(&secret);
    return ok;
}

bool key_decrypt_key(const cmsk_key *key, const struct transport_scheme *scheme, struct span encrypted,
                     const struct key_shape *shape, const struct limits *limits, struct random *random,
                     struct transported *result, cmsk_error *error)
{
    if (!admit_transport(key->public, limits, error) || !substitute(key, encrypted, shape, result, error))
        return false;
    return key->cert != NULL ? decrypt_external(key, scheme, encrypted, shape, result, error)
                             : transport_decrypt(&key->own, scheme, encrypted, shape, random, result, error);
}

static bool admit_agreement(const struct public_key *key, const struct limits *limits, cmsk_error *error)
{
    return public_key_admit(key, limits, error) &&
           (key->kind->agree != NULL ||
            fail(error, CMSK_ERR_USAGE, "%s keys cannot be used for key agreement", key->kind->name));
}

cmsk_key *key_new_ephemeral(const cmsk_cert *cert, const struct limits *limits, struct random *random,
                            cmsk_error *error)
{
    const struct public_key *peer = public_of(cert);

    if (!admit_agreement(peer, limits, error) || !public_key_check(peer, limits, error))
        return NULL;
    return key_generate(peer->kind, peer->bits, peer->parameters, random, error);
}

bool key_shares_group(const cmsk_key *key, const cmsk_cert *cert, bool *starved)
{
    cmsk_error cause;

    return key->public->kind->agree != NULL &&
           (public_key_shares_group(key->public, public_of(cert), &cause) || note_starved(&cause, starved));
}

bool key_put_originator(const cmsk_key *key, OriginatorPublicKey_t *originator, cmsk_error *error)
{
    return public_key_identify(key->public, false, &originator->algorithm, error) &&
           SET_BYTES(&originator->publicKey, key->public->value, error);
}

static bool check_group(const cmsk_key *key, const struct public_key *peer, cmsk_error *error)
{
    cmsk_error cause;

    if (public_key_shares_group(key->public, peer, &cause))
        return true;
    if (cause.status == CMSK_ERR_MEMORY)
        return fail_memory(error);
    return fail(error, CMSK_ERR_CHECK, "the other party's key is not in the group of this %s key",
                key_kind_name(key));
}

/* A key without parameters is in the recipient's group (RFC 3370 4.1.1, RFC 5753 3.1.1). */
static bool read_originator(const cmsk_key *key, const OriginatorPublicKey_t *originator,
                            struct public_key *peer, cmsk_error *error)
{
    const struct span parameters = key->public->parameters;
    ANY_t inherited = {.buf = (uint8_t *)parameters.data, .size = (int)parameters.size};
    AlgorithmIdentifier_t algorithm = originator->algorithm;

    if (algorithm.parameters == NULL || any_is_null(algorithm.parameters))
        algorithm.parameters = &inherited;
    return public_key_init(peer, &algorithm, SPAN(&originator->publicKey), error) &&
           check_group(key, peer, error) &&
           (originator->publicKey.bits_unused == 0 ||
            fail(error, CMSK_ERR_CHECK, "the originator's public key is not whole octets"));
}

bool key_fits_originator(const cmsk_key *key, const OriginatorPublicKey_t *originator, bool *starved)
{
    /* An INTEGER's tag, length and sign. */
    enum { MOST_FRAMING = 8 };
    const size_t size = bits_to_octets(key->public->bits);
    struct public_key peer;
    cmsk_error cause;

    if (key->public->kind->agree == NULL)
        return false;
    if (!read_originator(key, originator, &peer, &cause))
        return note_starved(&cause, starved);
    if (key_use(key) == KEY_FOR_DH)
        return peer.value.size <= size + MOST_FRAMING;
    return peer.value.size == 1 + size || peer.value.size == 1 + 2 * size;
}

/* The peer's value as a token takes it: a point, or the octets of y. */
static bool plain_value(const struct public_key *peer, struct buffer *plain, cmsk_error *error)
{
    if (peer->kind->curve != NULL)
        return peer->kind->normalise(peer, plain, error);

    INTEGER_t *y = decode_part(&asn_DEF_INTEGER, peer->value, CMSK_ERR_CHECK, "the public value y", error);
    const bool ok =
        y != NULL &&
        (buffer_append(plain, span_after(SPAN(y), (size_t)y->size - bits_to_octets(octets_bits(SPAN(y))))) ||
         fail_memory(error));

    codec_free(&asn_DEF_INTEGER, y);
    return ok;
}

static bool agree_external(const cmsk_key *key, const struct public_key *peer, struct buffer *zz,
                           cmsk_error *error)
{
    const size_t size = bits_to_octets(peer->bits);
    struct buffer plain = {0};
    cmsk_buffer answer = {0};
    bool ok = plain_value(peer, &plain, error) &&
              key_ask(key, key->external.agree, "agree",
                      &(cmsk_key_request){.scheme = peer->kind->curve != NULL ? "ecdh" : "dh",
                                          .input = plain.data,
                                          .input_size = plain.size},
                      &answer, error) &&
              ((answer.size > 0 && answer.size <= size) ||
               fail(error, CMSK_ERR_IO, "the external key gave a secret of %zu octets, not %zu", answer.size,
                    size));

    /* Many tokens drop the leading zeros. */
    for (size_t i = answer.size; ok && i < size; i++)
        buffer_append_byte(zz, 0);
    ok = ok && (buffer_append(zz, span_of(answer.data, answer.size)) || fail_memory(error));
    cmsk_buffer_free(&answer);
    buffer_free(&plain);
    return ok;
}

static bool agree(const cmsk_key *key, const struct public_key *peer, struct buffer *zz, cmsk_error *error)
{
    return peer->kind->validate_peer(peer, error) &&
           (key->cert != NULL ? agree_external(key, peer, zz, error)
                              : peer->kind->agree(&key->own, peer, zz, error));
}

bool key_agree_with_cert(const cmsk_key *key, const cmsk_cert *peer, const struct limits *limits,
                         struct buffer *zz, cmsk_error *error)
{
    return admit_agreement(key->public, limits, error) && public_key_admit(public_of(peer), limits, error) &&
           check_group(key, public_of(peer), error) && agree(key, public_of(peer), zz, error);
}

bool key_agree_with_originator(const cmsk_key *key, const OriginatorPublicKey_t *peer,
                               const struct limits *limits, struct buffer *zz, cmsk_error *error)
{
    struct public_key public;

    return admit_agreement(key->public, limits, error) && read_originator(key, peer, &public, error) &&
           agree(key, &public, zz, error);
}
