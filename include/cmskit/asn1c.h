/*
 * Signing and encrypting the PDUs of a program's own asn1c-generated codec.
 *
 * cmskit.h does not include this header. Its calls are compiled into the caller, against the runtime on the
 * caller's include path: that of asn1c 0.9.28, or a newer one. No descriptor ever reaches libcmskit.
 *
 * In each call, type is a descriptor such as &asn_DEF_Order, and content_type is the dotted OID that the
 * protocol gives to it. A value that is written stays the caller's, and so does the message, to be freed with
 * cmsk_buffer_free(). A value that is read is the caller's to free with ASN_STRUCT_FREE(); after a failure it
 * is NULL. A value must meet its constraints, both ways.
 */
#ifndef CMSKIT_ASN1C_H
#define CMSKIT_ASN1C_H

#include <stdio.h>
#include <string.h>

#include <asn_application.h>

#include <cmskit/cmskit.h>

/* The most stack that decoding a value may take, in bytes. Define it as 0 under AddressSanitizer. */
#ifndef CMSK_ASN1C_MAX_STACK
#define CMSK_ASN1C_MAX_STACK 30000
#endif

/* A name that ends in an underscore is this header's own. Only newer runtimes take a const descriptor. */
static inline asn_TYPE_descriptor_t *cmsk_asn1c_type_(const asn_TYPE_descriptor_t *type)
{
    return (asn_TYPE_descriptor_t *)type;
}

static inline cmsk_status cmsk_asn1c_fail_(cmsk_error *error, cmsk_status status, const char *subject,
                                           const char *fault, const char *detail)
{
    char text[sizeof error->message];

    if (error != NULL) {
        memset(error, 0, sizeof *error);
        error->status = status;
        error->offset = CMSK_NO_OFFSET;
        snprintf(text, sizeof text, "%.300s %.100s %.300s", subject, fault, detail);
        cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
    }
    return status;
}

static inline cmsk_status cmsk_asn1c_check_(const asn_TYPE_descriptor_t *type, const void *value,
                                            cmsk_status on_fault, cmsk_error *error)
{
    char reason[256] = "";
    size_t size = sizeof reason;

    if (asn_check_constraints(cmsk_asn1c_type_(type), value, reason, &size) != 0)
        return cmsk_asn1c_fail_(error, on_fault, type->name, "breaks a constraint:", reason);
    return CMSK_OK;
}

static inline cmsk_status cmsk_asn1c_decode_(const asn_TYPE_descriptor_t *type, void **value,
                                             const cmsk_buffer *content, cmsk_error *error)
{
    asn_codec_ctx_t context = {CMSK_ASN1C_MAX_STACK};
    const void *bytes = content->size > 0 ? (const void *)content->data : "";
    const asn_dec_rval_t result = ber_decode(&context, cmsk_asn1c_type_(type), value, bytes, content->size);
    const cmsk_status status =
        result.code == RC_OK && result.consumed == content->size
            ? cmsk_asn1c_check_(type, *value, CMSK_ERR_MALFORMED, error)
            : cmsk_asn1c_fail_(error, CMSK_ERR_MALFORMED, "the content", "is not one value of", type->name);

    if (status != CMSK_OK && *value != NULL) {
        ASN_STRUCT_FREE(*cmsk_asn1c_type_(type), *value);
        *value = NULL;
    }
    return status;
}

/* Makes the DER of value the content of any message. The writer has no sink, and stays the caller's. */
static inline cmsk_status cmsk_asn1c_write(cmsk_writer *writer, const asn_TYPE_descriptor_t *type,
                                           const void *value, const char *content_type, cmsk_buffer *message,
                                           cmsk_error *error)
{
    cmsk_buffer der = {NULL, 0, 0};
    cmsk_status status = cmsk_asn1c_check_(type, value, CMSK_ERR_USAGE, error);

    /* The encoder of 0.9.28 only reads the value, but does not say so. */
    if (status == CMSK_OK &&
        der_encode(cmsk_asn1c_type_(type), (void *)value, cmsk_buffer_append, &der).encoded < 0)
        status = cmsk_asn1c_fail_(error, CMSK_ERR_USAGE, "the value", "could not be encoded as", type->name);
    if (status == CMSK_OK) {
        cmsk_writer_set_content_type(writer, content_type);
        status = cmsk_writer_write(writer, der.data, der.size, message, error);
    }
    cmsk_buffer_free(&der);
    return status;
}

/*
 * Reads a binary message and, once its checks have held, decodes the innermost content. Another content type
 * is CMSK_ERR_CHECK. The reader has no sink, and stays the caller's to ask who signed.
 */
static inline cmsk_status cmsk_asn1c_read(cmsk_reader *reader, const asn_TYPE_descriptor_t *type,
                                          void **value, const char *content_type, const void *message,
                                          size_t size, cmsk_error *error)
{
    cmsk_buffer content = {NULL, 0, 0};
    cmsk_status status = cmsk_reader_read(reader, message, size, &content, error);
    const char *found = "unknown";
    const cmsk_layer *layer;

    *value = NULL;
    if (status != CMSK_OK)
        return status;
    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++)
        found = layer->content_type != NULL ? layer->content_type : "unknown";
    if (strcmp(found, content_type) == 0)
        status = cmsk_asn1c_decode_(type, value, &content, error);
    else
        status =
            cmsk_asn1c_fail_(error, CMSK_ERR_CHECK, found, "is not the expected content type", content_type);
    cmsk_buffer_free(&content);
    return status;
}

/* Makes signed-data in DER, with one signer and its certificate. */
static inline cmsk_status cmsk_asn1c_sign(const asn_TYPE_descriptor_t *type, const void *value,
                                          const char *content_type, const cmsk_cert *cert,
                                          const cmsk_key *key, cmsk_buffer *message, cmsk_error *error)
{
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, NULL, NULL);
    cmsk_status status;

    cmsk_writer_add_signer(writer, cert, key);
    status = cmsk_asn1c_write(writer, type, value, content_type, message, error);
    cmsk_writer_free(&writer);
    return status;
}

/* Takes signed-data only. Every signer must hold, and be trusted. */
static inline cmsk_status cmsk_asn1c_verify(const asn_TYPE_descriptor_t *type, void **value,
                                            const char *content_type, const cmsk_trust *trust,
                                            const void *message, size_t size, cmsk_error *error)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_status status;

    cmsk_reader_set_flags(reader, CMSK_READ_NEED_SIGNER);
    cmsk_reader_set_trust(reader, trust);
    status = cmsk_asn1c_read(reader, type, value, content_type, message, size, error);
    cmsk_reader_free(&reader);
    return status;
}

/* Makes enveloped-data in DER for one recipient, under AES-256 in CBC mode. */
static inline cmsk_status cmsk_asn1c_encrypt(const asn_TYPE_descriptor_t *type, const void *value,
                                             const char *content_type, const cmsk_cert *cert,
                                             cmsk_buffer *message, cmsk_error *error)
{
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_ENVELOPED, NULL, NULL);
    cmsk_status status;

    cmsk_writer_add_recipient(writer, cert);
    status = cmsk_asn1c_write(writer, type, value, content_type, message, error);
    cmsk_writer_free(&writer);
    return status;
}

/* Opens enveloped-data or auth-enveloped-data; cert may be NULL. Neither says who wrote the value. */
static inline cmsk_status cmsk_asn1c_decrypt(const asn_TYPE_descriptor_t *type, void **value,
                                             const char *content_type, const cmsk_key *key,
                                             const cmsk_cert *cert, const void *message, size_t size,
                                             cmsk_error *error)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_status status;

    cmsk_reader_set_mode(reader, CMSK_MODE_DECRYPT);
    cmsk_reader_add_key(reader, key, cert);
    status = cmsk_asn1c_read(reader, type, value, content_type, message, size, error);
    cmsk_reader_free(&reader);
    return status;
}

#endif
