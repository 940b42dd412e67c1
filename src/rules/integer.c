/* INTEGERs with octets that only repeat the sign. BER forbids them as DER does, but their value is clear. */
#include "rules/element.h"
#include "rules/identifier.h"

void expect_no_padding(struct review *review, const INTEGER_t *integer)
{
    if (integer != NULL && integer_is_padded(integer))
        report(review, &RULE_INTEGER_PADDED, AT(integer), "the INTEGER starts with a needless octet");
}

static void check_version(struct review *review, const void *subject)
{
    expect_no_padding(review, subject);
}

static bool pad_version(struct tampering *tampering, void *subject)
{
    struct buffer der = {0}, fields = {0};
    bool ok = codec_encode(&asn_DEF_SignerInfo, subject, &der, tampering->error);

    if (ok) {
        buffer_append(&fields, BER("\x02\x02\x00"));
        buffer_append(&fields, span_after(element_after_header(buffer_span(&der)), 2));
        ok = keep_contents(tampering, &asn_DEF_SignerInfo, subject, TAG_SEQUENCE, &fields);
    }
    buffer_free(&der);
    buffer_free(&fields);
    return ok;
}

const struct rule RULE_INTEGER_PADDED = {
    RULE_ERROR("integer.padded", ALL_PROFILES, "An INTEGER has no more octets than it needs."),
    .source = "X.690",
    .section = "8.3.2",
    .subject = &asn_DEF_CMSVersion,
    .check = check_version,
    .violate = pad_version,
    .target = &asn_DEF_SignerInfo,
    .needs = "a signer",
};

static void check_serial(struct review *review, const void *subject)
{
    const CertificateSerialNumber_t *serial = subject;

    if (integer_is_padded(serial))
        report(review, &RULE_INTEGER_PADDED_SERIAL, AT(serial),
               "the serial number starts with a needless octet");
}

static bool pad_serial(struct tampering *tampering, void *subject)
{
    CertificateSerialNumber_t *serial = &((IssuerAndSerialNumber_t *)subject)->serialNumber;
    struct buffer padded = {0};

    buffer_append_byte(&padded, serial->buf[0] & 0x80 ? 0xff : 0x00);
    buffer_append(&padded, SPAN(serial));

    const bool ok = padded.failed ? fail_memory(tampering->error)
                                  : SET_BYTES(serial, buffer_span(&padded), tampering->error);

    buffer_free(&padded);
    return ok;
}

/* A sender has to copy what the issuer wrote, so the fault may well be the certificate's. */
const struct rule RULE_INTEGER_PADDED_SERIAL = {
    RULE_WARNING("integer.padded-serial", ALL_PROFILES, "A serial number has no more octets than it needs."),
    .source = "X.690",
    .section = "8.3.2",
    .subject = &asn_DEF_CertificateSerialNumber,
    .check = check_serial,
    .violate = pad_serial,
    .target = &asn_DEF_IssuerAndSerialNumber,
    .needs = "a signer or recipient that is named by issuer and serial number",
};
