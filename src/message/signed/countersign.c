/* Adding countersignatures (RFC 5652 11.4). A signer that gains none, at any depth, stays as it was received.
 */
#include "codec/type.h"
#include "message/signed/signer.h"

static bool add_countersignature(cmsk_signer *signer, SignerInfo_t *target)
{
    cmsk_error *error = &signer->writer->error;
    struct content signature = {.hold_all = true};
    const struct signing signing = {.content = &signature};
    SignerInfo_t info = {0};
    const bool ok =
        content_update(&signature, SPAN(&target->signature), error) && signer_sign(signer, &signing, &info) &&
        (target->unsignedAttrs != NULL || NEW_FIELD(target->unsignedAttrs, error)) &&
        attribute_add_encoded(target->unsignedAttrs, OID_COUNTERSIGNATURE, &asn_DEF_SignerInfo, &info, error);

    signer->used = true;
    codec_clear(&asn_DEF_SignerInfo, &info);
    content_free(&signature);
    return ok;
}

/* Makes a position such as "0.1" from the first bytes of another. */
static bool position_enter(struct buffer *position, size_t prefix_size, size_t index)
{
    char step[32];

    position->size = prefix_size;
    return buffer_append(position, span_of(step, (size_t)snprintf(step, sizeof step,
                                                                  prefix_size > 0 ? ".%zu" : "%zu", index)));
}

static bool is_target(const cmsk_signer *signer, struct span position)
{
    if (signer->position == NULL)
        return signer->countersigns && memchr(position.data, '.', position.size) == NULL;
    return span_equals(position, span_of(signer->position, strlen(signer->position)));
}

static bool visit(cmsk_writer *writer, SignerInfo_t *info, struct buffer *position, bool *changed);

static bool visit_countersigners(cmsk_writer *writer, const SignerInfo_t *info, struct buffer *position,
                                 bool *changed)
{
    const size_t prefix_size = position->size;
    size_t index = 0;

    FOR_EACH (const Attribute_t, attribute, info->unsignedAttrs) {
        if (!oid_is(&attribute->attrType, OID_COUNTERSIGNATURE))
            continue;
        FOR_EACH (AttributeValue_t, value, &attribute->attrValues) {
            SignerInfo_t *inner =
                document_open(&writer->original->document, AT(value), &asn_DEF_SignerInfo, NULL);
            bool inner_changed = false;

            if (!position_enter(position, prefix_size, index++))
                return fail_memory(&writer->error);
            if ((inner != NULL && !visit(writer, inner, position, &inner_changed)) ||
                (inner_changed && !codec_encode_any(&asn_DEF_SignerInfo, inner, value, &writer->error)))
                return false;
            *changed |= inner_changed;
        }
    }
    position->size = prefix_size;
    return true;
}

/* The depth limit bounds the recursion. */
static bool visit(cmsk_writer *writer, SignerInfo_t *info, struct buffer *position, bool *changed)
{
    const struct document *document = &writer->original->document;

    if (!visit_countersigners(writer, info, position, changed))
        return false;
    for (size_t i = 0; i < writer->signers.count; i++) {
        if (!is_target(writer->signers.items[i], buffer_span(position)))
            continue;
        if (!add_countersignature(writer->signers.items[i], info))
            return false;
        *changed = true;
    }
    if (!*changed)
        value_borrow(&asn_DEF_SignerInfo, info, document_bytes(document, AT(info)));
    else if (info->signedAttrs != NULL)
        value_borrow(&asn_DEF_SignedAttributes, info->signedAttrs,
                     document_bytes(document, AT(info->signedAttrs)));
    return true;
}

static bool check_all_used(cmsk_writer *writer, int signer_count)
{
    for (size_t i = 0; i < writer->signers.count; i++) {
        const cmsk_signer *signer = writer->signers.items[i];

        if (signer->countersigns && !signer->used)
            return fail(&writer->error, CMSK_ERR_USAGE,
                        "the message has no signer%s%s to countersign: it has %d, counted from 0",
                        signer->position != NULL ? " at " : "",
                        signer->position != NULL ? signer->position : "", signer_count);
    }
    return true;
}

bool countersign_all(cmsk_writer *writer, SignerInfos_t *signers)
{
    struct buffer position = {0};
    bool ok = true;

    for (int i = 0; ok && i < signers->list.count; i++) {
        bool changed = false;

        /* A signer of an unknown version has kept bytes and no fields. */
        if (codec_kept(&asn_DEF_SignerInfo, signers->list.array[i]).size == 0)
            ok = (position_enter(&position, 0, (size_t)i) || fail_memory(&writer->error)) &&
                 visit(writer, signers->list.array[i], &position, &changed);
    }
    buffer_free(&position);
    return ok && check_all_used(writer, signers->list.count);
}
