#include "armor/output.h"

#include "codec/document.h"

bool output_write(void *output, struct span bytes)
{
    struct output *to = output;

    if (bytes.size == 0)
        return true;
    if (to->reader == NULL)
        return to->sink(bytes.data, bytes.size, to->context) >= 0 ||
               fail(&to->error, CMSK_ERR_IO, "the sink did not take the message");
    to->error.status = cmsk_reader_update(to->reader, bytes.data, bytes.size);
    to->reader_refused = to->error.status != CMSK_OK;
    return !to->reader_refused;
}

bool output_refuse(struct output *output, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    error_set_v(&output->error, CMSK_ERR_MALFORMED, format, arguments);
    va_end(arguments);
    output->error.rule = FAULT_FRAMING;
    return false;
}
