/* Writing a received message again, without changing a byte that a signature, MAC or tag covers. */
#include "codec/canonical.h"
#include "codec/type.h"
#include "message/writer.h"

static bool is_covered(const struct node *node)
{
    return node->type == &asn_DEF_SignedAttributes || node->type == &asn_DEF_AuthAttributes;
}

static bool prepare(struct node *node, cmsk_error *error);

/* A countersignature is a signer like any other. Any other open type may hold signed DER that we cannot see.
 */
static bool prepare_open_type(struct node *node, cmsk_error *error)
{
    struct buffer der = {0};
    ANY_t *any = node->value;

    FOR_EACH_CHILD (opened, node)
        if (opened->type == &asn_DEF_SignerInfo)
            return prepare(opened, error) && codec_encode_any(opened->type, opened->value, any, error);

    const bool ok = canonical_append_framing(node_bytes(node), &der, error);

    if (ok)
        codec_clear(node->type, any);

    const bool replaced = ok && SET_BYTES(any, buffer_span(&der), error);

    buffer_free(&der);
    return replaced;
}

/* The depth limit bounds the recursion. */
static bool prepare(struct node *node, cmsk_error *error)
{
    if (node->flags & (NODE_OPAQUE | NODE_CONTENT))
        return true;
    if (is_covered(node)) {
        value_borrow(node->type, node->value, node_bytes(node));
        return true;
    }
    if (type_kind(node->type) == TYPE_ANY)
        return prepare_open_type(node, error);
    FOR_EACH_CHILD (child, node)
        if (!prepare(child, error))
            return false;
    return true;
}

bool rewrite_prepare(cmsk_writer *writer)
{
    /* Where signers are added, signed/countersign.c leaves each of the others exactly as it was. */
    FOR_EACH_CHILD (field, writer->original->document.body)
        if ((field->type != &asn_DEF_SignerInfos || writer->writing != &WRITE_SIGNED) &&
            !prepare(field, &writer->error))
            return false;
    return true;
}
