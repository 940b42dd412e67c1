/* digested-data (RFC 5652 7). */
#include "message/writer.h"
#include "rules/version.h"

struct state {
    const struct algorithm *digest;
};

static bool read_begin(struct layer *layer)
{
    const DigestedData_t *data = layer_body(layer);
    struct state *state = layer->state;

    state->digest = layer_digest(layer, &data->digestAlgorithm, &layer->error);
    if (state->digest == NULL)
        return false;
    layer->summary.algorithm = state->digest->info.name;
    return content_want_digest(&layer->content, state->digest, &layer->error);
}

static bool read_end(struct layer *layer)
{
    const DigestedData_t *data = layer_body(layer);
    const struct algorithm *algorithm = ((const struct state *)layer->state)->digest;
    struct digest_value value;

    if (!layer_check_pkcs7_tag(layer) || !content_digest(&layer->content, algorithm, &value, &layer->error))
        return false;
    layer->summary.integrity = span_equals(digest_span(&value), SPAN(&data->digest)) ? CMSK_GOOD : CMSK_BAD;
    if (layer->summary.integrity == CMSK_BAD)
        report(&layer->review, &RULE_DIGESTED_DIGEST, AT(&data->digest),
               "this is not the %s digest of the content%s", algorithm->info.name,
               content_explain_mismatch(&layer->content, algorithm, SPAN(&data->digest)));
    return true;
}

const struct reading READ_DIGESTED = {
    CMSK_MODE_VERIFY, true, sizeof(struct state), read_begin, layer_hash_and_emit, read_end, NULL};

static bool write_begin(cmsk_writer *writer)
{
    DigestedData_t *data = writer->body;

    if (writer->digest == NULL)
        writer->digest = &ALGORITHM_SHA256;
    return writer_put_algorithm(writer, writer->digest, &asn_DEF_DigestAlgorithmIdentifier,
                                &data->digestAlgorithm) &&
           writer_put_encapsulated(writer, &data->encapContentInfo) &&
           content_want_digest(&writer->content, writer->digest, &writer->error);
}

static bool write_take(cmsk_writer *writer, struct span bytes)
{
    return content_update(&writer->content, bytes, &writer->error) && writer_store(writer, bytes);
}

static bool write_seal(cmsk_writer *writer, bool rehearsal)
{
    DigestedData_t *data = writer->body;
    struct digest_value value = {.size = digest_size(writer->digest)};

    return (rehearsal || content_digest(&writer->content, writer->digest, &value, &writer->error)) &&
           SET_BYTES(&data->digest, digest_span(&value), &writer->error) &&
           tamper(&writer->tampering, &asn_DEF_Digest, &data->digest);
}

static int write_version(const cmsk_writer *writer)
{
    return digested_data_version(writer->body);
}

const struct writing WRITE_DIGESTED = {0, write_begin, write_take, write_seal, write_version, NULL, NULL};
