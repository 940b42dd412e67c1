#include "codec/codec.h"

#include <errno.h>

#include "codec/document.h"
#include "codec/type.h"
#include "codec/value.h"

void *codec_decode(asn_type *type, struct span ber, cmsk_error *error)
{
    struct budget budget = {0};
    struct document document;

    limits_init(&budget.limits);
    document_init(&document, &budget);
    document.transient = true;

    void *value = document_decode(&document, type, ber, error);

    if (value != NULL)
        document.root->value = NULL;
    else if (document.root != NULL)
        codec_wipe(type, document.root->value);
    document_free(&document);
    return value;
}

bool codec_check(struct span ber, cmsk_error *error)
{
    struct limits limits;

    limits_init(&limits);
    return element_check(ber, &limits, error);
}

bool codec_encode(asn_type *type, const void *value, struct buffer *der, cmsk_error *error)
{
    types_prepare();
    errno = 0;

    const asn_enc_rval_t result = der_encode(type, (void *)value, buffer_sink, der);

    if (result.encoded >= 0 && !der->failed)
        return true;
    if (der->failed || errno == ENOMEM)
        return fail_memory(error);
    return fail(error, CMSK_ERR_USAGE, "cannot encode an incomplete %s",
                result.failed_type != NULL ? result.failed_type->name : type->name);
}

bool codec_encode_any(asn_type *type, const void *value, ANY_t *any, cmsk_error *error)
{
    struct buffer der = {0};

    if (!codec_encode(type, value, &der, error) || (der.size > INT_MAX && !fail_memory(error))) {
        buffer_free(&der);
        return false;
    }
    codec_clear(&asn_DEF_ANY, any);
    *any = (ANY_t){.buf = der.data, .size = (int)der.size};
    return true;
}

void codec_free(asn_type *type, void *value)
{
    types_prepare();
    if (value != NULL)
        type->free_struct(type, value, 0);
}

/* Not a BOOLEAN or a NULL, nor an INTEGER whose small range has made it a C long. */
static bool has_bytes(const asn_type *type)
{
    return type_kind(type) == TYPE_ANY || type->free_struct == OCTET_STRING_free ||
           type->free_struct == ASN__PRIMITIVE_TYPE_free;
}

/* Every leaf with bytes starts as INTEGER_t does. The padding after that may be a further field. */
static void clear_bytes(INTEGER_t *leaf)
{
    leaf->buf = NULL;
    leaf->size = 0;
}

void codec_clear(asn_type *type, void *value)
{
    types_prepare();
    if (value == NULL)
        return;
    type->free_struct(type, value, 1);
    if (type->elements_count > 0)
        memset(value, 0, type_size(type));
    else if (has_bytes(type))
        clear_bytes(value);
}

static bool wipe_leaf(asn_type *type, void *value, void *unused)
{
    (void)unused;
    if (has_bytes(type))
        cmsk_wipe(((INTEGER_t *)value)->buf, (size_t)((INTEGER_t *)value)->size);
    return true;
}

void codec_wipe(asn_type *type, void *value)
{
    types_prepare();
    value_walk(type, value, wipe_leaf, NULL);
}
