/* Reading signed-data (RFC 5652 5): hashing the content once for all signers, and weighing their verdicts. */
#include "key/signing.h"
#include "message/protected.h"
#include "message/signed/verify.h"

static bool want_digest(struct layer *layer, const AlgorithmIdentifier_t *identifier)
{
    const struct algorithm *algorithm = layer_digest(layer, identifier, NULL);

    /* RFC 8419 3.2: SHA-512 is all that announces an Ed25519 signer. */
    if (algorithm == &ALGORITHM_SHA512 && (layer->reader->flags & CMSK_READ_HOLD_LIKELY) && !layer->decoded)
        layer->content.hold_all = true;
    return algorithm == NULL || content_want_digest(&layer->content, algorithm, &layer->error);
}

static bool signs_whole_content(const struct layer *layer, const SignerInfo_t *signer)
{
    struct signature_scheme scheme;

    return signer->signedAttrs == NULL &&
           scheme_from_identifier(layer->reader->algorithms, &signer->signatureAlgorithm, &ALGORITHM_SHA512,
                                  &scheme, NULL) &&
           scheme_is_pure(&scheme);
}

static bool begin(struct layer *layer)
{
    const SignedData_t *data = layer_body(layer);
    const unsigned flags = layer->reader->flags;

    /* Detached content comes when the signers are known; attached content, when only this list is. */
    FOR_EACH (const SignerInfo_t, signer, &data->signerInfos) {
        layer->content.hold_all |= signs_whole_content(layer, signer);
        if (!want_digest(layer, &signer->digestAlgorithm))
            return false;
    }
    if (layer->decoded)
        return true;
    FOR_EACH (const DigestAlgorithmIdentifier_t, identifier, &data->digestAlgorithms)
        if (!want_digest(layer, identifier))
            return false;
    if ((flags & CMSK_READ_HOLD_ALL) ||
        ((flags & CMSK_READ_HOLD_LIKELY) && layer->content.digests.count == 0))
        layer->content.hold_all = true;
    return true;
}

struct tally {
    struct verifier verifier;
    size_t good_signers;
    cmsk_error worst;
};

/* Which failure to tell. Where one good signer would do, one that could still be made good comes first. */
static int weight(const struct layer *layer, const cmsk_error *error)
{
    if (error->status == CMSK_OK)
        return 0;
    if (error->remedy == CMSK_REMEDY_CONTENT ||
        (error->remedy == CMSK_REMEDY_HOLD && (layer->reader->flags & CMSK_READ_ANY_SIGNER)))
        return 3;
    return error->status == CMSK_ERR_UNSUPPORTED ? 1 : 2;
}

static bool check_one(struct tally *tally, struct signature *signature, const struct node *node,
                      const SignerInfo_t *countersigned)
{
    struct layer *layer = tally->verifier.layer;
    cmsk_error error;

    if (signature->info == NULL) {
        signature->summary.name = signature->summary.digest = signature->summary.algorithm = "unknown";
        fail(&error, CMSK_ERR_UNSUPPORTED, "cmskit does not implement this version of SignerInfo");
        node_locate(node, &error);
    } else if (signer_verify(&tally->verifier, signature, countersigned, &error)) {
        tally->good_signers += countersigned == NULL;
        return true;
    }
    if (error.status >= CMSK_ERR_LIMIT)
        return error_report(&error, &layer->error) == CMSK_OK;
    signature->summary.reason = layer_keep_text(layer, error.message);
    /* A rule has already said why a SignerInfo did not decode. */
    if (signature->summary.signature == CMSK_UNCHECKED && layer->reader->mode == CMSK_MODE_LINT &&
        signature->info != NULL)
        report_error(&layer->review, &RULE_SIGNER_UNCHECKED, &error);
    if (weight(layer, &error) > weight(layer, &tally->worst))
        tally->worst = error;
    return true;
}

static struct signature *add_signature(struct layer *layer, const struct signature *parent, size_t index)
{
    const char *prefix = parent != NULL ? parent->summary.position : "";
    const size_t size = strlen(prefix) + sizeof ".18446744073709551615";
    struct signature *signature = list_add_new(&layer->signatures, sizeof *signature + size);

    if (signature == NULL) {
        fail_memory(&layer->error);
        return NULL;
    }
    snprintf((char *)(signature + 1), size, "%s%s%zu", prefix, parent != NULL ? "." : "", index);
    signature->summary.position = (const char *)(signature + 1);
    signature->summary.depth = parent != NULL ? parent->summary.depth + 1 : 0;
    layer->summary.signer_count++;
    return signature;
}

/* Checks the signer at a node, and then its countersigners. The depth limit bounds the recursion. */
static bool check_signer(struct tally *tally, const struct node *node, const struct signature *parent,
                         size_t index)
{
    struct layer *layer = tally->verifier.layer;
    struct signature *signature = add_signature(layer, parent, index);
    size_t count = 0;

    if (signature == NULL)
        return false;
    if (parent != NULL)
        signature->info = document_open(&layer->document, node_place(node), &asn_DEF_SignerInfo, NULL);
    else if (!(node->flags & NODE_OPAQUE))
        signature->info = node->value;
    if (!check_one(tally, signature, node, parent != NULL ? parent->info : NULL))
        return false;
    if (signature->info == NULL)
        return true;
    FOR_EACH (const Attribute_t, attribute, signature->info->unsignedAttrs)
        if (oid_is(&attribute->attrType, OID_COUNTERSIGNATURE))
            FOR_EACH (const AttributeValue_t, value, &attribute->attrValues)
                if (!check_signer(tally, document_node(&layer->document, AT(value)), signature, count++))
                    return false;
    return true;
}

static bool check_preconditions(struct layer *layer, const SignedData_t *data)
{
    const cmsk_reader *reader = layer->reader;

    if (data->signerInfos.list.count == 0) {
        fail_with(&layer->error, layer->has_content ? CMSK_REMEDY_NONE : CMSK_REMEDY_BAG, CMSK_ERR_CHECK,
                  "the message has no signer, so nothing in it is signed");
        return layer_locate(layer, AT(&data->signerInfos));
    }
    if (reader->trust == NULL && !(reader->flags & CMSK_READ_NO_TRUST))
        return fail_with(&layer->error, CMSK_REMEDY_TRUST, CMSK_ERR_USAGE,
                         "a signature says little without trust anchors to tell whose it is");
    return true;
}

static bool end(struct layer *layer)
{
    const SignedData_t *data = layer_body(layer);
    const bool linting = layer->reader->mode == CMSK_MODE_LINT;
    struct tally tally = {.verifier = {.layer = layer}};
    bool bare = false;

    if ((!linting && !check_preconditions(layer, data)) || !layer_check_pkcs7_tag(layer) ||
        !layer_cert_sources(layer, &tally.verifier.certs) || !signers_charge(&tally.verifier))
        return false;
    FOR_EACH_CHILD (node, document_node(&layer->document, AT(&data->signerInfos))) {
        if (!check_signer(&tally, node, NULL, node->index))
            return false;
        bare |= !(node->flags & NODE_OPAQUE) && ((const SignerInfo_t *)node->value)->signedAttrs == NULL;
    }
    if (bare)
        protected_check_content(&layer->review, &layer->content);

    const bool held = tally.good_signers > 0 &&
                      (tally.worst.status == CMSK_OK || (layer->reader->flags & CMSK_READ_ANY_SIGNER));

    layer->summary.integrity = held                                   ? CMSK_GOOD
                               : tally.worst.status == CMSK_ERR_CHECK ? CMSK_BAD
                                                                      : CMSK_UNCHECKED;
    return held || linting || error_report(&tally.worst, &layer->error) == CMSK_OK;
}

const struct reading READ_SIGNED = {CMSK_MODE_VERIFY, true, 0, begin, layer_hash_and_emit, end, NULL};
