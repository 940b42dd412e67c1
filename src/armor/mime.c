#include "armor/mime.h"

#include <inttypes.h>
#include <stdlib.h>

#include "armor/signed_part.h"

struct mime {
    struct output *output;
    enum {
        MIME_OPAQUE, /* the body is the message */
        MIME_PREAMBLE,
        MIME_SIGNED_PART,
        MIME_SIGNATURE_HEADER,
        MIME_SIGNATURE,
        MIME_EPILOGUE,
        MIME_OTHER /* another multipart, which is read only to say why it is refused */
    } place;

    /* The body that holds the binary message. */
    enum { BODY_UNKNOWN, BODY_BASE64, BODY_BINARY } body;
    struct base64 *base64;

    struct mime_header header;
    struct parameter boundary, micalg;
    struct signed_part part;
    struct spool signature;

    uint64_t multiparts;
};

static bool holds_message(struct span type)
{
    return words_start(type, "application/pkcs7-") || words_start(type, "application/x-pkcs7-") ||
           words_are(type, "application/cms") ||
           words_are(type, "application/octet-stream"); /* RFC 8551 3.10 */
}

bool mime_applies(const struct mime_header *header)
{
    const struct span type = field_word(&header->type);

    return holds_message(type) || words_start(type, "multipart/");
}

static bool check_header(const struct mime *mime, const struct mime_header *header)
{
    const struct span encoding = field_word(&header->encoding);

    if (header->type.unusable || header->encoding.unusable)
        return output_refuse(mime->output, "the MIME header's %s is given twice, or is longer than %zu bytes",
                             header->type.unusable ? "Content-Type" : "Content-Transfer-Encoding",
                             sizeof header->type.value);
    if (!holds_message(field_word(&header->type)) || encoding.size == 0 || words_are(encoding, "base64") ||
        words_are(encoding, "binary") || words_are(encoding, "8bit") || words_are(encoding, "7bit"))
        return true;
    return fail(&mime->output->error, CMSK_ERR_UNSUPPORTED,
                "the S/MIME body is in the transfer encoding '%.*s': save it as a file with a mail program",
                (int)encoding.size, encoding.data);
}

static bool start(struct mime *mime, const struct mime_header *header)
{
    const struct span type = field_word(&header->type);
    struct parameter protocol;

    if (!check_header(mime, header))
        return false;
    if (holds_message(type))
        return true;
    if (words_contain(field_parameter(&header->type, "protocol", &protocol), "pgp"))
        return output_refuse(mime->output, "this mail is OpenPGP (PGP/MIME), not S/MIME: read it with an "
                                           "OpenPGP program such as gpg");
    mime->place = words_are(type, "multipart/signed") ? MIME_PREAMBLE : MIME_OTHER;
    mime->multiparts = 1;
    field_parameter(&header->type, "micalg", &mime->micalg);
    if (mime->place == MIME_PREAMBLE && field_parameter(&header->type, "boundary", &mime->boundary).size == 0)
        return output_refuse(mime->output,
                             "the multipart/signed header needs exactly one boundary parameter");
    return limits_check(mime->output->limits, CMSK_LIMIT_LAYERS, 1, "nested MIME parts",
                        &mime->output->error);
}

struct mime *mime_new(const struct mime_header *header, struct output *output, struct base64 *base64)
{
    struct mime *mime = calloc(1, sizeof *mime);

    if (mime == NULL) {
        (void)fail_memory(&output->error);
        return NULL;
    }
    mime->output = mime->part.output = output;
    mime->base64 = base64;
    if (!start(mime, header))
        mime_free(&mime);
    return mime;
}

void mime_free(struct mime **mime)
{
    if (*mime == NULL)
        return;
    signed_part_free(&(*mime)->part);
    spool_free(&(*mime)->signature);
    cmsk_wipe(*mime, sizeof **mime);
    free(*mime);
    *mime = NULL;
}

/* A signature waits until the close delimiter has shown that no other part follows. */
static bool put_message(void *context, struct span bytes)
{
    struct mime *mime = context;
    cmsk_error *error = &mime->output->error;

    if (mime->place == MIME_OPAQUE)
        return output_write(mime->output, bytes);
    return limits_check(mime->output->limits, CMSK_LIMIT_METADATA, mime->signature.size + bytes.size,
                        "bytes of signature", error) &&
           spool_append(&mime->signature, bytes, error);
}

/* Senders leave the transfer encoding out or get it wrong, and the first byte tells. */
static bool take_body(struct mime *mime, const struct line *line)
{
    if (mime->body == BODY_UNKNOWN) {
        if (words_trim(line->text).size == 0)
            return true;
        mime->body = line->text.data[0] == STARTS_SEQUENCE ? BODY_BINARY : BODY_BASE64;
        base64_start(mime->base64, mime->output, put_message, mime);
    }
    if (mime->body == BODY_BASE64)
        return base64_update(mime->base64, line->text, line->number);
    return put_message(mime, line->text) && put_message(mime, span_of("\n", line->has_lf));
}

static bool end_body(struct mime *mime)
{
    if (mime->body == BODY_UNKNOWN)
        return output_refuse(mime->output, "the S/MIME %s is empty: save the whole mail again",
                             mime->place == MIME_OPAQUE ? "body" : "signature");
    return mime->body == BODY_BINARY || base64_finish(mime->base64);
}

static bool take_signature_header(struct mime *mime, const struct line *line)
{
    const enum mime_header_step step = mime_header_take(&mime->header, line);
    const struct span type = field_word(&mime->header.type);

    if (step == MIME_HEADER_CONTINUES)
        return limits_check(mime->output->limits, CMSK_LIMIT_METADATA, mime->header.size,
                            "bytes of MIME header", &mime->output->error);
    if (step == MIME_HEADER_BROKEN || !holds_message(type))
        return output_refuse(mime->output,
                             "the second part of the multipart/signed message (line %" PRIu64
                             ") is not an application/pkcs7-signature, so the mail does not count as signed",
                             line->number);
    mime->place = MIME_SIGNATURE;
    return check_header(mime, &mime->header);
}

static bool refuse_extra_part(const struct mime *mime, const struct line *line)
{
    return output_refuse(mime->output,
                         "the multipart/signed message has an extra part at line %" PRIu64
                         ", which the signature does not cover: ask the sender for the original",
                         line->number);
}

/* RFC 1847 2.1: exactly two parts. */
static bool take_delimiter(struct mime *mime, const struct line *line, enum delimiter delimiter)
{
    if (mime->place == MIME_PREAMBLE && delimiter == DELIMITER) {
        mime->place = MIME_SIGNED_PART;
        mime->part.crlf = line->text.data[line->text.size - 1] == '\r';
        return true;
    }
    if (mime->place == MIME_SIGNED_PART && delimiter == DELIMITER) {
        mime->place = MIME_SIGNATURE_HEADER;
        return signed_part_end(&mime->part);
    }
    if (mime->place == MIME_SIGNATURE && delimiter == CLOSE_DELIMITER) {
        mime->place = MIME_EPILOGUE;
        return end_body(mime);
    }
    if (mime->place == MIME_SIGNATURE || mime->place == MIME_EPILOGUE)
        return refuse_extra_part(mime, line);
    return output_refuse(mime->output,
                         "the multipart/signed message ends in line %" PRIu64 " with no signature",
                         line->number);
}

/* Outside the two parts, a mail program might take any line with the boundary for the start of a third. */
static bool resembles_delimiter(const struct mime *mime, struct span text)
{
    for (; text.size >= 2 + mime->boundary.size; span_take(&text, 1)) {
        if (words_start(text, "--") && memcmp(text.data + 2, mime->boundary.value, mime->boundary.size) == 0)
            return true;
    }
    return false;
}

static bool take_other(struct mime *mime, const struct line *line)
{
    if (!line->starts || !words_start(line->text, "Content-Type"))
        return true;
    mime->multiparts += words_contain(line->text, "multipart/");
    if (words_contain(line->text, "multipart/signed") || words_contain(line->text, "pkcs7-"))
        return output_refuse(mime->output,
                             "only a part of this mail is S/MIME (from line %" PRIu64
                             "), and the rest is not protected: save that part as a file and read it alone",
                             line->number);
    return limits_check(mime->output->limits, CMSK_LIMIT_LAYERS, mime->multiparts, "nested MIME parts",
                        &mime->output->error);
}

bool mime_take(struct mime *mime, const struct line *line)
{
    if (mime->place == MIME_OPAQUE)
        return take_body(mime, line);
    if (mime->place == MIME_OTHER)
        return take_other(mime, line);

    const enum delimiter delimiter = line_delimiter(line, &mime->boundary);

    if (delimiter != NO_DELIMITER)
        return take_delimiter(mime, line, delimiter);
    if (mime->place == MIME_SIGNED_PART)
        return signed_part_take(&mime->part, line);
    if (resembles_delimiter(mime, line->text) &&
        !(mime->place == MIME_SIGNATURE && mime->body == BODY_BINARY))
        return refuse_extra_part(mime, line);
    if (mime->place == MIME_SIGNATURE_HEADER)
        return take_signature_header(mime, line);
    return mime->place != MIME_SIGNATURE || take_body(mime, line);
}

static bool give_signature(struct mime *mime)
{
    struct span signature;

    if (!spool_map(&mime->signature, &signature, &mime->output->error))
        return false;
    if (mime->body == BODY_BINARY) {
        signature.size--;
        signature.size -= mime->part.crlf && signature.data[signature.size - 1] == '\r';
    }
    return (mime->output->reader == NULL || signature.size == 0 ||
            signed_part_give(&mime->part, span_of(mime->micalg.value, mime->micalg.size), signature)) &&
           output_write(mime->output, signature);
}

bool mime_finish(struct mime *mime)
{
    if (mime->place == MIME_OPAQUE)
        return end_body(mime);
    if (mime->place == MIME_EPILOGUE)
        return give_signature(mime);
    if (mime->place == MIME_OTHER)
        return output_refuse(mime->output,
                             "this mail is not S/MIME: none of its parts is signed or encrypted");
    return output_refuse(mime->output,
                         "the multipart/signed message is cut off before %s: save the whole mail again",
                         mime->place == MIME_PREAMBLE      ? "its first boundary"
                         : mime->place == MIME_SIGNED_PART ? "its signature"
                                                           : "its closing boundary");
}
