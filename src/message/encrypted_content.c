#include "message/encrypted_content.h"

void encryption_release(void *encryption)
{
    struct encryption *state = encryption;

    cipher_free(&state->cipher);
    secret_wipe(&state->opening.key);
}

/* A tag has no place outside auth-enveloped-data, and that type promises one. */
static bool check_kind(const struct algorithm *cipher, const struct content_type *type, cmsk_status status,
                       cmsk_error *error)
{
    return cipher_is_authenticated(cipher) == (type->id == CMSK_TYPE_AUTH_ENVELOPED) ||
           fail(error, status, "%s cannot use %s, which is %s authenticated cipher", type->name,
                cipher->info.name, cipher_is_authenticated(cipher) ? "an" : "not an");
}

static bool use_secret_key(struct layer *layer, struct secret *key)
{
    *key = layer->reader->secret_key;
    return key->size > 0 || fail_with(&layer->error, CMSK_REMEDY_SECRET_KEY, CMSK_ERR_USAGE,
                                      "encrypted-data has no recipients: it opens with its secret key alone");
}

bool decrypting_begin(struct layer *layer, const EncryptedContentInfo_t *info,
                      const RecipientInfos_t *recipients)
{
    const AlgorithmIdentifier_t *identifier = &info->contentEncryptionAlgorithm;
    struct encryption *state = layer->state;

    state->algorithm = cipher_by_identifier(layer->reader->algorithms, identifier, &layer->error);
    if (state->algorithm == NULL ||
        !check_kind(state->algorithm, layer->decoder.type, CMSK_ERR_MALFORMED, &layer->error))
        return layer_locate(layer, AT(identifier));
    layer->summary.algorithm = state->algorithm->info.name;
    state->opening.shape = cipher_key_shape(state->algorithm);
    if (recipients != NULL ? !layer_open_recipients(layer, recipients, &state->opening)
                           : !use_secret_key(layer, &state->opening.key))
        return false;
    state->cipher =
        cipher_new_decrypting(state->algorithm, secret_span(&state->opening.key), identifier, &layer->error);
    if (state->cipher == NULL)
        return layer_locate(layer, AT(identifier));
    /* The batch of one layer is all the memory that threads are worth. */
    if (layer->review.layer == 0)
        cipher_use_threads(state->cipher, layer->reader->threads);
    return true;
}

bool decrypting_take(struct layer *layer, struct span bytes)
{
    return cipher_update(((struct encryption *)layer->state)->cipher, bytes, layer_emit, layer,
                         &layer->error);
}

static struct place ciphertext_of(const struct layer *layer)
{
    return node_place(layer->document.content != NULL ? layer->document.content : layer->document.body);
}

void layer_report_undecryptable(struct layer *layer)
{
    report(&layer->review, &RULE_CONTENT_PADDING, ciphertext_of(layer),
           "decryption failed: the key is wrong, or the message is damaged");
}

bool decrypting_end(struct layer *layer)
{
    struct encryption *state = layer->state;

    switch (cipher_finish(state->cipher, layer_emit, layer)) {
    case CIPHER_STOPPED:
        return false;
    case CIPHER_PARTIAL_BLOCK:
        fail(&layer->error, CMSK_ERR_CHECK, "the encrypted content is not a whole number of %s blocks",
             state->algorithm->info.name);
        return layer_locate(layer, ciphertext_of(layer));
    case CIPHER_BAD_PADDING:
        layer_report_undecryptable(layer);
        return true;
    case CIPHER_DONE:
        break;
    }
    if (state->opening.review != NULL)
        recipients_confirm(&state->opening);
    return true;
}

bool encrypting_begin(cmsk_writer *writer, EncryptedContentInfo_t *info)
{
    struct encryption *state = writer->state;

    if (!check_kind(state->algorithm, writer->type, CMSK_ERR_USAGE, &writer->error))
        return false;
    state->cipher = cipher_new_encrypting(state->algorithm, secret_span(&state->opening.key), &writer->random,
                                          &info->contentEncryptionAlgorithm, &writer->error);
    if (state->cipher == NULL)
        return false;
    if (!cipher_is_authenticated(state->algorithm) && violates(&writer->tampering, &RULE_CONTENT_PADDING))
        cipher_spoil_padding(state->cipher);
    state->stray_octets = !cipher_is_authenticated(state->algorithm) &&
                          violates(&writer->tampering, &RULE_CONTENT_CIPHERTEXT_SIZE);
    return tamper(&writer->tampering, &asn_DEF_ContentEncryptionAlgorithmIdentifier,
                  &info->contentEncryptionAlgorithm) &&
           SET_BYTES(&info->contentType, SPAN(&writer->content_type), &writer->error) &&
           NEW_FIELD(info->encryptedContent, &writer->error);
}

bool encrypting_begin_for_recipients(cmsk_writer *writer, OriginatorInfo_t **originator,
                                     RecipientInfos_t *recipients, EncryptedContentInfo_t *info)
{
    struct encryption *state = writer->state;

    state->algorithm = writer->cipher != NULL ? writer->cipher
                                              : cipher_default(addressing_key_size(&writer->addressing),
                                                               writer->type->id == CMSK_TYPE_AUTH_ENVELOPED);

    const struct key_shape shape = cipher_key_shape(state->algorithm);

    return writer_put_recipients(writer, &shape, &state->opening.key, recipients, originator) &&
           encrypting_begin(writer, info);
}

bool encrypting_take(cmsk_writer *writer, struct span bytes)
{
    return cipher_update(((struct encryption *)writer->state)->cipher, bytes, writer_store, writer,
                         &writer->error);
}

bool encrypting_seal(cmsk_writer *writer, bool rehearsal)
{
    const struct encryption *state = writer->state;

    return rehearsal || (cipher_finish(state->cipher, writer_store, writer) == CIPHER_DONE &&
                         writer_store(writer, span_of("", state->stray_octets)));
}

uint64_t encrypting_stored_size(const cmsk_writer *writer, uint64_t size)
{
    const struct encryption *state = writer->state;

    return cipher_output_size(state->cipher, size) + state->stray_octets;
}
