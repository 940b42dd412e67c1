/*
 * Decodes the message on standard input with the codec of one RFC's own module and nothing of cmskit's,
 * checks its constraints, and writes it again in DER. It is built once for each run in generated/.
 */
#include <pdus.h>

static int write_out(const void *bytes, size_t size, void *file)
{
    return fwrite(bytes, 1, size, file) == size ? 0 : -1;
}

/* The last arc of the content type, which is enough to tell those of RFC 2630 apart. */
static asn_TYPE_descriptor_t *structure_of(const ContentType_t *type)
{
    static const uint8_t pkcs7[] = {0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 7};
    static const uint8_t authenticated[] = {0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 16, 1, 2};
    asn_TYPE_descriptor_t *const by_arc[] = {
        [1] = &asn_DEF_OCTET_STRING, [2] = &asn_DEF_SignedData,    [3] = &asn_DEF_EnvelopedData,
        [5] = &asn_DEF_DigestedData, [6] = &asn_DEF_EncryptedData,
    };

    if (type->size == sizeof authenticated && memcmp(type->buf, authenticated, sizeof authenticated) == 0)
        return &asn_DEF_AuthenticatedData;
    if (type->size == sizeof pkcs7 + 1 && memcmp(type->buf, pkcs7, sizeof pkcs7) == 0 &&
        type->buf[sizeof pkcs7] <= 6)
        return by_arc[type->buf[sizeof pkcs7]];
    return NULL;
}

static int decodes(asn_TYPE_descriptor_t *type, void **value, const uint8_t *bytes, size_t size)
{
    asn_codec_ctx_t no_stack_guard = {0};
    const asn_dec_rval_t result = type->ber_decoder(&no_stack_guard, type, value, bytes, size, 0);

    if (result.code == RC_OK && result.consumed == size &&
        asn_check_constraints(type, *value, NULL, NULL) == 0)
        return 1;
    fprintf(stderr, "not a %s of this module\n", type->name);
    return 0;
}

int main(void)
{
    static uint8_t message[1 << 20];
    const size_t size = fread(message, 1, sizeof message, stdin);
    ContentInfo_t *info = NULL;
    void *body = NULL;
    asn_TYPE_descriptor_t *type = decodes(&asn_DEF_ContentInfo, (void **)&info, message, size)
                                      ? structure_of(&info->contentType)
                                      : NULL;
    const int ok = type != NULL && decodes(type, &body, info->content.buf, (size_t)info->content.size) &&
                   ANY_fromType(&info->content, type, body) == 0 &&
                   der_encode(&asn_DEF_ContentInfo, info, write_out, stdout).encoded >= 0;

    if (type != NULL)
        ASN_STRUCT_FREE(*type, body);
    ASN_STRUCT_FREE(asn_DEF_ContentInfo, info);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
