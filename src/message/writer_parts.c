/* What the content types share in writing. */
#include "message/writer.h"

bool writer_put_encapsulated(cmsk_writer *writer, EncapsulatedContentInfo_t *info)
{
    return SET_BYTES(&info->eContentType, SPAN(&writer->content_type), &writer->error) &&
           (!writer->has_slot || NEW_FIELD(info->eContent, &writer->error));
}

bool writer_put_algorithm(cmsk_writer *writer, const struct algorithm *algorithm, asn_type *type,
                          AlgorithmIdentifier_t *identifier)
{
    return algorithm_identify(algorithm, writer->profile, identifier, &writer->error) &&
           tamper(&writer->tampering, type, identifier);
}

bool writer_put_recipients(cmsk_writer *writer, const struct key_shape *shape, struct secret *key,
                           RecipientInfos_t *infos, OriginatorInfo_t **originator)
{
    if (writer->addressing.recipients.count == 0)
        return fail(&writer->error, CMSK_ERR_USAGE, "%s needs at least one recipient", writer->type->name);
    if (!recipients_write(&writer->addressing, shape, key, infos, writer->bag) ||
        !tamper(&writer->tampering, &asn_DEF_RecipientInfos, infos) ||
        !NEW_FIELD(*originator, &writer->error) ||
        !bag_put(writer->bag, &(*originator)->certs, &(*originator)->crls, &writer->error))
        return false;
    if ((*originator)->certs == NULL && (*originator)->crls == NULL) {
        codec_free(&asn_DEF_OriginatorInfo, *originator);
        *originator = NULL;
        return true;
    }
    return tamper(&writer->tampering, &asn_DEF_OriginatorInfo, *originator);
}

bool writer_check_bare_content(cmsk_writer *writer)
{
    return !content_is_attributes(&writer->content) ||
           fail(&writer->error, CMSK_ERR_USAGE,
                "the content is a set of attributes with a message-digest: covering it without attributes "
                "would "
                "also vouch for the content that it describes");
}
