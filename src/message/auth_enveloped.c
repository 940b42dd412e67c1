/* auth-enveloped-data (RFC 5083). */
#include "message/encrypted_content.h"

static bool read_begin(struct layer *layer)
{
    const AuthEnvelopedData_t *data = layer_body(layer);

    return decrypting_begin(layer, &data->authEncryptedContentInfo, &data->recipientInfos);
}

/* RFC 5083 2.2: the associated data is the attributes under the SET OF tag, or nothing. */
static bool read_end(struct layer *layer)
{
    const AuthEnvelopedData_t *data = layer_body(layer);
    struct encryption *state = layer->state;
    struct buffer associated = {0};
    struct digest_value tag;
    const bool ok =
        cipher_finish(state->cipher, layer_emit, layer) == CIPHER_DONE &&
        (data->authAttrs == NULL || protected_input(&layer->document, (const attribute_set *)data->authAttrs,
                                                    ATTRIBUTES_AS_RECEIVED, &associated, &layer->error));

    if (ok) {
        cipher_tag(state->cipher, buffer_span(&associated), &tag);
        layer->summary.integrity =
            span_equals_constant_time(digest_span(&tag), SPAN(&data->mac)) ? CMSK_GOOD : CMSK_BAD;
        if (layer->summary.integrity == CMSK_BAD)
            report(&layer->review, &RULE_AUTH_ENVELOPED_TAG, AT(&data->mac),
                   "decryption failed: the key is wrong, or the message was changed");
    }
    buffer_free(&associated);
    return ok;
}

const struct reading READ_AUTH_ENVELOPED = {CMSK_MODE_DECRYPT, false,           sizeof(struct encryption),
                                            read_begin,        decrypting_take, read_end,
                                            encryption_release};

static bool write_begin(cmsk_writer *writer)
{
    AuthEnvelopedData_t *data = writer->body;

    if (writer->profile != CMSK_PROFILE_RFC5652)
        return fail(&writer->error, CMSK_ERR_USAGE,
                    "the profile %s has no auth-enveloped-data, which a GCM cipher needs: RFC 5083 extends a "
                    "later CMS",
                    cmsk_profile_name(writer->profile));
    return encrypting_begin_for_recipients(writer, &data->originatorInfo, &data->recipientInfos,
                                           &data->authEncryptedContentInfo) &&
           attributes_put(&writer->unprotected_attributes, &data->unauthAttrs, &writer->error);
}

/* RFC 5083 2.1: attributes are needed around any content but data, and have no message-digest. */
static bool put_attributes(cmsk_writer *writer, struct buffer *associated)
{
    AuthEnvelopedData_t *data = writer->body;
    const struct protection protection = {.content_type = &writer->content_type,
                                          .more = &writer->protected_attributes};

    codec_free(&asn_DEF_AuthAttributes, data->authAttrs);
    data->authAttrs = NULL;
    if (writer->protected_attributes.list.count == 0 &&
        (oid_is(&writer->content_type, OID_DATA) || (writer->flags & CMSK_WRITE_NO_ATTRIBUTES)))
        return true;
    return NEW_FIELD(data->authAttrs, &writer->error) &&
           protected_write(&protection, &writer->tampering, &asn_DEF_AuthAttributes, data->authAttrs,
                           associated, &writer->error);
}

static bool write_seal(cmsk_writer *writer, bool rehearsal)
{
    AuthEnvelopedData_t *data = writer->body;
    const struct encryption *state = writer->state;
    struct digest_value tag = {.size = cipher_tag_size(state->cipher)};
    struct buffer associated = {0};
    const bool ok = encrypting_seal(writer, rehearsal) && put_attributes(writer, &associated);

    if (ok && !rehearsal)
        cipher_tag(state->cipher, buffer_span(&associated), &tag);
    tag.bytes[0] ^= violates(&writer->tampering, &RULE_AUTH_ENVELOPED_TAG);
    buffer_free(&associated);
    return ok && SET_BYTES(&data->mac, digest_span(&tag), &writer->error) &&
           tamper(&writer->tampering, &asn_DEF_MessageAuthenticationCode, &data->mac);
}

static int write_version(const cmsk_writer *writer)
{
    (void)writer;
    return 0;
}

const struct writing WRITE_AUTH_ENVELOPED = {
    sizeof(struct encryption), write_begin,       encrypting_take, write_seal, write_version,
    encrypting_stored_size,    encryption_release};
