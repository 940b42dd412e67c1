/* The library carries attribute certificates and the like, but does not issue them: they are put together
 * here. */
#include "testkit/corpus/cargo.h"

#include "testkit/conform/fault.h"
#include "testkit/corpus/element.h"

enum { SEQUENCE = 0x30, BIT_STRING = 0x03, CONTEXT = 0xa0, DIRECTORY_NAME = CONTEXT + 4 };

#define SHA256_WITH_RSA "\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0b\x05\x00"
#define EXAMPLE_OID "\x06\x03\x88\x37\x04"
#define EXAMPLE_ATTRIBUTE "\x30\x09" EXAMPLE_OID "\x31\x02\x05\x00"
#define OTHER_FORMAT "\x30\x07" EXAMPLE_OID "\x05\x00"
#define GENERALIZED_TIME(text) "\x18\x0f" text
#define VALIDITY "\x30\x22" GENERALIZED_TIME("20000101000000Z") GENERALIZED_TIME("21000101000000Z")
#define SUBJECT_IN_CERTIFICATE "05"
#define SIGNATURE_IN_SIGNED_DATA "10z0z"

static void add_cert(struct builder *out, const cmsk_cert *cert)
{
    size_t size;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    builder_add(out, der, size);
}

/* A GeneralNames with the certificate's subject. */
static void add_names(struct builder *out, const cmsk_cert *cert, uint8_t tag)
{
    const size_t start = out->bytes.size;
    struct builder der = {0};
    struct element name;

    add_cert(&der, cert);
    if (element_find(&der.bytes, SUBJECT_IN_CERTIFICATE, &name))
        builder_add(out, der.bytes.data + name.start, name.end - name.start);
    out->failed |= der.failed;
    builder_wrap(out, start, DIRECTORY_NAME);
    builder_wrap(out, start, tag);
    cmsk_buffer_free(&der.bytes);
}

/* RFC 5652 12.2, and RFC 3281 4.1 */
static void add_attribute_info(struct builder *out, const struct identity *holder, bool is_v2)
{
    if (is_v2)
        builder_add(out, LITERAL("\x02\x01\x01"));

    size_t start = out->bytes.size;

    add_names(out, holder->cert, is_v2 ? CONTEXT + 1 : SEQUENCE);
    builder_wrap(out, start, is_v2 ? SEQUENCE : CONTEXT + 1);
    start = out->bytes.size;
    add_names(out, holder->issuer->cert, SEQUENCE);
    if (is_v2)
        builder_wrap(out, start, CONTEXT);
    builder_add(out, LITERAL(SHA256_WITH_RSA "\x02\x01\x01" VALIDITY "\x30\x0b" EXAMPLE_ATTRIBUTE));
}

/* RFC 5652 12.1 */
static void add_extended_info(struct builder *out, const struct identity *holder)
{
    builder_add(out, LITERAL("\x02\x01\x00"));
    add_cert(out, holder->cert);
    builder_add(out, LITERAL("\x31\x0b" EXAMPLE_ATTRIBUTE));
}

/* A signer without attributes signs just the content, as the issuer of a certificate does. */
static bool add_signature(struct builder *out, const struct identity *issuer, cmsk_error *error)
{
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, NULL, NULL);
    cmsk_buffer message = {0};
    struct element signature;

    cmsk_writer_set_digest(writer, "sha256");
    cmsk_signer_set_flags(cmsk_writer_add_signer(writer, issuer->cert, issuer->key), CMSK_SIGN_NO_ATTRIBUTES);

    const bool ok = cmsk_writer_write(writer, out->bytes.data, out->bytes.size, &message, error) == CMSK_OK;

    builder_add(out, LITERAL(SHA256_WITH_RSA));

    const size_t start = out->bytes.size;

    builder_add(out, LITERAL("\x00"));
    if (element_find(&message, SIGNATURE_IN_SIGNED_DATA, &signature))
        builder_add(out, message.data + signature.contents, signature.end - signature.contents);
    builder_wrap(out, start, BIT_STRING);
    cmsk_buffer_free(&message);
    cmsk_writer_free(&writer);
    return ok;
}

static bool load_issued(struct cast *cast, cmsk_bag_kind kind, cmsk_bag *bag, cmsk_error *error)
{
    const struct identity *holder = cast_get(cast, "stranger", error);
    struct builder out = {0};

    if (holder == NULL)
        return false;
    if (kind == CMSK_BAG_EXTENDED_CERTIFICATE)
        add_extended_info(&out, holder);
    else
        add_attribute_info(&out, holder, kind == CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2);
    builder_wrap(&out, 0, SEQUENCE);

    bool ok = add_signature(&out, holder->issuer, error);

    builder_wrap(&out, 0, SEQUENCE);
    ok = ok && (!out.failed || conform_no_memory(error)) &&
         cmsk_bag_add(bag, kind, out.bytes.data, out.bytes.size, error) == CMSK_OK;
    cmsk_buffer_free(&out.bytes);
    return ok;
}

static bool load_cert(const struct identity *identity, cmsk_bag *bag, cmsk_error *error)
{
    size_t size = 0;
    const uint8_t *der = identity != NULL ? cmsk_cert_der(identity->cert, &size) : NULL;

    return der != NULL && cmsk_bag_add(bag, CMSK_BAG_CERTIFICATE, der, size, error) == CMSK_OK;
}

static bool load_crl(struct cast *cast, bool is_empty, cmsk_bag *bag, cmsk_error *error)
{
    cmsk_bag *revoked = is_empty ? NULL : cmsk_bag_new();
    cmsk_buffer der = {0};
    const bool ok = (is_empty || load_cert(cast_get(cast, "stranger", error), revoked, error)) &&
                    cast_revoke(cast, revoked, &der, error) &&
                    cmsk_bag_add(bag, CMSK_BAG_CRL, der.data, der.size, error) == CMSK_OK;

    cmsk_buffer_free(&der);
    cmsk_bag_free(&revoked);
    return ok;
}

static bool load(struct cast *cast, const struct recipe *recipe, unsigned item, cmsk_bag *bag,
                 cmsk_error *error)
{
    const struct identity *signer;

    switch (item) {
    case CARGO_ISSUER:
        signer = cast_get(cast, recipe->signers[0].key != NULL ? recipe->signers[0].key : "ca", error);
        return signer != NULL && load_cert(signer->issuer, bag, error);
    case CARGO_STRANGER:
        return load_cert(cast_get(cast, "stranger", error), bag, error);
    case CARGO_EXTENDED:
        return load_issued(cast, CMSK_BAG_EXTENDED_CERTIFICATE, bag, error);
    case CARGO_ATTRIBUTE_V1:
        return load_issued(cast, CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1, bag, error);
    case CARGO_ATTRIBUTE_V2:
        return load_issued(cast, CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2, bag, error);
    case CARGO_OTHER_CERTIFICATE:
        return cmsk_bag_add(bag, CMSK_BAG_OTHER_CERTIFICATE, LITERAL(OTHER_FORMAT), error) == CMSK_OK;
    case CARGO_OTHER_REVOCATION:
        return cmsk_bag_add(bag, CMSK_BAG_OTHER_REVOCATION, LITERAL(OTHER_FORMAT), error) == CMSK_OK;
    default:
        return load_crl(cast, item == CARGO_EMPTY_CRL, bag, error);
    }
}

bool cargo_load(struct cast *cast, const struct recipe *recipe, cmsk_bag *bag, cmsk_error *error)
{
    for (unsigned item = 1; item <= recipe->cargo; item <<= 1)
        if ((recipe->cargo & item) && !load(cast, recipe, item, bag, error))
            return false;
    return true;
}
