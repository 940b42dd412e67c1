#include "armor/inner_mail.h"

#include "armor/mime.h"

/* Data that still reads as a header after so many bytes is taken for plain content. */
enum { HEADER_MOST = 64 * 1024 };

struct inner_mail {
    struct layer *layer;
    enum { DATA_UNKNOWN, DATA_PLAIN, DATA_MAIL } form;
    struct buffer held; /* the data so far, while its form is unknown */
    struct lines lines;
    struct mime_header header;
    struct output output;
    struct mime *mime;
    struct base64 base64;
};

/* Only an entity that is protected as a whole is a layer. One with a signed part in it stays content. */
static bool is_layer(const struct mime_header *header)
{
    const struct span type = field_word(&header->type);
    struct parameter parameter;

    if (words_are(type, "multipart/signed"))
        return words_contain(field_parameter(&header->type, "protocol", &parameter), "pkcs7-signature");
    return (words_are(type, "application/pkcs7-mime") || words_are(type, "application/x-pkcs7-mime")) &&
           !words_are(field_parameter(&header->type, "smime-type", &parameter), "certs-only");
}

static bool enter(struct inner_mail *mail)
{
    struct layer *layer = mail->layer;

    mail->form = DATA_MAIL;
    mail->output.layer = layer->inner = layer_new(layer->reader, NULL, &layer->error);
    if (layer->inner == NULL)
        return layer_locate(layer, AT(layer_content_type(layer)));
    mail->mime = mime_new(&mail->header, &mail->output, &mail->base64);
    return mail->mime != NULL;
}

static bool take_line(void *context, const struct line *line)
{
    struct inner_mail *mail = context;

    if (mail->form != DATA_UNKNOWN)
        return mail->form == DATA_PLAIN || mime_take(mail->mime, line);

    const enum mime_header_step step = mime_header_take(&mail->header, line);

    if (step == MIME_HEADER_ENDS && is_layer(&mail->header))
        return enter(mail);
    if (step != MIME_HEADER_CONTINUES)
        mail->form = DATA_PLAIN;
    return true;
}

static void *start(struct layer *layer)
{
    struct inner_mail *mail = calloc(1, sizeof *mail);

    if (mail != NULL) {
        mail->layer = layer;
        mail->output.reader = layer->reader;
        mail->output.limits = reader_limits(layer->reader);
        mail->lines.consume = take_line;
        mail->lines.context = mail;
        mail->lines.separator = '\n';
    }
    return mail;
}

static bool deliver(struct inner_mail *mail, struct span bytes)
{
    struct layer *layer = mail->layer;
    const bool ok = reader_deliver(layer->reader, buffer_span(&mail->held), &layer->error) &&
                    reader_deliver(layer->reader, bytes, &layer->error);

    buffer_free(&mail->held);
    return ok;
}

/* A fault in the text around the inner layer counts as that layer's own. */
static bool blame_inner(struct inner_mail *mail)
{
    struct layer *inner = mail->layer->inner;

    if (inner == NULL)
        return false;
    if (output_left_signed_part_out(&mail->output))
        output_refuse_signed_part(&mail->output);
    inner->error = mail->output.error;
    if (inner->error.layer < inner->review.layer)
        inner->error.layer = inner->review.layer;
    return true;
}

static bool take(void *state, struct span bytes)
{
    struct inner_mail *mail = state;

    while (mail->form == DATA_UNKNOWN && bytes.size > 0) {
        const struct span piece = span_take(&bytes, FRAGMENT_SIZE - mail->held.size % FRAGMENT_SIZE);

        if (!buffer_append(&mail->held, piece))
            return fail_memory(&mail->layer->error);
        if (!lines_update(&mail->lines, piece))
            return blame_inner(mail);
        if (mail->form == DATA_UNKNOWN && mail->held.size == HEADER_MOST)
            mail->form = DATA_PLAIN;
    }
    if (mail->form == DATA_MAIL)
        return lines_update(&mail->lines, bytes) || blame_inner(mail);
    return mail->form == DATA_UNKNOWN || deliver(mail, bytes);
}

static bool finish(void *state)
{
    struct inner_mail *mail = state;

    if (mail->form != DATA_MAIL)
        return deliver(mail, SPAN_EMPTY);
    return (lines_finish(&mail->lines) && mime_finish(mail->mime)) || blame_inner(mail);
}

static void release(void *state)
{
    struct inner_mail *mail = state;

    mime_free(&mail->mime);
    buffer_free(&mail->held);
    output_free(&mail->output);
    cmsk_wipe(mail, sizeof *mail);
    free(mail);
}

const struct data_filter INNER_MAIL = {start, take, finish, release};
