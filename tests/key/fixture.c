#include "key/fixture.h"

#include <stdio.h>

#include "codec/header.h"
#include "codec/oid.h"
#include "crypto/public/number.h"
#include "key/pem.h"

static struct list kept;

static void *keep(void *handle)
{
    REQUIRE(handle != NULL && list_add(&kept, handle));
    return handle;
}

struct span vector(const char *name, const char *suffix)
{
    char path[128];

    snprintf(path, sizeof path, "vectors/keys/%s%s", name, suffix);
    return test_file(path);
}

const cmsk_key *key_named(const char *name)
{
    const struct span file = vector(name, ".key");

    return keep(cmsk_key_load(file.data, file.size, NULL));
}

const cmsk_cert *cert_named(const char *name)
{
    const struct span file = vector(name, ".crt");

    return keep(cmsk_cert_load(file.data, file.size, NULL));
}

const struct limits *default_limits(void)
{
    static struct limits limits;

    limits_init(&limits);
    return &limits;
}

struct random *seeded(void)
{
    static uint64_t seed = 1;
    static struct random random = {.fill = test_random, .context = &seed};

    return &random;
}

int failing_random(void *bytes, size_t size, void *unused)
{
    (void)unused;
    memset(bytes, 0, size);
    return -1;
}

struct span joined(struct span first, struct span second)
{
    uint8_t *bytes = test_allocate(first.size + second.size + 1);

    if (first.size > 0)
        memcpy(bytes, first.data, first.size);
    if (second.size > 0)
        memcpy(bytes + first.size, second.data, second.size);
    return span_of(bytes, first.size + second.size);
}

struct span taken(struct buffer *buffer)
{
    const struct span copy = joined(buffer_span(buffer), SPAN_EMPTY);

    buffer_free(buffer);
    return copy;
}

struct span patched(struct span bytes, const char *from, const char *to)
{
    const struct span copy = joined(bytes, SPAN_EMPTY), old = test_hex(from), new = test_hex(to);
    void *at = memmem(copy.data, copy.size, old.data, old.size);

    REQUIRE(at != NULL && old.size == new.size);
    memcpy(at, new.data, new.size);
    return copy;
}

struct span pem_der(struct span file, size_t index)
{
    struct pem_reader reader;
    struct pem_block block;
    struct span der = SPAN_EMPTY;

    REQUIRE(pem_open(&reader, file, NULL));
    for (size_t i = 0; i <= index && pem_next(&reader, &block, NULL); i++)
        if (i == index)
            der = joined(block.der, SPAN_EMPTY);
    pem_close(&reader);
    return der;
}

const cmsk_cert *cert_with_key(const char *oid, struct span parameters, struct span value)
{
    Certificate_t *cert = codec_decode(&asn_DEF_Certificate, pem_der(vector("ed25519", ".crt"), 0), NULL);
    struct buffer der = {0};

    REQUIRE(cert != NULL);

    SubjectPublicKeyInfo_t *info = &cert->tbsCertificate.subjectPublicKeyInfo;

    REQUIRE(oid_set(&info->algorithm.algorithm, oid, NULL) &&
            SET_BYTES(&info->subjectPublicKey, value, NULL) &&
            (parameters.size == 0 || any_set(&info->algorithm.parameters, parameters, NULL)) &&
            codec_encode(&asn_DEF_Certificate, cert, &der, NULL));
    codec_free(&asn_DEF_Certificate, cert);
    return keep(cert_decode(taken(&der), NULL));
}

struct span integer_der(const mpz_t number)
{
    struct buffer der = {0};

    REQUIRE(number_encode(number, &der, NULL));
    return taken(&der);
}

struct span sequence_der(const mpz_srcptr *numbers, size_t count)
{
    struct span contents = SPAN_EMPTY;
    uint8_t header[1 + LENGTH_MAX_SIZE] = {0x30};

    for (size_t i = 0; i < count; i++)
        contents = joined(contents, integer_der(numbers[i]));
    return joined(span_of(header, 1 + length_write(contents.size, 0, header + 1)), contents);
}

cmsk_keygen *keygen_for(const char *type, const char *name)
{
    cmsk_keygen *keygen = cmsk_keygen_new(type);

    cmsk_keygen_set_name(keygen, name);
    cmsk_keygen_set_validity(keygen, 1000000000, 4000000000);
    cmsk_keygen_set_random(keygen, seeded()->fill, seeded()->context);
    return keygen;
}

struct pair finished(cmsk_keygen *keygen)
{
    cmsk_key *key;
    cmsk_cert *cert;
    cmsk_error error;

    cmsk_keygen_finish(keygen, &key, &cert, &error);
    cmsk_keygen_free(&keygen);
    CHECK_NO_ERROR(&error);
    return (struct pair){keep(key), keep(cert)};
}
