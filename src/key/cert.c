#include "key/cert.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "codec/canonical.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "key/count.h"
#include "key/extension.h"
#include "key/form.h"

enum { NAME_TEXT_SIZE = 512, LEAST_STRENGTH = 112 };

/* The decoded structure is many times the size of its bytes, so only copies of a few fields are kept. */
struct cmsk_cert {
    atomic_size_t references;
    struct cert_fields fields;
    struct span issuer_text, subject_text;
    struct list copies;
};

static bool keep(cmsk_cert *cert, struct span bytes, struct span *kept, cmsk_error *error)
{
    uint8_t *copy = list_add_new(&cert->copies, bytes.size + 1);

    if (copy == NULL)
        return fail_memory(error);
    if (bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    *kept = span_of(copy, bytes.size);
    return true;
}

static bool keep_name(cmsk_cert *cert, const Name_t *name, struct span received, struct span *der,
                      struct span *text, cmsk_error *error)
{
    char formatted[NAME_TEXT_SIZE];
    struct buffer canonical = {0};

    *der = received;
    name_format(name, formatted, sizeof formatted);

    const bool ok =
        keep(cert, span_of(formatted, strlen(formatted)), text, error) &&
        canonical_append(received, false, &canonical, error) &&
        (span_equals(buffer_span(&canonical), received) || keep(cert, buffer_span(&canonical), der, error));

    buffer_free(&canonical);
    return ok;
}

static bool keep_key(cmsk_cert *cert, const SubjectPublicKeyInfo_t *info, cmsk_error *error)
{
    struct public_key *key = &cert->fields.key;
    struct span oid;

    if (!public_key_init(key, &info->algorithm, SPAN(&info->subjectPublicKey), error) ||
        !keep(cert, SPAN(&key->algorithm), &oid, error))
        return false;
    key->algorithm.buf = (uint8_t *)oid.data;
    return keep(cert, key->value, &key->value, error) &&
           (key->parameters.size == 0 || keep(cert, key->parameters, &key->parameters, error));
}

static unsigned usage_bits(const KeyUsage_t *usage)
{
    unsigned bits = 0;

    for (unsigned i = 0; usage != NULL && usage->size > 0 && i < 8; i++)
        bits |= (usage->buf[0] >> (7 - i) & 1U) << i;
    return bits;
}

/* A key identifier that cannot be read counts as absent, and such a key usage allows nothing. */
static bool read_extension(cmsk_cert *cert, const Extension_t *extension, cmsk_error *error)
{
    const bool is_usage = oid_is(&extension->extnID, OID_KEY_USAGE);
    asn_type *type = is_usage ? &asn_DEF_KeyUsage : &asn_DEF_KeyIdentifier;
    cmsk_error cause;

    if (!is_usage && (cert->fields.key_id.data != NULL || !oid_is(&extension->extnID, OID_SUBJECT_KEY_ID)))
        return true;

    void *value = codec_decode(type, SPAN(&extension->extnValue), &cause);
    bool ok = value != NULL || cause.status != CMSK_ERR_MEMORY || fail_memory(error);

    if (is_usage)
        cert->fields.usage &= usage_bits(value);
    else if (value != NULL)
        ok = keep(cert, SPAN((KeyIdentifier_t *)value), &cert->fields.key_id, error);
    codec_free(type, value);
    return ok;
}

static bool read_fields(cmsk_cert *cert, const TBSCertificate_t *tbs, cmsk_error *error)
{
    struct cert_fields *fields = &cert->fields;
    const struct outline received = outline_of(outline_of(fields->der).fields[0]);
    const struct span *from_serial = received.fields + (tbs->version != NULL && received.tags[0] != 'I');

    fields->issuer = from_serial[2];
    fields->subject = from_serial[4];
    fields->usage = ~0U;
    FOR_EACH (const Extension_t, extension, tbs->extensions)
        if (!read_extension(cert, extension, error))
            return false;
    if (!keep_key(cert, &tbs->subjectPublicKeyInfo, error))
        return false;
    fields->key.info = from_serial[5];
    return keep(cert, SPAN(&tbs->serialNumber), &fields->serial, error) &&
           keep_name(cert, &tbs->issuer, fields->issuer, &fields->issuer_der, &cert->issuer_text, error) &&
           keep_name(cert, &tbs->subject, fields->subject, &fields->subject_der, &cert->subject_text, error);
}

cmsk_cert *cert_decode(struct span ber, cmsk_error *error)
{
    cmsk_error cause;
    Certificate_t *decoded = codec_decode(&asn_DEF_Certificate, ber, &cause);

    if (decoded == NULL) {
        error_set(error, cause.status, "cannot read the certificate: %s%s%s", cause.path,
                  cause.path[0] ? ": " : "", cause.message);
        return NULL;
    }

    cmsk_cert *cert = calloc(1, sizeof *cert);

    if (cert == NULL)
        (void)fail_memory(error);
    else
        atomic_init(&cert->references, 1);
    if (cert != NULL &&
        !(keep(cert, ber, &cert->fields.der, error) && read_fields(cert, &decoded->tbsCertificate, error)))
        cmsk_cert_free(&cert);
    codec_free(&asn_DEF_Certificate, decoded);
    return cert;
}

static bool take_first(enum form form, struct span der, void *cert, cmsk_error *error)
{
    (void)form;
    *(cmsk_cert **)cert = cert_decode(der, error);
    return false;
}

cmsk_cert *cmsk_cert_load(const void *bytes, size_t size, cmsk_error *error)
{
    cmsk_cert *cert = NULL;
    cmsk_error outcome;

    forms_visit(span_of(bytes, size), FORM_BIT(FORM_CERTIFICATE), "certificate", take_first, &cert, &outcome);
    error_report(&outcome, error);
    return cert;
}

cmsk_cert *cmsk_cert_retain(const cmsk_cert *cert)
{
    return count_retain(cert);
}

void cmsk_cert_free(cmsk_cert **cert)
{
    if (cert == NULL)
        return;
    if (count_release(*cert)) {
        list_free(&(*cert)->copies, free);
        free(*cert);
    }
    *cert = NULL;
}

const struct cert_fields *cert_fields(const cmsk_cert *cert)
{
    return &cert->fields;
}

const uint8_t *cmsk_cert_der(const cmsk_cert *cert, size_t *size)
{
    *size = cert != NULL ? cert->fields.der.size : 0;
    return cert != NULL ? cert->fields.der.data : NULL;
}

const char *cmsk_cert_subject(const cmsk_cert *cert)
{
    return cert != NULL ? (const char *)cert->subject_text.data : NULL;
}

const char *cmsk_cert_issuer(const cmsk_cert *cert)
{
    return cert != NULL ? (const char *)cert->issuer_text.data : NULL;
}

bool cert_allows(const cmsk_cert *cert, unsigned usage)
{
    return (cert->fields.usage & usage) != 0;
}

bool cert_key_is_weak(const cmsk_cert *cert, char text[WEAKNESS_SIZE])
{
    const struct public_key *key = &cert->fields.key;

    if (key->bits == 0 || public_key_strength(key) >= LEAST_STRENGTH)
        return false;
    snprintf(text, WEAKNESS_SIZE, "a %zu-bit %s key", key->bits, key->kind->name);
    return true;
}

struct span serial_trim(struct span serial)
{
    while (serial.size > 1 && serial.data[0] == (serial.data[1] < 0x80 ? 0 : 0xff))
        span_take(&serial, 1);
    return serial;
}

struct cert_id cert_id_from_issuer(const struct document *document, const IssuerAndSerialNumber_t *name)
{
    return (struct cert_id){.issuer = document_bytes(document, AT(&name->issuer)),
                            .serial = SPAN(&name->serialNumber),
                            .starved = &document->budget->starved};
}

struct cert_id cert_id_from_key_id(const SubjectKeyIdentifier_t *key_id)
{
    return (struct cert_id){.by_key_id = true, .key_id = SPAN(key_id)};
}

bool cert_id_issuer_der(const struct cert_id *id, struct buffer *der)
{
    cmsk_error cause;

    return canonical_append(id->issuer, false, der, &cause) || note_starved(&cause, id->starved);
}

/* The sender may have written the name in other BER, or in other string types. */
static bool has_respelt_issuer(const cmsk_cert *cert, const struct cert_id *id)
{
    struct buffer der = {0};
    char text[NAME_TEXT_SIZE];
    const bool has =
        cert_id_issuer_der(id, &der) &&
        (span_equals(cert->fields.issuer_der, buffer_span(&der)) ||
         strcmp(name_text(buffer_span(&der), text, sizeof text, id->starved), cmsk_cert_issuer(cert)) == 0);

    buffer_free(&der);
    return has;
}

bool cert_has_id(const cmsk_cert *cert, const struct cert_id *id)
{
    const struct cert_fields *fields = &cert->fields;

    if (id->by_key_id)
        return fields->key_id.data != NULL && span_equals(fields->key_id, id->key_id);
    return span_equals(serial_trim(fields->serial), serial_trim(id->serial)) &&
           (span_equals(fields->issuer, id->issuer) || has_respelt_issuer(cert, id));
}

const char *cert_id_text(const struct cert_id *id, char text[CERT_ID_TEXT_SIZE])
{
    char hex[72], issuer[CERT_ID_TEXT_SIZE];
    /* The octet that keeps an INTEGER positive is no part of the number that other tools show. */
    const struct span serial = span_after(id->serial, id->serial.size > 1 && id->serial.data[0] == 0);

    text[0] = '\0';
    if (id->by_key_id)
        text_append(text, CERT_ID_TEXT_SIZE, "key id %s", text_hex(id->key_id, hex, sizeof hex));
    else
        text_append(text, CERT_ID_TEXT_SIZE, "serial %s of %s", text_hex(serial, hex, sizeof hex),
                    name_text(id->issuer, issuer, sizeof issuer, id->starved));
    return text;
}

bool cert_put_issuer(const cmsk_cert *cert, IssuerAndSerialNumber_t *name, cmsk_error *error)
{
    return codec_keep(&asn_DEF_Name, &name->issuer, cert->fields.issuer, error) &&
           SET_BYTES(&name->serialNumber, cert->fields.serial, error);
}

bool cert_put_key_id(const cmsk_cert *cert, SubjectKeyIdentifier_t *key_id, cmsk_error *error)
{
    if (cert->fields.key_id.data == NULL)
        return fail(error, CMSK_ERR_USAGE, "the certificate of %s has no subject key identifier",
                    cmsk_cert_subject(cert));
    return SET_BYTES(key_id, cert->fields.key_id, error);
}
