/* The front of the filters: tells binary from text, and finds the encoding of text. */
#include <cmskit/armor.h>

#include <stdlib.h>

#include "armor/base64.h"
#include "armor/inner_mail.h"
#include "armor/text.h"
#include "armor/utf16.h"
#include "message/reader.h"

enum { HEAD_SIZE = 16 };

#define NAME_THE_SIGNATURE "take out the signature that it embeds, or name a detached one as the input"

struct cmsk_input {
    struct output output;
    struct limits limits; /* the defaults, where there is no reader */
    enum { INPUT_UNKNOWN, INPUT_BINARY, INPUT_TEXT, INPUT_UTF16 } form;
    bool finished;
    size_t head_size;
    uint8_t head[HEAD_SIZE];
    struct utf16 utf16;
    struct text *text;
};

cmsk_input *cmsk_input_new(cmsk_reader *reader)
{
    cmsk_input *input = reader == NULL ? NULL : calloc(1, sizeof *input);

    if (input != NULL) {
        input->output.reader = reader;
        input->output.limits = reader_limits(reader);
        reader->data_filter = &INNER_MAIL;
    }
    return input;
}

cmsk_input *cmsk_input_new_sink(cmsk_sink *sink, void *context)
{
    cmsk_input *input = calloc(1, sizeof *input);

    if (input == NULL)
        return NULL;
    limits_init(&input->limits);
    input->output.sink = sink;
    input->output.context = context;
    input->output.limits = &input->limits;
    if (sink == NULL)
        error_set(&input->output.error, CMSK_ERR_USAGE, "the input has no sink to feed");
    return input;
}

void cmsk_input_free(cmsk_input **input)
{
    if (input == NULL || *input == NULL)
        return;
    text_free(&(*input)->text);
    output_free(&(*input)->output);
    free(*input);
    *input = NULL;
}

static bool is_control(uint8_t byte)
{
    return byte < ' ' && (byte < '\t' || byte > '\r') && byte != 0x1b;
}

/* A message has the tag of its content type, a control character, among its first bytes. */
static bool is_binary(struct span head)
{
    for (size_t i = 0; i < head.size; i++) {
        if (is_control(head.data[i]))
            return true;
    }
    return head.data[0] == STARTS_SEQUENCE && (head.size <= 2 || head.data[1] >= 0x80);
}

/* Without a byte-order mark: whether every unit is a character of Latin-1, its zero at this place. */
static bool is_utf16(struct span head, size_t zero_at)
{
    for (size_t i = 0; i < head.size; i++) {
        if (i % 2 == zero_at ? head.data[i] != 0 : is_control(head.data[i]))
            return false;
    }
    return head.size == HEAD_SIZE;
}

/* RFC 4880 4.2 and 5.1 to 5.4: the first packet of a binary message, and its version. */
static bool is_openpgp(struct span head)
{
    if (head.size < HEAD_SIZE || head.data[0] < 0x80)
        return false;

    const bool is_new = head.data[0] >= 0xc0;
    const unsigned tag = is_new ? head.data[0] & 0x3fU : head.data[0] >> 2 & 0x0fU;
    const uint8_t version = head.data[(is_new ? head.data[1] >= 192 : (head.data[0] & 3) == 1) ? 3 : 2];

    return tag >= 1 && tag <= 4 && version >= 3 && version <= 6;
}

/* What a file is, and the way out, if its first bytes show that it is no message; else NULL. */
static const char *other_format(struct span head)
{
    static const struct {
        const char *magic, *text;
    } FORMATS[] = {
        {"%PDF-", "a PDF file, not a CMS message: " NAME_THE_SIGNATURE},
        {"MZ\x90", "a Windows program, not a CMS message: " NAME_THE_SIGNATURE},
        {"PK\3\4", "a ZIP archive, not a CMS message: take the signature out of it, as from META-INF"},
        {"\x1f\x8b", "gzip data, not a CMS message: unpack it first"},
        {"\xd0\xcf\x11\xe0", "an Outlook .msg or another OLE file, not a CMS message: save a mail as .eml"},
    };

    for (size_t i = 0; i < COUNT(FORMATS); i++) {
        if (words_start(head, FORMATS[i].magic))
            return FORMATS[i].text;
    }
    return is_openpgp(head) ? "OpenPGP data, not a CMS message: read it with an OpenPGP program such as gpg"
                            : NULL;
}

/* Sets the form, and gives the size of the byte-order mark. */
static size_t recognise(cmsk_input *input, struct span head)
{
    const bool has_mark = words_start(head, "\xff\xfe") || words_start(head, "\xfe\xff");

    if (has_mark || is_utf16(head, 0) || is_utf16(head, 1)) {
        input->form = INPUT_UTF16;
        input->utf16.big_endian = has_mark ? head.data[0] == 0xfe : head.data[0] == 0;
        return has_mark ? 2 : 0;
    }
    input->form = is_binary(head) ? INPUT_BINARY : INPUT_TEXT;
    return input->form == INPUT_TEXT && words_start(head, "\xef\xbb\xbf") ? 3 : 0;
}

static bool pass_on(cmsk_input *input, struct span bytes)
{
    if (input->form == INPUT_BINARY)
        return output_write(&input->output, bytes);
    if (input->form == INPUT_UTF16)
        return utf16_update(&input->utf16, bytes, text_update, input->text);
    return text_update(input->text, bytes);
}

/* Takes the first bytes: at least HEAD_SIZE, unless there are no more. */
static bool start(cmsk_input *input, struct span bytes)
{
    const struct span head = span_of(bytes.data, bytes.size < HEAD_SIZE ? bytes.size : HEAD_SIZE);
    const size_t mark_size = recognise(input, head);

    if (other_format(head) != NULL)
        return output_refuse(&input->output, "this looks like %s", other_format(head));
    if (input->form != INPUT_BINARY && (input->text = text_new(&input->output)) == NULL)
        return false;
    return pass_on(input, span_after(bytes, mark_size));
}

static bool take(cmsk_input *input, struct span bytes)
{
    if (input->form != INPUT_UNKNOWN)
        return pass_on(input, bytes);
    if (input->head_size == 0 && bytes.size >= HEAD_SIZE)
        return start(input, bytes);

    const struct span front = span_take(&bytes, HEAD_SIZE - input->head_size);

    memcpy(input->head + input->head_size, front.data, front.size);
    input->head_size += front.size;
    return input->head_size < HEAD_SIZE ||
           (start(input, span_of(input->head, HEAD_SIZE)) && pass_on(input, bytes));
}

cmsk_status cmsk_input_update(cmsk_input *input, const void *bytes, size_t size)
{
    if (input == NULL)
        return CMSK_ERR_MEMORY;
    if (input->finished)
        return CMSK_ERR_USAGE;
    if (input->output.error.status == CMSK_OK && size > 0)
        take(input, span_of(bytes, size));
    return input->output.error.status;
}

int cmsk_input_feed(const void *bytes, size_t size, void *input)
{
    return cmsk_input_update(input, bytes, size) == CMSK_OK ? 0 : -1;
}

static bool end(cmsk_input *input)
{
    if (input->form == INPUT_UNKNOWN && input->head_size == 0)
        return output_refuse(&input->output, "the input is empty: check the step that wrote it");
    if (input->form == INPUT_UNKNOWN && !start(input, span_of(input->head, input->head_size)))
        return false;
    return (input->text == NULL || text_finish(input->text)) && output_release(&input->output);
}

static void finish_reader(struct output *output)
{
    if (output->error.status != CMSK_OK && !output->reader_refused)
        reader_abort(output->reader, &output->error);
    cmsk_reader_finish(output->reader, &output->error);
    if (output_left_signed_part_out(output)) {
        output_refuse_signed_part(output);
        reader_abort(output->reader, &output->error);
    }
}

cmsk_status cmsk_input_finish(cmsk_input *input, cmsk_error *error)
{
    if (input == NULL) {
        (void)fail_memory(error);
        return CMSK_ERR_MEMORY;
    }

    struct output *output = &input->output;

    if (!input->finished && output->error.status == CMSK_OK)
        end(input);
    if (!input->finished && output->reader != NULL)
        finish_reader(output);
    input->finished = true;
    return error_report(&output->error, error);
}
