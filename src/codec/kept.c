/*
 * Received bytes within the generated structures. asn1c sorts and normalises whatever it encodes, which
 * would break signatures, so our private descriptors are given an encoder that copies kept bytes. Those
 * live in the parser state that every structure has, and that is idle once it is decoded.
 */
#include <pthread.h>

#include "codec/header.h"
#include "codec/type.h"

/* Values of asn_struct_ctx_t.phase that asn1c never uses. */
enum { BYTES_OWNED = 0x7001, BYTES_BORROWED };

static asn_struct_ctx_t *state_of(const asn_type *type, const void *value)
{
    /* The specifics of every type that has parser state give its offset second. */
    return (asn_struct_ctx_t *)(void *)((char *)value + ((const int *)type->specifics)[1]);
}

static void forget(const asn_type *type, void *value)
{
    asn_struct_ctx_t *state = state_of(type, value);

    if (state->phase == BYTES_OWNED)
        free(state->ptr);
    if (state->phase == BYTES_BORROWED && type_kind(type) == TYPE_ANY)
        *(ANY_t *)value = (ANY_t){0};
    if (state->phase >= BYTES_OWNED)
        *state = (asn_struct_ctx_t){0};
}

struct span codec_kept(asn_type *type, const void *value)
{
    types_prepare();

    const asn_struct_ctx_t *state = state_of(type, value);

    return state->phase >= BYTES_OWNED ? span_of(state->ptr, (size_t)state->left) : SPAN_EMPTY;
}

bool codec_keep(asn_type *type, void *value, struct span ber, cmsk_error *error)
{
    void *copy = malloc(ber.size + 1);

    if (copy == NULL)
        return fail_memory(error);
    memcpy(copy, ber.data, ber.size);
    types_prepare();
    choice_select(type, value, ber);
    forget(type, value);
    *state_of(type, value) = (asn_struct_ctx_t){.phase = BYTES_OWNED, .ptr = copy, .left = (ssize_t)ber.size};
    return true;
}

void value_borrow(asn_type *type, void *value, struct span ber)
{
    if (type_kind(type) == TYPE_ANY) {
        codec_clear(type, value);
        *(ANY_t *)value = (ANY_t){(uint8_t *)ber.data, (int)ber.size, {.phase = BYTES_BORROWED}};
        return;
    }
    forget(type, value);
    *state_of(type, value) =
        (asn_struct_ctx_t){.phase = BYTES_BORROWED, .ptr = (void *)ber.data, .left = (ssize_t)ber.size};
}

static int compare_members(const void *a, const void *b)
{
    return span_compare(buffer_span(a), buffer_span(b));
}

/* X.690 11.6. asn1c's own gives every member the room of the largest, which a message can make terabytes. */
static asn_enc_rval_t encode_sorted(asn_type *type, void *value, int tag_mode, ber_tlv_tag_t tag,
                                    asn_app_consume_bytes_f *sink, void *context)
{
    const asn_anonymous_set_ *list = value;
    const asn_TYPE_member_t *field = type->elements;
    const size_t count = (size_t)list->count;

    if (sink == NULL || count < 2)
        return SEQUENCE_OF_encode_der(type, value, tag_mode, tag, sink, context);

    struct buffer *members = calloc(count, sizeof *members);
    size_t size = 0;
    bool ok = members != NULL;

    for (size_t i = 0; ok && i < count; size += members[i++].size)
        ok = field->type->der_encoder(field->type, list->array[i], 0, field->tag, buffer_sink, &members[i])
                 .encoded >= 0;
    if (ok)
        qsort(members, count, sizeof *members, compare_members);

    const ssize_t front = ok ? der_write_tags(type, size, tag_mode, 1, tag, sink, context) : -1;

    ok = front >= 0;
    for (size_t i = 0; members != NULL && i < count; i++) {
        ok = ok && sink(members[i].data, members[i].size, context) >= 0;
        buffer_free(&members[i]);
    }
    free(members);
    return ok ? (asn_enc_rval_t){front + (ssize_t)size, NULL, NULL} : (asn_enc_rval_t){-1, type, value};
}

static const struct {
    der_type_encoder_f *encode;
    asn_struct_free_f *release;
} RUNTIME[] = {
    [TYPE_SEQUENCE] = {SEQUENCE_encode_der, SEQUENCE_free},
    [TYPE_SET] = {SET_encode_der, SET_free},
    [TYPE_SEQUENCE_OF] = {SEQUENCE_OF_encode_der, SET_OF_free},
    [TYPE_SET_OF] = {encode_sorted, SET_OF_free},
    [TYPE_CHOICE] = {CHOICE_encode_der, CHOICE_free},
    [TYPE_ANY] = {OCTET_STRING_encode_der, OCTET_STRING_free},
};

static asn_enc_rval_t encode_or_copy(asn_type *type, void *value, int tag_mode, ber_tlv_tag_t tag,
                                     asn_app_consume_bytes_f *sink, void *context)
{
    struct span kept = codec_kept(type, value);
    uint8_t front[2 * TAG_MAX_SIZE + LENGTH_MAX_SIZE];
    size_t size = 0;

    if (kept.size == 0)
        return RUNTIME[type_kind(type)].encode(type, value, tag_mode, tag, sink, context);
    if (tag_mode > 0) {
        size += tag_write(tag, true, front);
        size += length_write(kept.size, 0, front + size);
    }
    if (type->tags_count > 0) {
        /* Every tag in our modules fits in one octet. */
        size += tag_write(tag_mode < 0 ? tag : type->tags[0], true, front + size);
        span_take(&kept, 1);
    }
    if (sink != NULL && (sink(front, size, context) < 0 || sink(kept.data, kept.size, context) < 0))
        return (asn_enc_rval_t){-1, type, value};
    return (asn_enc_rval_t){(ssize_t)(size + kept.size), NULL, NULL};
}

static void forget_and_free(asn_type *type, void *value, int contents_only)
{
    if (value == NULL)
        return;
    forget(type, value);
    RUNTIME[type_kind(type)].release(type, value, contents_only);
}

/* An alias copies its target's descriptor when it is first used, which would race between threads. */
static void complete(asn_type *type)
{
    if (type->free_struct == forget_and_free)
        return;
    type->free_struct(type, NULL, 0);
    if (type_kind(type) == TYPE_LEAF)
        return;
    type->free_struct = forget_and_free;
    type->der_encoder = encode_or_copy;
    for (int i = 0; i < type->elements_count; i++)
        complete(type->elements[i].type);
}

static void complete_all(void)
{
    static asn_type *const types[] = {GENERATED_PDUS};

    for (size_t i = 0; types[i] != NULL; i++)
        complete(types[i]);
    complete(&asn_DEF_ANY);
    /* These would otherwise be rewritten: a time according to TZ, a serial number without its padding. */
    asn_DEF_GeneralizedTime.der_encoder = OCTET_STRING_encode_der;
    asn_DEF_CertificateSerialNumber.der_encoder = der_encode_primitive;
}

void types_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, complete_all);
}
