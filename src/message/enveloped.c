/* enveloped-data (RFC 5652 6). */
#include "message/encrypted_content.h"
#include "rules/version.h"

static bool read_begin(struct layer *layer)
{
    const EnvelopedData_t *data = layer_body(layer);

    return decrypting_begin(layer, &data->encryptedContentInfo, &data->recipientInfos);
}

const struct reading READ_ENVELOPED = {CMSK_MODE_DECRYPT, false,           sizeof(struct encryption),
                                       read_begin,        decrypting_take, decrypting_end,
                                       encryption_release};

static bool write_begin(cmsk_writer *writer)
{
    EnvelopedData_t *data = writer->body;

    return encrypting_begin_for_recipients(writer, &data->originatorInfo, &data->recipientInfos,
                                           &data->encryptedContentInfo) &&
           attributes_put(&writer->unprotected_attributes, &data->unprotectedAttrs, &writer->error);
}

static int write_version(const cmsk_writer *writer)
{
    return enveloped_data_version(writer->body, writer->profile);
}

const struct writing WRITE_ENVELOPED = {sizeof(struct encryption), write_begin,   encrypting_take,
                                        encrypting_seal,           write_version, encrypting_stored_size,
                                        encryption_release};
