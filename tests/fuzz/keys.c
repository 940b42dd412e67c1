/* Loads a file as keys, certificates and CRLs, and puts what it finds to use. */
#include "fuzz/harness.h"
#include "message/trust.h"

/* Key files are held to the default limits, which allow seconds of work. The linker puts this in between. */
uint64_t __real_cmsk_limit_default(cmsk_limit limit);
uint64_t __wrap_cmsk_limit_default(cmsk_limit limit);

uint64_t __wrap_cmsk_limit_default(cmsk_limit limit)
{
    return limit == CMSK_LIMIT_ITERATIONS ? 16384 : __real_cmsk_limit_default(limit);
}

/* Signs if there is a key, and otherwise encrypts. */
static void use(const cmsk_cert *cert, const cmsk_key *key)
{
    cmsk_writer *writer = cmsk_writer_new(key != NULL ? CMSK_TYPE_SIGNED : CMSK_TYPE_ENVELOPED, NULL, NULL);
    cmsk_buffer message = {0};
    cmsk_error error;

    cmsk_writer_set_limit(writer, CMSK_LIMIT_KEY_BITS, 4096);
    if (key != NULL)
        cmsk_writer_add_signer(writer, cert, key);
    else
        cmsk_writer_add_recipient(writer, cert);
    cmsk_writer_write(writer, "content", 7, &message, &error);
    expect_explained(&error);
    cmsk_buffer_free(&message);
    cmsk_writer_free(&writer);
}

static void use_cert(const cmsk_cert *cert, const cmsk_bag *bag)
{
    const cmsk_trust_query query = {.signer = cert, .carried = bag, .given = keyring()->bag};
    cmsk_error error;
    size_t size;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    expect_printable(cmsk_cert_subject(cert));
    expect_printable(cmsk_cert_issuer(cert));
    cmsk_cert_check_issued(cert, NULL, der, size, NULL, &error);
    expect_explained(&error);
    if (!trust_ask(keyring()->trust, &query, &error))
        expect_explained(&error);
    use(cert, NULL);
}

static void use_key(const cmsk_key *key)
{
    const struct list *certs = &keyring()->certs;
    cmsk_buffer der = {0};
    cmsk_error error;

    EXPECT(cmsk_key_export(key, &der, &error) == CMSK_OK);

    cmsk_key *again = cmsk_key_load(der.data, der.size, &error);

    EXPECT(again != NULL);
    for (size_t i = 0; i < certs->count; i++)
        if (certs->items[i] != NULL && cmsk_key_matches(key, certs->items[i]))
            use(certs->items[i], key);
    cmsk_key_free(&again);
    cmsk_buffer_free(&der);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    cmsk_bag *bag = cmsk_bag_new();
    cmsk_key *key = NULL;
    cmsk_error error;

    cmsk_pki_load(data, size, "test", &key, bag, &error);
    expect_explained(&error);
    for (size_t i = 0; i < 2 && cmsk_bag_cert(bag, i) != NULL; i++)
        use_cert(cmsk_bag_cert(bag, i), bag);
    if (key != NULL)
        use_key(key);
    cmsk_key_free(&key);
    cmsk_bag_free(&bag);
    return 0;
}
