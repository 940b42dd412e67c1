/*
 * A stack with its own codec (RFC 2630's, whose type names libcmskit also has) and its own runtime.
 *
 *     stack sign|encrypt|verify|decrypt CERT KEY OID <INPUT >OUTPUT
 *
 * The PDU is a Validity. Every message that comes or goes also passes through the stack's own codec.
 */
#include <pdus.h>

#define CMSK_ASN1C_MAX_STACK 0
#include <cmskit/asn1c.h>

#include "files.h"

static void *decode(asn_TYPE_descriptor_t *type, const uint8_t *bytes, size_t size)
{
    asn_codec_ctx_t no_stack_guard = {0};
    void *value = NULL;

    if (ber_decode(&no_stack_guard, type, &value, bytes, size).code != RC_OK) {
        fprintf(stderr, "not a %s of RFC 2630\n", type->name);
        _Exit(3);
    }
    return value;
}

static void pass_through_own_codec(asn_TYPE_descriptor_t *structure, cmsk_buffer *message)
{
    ContentInfo_t *info = decode(&asn_DEF_ContentInfo, message->data, message->size);
    void *body = decode(structure, info->content.buf, (size_t)info->content.size);

    message->size = 0;
    if (ANY_fromType(&info->content, structure, body) != 0 ||
        der_encode(&asn_DEF_ContentInfo, info, cmsk_buffer_append, message).encoded < 0)
        _Exit(3);
    ASN_STRUCT_FREE(*structure, body);
    ASN_STRUCT_FREE(asn_DEF_ContentInfo, info);
}

static cmsk_status trust_one(const cmsk_trust_query *query, cmsk_error *error, void *key)
{
    snprintf(error->message, sizeof error->message, "another signer");
    return cmsk_key_matches(key, query->signer) ? CMSK_OK : CMSK_ERR_CHECK;
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;

    const bool signs = strcmp(argv[1], "sign") == 0, verifies = strcmp(argv[1], "verify") == 0;
    asn_TYPE_descriptor_t *pdu = &asn_DEF_Validity;
    asn_TYPE_descriptor_t *structure = signs || verifies ? &asn_DEF_SignedData : &asn_DEF_EnvelopedData;
    cmsk_cert *cert = load_cert(argv[2]);
    cmsk_key *key = load_key(argv[3]);
    cmsk_trust *trust = cmsk_trust_new(trust_one, NULL, key, NULL);
    cmsk_buffer in = load("-"), out = {0};
    const char *oid = argv[4];
    void *value = NULL;
    cmsk_error error;
    cmsk_status status;

    if (signs || strcmp(argv[1], "encrypt") == 0) {
        value = decode(pdu, in.data, in.size);
        status = signs ? cmsk_asn1c_sign(pdu, value, oid, cert, key, &out, &error)
                       : cmsk_asn1c_encrypt(pdu, value, oid, cert, &out, &error);
        if (status == CMSK_OK)
            pass_through_own_codec(structure, &out);
    } else {
        status = verifies ? cmsk_asn1c_verify(pdu, &value, oid, trust, in.data, in.size, &error)
                          : cmsk_asn1c_decrypt(pdu, &value, oid, key, cert, in.data, in.size, &error);
        if (value != NULL) {
            pass_through_own_codec(structure, &in);
            der_encode(pdu, value, cmsk_buffer_append, &out);
        }
    }
    if (out.size > 0)
        write_to_file(out.data, out.size, stdout);
    ASN_STRUCT_FREE(*pdu, value);
    cmsk_buffer_free(&in);
    cmsk_buffer_free(&out);
    cmsk_trust_free(&trust);
    cmsk_key_free(&key);
    cmsk_cert_free(&cert);
    return conclude(status, &error);
}
