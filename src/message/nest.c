/* Nesting: a message's inner structure, without its ContentInfo, becomes the content of another. */
#include "message/writer.h"

/* ContentInfo and its EXPLICIT tag lie around the structure. */
enum { STRUCTURE_DEPTH = 3 };

struct nest {
    struct budget budget;
    struct document document;
    struct decoder decoder; /* sees to it that the input is a well-formed message */
    struct framer framer;   /* follows it, to pass on the bytes */
};

void nest_free(struct nest *nest)
{
    if (nest == NULL)
        return;
    framer_free(&nest->framer);
    decoder_free(&nest->decoder);
    document_free(&nest->document);
    free(nest);
}

static bool prepare(cmsk_writer *writer)
{
    if (writer->nest != NULL)
        return true;
    if (writer->content_type.size > 0 || writer->original != NULL || writer->type->id == CMSK_TYPE_DATA)
        return fail(&writer->error, CMSK_ERR_USAGE,
                    "a nested message brings its own content type, and needs a new message that is not data "
                    "around it");
    if (!NEW_FIELD(writer->nest, &writer->error))
        return false;

    struct nest *nest = writer->nest;

    writer->stage = WRITER_PEEKING;
    nest->budget.limits = writer->limits;
    document_init(&nest->document, &nest->budget);
    decoder_init(&nest->decoder, &nest->document, NULL);
    framer_init(&nest->framer, &nest->budget.limits);
    return true;
}

/* Data has no structure of its own: its octets are the content. */
static bool is_data(const struct nest *nest)
{
    return nest->decoder.type->id == CMSK_TYPE_DATA;
}

static bool start(cmsk_writer *writer, const struct header *header)
{
    const ContentInfo_t *info = writer->nest->document.root->value;

    writer->size_known = is_data(writer->nest) ? !header->constructed : !header->indefinite;
    writer->size = header->length + (is_data(writer->nest) ? 0 : header->size);
    return SET_BYTES(&writer->content_type, SPAN(&info->contentType), &writer->error) && writer_start(writer);
}

static bool check(struct nest *nest, struct span bytes, cmsk_error *error)
{
    struct span piece;
    enum step step;

    do
        step = decoder_next(&nest->decoder, &bytes, &piece, error);
    while (step != STEP_MORE && step != STEP_FAILED);
    for (size_t i = 0; step == STEP_MORE && i < bytes.size; i++)
        if (bytes.data[i] != 0)
            return malformed(error, RULE_MESSAGE_TRAILING_BYTES.info.id, nest->decoder.framer.offset,
                             "more bytes follow the message to be nested, and would be lost");
    return step == STEP_MORE;
}

bool nest_update(cmsk_writer *writer, struct span bytes)
{
    struct frame frame;
    enum frame_kind kind;

    if (!prepare(writer) || !check(writer->nest, bytes, &writer->error))
        return false;
    while ((kind = framer_next(&writer->nest->framer, &bytes, &frame, &writer->error)) != FRAME_MORE) {
        if (kind == FRAME_FAILED)
            return false;
        if (frame.depth < STRUCTURE_DEPTH)
            continue;
        if (writer->stage == WRITER_PEEKING && !start(writer, &frame.header))
            return false;
        if ((kind == FRAME_DATA || !is_data(writer->nest)) && !writer_take(writer, frame.bytes))
            return false;
    }
    return true;
}

bool nest_finish(cmsk_writer *writer)
{
    return prepare(writer) && decoder_finish(&writer->nest->decoder, &writer->error);
}
