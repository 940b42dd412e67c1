/*
 * stack CERT KEY: encrypts a PDU and prints what it decrypts to. The runtime and the types here have the
 * names of libcmskit's own and nothing else in common with them, so a symbol that binds to the wrong side is
 * fatal.
 */
#include "asn_application.h"

#include <cmskit/asn1c.h>

#include "files.h"

static void free_octet(const asn_TYPE_descriptor_t *type, void *value, enum asn_struct_free_method method)
{
    (void)type, (void)method;
    free(value);
}

static const asn_TYPE_operation_t OCTET = {free_octet};
asn_TYPE_descriptor_t asn_DEF_ContentInfo = {"ContentInfo", &OCTET},
                      asn_DEF_Attribute = {"Attribute", &OCTET},
                      asn_DEF_Certificate = {"Certificate", &OCTET};

asn_enc_rval_t der_encode(const asn_TYPE_descriptor_t *type, const void *value,
                          int (*sink)(const void *, size_t, void *), void *context)
{
    const uint8_t der[] = {0x02, 1, *(const uint8_t *)value};

    return (asn_enc_rval_t){type->op == &OCTET && sink(der, sizeof der, context) == 0 ? 3 : -1};
}

asn_dec_rval_t ber_decode(const asn_codec_ctx_t *context, const asn_TYPE_descriptor_t *type, void **value,
                          const void *bytes, size_t size)
{
    (void)context;
    if (type->op != &OCTET || size != 3 || (*value = malloc(1)) == NULL)
        return (asn_dec_rval_t){RC_FAIL, 0};
    memcpy(*value, (const uint8_t *)bytes + 2, 1);
    return (asn_dec_rval_t){RC_OK, 3};
}

int asn_check_constraints(const asn_TYPE_descriptor_t *type, const void *value, char *reason, size_t *size)
{
    *size = (size_t)snprintf(reason, *size, "%s is negative", type->name);
    return *(const uint8_t *)value < 0x80 ? 0 : -1;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;

    const asn_TYPE_descriptor_t *type = &asn_DEF_ContentInfo;
    cmsk_cert *cert = load_cert(argv[1]);
    cmsk_key *key = load_key(argv[2]);
    const uint8_t pdu = 42;
    cmsk_buffer message = {0};
    void *value = NULL;
    cmsk_error error;
    cmsk_status status = cmsk_asn1c_encrypt(type, &pdu, "2.999.1", cert, &message, &error);

    if (status == CMSK_OK)
        status = cmsk_asn1c_decrypt(type, &value, "2.999.1", key, NULL, message.data, message.size, &error);
    if (value != NULL)
        printf("%d\n", *(uint8_t *)value);
    free(value);
    cmsk_buffer_free(&message);
    cmsk_key_free(&key);
    cmsk_cert_free(&cert);
    return conclude(status, &error);
}
