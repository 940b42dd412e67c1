/* authenticated-data (RFC 5652 9). */
#include "crypto/mac.h"
#include "message/writer.h"
#include "rules/version.h"

struct state {
    const struct algorithm *algorithm;
    const struct algorithm *digest; /* NULL without authenticated attributes */
    struct opening opening;         /* its key serves the writer too */
    struct mac *over_content;
    DigestAlgorithmIdentifier_t digest_identifier; /* in writing: a violation may take the field away */
};

static void release(void *context)
{
    struct state *state = context;

    mac_free(&state->over_content);
    codec_clear(&asn_DEF_DigestAlgorithmIdentifier, &state->digest_identifier);
    secret_wipe(&state->opening.key);
}

/* RFC 5652 9.2: with attributes the content is hashed, and without them it is MACed. */
static bool start(struct state *state, struct content *content, cmsk_error *error)
{
    if (state->digest != NULL)
        return content_want_digest(content, state->digest, error);
    state->over_content = mac_new(state->algorithm, secret_span(&state->opening.key), error);
    return state->over_content != NULL;
}

static bool mac_of(const struct state *state, struct span bytes, struct digest_value *value,
                   cmsk_error *error)
{
    struct mac *mac = mac_new(state->algorithm, secret_span(&state->opening.key), error);

    if (mac == NULL)
        return false;
    mac_update(mac, bytes);
    mac_finish(mac, value);
    mac_free(&mac);
    return true;
}

static bool read_begin(struct layer *layer)
{
    const AuthenticatedData_t *data = layer_body(layer);
    struct state *state = layer->state;

    state->algorithm = layer_algorithm(layer, CMSK_ALGORITHM_MAC, &data->macAlgorithm);
    if (state->algorithm == NULL ||
        (data->digestAlgorithm != NULL &&
         (state->digest = layer_digest(layer, data->digestAlgorithm, &layer->error)) == NULL))
        return false;
    layer->summary.algorithm = state->algorithm->info.name;
    state->opening.shape = mac_key_shape(state->algorithm);
    /* Without a key, lint can still compare the message-digest attribute. */
    if (layer->reader->mode == CMSK_MODE_LINT && layer->reader->credentials.items.count == 0 &&
        state->digest != NULL)
        return start(state, &layer->content, &layer->error);
    return layer_open_recipients(layer, &data->recipientInfos, &state->opening) &&
           start(state, &layer->content, &layer->error);
}

static bool read_take(struct layer *layer, struct span bytes)
{
    const struct state *state = layer->state;

    if (state->over_content != NULL)
        mac_update(state->over_content, bytes);
    return layer_hash_and_emit(layer, bytes);
}

/* Sets *held if the MAC is that of the attributes, in either of their forms. */
static bool check_attributes(struct layer *layer, const AuthenticatedData_t *data, bool *held)
{
    const attribute_set *attributes = (const attribute_set *)data->authAttrs;
    struct buffer input = {0};
    struct digest_value value;
    bool ok = true;

    for (enum attributes_form form = ATTRIBUTES_AS_RECEIVED; ok && !*held && form <= ATTRIBUTES_IN_DER;
         form++) {
        ok = protected_input(&layer->document, attributes, form, &input, &layer->error) &&
             mac_of(layer->state, buffer_span(&input), &value, &layer->error);
        *held = ok && input.size > 0 && span_equals_constant_time(digest_span(&value), SPAN(&data->mac));
        if (*held && form == ATTRIBUTES_IN_DER)
            protected_report_reencoded(&layer->review, attributes);
    }
    buffer_free(&input);
    return ok;
}

/* RFC 5652 9.3 */
static bool read_end(struct layer *layer)
{
    const AuthenticatedData_t *data = layer_body(layer);
    struct state *state = layer->state;
    struct digest_value value;
    bool held = false;

    if ((state->digest != NULL) != (data->authAttrs != NULL))
        return fail(&layer->error, CMSK_ERR_CHECK,
                    "digestAlgorithm and authAttrs come together or not at all") ||
               layer_locate(layer, AT(data));
    if (state->digest == NULL) {
        mac_finish(state->over_content, &value);
        held = span_equals_constant_time(digest_span(&value), SPAN(&data->mac));
        protected_check_content(&layer->review, &layer->content);
    } else {
        if (!content_digest(&layer->content, state->digest, &value, &layer->error))
            return false;
        protected_check_digest(&layer->review, (const attribute_set *)data->authAttrs, state->digest, &value,
                               &layer->content);
        if (state->opening.key.size == 0)
            return fail(&layer->error, CMSK_ERR_USAGE,
                        "the MAC cannot be checked without a recipient's credential") ||
                   layer_locate(layer, AT(&data->mac));
        if (!check_attributes(layer, data, &held))
            return false;
    }
    layer->summary.integrity = held ? CMSK_GOOD : CMSK_BAD;
    if (held)
        recipients_confirm(&state->opening);
    else
        report(&layer->review, &RULE_AUTHENTICATED_MAC, AT(&data->mac),
               "the MAC does not hold: the key is wrong, or the message was changed");
    return true;
}

const struct reading READ_AUTHENTICATED = {
    CMSK_MODE_VERIFY, true, sizeof(struct state), read_begin, read_take, read_end, release};

static bool put_digest_algorithm(cmsk_writer *writer, AuthenticatedData_t *data)
{
    struct state *state = writer->state;
    const DigestAlgorithmIdentifier_t *own = &state->digest_identifier;
    cmsk_error *error = &writer->error;

    return writer_put_algorithm(writer, state->digest, &asn_DEF_DigestAlgorithmIdentifier,
                                &state->digest_identifier) &&
           NEW_FIELD(data->digestAlgorithm, error) &&
           SET_BYTES(&data->digestAlgorithm->algorithm, SPAN(&own->algorithm), error) &&
           (own->parameters == NULL ||
            any_set(&data->digestAlgorithm->parameters, SPAN(own->parameters), error));
}

static bool write_begin(cmsk_writer *writer)
{
    AuthenticatedData_t *data = writer->body;
    struct state *state = writer->state;

    state->algorithm = writer->mac != NULL ? writer->mac : &ALGORITHM_HMAC_SHA256;
    if (!(writer->flags & CMSK_WRITE_NO_ATTRIBUTES))
        state->digest = writer->digest != NULL ? writer->digest : &ALGORITHM_SHA256;
    else if (writer->protected_attributes.list.count > 0)
        return fail(&writer->error, CMSK_ERR_USAGE,
                    "a MAC without attributes has no place for an authenticated one");

    const struct key_shape shape = mac_key_shape(state->algorithm);

    return writer_put_recipients(writer, &shape, &state->opening.key, &data->recipientInfos,
                                 &data->originatorInfo) &&
           writer_put_algorithm(writer, state->algorithm, &asn_DEF_MessageAuthenticationCodeAlgorithm,
                                &data->macAlgorithm) &&
           (state->digest == NULL || put_digest_algorithm(writer, data)) &&
           writer_put_encapsulated(writer, &data->encapContentInfo) &&
           attributes_put(&writer->unprotected_attributes, &data->unauthAttrs, &writer->error) &&
           start(state, &writer->content, &writer->error);
}

static bool write_take(cmsk_writer *writer, struct span bytes)
{
    const struct state *state = writer->state;

    if (state->over_content != NULL)
        mac_update(state->over_content, bytes);
    return content_update(&writer->content, bytes, &writer->error) && writer_store(writer, bytes);
}

static bool mac_attributes(cmsk_writer *writer, bool rehearsal, struct digest_value *mac)
{
    AuthenticatedData_t *data = writer->body;
    const struct state *state = writer->state;
    struct digest_value digest = {.size = digest_size(state->digest)};
    const CMSAlgorithmProtection_t algorithms = {.digestAlgorithm = state->digest_identifier,
                                                 .macAlgorithm = &data->macAlgorithm};
    const bool protects = writer->profile == CMSK_PROFILE_RFC5652;
    const struct protection protection = {&data->encapContentInfo.eContentType, &digest, NULL,
                                          protects ? &algorithms : NULL, &writer->protected_attributes};
    struct buffer input = {0};

    codec_free(&asn_DEF_AuthAttributes, data->authAttrs);
    data->authAttrs = NULL;

    const bool ok = (rehearsal || content_digest(&writer->content, state->digest, &digest, &writer->error)) &&
                    NEW_FIELD(data->authAttrs, &writer->error) &&
                    protected_write(&protection, &writer->tampering, &asn_DEF_AuthAttributes, data->authAttrs,
                                    &input, &writer->error) &&
                    mac_of(state, buffer_span(&input), mac, &writer->error);

    buffer_free(&input);
    return ok;
}

static bool write_seal(cmsk_writer *writer, bool rehearsal)
{
    AuthenticatedData_t *data = writer->body;
    const struct state *state = writer->state;
    struct digest_value mac = {.size = mac_size(state->algorithm)};

    if (state->digest != NULL ? !mac_attributes(writer, rehearsal, &mac)
                              : !rehearsal && !writer_check_bare_content(writer))
        return false;
    if (state->digest == NULL && !rehearsal)
        mac_finish(state->over_content, &mac);
    mac.bytes[0] ^= violates(&writer->tampering, &RULE_AUTHENTICATED_MAC);
    return SET_BYTES(&data->mac, digest_span(&mac), &writer->error) &&
           tamper(&writer->tampering, &asn_DEF_MessageAuthenticationCode, &data->mac);
}

static int write_version(const cmsk_writer *writer)
{
    return authenticated_data_version(writer->body, writer->profile);
}

const struct writing WRITE_AUTHENTICATED = {sizeof(struct state), write_begin, write_take, write_seal,
                                            write_version,        NULL,        release};
