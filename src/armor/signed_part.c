/*
 * RFC 8551 3.1.1: what is signed is the canonical form, in which lines end in CRLF. The bodies of binary
 * entities have no lines, so the parts inside are followed far enough to find those.
 */
#include "armor/signed_part.h"

#include "crypto/digest.h"
#include "message/reader.h"

static bool put(struct signed_part *part, struct span bytes)
{
    return spool_append(&part->canonical, bytes, &part->output->error);
}

static bool put_waiting_crs(struct signed_part *part)
{
    for (; part->waiting_crs > 0; part->waiting_crs--) {
        if (!put(part, span_of("\r", 1)))
            return false;
    }
    return true;
}

/* Before a delimiter: what is left of the line end once the delimiter has had its own. */
static bool put_body_end(struct signed_part *part)
{
    if (part->crlf && part->waiting_crs > 0)
        part->waiting_crs--;
    if (!part->after_binary) {
        part->differ |= part->waiting_crs > 0;
        part->waiting_crs = 0;
    }
    return put_waiting_crs(part);
}

/* Several CRs before an LF come from converting a line end twice. */
static bool put_line_end(struct signed_part *part, bool is_data)
{
    part->waiting_lf = false;
    if (is_data)
        return put_waiting_crs(part) && put(part, span_of("\n", 1));
    part->differ |= part->waiting_crs != 1;
    part->waiting_crs = 0;
    return put(part, span_of("\r\n", 2));
}

static bool put_text(struct signed_part *part, const struct line *line)
{
    struct span text = line->text;

    while (text.size > 0 && text.data[text.size - 1] == '\r')
        text.size--;
    if (text.size > 0 && !(put_waiting_crs(part) && put(part, text)))
        return false;
    part->waiting_crs += line->text.size - text.size;
    part->waiting_lf = line->has_lf;
    return true;
}

/* A delimiter of the innermost multipart; a close delimiter ends that. */
static enum delimiter inner_delimiter(struct signed_part *part, const struct line *line)
{
    struct parameter boundary;

    if (part->boundaries.size == 0 || !words_start(line->text, "--"))
        return NO_DELIMITER;
    memcpy(&boundary, part->boundaries.data + part->boundaries.size - sizeof boundary, sizeof boundary);

    const enum delimiter delimiter = line_delimiter(line, &boundary);

    if (delimiter == CLOSE_DELIMITER)
        part->boundaries.size -= sizeof boundary;
    return delimiter;
}

static bool enter_multipart(struct signed_part *part)
{
    struct parameter boundary = {0};
    const uint64_t depth = part->boundaries.size / sizeof boundary + 2;

    if (field_parameter(&part->header.type, "boundary", &boundary).size == 0)
        return true;
    return limits_check(part->output->limits, CMSK_LIMIT_LAYERS, depth, "nested MIME parts",
                        &part->output->error) &&
           (buffer_append(&part->boundaries, span_of(&boundary, sizeof boundary)) ||
            fail_memory(&part->output->error));
}

static bool take_header(struct signed_part *part, const struct line *line)
{
    const enum mime_header_step step = mime_header_take(&part->header, line);

    if (step == MIME_HEADER_CONTINUES)
        return true;
    part->place = PART_TEXT;
    if (step == MIME_HEADER_BROKEN)
        return true;
    if (words_start(field_word(&part->header.type), "multipart/"))
        return enter_multipart(part);
    if (words_are(field_word(&part->header.type), "message/rfc822")) {
        part->place = PART_HEADER;
        mime_header_start(&part->header);
    } else if (words_are(field_word(&part->header.encoding), "binary")) {
        part->place = PART_BINARY;
    }
    return true;
}

static bool keep_received(struct signed_part *part, const struct line *line)
{
    cmsk_error *error = &part->output->error;

    return spool_append(&part->received, line->text, error) &&
           spool_append(&part->received, span_of("\n", line->has_lf), error);
}

bool signed_part_take(struct signed_part *part, const struct line *line)
{
    const enum delimiter delimiter = inner_delimiter(part, line);
    const bool in_binary = part->after_binary;

    if (part->waiting_lf && !((!in_binary || delimiter == NO_DELIMITER || put_body_end(part)) &&
                              put_line_end(part, in_binary && delimiter == NO_DELIMITER)))
        return false;
    if (!keep_received(part, line) || !put_text(part, line))
        return false;
    part->after_binary = part->place == PART_BINARY && delimiter == NO_DELIMITER;
    if (delimiter == NO_DELIMITER)
        return part->place != PART_HEADER || take_header(part, line);
    part->place = delimiter == DELIMITER ? PART_HEADER : PART_TEXT;
    mime_header_start(&part->header);
    return true;
}

bool signed_part_end(struct signed_part *part)
{
    const uint64_t line_end = part->waiting_lf ? 1U + (part->crlf && part->waiting_crs > 0) : 0;

    part->received_size = part->received.size - line_end;
    return put_body_end(part);
}

/* "sha-256" (RFC 8551 3.5.3.2), "sha256" or "sha3-256". */
static const struct algorithm *micalg_digest(struct span micalg)
{
    const struct algorithm *digest;

    for (size_t i = 0; (digest = algorithm_at(NULL, i)) != NULL; i++) {
        const char *name = digest->info.name;

        if (digest->info.kind == CMSK_ALGORITHM_DIGEST &&
            (words_are(micalg, name) || (words_start(micalg, "sha-") && strncmp(name, "sha", 3) == 0 &&
                                         words_are(span_after(micalg, 4), name + 3))))
            break;
    }
    return digest;
}

/* A cmsk_source. */
static int next_piece(const void **bytes, size_t *size, void *context)
{
    struct signed_part *part = context;
    const uint64_t left = part->size - part->offset;

    *bytes = part->piece;
    *size = left < sizeof part->piece ? (size_t)left : sizeof part->piece;
    if (!spool_read(part->chosen, part->offset, part->piece, size, &part->output->error))
        return -1;
    part->offset += *size;
    return 0;
}

static void choose(struct signed_part *part, bool as_received)
{
    part->chosen = as_received ? &part->received : &part->canonical;
    part->size = as_received ? part->received_size : part->canonical.size;
    part->offset = 0;
}

/*
 * `openssl cms -binary` signs the part as it stands and leaves no mark of that, other than the digest in
 * its signature. This only picks the bytes: the reader checks them.
 */
static bool choose_by_digest(struct signed_part *part, const struct algorithm *algorithm,
                             struct span signature)
{
    struct digest *digest = digest_new(algorithm, &part->output->error);
    struct digest_value value;
    const void *bytes = NULL;
    size_t size = 0;
    bool ok = digest != NULL;

    choose(part, true);
    while (ok && (ok = next_piece(&bytes, &size, part) == 0) && size > 0)
        digest_update(digest, span_of(bytes, size));
    if (ok) {
        digest_finish(digest, &value);
        choose(part, memmem(signature.data, signature.size, value.bytes, value.size) != NULL);
    }
    digest_free(&digest);
    return ok;
}

bool signed_part_give(struct signed_part *part, struct span micalg, struct span signature)
{
    struct output *output = part->output;
    const struct algorithm *digest = part->differ ? micalg_digest(micalg) : NULL;

    if (output->layer == NULL && reader_has_content(output->reader))
        return fail_with(
            &output->error, CMSK_REMEDY_NO_CONTENT, CMSK_ERR_USAGE,
            "a multipart/signed message carries its content, but detached content was given too");
    choose(part, false);
    if (digest != NULL && !choose_by_digest(part, digest, signature))
        return false;
    output->gave_content = true;
    if (output->layer != NULL) {
        reader_set_inner_content(output->reader, next_piece, part);
        return true;
    }
    output->error.status = cmsk_reader_set_content(output->reader, next_piece, part);
    output->reader_refused = output->error.status != CMSK_OK;
    return !output->reader_refused;
}

void signed_part_free(struct signed_part *part)
{
    buffer_free(&part->boundaries);
    spool_free(&part->canonical);
    spool_free(&part->received);
}
