#include "armor/output.h"

#include "armor/time_stamp.h"
#include "message/reader.h"

static bool pass_on(struct output *to, struct span bytes)
{
    if (bytes.size == 0)
        return true;
    if (to->layer != NULL)
        return layer_feed(to->layer, bytes) || error_report(&to->layer->error, &to->error) == CMSK_OK;
    if (to->reader == NULL)
        return to->sink(bytes.data, bytes.size, to->context) >= 0 ||
               fail(&to->error, CMSK_ERR_IO, "the sink did not take the message");
    to->error.status = cmsk_reader_update(to->reader, bytes.data, bytes.size);
    to->reader_refused = to->error.status != CMSK_OK;
    return !to->reader_refused;
}

static bool start(struct output *output, struct span head)
{
    output->started = true;
    return time_stamp_unwrap(&head, &output->error) && pass_on(output, head);
}

bool output_release(struct output *output)
{
    const bool ok = start(output, buffer_span(&output->head));

    buffer_free(&output->head);
    return ok;
}

bool output_write(void *output, struct span bytes)
{
    struct output *to = output;

    if (to->started || to->layer != NULL || bytes.size == 0)
        return pass_on(to, bytes);
    if (to->head.size == 0 && !time_stamp_needs_more(bytes))
        return start(to, bytes);
    if (!buffer_append(&to->head, span_take(&bytes, TIME_STAMP_HEAD_SIZE - to->head.size)))
        return fail_memory(&to->error);
    return time_stamp_needs_more(buffer_span(&to->head)) || (output_release(to) && pass_on(to, bytes));
}

void output_free(struct output *output)
{
    buffer_free(&output->head);
}

bool output_refuse(struct output *output, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    error_set_v(&output->error, CMSK_ERR_MALFORMED, format, arguments);
    va_end(arguments);
    return false;
}

/* Lint passes over detached content that a message has no use for, where the other modes refuse it. */
bool output_left_signed_part_out(const struct output *output)
{
    const cmsk_reader *reader = output->reader;

    return output->gave_content &&
           (output->error.remedy == CMSK_REMEDY_NO_CONTENT ||
            (output->error.status == CMSK_OK && reader->mode == CMSK_MODE_LINT && !reader->source_used));
}

void output_refuse_signed_part(struct output *output)
{
    output_refuse(output, "the signature of the multipart/signed message has content of its own, so it "
                          "does not cover the first part");
}
