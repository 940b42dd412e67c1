#include "message/content.h"

enum { SET_OCTET = 0x31 };

/* The type of the message-digest attribute, and the tag of its values. Its first octet does not recur. */
static const uint8_t MESSAGE_DIGEST[] = {6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 9, 4, SET_OCTET};

/* As much of the start as it takes to tell what kind of content it is. */
enum { FRONT_SIZE = 4096 };

struct running_digest {
    const struct algorithm *algorithm;
    struct digest *state; /* NULL once the value is there */
    struct digest_value value;
};

static void free_digest(void *item)
{
    digest_free(&((struct running_digest *)item)->state);
    free(item);
}

void content_free(struct content *content)
{
    list_free(&content->digests, free_digest);
    spool_free(&content->held);
}

static struct running_digest *find(const struct content *content, const struct algorithm *algorithm)
{
    for (size_t i = 0; i < content->digests.count; i++)
        if (((struct running_digest *)content->digests.items[i])->algorithm == algorithm)
            return content->digests.items[i];
    return NULL;
}

static struct running_digest *add(struct content *content, const struct algorithm *algorithm,
                                  cmsk_error *error)
{
    struct digest *state = digest_new(algorithm, error);
    struct running_digest *digest = state != NULL ? list_add_new(&content->digests, sizeof *digest) : NULL;

    if (digest != NULL) {
        digest->algorithm = algorithm;
        digest->state = state;
    } else if (state != NULL) {
        digest_free(&state);
        fail_memory(error);
    }
    return digest;
}

bool content_want_digest(struct content *content, const struct algorithm *algorithm, cmsk_error *error)
{
    return find(content, algorithm) != NULL || add(content, algorithm, error) != NULL;
}

static void look_for_message_digest(struct content *content, struct span bytes)
{
    while (bytes.size > 0 && content->matched < sizeof MESSAGE_DIGEST) {
        if (bytes.data[0] == MESSAGE_DIGEST[content->matched]) {
            content->matched++;
            span_take(&bytes, 1);
        } else {
            const uint8_t *start = memchr(bytes.data, MESSAGE_DIGEST[0], bytes.size);

            content->matched = 0;
            span_take(&bytes, start != NULL ? (size_t)(start - bytes.data) : bytes.size);
        }
    }
}

bool content_update(struct content *content, struct span bytes, cmsk_error *error)
{
    for (size_t i = 0; i < bytes.size && content->size + i < sizeof content->front; i++)
        content->front[content->size + i] = bytes.data[i];
    if (content->front[0] == SET_OCTET)
        look_for_message_digest(content, bytes);
    for (size_t i = 0; i < content->digests.count; i++)
        digest_update(((struct running_digest *)content->digests.items[i])->state, bytes);
    content->size += bytes.size;
    return spool_append(&content->held,
                        content->hold_all ? bytes : span_take(&bytes, SPOOL_MEMORY - content->held.size),
                        error);
}

static bool is_held(const struct content *content, cmsk_error *error)
{
    return content->held.size == content->size ||
           fail_with(error, CMSK_REMEDY_HOLD, CMSK_ERR_UNSUPPORTED,
                     "this signer needs a second look at the content, which has streamed past");
}

static bool hash_piece(void *digest, struct span bytes)
{
    digest_update(digest, bytes);
    return true;
}

bool content_digest(struct content *content, const struct algorithm *algorithm, struct digest_value *value,
                    cmsk_error *error)
{
    struct running_digest *digest = find(content, algorithm);

    if (digest == NULL) {
        digest = is_held(content, error) ? add(content, algorithm, error) : NULL;
        if (digest == NULL || !spool_replay(&content->held, hash_piece, digest->state, error))
            return false;
    }
    if (digest->state != NULL)
        digest_finish(digest->state, &digest->value);
    digest_free(&digest->state);
    *value = digest->value;
    return true;
}

bool content_bytes(struct content *content, struct span *bytes, cmsk_error *error)
{
    return is_held(content, error) && spool_map(&content->held, bytes, error);
}

struct conversion {
    struct digest *digest;
    struct span line_end;
    bool after_cr; /* a CR is waiting to see whether an LF follows */
};

static bool hash_converted(void *context, struct span bytes)
{
    struct conversion *conversion = context;

    while (bytes.size > 0) {
        size_t plain = 0;

        while (plain < bytes.size && bytes.data[plain] != '\r' && bytes.data[plain] != '\n')
            plain++;

        const struct span run = span_take(&bytes, plain > 0 ? plain : 1);

        if (conversion->after_cr && run.data[0] != '\n')
            digest_update(conversion->digest, span_of("\r", 1));
        conversion->after_cr = run.data[0] == '\r';
        if (!conversion->after_cr)
            digest_update(conversion->digest, run.data[0] == '\n' ? conversion->line_end : run);
    }
    return true;
}

static bool starts_as_text(struct content *content)
{
    uint8_t front[FRONT_SIZE];
    size_t size = sizeof front;

    return spool_read(&content->held, 0, front, &size, NULL) && memchr(front, '\0', size) == NULL;
}

bool content_digest_converted(struct content *content, const struct algorithm *algorithm, enum line_ends ends,
                              struct digest_value *value)
{
    content->line_ends_unknown = !is_held(content, NULL) && starts_as_text(content);

    struct conversion conversion = {is_held(content, NULL) ? digest_new(algorithm, NULL) : NULL,
                                    span_after(span_of("\r\n", 2), ends == LINE_ENDS_LF), false};
    const bool known =
        conversion.digest != NULL && spool_replay(&content->held, hash_converted, &conversion, NULL);

    if (known) {
        digest_update(conversion.digest, span_of("\r", conversion.after_cr));
        digest_finish(conversion.digest, value);
    }
    digest_free(&conversion.digest);
    return known;
}

const char *line_ends_clause(enum line_ends ends)
{
    return ends == LINE_ENDS_CRLF ? "; only its line ends were converted: it would match with CRLF line ends"
                                  : "; only its line ends were converted: it would match with LF line ends";
}

const char *content_explain_mismatch(struct content *content, const struct algorithm *algorithm,
                                     struct span expected)
{
    struct digest_value value;

    for (enum line_ends ends = LINE_ENDS_CRLF; ends <= LINE_ENDS_LF; ends++)
        if (content_digest_converted(content, algorithm, ends, &value) &&
            span_equals(digest_span(&value), expected))
            return line_ends_clause(ends);
    return "";
}

bool content_is_attributes(const struct content *content)
{
    struct header header;

    return content->matched == sizeof MESSAGE_DIGEST &&
           header_read(span_of(content->front, sizeof content->front), &header, NULL) == HEADER_READ &&
           (header.indefinite || header.size + header.length == content->size);
}
