/* compressed-data (RFC 3274). */
#include "crypto/compression.h"
#include "message/writer.h"

struct state {
    struct compression *compression;
};

static void release(void *state)
{
    compression_free(&((struct state *)state)->compression);
}

static bool read_begin(struct layer *layer)
{
    const CompressedData_t *data = layer_body(layer);
    const struct algorithm *algorithm =
        layer_algorithm(layer, CMSK_ALGORITHM_COMPRESSION, &data->compressionAlgorithm);
    struct state *state = layer->state;

    if (algorithm == NULL)
        return false;
    layer->summary.algorithm = algorithm->info.name;
    state->compression = compression_new(algorithm, true, &layer->error);
    return state->compression != NULL;
}

/* The ratio is that of all layers' output to all input so far, so that nesting cannot multiply it. */
static bool emit_expanded(void *context, struct span bytes)
{
    struct layer *layer = context;
    struct limits *limits = &layer->reader->budget.limits;
    const uint64_t input =
        reader_layer(layer->reader, 0)->decoder.framer.offset + layer->reader->detached_size;
    const uint64_t output = limits->spent[CMSK_LIMIT_EXPANSION] += bytes.size;

    if (!limits_check(limits, CMSK_LIMIT_EXPANSION, (output + input - 1) / input,
                      "decompressed bytes for each input byte", &layer->error))
        return layer_locate(layer, AT(&((const CompressedData_t *)layer_body(layer))->encapContentInfo));
    return layer_emit(layer, bytes);
}

/* A damaged stream is an error of its own rule. Other failures are those of the layers that follow. */
static bool judge(struct layer *layer, const cmsk_error *error)
{
    if (layer->error.status != CMSK_OK)
        return false;
    layer->error = *error;
    if (error->status == CMSK_ERR_MALFORMED) {
        node_locate(layer->document.content != NULL ? layer->document.content : layer->document.body,
                    &layer->error);
        layer->error.rule = RULE_COMPRESSED_STREAM.info.id;
        report_error(&layer->review, &RULE_COMPRESSED_STREAM, &layer->error);
    }
    return false;
}

static bool read_take(struct layer *layer, struct span bytes)
{
    cmsk_error error;

    return compression_update(((struct state *)layer->state)->compression, bytes, emit_expanded, layer,
                              &error) ||
           judge(layer, &error);
}

static bool read_end(struct layer *layer)
{
    cmsk_error error;

    return compression_finish(((struct state *)layer->state)->compression, emit_expanded, layer, &error) ||
           judge(layer, &error);
}

const struct reading READ_COMPRESSED = {
    CMSK_MODE_EXTRACT, false, sizeof(struct state), read_begin, read_take, read_end, release};

static bool write_begin(cmsk_writer *writer)
{
    CompressedData_t *data = writer->body;
    struct state *state = writer->state;

    writer->unpredictable = true;
    state->compression = compression_new(&ALGORITHM_ZLIB, false, &writer->error);
    return state->compression != NULL &&
           writer_put_algorithm(writer, &ALGORITHM_ZLIB, &asn_DEF_CompressionAlgorithmIdentifier,
                                &data->compressionAlgorithm) &&
           writer_put_encapsulated(writer, &data->encapContentInfo);
}

static bool write_take(cmsk_writer *writer, struct span bytes)
{
    return compression_update(((struct state *)writer->state)->compression, bytes, writer_store, writer,
                              &writer->error);
}

/* To break the stream, it is left without its end. */
static bool write_seal(cmsk_writer *writer, bool rehearsal)
{
    return violates(&writer->tampering, &RULE_COMPRESSED_STREAM) || rehearsal ||
           compression_finish(((struct state *)writer->state)->compression, writer_store, writer,
                              &writer->error);
}

static int write_version(const cmsk_writer *writer)
{
    (void)writer;
    return 0;
}

const struct writing WRITE_COMPRESSED = {sizeof(struct state), write_begin, write_take, write_seal,
                                         write_version,        NULL,        release};
