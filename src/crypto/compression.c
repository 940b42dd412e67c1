#include "crypto/compression.h"

#define ZLIB_CONST
#include <zlib.h>

enum { PIECE_SIZE = 64 * 1024, MOST_INPUT = 1 << 30 };

const struct algorithm ALGORITHM_ZLIB = {
    .info = {CMSK_ALGORITHM_COMPRESSION, "zlib", "1.2.840.113549.1.9.16.3.8", "RFC 3274", 0, false},
    .section = "2",
    .parameters = PARAMETERS_ABSENT_OR_NULL,
};

struct compression {
    z_stream stream;
    bool expand, ended;
    uint8_t output[PIECE_SIZE];
};

struct compression *compression_new(const struct algorithm *algorithm, bool expand, cmsk_error *error)
{
    struct compression *const compression = calloc(1, sizeof *compression);
    int status = Z_MEM_ERROR;

    if (compression != NULL) {
        compression->expand = expand;
        status = expand ? inflateInit(&compression->stream)
                        : deflateInit(&compression->stream, Z_DEFAULT_COMPRESSION);
    }
    if (status == Z_OK)
        return compression;
    free(compression);
    if (status == Z_MEM_ERROR)
        (void)fail_memory(error);
    else
        error_set(error, CMSK_ERR_IO, "%s failed to start: %s", algorithm->info.name, zError(status));
    return NULL;
}

void compression_free(struct compression **compression)
{
    if (*compression == NULL)
        return;
    ((*compression)->expand ? inflateEnd : deflateEnd)(&(*compression)->stream);
    free(*compression);
    *compression = NULL;
}

static bool check(const z_stream *stream, int status, cmsk_error *error)
{
    /* Z_BUF_ERROR only says that there was nothing to do. */
    if (status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR)
        return true;
    if (status == Z_MEM_ERROR)
        return fail_memory(error);
    if (status == Z_NEED_DICT)
        return fail(error, CMSK_ERR_MALFORMED,
                    "the compressed content needs a preset dictionary, which CMS lacks");
    return fail(error, CMSK_ERR_MALFORMED, "the compressed content is damaged: %s",
                stream->msg != NULL ? stream->msg : zError(status));
}

static bool pump(struct compression *compression, struct span bytes, int flush, consumer *consume,
                 void *context, cmsk_error *error)
{
    z_stream *const stream = &compression->stream;

    stream->next_in = bytes.data;
    stream->avail_in = (uInt)bytes.size;
    while (!compression->ended) {
        int status;

        stream->next_out = compression->output;
        stream->avail_out = PIECE_SIZE;
        status = (compression->expand ? inflate : deflate)(stream, flush);
        compression->ended = status == Z_STREAM_END;
        if (!check(stream, status, error))
            return false;
        if (stream->avail_out < PIECE_SIZE &&
            !consume(context, span_of(compression->output, PIECE_SIZE - stream->avail_out)))
            return false;
        if (stream->avail_out > 0)
            break;
    }
    return stream->avail_in == 0 ||
           fail(error, CMSK_ERR_MALFORMED, "bytes follow the end of the compressed content");
}

bool compression_update(struct compression *compression, struct span bytes, consumer *consume, void *context,
                        cmsk_error *error)
{
    while (bytes.size > 0)
        if (!pump(compression, span_take(&bytes, MOST_INPUT), Z_NO_FLUSH, consume, context, error))
            return false;
    return true;
}

bool compression_finish(struct compression *compression, consumer *consume, void *context, cmsk_error *error)
{
    if (!compression->expand)
        return pump(compression, SPAN_EMPTY, Z_FINISH, consume, context, error);
    return compression->ended || fail(error, CMSK_ERR_MALFORMED, "the compressed content is cut short");
}
