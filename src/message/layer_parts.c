/* What the content types share in reading: algorithms, certificates, recipients and attributes. */
#include "key/signing.h"
#include "message/reader.h"
#include "message/trust.h"
#include "rules/identifier.h"

bool layer_locate(struct layer *layer, struct place place)
{
    return document_locate(&layer->document, place, &layer->error);
}

const char *layer_keep_text(struct layer *layer, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = list_add_new(&layer->strings, size);

    layer->reader->findings.failed |= copy == NULL;
    return copy != NULL ? memcpy(copy, text, size) : "";
}

const struct algorithm *layer_algorithm(struct layer *layer, cmsk_algorithm_kind kind,
                                        const AlgorithmIdentifier_t *identifier)
{
    const struct algorithm *algorithm =
        algorithm_by_oid(layer->reader->algorithms, kind, &identifier->algorithm, &layer->error);

    if (algorithm == NULL)
        layer_locate(layer, AT(identifier));
    return algorithm;
}

const struct algorithm *layer_digest(const struct layer *layer, const AlgorithmIdentifier_t *identifier,
                                     cmsk_error *error)
{
    const cmsk_algorithms *extra = layer->reader->algorithms;
    const struct algorithm *found = digest_named(extra, identifier);

    if (found == NULL) {
        algorithm_by_oid(extra, CMSK_ALGORITHM_DIGEST, &identifier->algorithm, error);
        document_locate(&layer->document, AT(identifier), error);
    }
    return found;
}

/* The first field of the body that has a type; NULL if there is none. */
static const void *body_field(const struct layer *layer, const asn_type *type)
{
    FOR_EACH_CHILD (field, layer->document.body)
        if (field->type == type)
            return field->value;
    return NULL;
}

const ContentType_t *layer_content_type(const struct layer *layer)
{
    const EncapsulatedContentInfo_t *clear = body_field(layer, &asn_DEF_EncapsulatedContentInfo);
    const EncryptedContentInfo_t *encrypted = body_field(layer, &asn_DEF_EncryptedContentInfo);

    if (layer->decoder.type->id == CMSK_TYPE_OTHER)
        return &((const ContentInfo_t *)layer->document.root->value)->contentType;
    return clear != NULL ? &clear->eContentType : encrypted != NULL ? &encrypted->contentType : NULL;
}

const cmsk_bag *layer_carried(struct layer *layer, cmsk_error *error)
{
    if (layer->carried != NULL)
        return layer->carried;

    const OriginatorInfo_t *originator = body_field(layer, &asn_DEF_OriginatorInfo);
    const CertificateSet_t *certs =
        originator != NULL ? originator->certs : body_field(layer, &asn_DEF_CertificateSet);
    const RevocationInfoChoices_t *crls =
        originator != NULL ? originator->crls : body_field(layer, &asn_DEF_RevocationInfoChoices);

    layer->carried = cmsk_bag_new();
    if (layer->carried == NULL)
        fail_memory(error);
    else if (!bag_add_carried(layer->carried, certs, crls, error))
        cmsk_bag_free(&layer->carried);
    return layer->carried;
}

bool layer_cert_sources(struct layer *layer, struct cert_sources *sources)
{
    const cmsk_reader *reader = layer->reader;

    *sources = (struct cert_sources){reader->trust != NULL ? reader->trust->anchors : NULL, reader->given,
                                     layer_carried(layer, &layer->error)};
    return sources->carried != NULL;
}

bool layer_open_recipients(struct layer *layer, const RecipientInfos_t *infos, struct opening *opening)
{
    opening->credentials = &layer->reader->credentials;
    opening->review = &layer->review;
    opening->random = &layer->reader->random;
    if (!layer_cert_sources(layer, &opening->certs) || !recipients_open(opening, infos, &layer->error))
        return false;
    layer->summary.recipient = layer_keep_text(layer, opening->recipient);
    return true;
}

bool layer_check_pkcs7_tag(struct layer *layer)
{
    char name[TAG_TEXT_SIZE];

    if (!layer->document.pkcs7_content || layer->document.content_tag == TAG_SEQUENCE)
        return true;
    fail(&layer->error, CMSK_ERR_UNSUPPORTED,
         "the content is %s, a tag that no digest covers; PKCS #7 content is checked only as a SEQUENCE",
         tag_text(layer->document.content_tag, name));
    return node_locate(layer->document.content, &layer->error);
}

bool layer_hash_and_emit(struct layer *layer, struct span bytes)
{
    return content_update(&layer->content, bytes, &layer->error) && layer_emit(layer, bytes);
}
