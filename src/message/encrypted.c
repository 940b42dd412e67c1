/* encrypted-data (RFC 5652 8). */
#include "message/encrypted_content.h"
#include "rules/version.h"

static bool read_begin(struct layer *layer)
{
    return decrypting_begin(layer, &((const EncryptedData_t *)layer_body(layer))->encryptedContentInfo, NULL);
}

const struct reading READ_ENCRYPTED = {CMSK_MODE_DECRYPT, false,           sizeof(struct encryption),
                                       read_begin,        decrypting_take, decrypting_end,
                                       encryption_release};

static bool write_begin(cmsk_writer *writer)
{
    EncryptedData_t *data = writer->body;
    struct encryption *state = writer->state;

    if (writer->secret_key.size == 0)
        return fail_with(&writer->error, CMSK_REMEDY_SECRET_KEY, CMSK_ERR_USAGE,
                         "encrypted-data needs a secret key");
    state->algorithm =
        writer->cipher != NULL ? writer->cipher : cipher_default(writer->secret_key.size, false);
    state->opening.key = writer->secret_key;
    return encrypting_begin(writer, &data->encryptedContentInfo) &&
           attributes_put(&writer->unprotected_attributes, &data->unprotectedAttrs, &writer->error);
}

static int write_version(const cmsk_writer *writer)
{
    return encrypted_data_version(writer->body);
}

const struct writing WRITE_ENCRYPTED = {sizeof(struct encryption), write_begin,   encrypting_take,
                                        encrypting_seal,           write_version, encrypting_stored_size,
                                        encryption_release};
