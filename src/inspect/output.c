#include "inspect/output.h"

#include <stdio.h>

void output_fail_memory(struct output *output)
{
    if (!output_failed(output))
        (void)fail_memory(&output->error);
}

void output_flush(struct output *output)
{
    if (output->size > 0 && !output_failed(output) &&
        output->sink(output->text, output->size, output->context) < 0)
        error_set(&output->error, CMSK_ERR_IO, "the output could not be written");
    output->size = 0;
}

void put_span(struct output *output, struct span text)
{
    while (text.size > 0) {
        const struct span piece = span_take(&text, sizeof output->text - output->size);

        memcpy(output->text + output->size, piece.data, piece.size);
        output->size += piece.size;
        if (output->size == sizeof output->text)
            output_flush(output);
    }
}

void put(struct output *output, const char *text)
{
    put_span(output, span_of(text, strlen(text)));
}

void put_spaces(struct output *output, size_t count)
{
    static const char spaces[] = "                                ";

    for (; count >= sizeof spaces; count -= sizeof spaces - 1)
        put(output, spaces);
    put_span(output, span_of(spaces, count));
}

void put_hex(struct output *output, struct span bytes)
{
    static const char digits[] = "0123456789abcdef";

    for (size_t i = 0; i < bytes.size; i++) {
        const char pair[] = {digits[bytes.data[i] >> 4], digits[bytes.data[i] & 15]};

        put_span(output, span_of(pair, sizeof pair));
    }
}

void put_format(struct output *output, const char *format, ...)
{
    char text[256];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put(output, text);
}
