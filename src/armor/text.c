#include "armor/text.h"

#include <stdlib.h>

#include "armor/mime.h"
#include "armor/pem.h"

struct text {
    struct output *output;
    enum { TEXT_HEAD, TEXT_BASE64, TEXT_START, TEXT_HEADER, TEXT_MIME, TEXT_PEM } form;
    size_t head_size;
    uint8_t head[FRAGMENT_SIZE]; /* the start, which shows the line ends and bare base64 */
    struct lines lines;
    struct mime_header header;
    bool is_mail;
    struct pem_scanner pem;
    struct mime *mime;
    struct base64 base64;
};

static bool end_header(struct text *text)
{
    if (!mime_applies(&text->header)) {
        text->form = TEXT_PEM;
        return true;
    }
    text->form = TEXT_MIME;
    text->mime = mime_new(&text->header, text->output, &text->base64);
    return text->mime != NULL;
}

/* What looks like a header may be no more than the text before a PEM block. */
static bool take_header(struct text *text, const struct line *line)
{
    if (!text->header.type.present && words_contain(line->text, "----BEGIN ")) {
        text->form = TEXT_PEM;
        return pem_scan(&text->pem, line);
    }

    const enum mime_header_step step = mime_header_take(&text->header, line);

    if (step == MIME_HEADER_CONTINUES) {
        text->is_mail |= words_start(line->text, "From:") || text->header.type.present;
        return limits_check(text->output->limits, CMSK_LIMIT_METADATA, text->header.size,
                            "bytes of MIME header", &text->output->error);
    }
    if (!end_header(text))
        return false;
    if (step == MIME_HEADER_ENDS)
        return true;
    return text->form == TEXT_MIME ? mime_take(text->mime, line) : pem_scan(&text->pem, line);
}

/* RFC 4155: the line that comes before each mail in a mailbox. */
static bool is_mbox_line(const struct line *line)
{
    return line->has_lf && (words_start(line->text, "From ") || words_start(line->text, ">From "));
}

static bool take_line(void *context, const struct line *line)
{
    struct text *text = context;

    if (text->form == TEXT_PEM)
        return pem_scan(&text->pem, line);
    if (text->form == TEXT_BASE64)
        return base64_update(&text->base64, line->text, line->number);
    if (text->form == TEXT_MIME)
        return mime_take(text->mime, line);
    if (text->form == TEXT_START && (line_is_blank(line) || is_mbox_line(line)))
        return true;
    text->form = TEXT_HEADER;
    return take_header(text, line);
}

struct text *text_new(struct output *output)
{
    struct text *text = calloc(1, sizeof *text);

    if (text == NULL) {
        (void)fail_memory(&output->error);
        return NULL;
    }
    text->output = text->pem.output = output;
    text->pem.base64 = &text->base64;
    text->lines.consume = take_line;
    text->lines.context = text;
    return text;
}

void text_free(struct text **text)
{
    if (*text == NULL)
        return;
    mime_free(&(*text)->mime);
    free(*text);
    *text = NULL;
}

/* Certificates and keys pass for base64 too, so that the reader can say what they are. */
static bool take_head(struct text *text)
{
    const struct span head = span_of(text->head, text->head_size);
    const uint8_t tag = base64_first_member(head);
    const bool only_cr = memchr(head.data, '\n', head.size) == NULL && memchr(head.data, '\r', head.size - 1);

    text->lines.separator = only_cr ? '\r' : '\n';
    text->form =
        tag == STARTS_OID || tag == STARTS_SEQUENCE || tag == STARTS_INTEGER ? TEXT_BASE64 : TEXT_START;
    base64_start(&text->base64, text->output, output_write, text->output);
    return lines_update(&text->lines, head);
}

bool text_update(void *text, struct span bytes)
{
    struct text *to = text;

    if (to->form == TEXT_HEAD && bytes.size > 0) {
        const struct span front = span_take(&bytes, sizeof to->head - to->head_size);

        memcpy(to->head + to->head_size, front.data, front.size);
        to->head_size += front.size;
        if (to->head_size == sizeof to->head && !take_head(to))
            return false;
    }
    return lines_update(&to->lines, bytes);
}

static bool refuse_plain_text(const struct text *text)
{
    const struct span head = words_trim(span_of(text->head, text->head_size));
    const struct span type = field_word(&text->header.type);

    if (text->form == TEXT_HEAD || text->form == TEXT_START)
        return output_refuse(text->output, "the input is empty but for white space: it holds no message");
    if (text->is_mail)
        return output_refuse(
            text->output,
            "this mail is not S/MIME: its type is %.*s%s, so it is neither signed nor encrypted",
            (int)type.size, type.data, type.size == 0 ? "text/plain" : "");
    if (words_start(head, "LS0tLS1CRUdJTi"))
        return output_refuse(text->output, "this is PEM inside base64: decode it once, as with base64 -d");
    if (words_start(head, "308") || words_start(head, "30 8") || words_start(head, "30:8"))
        return output_refuse(text->output, "this looks like hex: turn it into bytes, as with xxd -r -p");
    return output_refuse(text->output,
                         "this is plain text, not a CMS message in BER, PEM, base64 or S/MIME: if it is the "
                         "content of a detached signature, name the signature as the input");
}

bool text_finish(struct text *text)
{
    if (text->form == TEXT_HEAD && text->head_size > 0 && !take_head(text))
        return false;
    if (!lines_finish(&text->lines) || (text->form == TEXT_HEADER && !end_header(text)))
        return false;
    if (text->form == TEXT_BASE64)
        return base64_finish(&text->base64);
    if (text->form == TEXT_MIME)
        return mime_finish(text->mime);
    return pem_scan_finish(&text->pem) && (text->pem.found || refuse_plain_text(text));
}
