/* A message's way through a reader: bytes in, a verdict and then the content out. */
#include "message/reader.h"

#include "base/text.h"

struct layer *reader_layer(const cmsk_reader *reader, size_t index)
{
    return reader != NULL && index < reader->layers.count ? reader->layers.items[index] : NULL;
}

static bool give_to_sink(void *context, struct span bytes)
{
    cmsk_reader *reader = context;

    return reader->sink(bytes.data, bytes.size, reader->sink_context) >= 0 ||
           fail_sink(&reader->error, reader->sink, "content");
}

bool reader_deliver(cmsk_reader *reader, struct span bytes, cmsk_error *error)
{
    if (reader->sink == NULL || reader->mode >= CMSK_MODE_INSPECT || bytes.size == 0)
        return true;
    if (!(reader->flags & CMSK_READ_STREAM))
        return spool_append(&reader->withheld, bytes, error);
    return give_to_sink(reader, bytes) || error_report(&reader->error, error) == CMSK_OK;
}

/* Outside lint, a fatal rule cannot be ignored. */
static void heed_fatal_rules(struct list *ignored)
{
    size_t kept = 0;

    for (size_t i = 0; i < ignored->count; i++)
        if (!((const struct rule *)ignored->items[i])->info.fatal)
            ignored->items[kept++] = ignored->items[i];
    ignored->count = kept;
}

static struct layer *outermost(cmsk_reader *reader, cmsk_error *error)
{
    if (reader->layers.count > 0)
        return reader->layers.items[0];
    if (reader->mode != CMSK_MODE_LINT)
        heed_fatal_rules(&reader->findings.ignored);
    return layer_new(reader, NULL, error);
}

/* Other files of the trade are a SEQUENCE too, but do not start with an OID as a ContentInfo does. */
static const char *what_it_looks_like(const cmsk_reader *reader)
{
    struct header header;

    if (header_read(span_of(reader->front, reader->front_size), &header, NULL) != HEADER_READ ||
        header.tag != TAG_SEQUENCE || header.size >= reader->front_size)
        return NULL;
    /* RFC 3161 2.4.1: version 1, and a MessageImprint that starts with an AlgorithmIdentifier. */
    if (header.size + 5U < reader->front_size && memcmp(reader->front + header.size, "\2\1\1\x30", 4) == 0 &&
        reader->front[header.size + 5] == 0x30)
        return "a time-stamp request";
    if (reader->front[header.size] == 0x02)
        return "a private key or a PKCS #12 file";
    return reader->front[header.size] == 0x30 ? "a certificate, a CRL, or a public or encrypted key" : NULL;
}

void reader_abort(cmsk_reader *reader, const cmsk_error *error)
{
    const struct rule *rule = error->status == CMSK_ERR_LIMIT ? &RULE_MESSAGE_LIMIT : rule_find(error->rule);

    if (reader->error.status != CMSK_OK)
        return;
    reader->error = *error;
    if (error->status != CMSK_ERR_MALFORMED && error->status != CMSK_ERR_LIMIT)
        return;
    if (what_it_looks_like(reader) != NULL)
        fail(&reader->error, error->status,
             "this is not a CMS message: it looks like %s; give the message instead",
             what_it_looks_like(reader));
    if (reader->mode == CMSK_MODE_LINT) {
        struct review review = {
            .findings = &reader->findings, .profile = reader->profile, .layer = error->layer};
        cmsk_error located = reader->error;

        located.offset = located.offset != CMSK_NO_OFFSET ? located.offset : 0;
        /* An input that holds no message at all lacks the ContentInfo. */
        report_error(&review, rule != NULL ? rule : &RULE_ASN1_STRUCTURE, &located);
    }
}

cmsk_status cmsk_reader_update(cmsk_reader *reader, const void *bytes, size_t size)
{
    if (reader == NULL)
        return CMSK_ERR_MEMORY;
    if (reader->error.status == CMSK_OK && reader->finished)
        fail(&reader->error, CMSK_ERR_USAGE, "the reader has already finished");
    if (reader->error.status != CMSK_OK || size == 0)
        return reader->error.status;

    cmsk_error error = {0};
    struct layer *layer = outermost(reader, &error);

    for (size_t i = 0; i < size && reader->front_size < sizeof reader->front; i++)
        reader->front[reader->front_size++] = ((const uint8_t *)bytes)[i];
    if (layer == NULL || !layer_feed(layer, span_of(bytes, size)))
        reader_abort(reader, layer != NULL ? &layer->error : &error);
    return reader->error.status;
}

int cmsk_reader_feed(const void *bytes, size_t size, void *reader)
{
    return cmsk_reader_update(reader, bytes, size) == CMSK_OK ? 0 : -1;
}

static bool has_good_signer(const cmsk_reader *reader)
{
    const cmsk_layer *layer;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++)
        if (layer->type == CMSK_TYPE_SIGNED && layer->integrity == CMSK_GOOD)
            return true;
    return false;
}

static bool refuse_any_error(cmsk_reader *reader)
{
    const cmsk_finding *finding;

    for (size_t i = 0; (finding = findings_at(&reader->findings, i)) != NULL; i++)
        if (finding->rule->severity == CMSK_SEVERITY_ERROR)
            return review_refuse(&reader_layer(reader, finding->layer)->review, finding, &reader->error);
    return true;
}

static void conclude(cmsk_reader *reader)
{
    cmsk_error error = {0};
    struct layer *layer = outermost(reader, &error);

    if (layer == NULL || !layer_finish(layer))
        reader_abort(reader, layer != NULL ? &layer->error : &error);
    else if (reader->findings.failed || reader->budget.starved)
        fail_memory(&reader->error);
    else if ((reader->flags & CMSK_READ_NEED_SIGNER) && !has_good_signer(reader))
        fail(&reader->error, CMSK_ERR_CHECK, "a signer is required, but no signature was checked in this %s",
             layer->summary.type_name);
    else if (!(reader->flags & CMSK_READ_STRICT) || reader->mode == CMSK_MODE_LINT ||
             refuse_any_error(reader))
        spool_replay(&reader->withheld, give_to_sink, reader, &reader->error);
}

cmsk_status cmsk_reader_finish(cmsk_reader *reader, cmsk_error *error)
{
    if (reader == NULL) {
        fail_memory(error);
        return CMSK_ERR_MEMORY;
    }
    if (reader->error.status == CMSK_OK && !reader->finished)
        conclude(reader);
    reader->finished = true;
    spool_free(&reader->withheld);
    return error_report(&reader->error, error);
}

cmsk_status cmsk_reader_read(cmsk_reader *reader, const void *message, size_t size, cmsk_buffer *content,
                             cmsk_error *error)
{
    cmsk_buffer result = {0};

    if (reader != NULL && reader->error.status == CMSK_OK &&
        (reader->sink != NULL || reader->layers.count > 0))
        fail(&reader->error, CMSK_ERR_USAGE, "reading from memory needs a new reader without a sink");
    if (reader == NULL || reader->error.status != CMSK_OK)
        return cmsk_reader_finish(reader, error);
    reader->sink = content != NULL ? cmsk_buffer_append : NULL;
    reader->sink_context = &result;
    reader->flags |= CMSK_READ_STREAM;
    cmsk_reader_update(reader, message, size);

    const cmsk_status status = cmsk_reader_finish(reader, error);

    reader->sink = NULL;
    reader->sink_context = NULL;
    if (status == CMSK_OK && content != NULL)
        *content = result;
    else
        cmsk_buffer_free(&result);
    return status;
}

const cmsk_layer *cmsk_reader_layer(const cmsk_reader *reader, size_t layer)
{
    const struct layer *found = reader_layer(reader, layer);

    return found != NULL && found->summary.type_name != NULL ? &found->summary : NULL;
}

const cmsk_signature *cmsk_reader_signature(const cmsk_reader *reader, size_t layer, size_t index)
{
    const struct layer *found = reader_layer(reader, layer);

    return found != NULL && index < found->signatures.count ? found->signatures.items[index] : NULL;
}

const cmsk_finding *cmsk_reader_finding(const cmsk_reader *reader, size_t index)
{
    return reader != NULL ? findings_at(&reader->findings, index) : NULL;
}

const cmsk_bag *cmsk_reader_bag(cmsk_reader *reader, size_t layer)
{
    struct layer *found = reader_layer(reader, layer);

    return found != NULL && found->decoded ? layer_carried(found, NULL) : NULL;
}

const uint8_t *cmsk_signature_attribute(const cmsk_signature *signature, bool is_signed, const char *oid,
                                        size_t index, size_t *size)
{
    const SignerInfo_t *info = signature != NULL ? ((const struct signature *)signature)->info : NULL;

    if (info == NULL || oid == NULL)
        return NULL;

    const SignedAttributes_t *set =
        is_signed ? info->signedAttrs : (const SignedAttributes_t *)info->unsignedAttrs;

    FOR_EACH (const Attribute_t, attribute, set) {
        const size_t count = oid_is(&attribute->attrType, oid) ? (size_t)attribute->attrValues.list.count : 0;

        if (index < count) {
            *size = (size_t)attribute->attrValues.list.array[index]->size;
            return attribute->attrValues.list.array[index]->buf;
        }
        index -= count;
    }
    return NULL;
}
