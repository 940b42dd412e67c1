/* A writer's bytes on their way to the sink. The rules of the encoding itself are broken here. */
#include "message/writer.h"

static bool give(cmsk_writer *writer, struct span bytes)
{
    if (writer->sink == NULL)
        return fail(&writer->error, CMSK_ERR_USAGE, "the writer has no sink");
    return bytes.size == 0 || writer->sink(bytes.data, bytes.size, writer->sink_context) >= 0 ||
           fail_sink(&writer->error, writer->sink, "message");
}

bool writer_output(void *context, struct span bytes)
{
    cmsk_writer *writer = context;

    if (writer->tampering.rule != &RULE_BER_TRUNCATED || bytes.size == 0)
        return give(writer, bytes);

    const bool ok = give(writer, span_of(&writer->last_byte, writer->holds_last_byte)) &&
                    give(writer, span_take(&bytes, bytes.size - 1));

    writer->last_byte = ok ? bytes.data[0] : 0;
    writer->holds_last_byte = true;
    return ok;
}

/* Every message starts with the header of ContentInfo, its contentType, and the tag of its content. */
bool writer_output_front(cmsk_writer *writer, struct buffer *front)
{
    const struct rule *rule = writer->tampering.rule;
    struct header info, type;

    if (rule != NULL && header_read(buffer_span(front), &info, NULL) == HEADER_READ &&
        header_read(span_after(buffer_span(front), info.size), &type, NULL) == HEADER_READ) {
        uint8_t *content = front->data + info.size + type.size + type.length;

        if (rule == &RULE_BER_FRAMING)
            front->data[info.size] |= 0x20; /* a constructed OBJECT IDENTIFIER */
        if (rule == &RULE_BER_VALUE)
            content[-1] |= 0x80; /* an arc that does not end */
        if (rule == &RULE_ASN1_STRUCTURE)
            content[0] |= 1; /* [1] for [0] */
    }
    return writer_output(writer, buffer_span(front));
}

bool writer_output_finish(cmsk_writer *writer)
{
    return writer->tampering.rule != &RULE_MESSAGE_TRAILING_BYTES || give(writer, BER_NULL);
}

bool writer_check_violation(cmsk_writer *writer)
{
    const struct rule *rule = writer->tampering.rule;

    if (rule == NULL || writer->tampering.done || rule == &RULE_BER_FRAMING || rule == &RULE_BER_VALUE ||
        rule == &RULE_BER_TRUNCATED || rule == &RULE_ASN1_STRUCTURE || rule == &RULE_MESSAGE_TRAILING_BYTES)
        return true;
    if (rule->needs == NULL)
        return fail(&writer->error, CMSK_ERR_USAGE, "the rule %s is advice that cannot be broken on purpose",
                    rule->info.id);
    return fail(&writer->error, CMSK_ERR_USAGE,
                "this message has no place to break the rule %s: that needs %s", rule->info.id, rule->needs);
}
