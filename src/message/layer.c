/* One layer of a message: from the decoder's steps, through its content type's functions, to a verdict. */
#include <inttypes.h>

#include "base/text.h"
#include "message/reader.h"

static const struct reading READ_DATA = {.mode = CMSK_MODE_EXTRACT, .is_clear = true};
static const struct reading READ_UNKNOWN = {.mode = CMSK_MODE_INSPECT};

static const struct reading *const READINGS[] = {
    [CMSK_TYPE_OTHER] = &READ_UNKNOWN,
    [CMSK_TYPE_DATA] = &READ_DATA,
    [CMSK_TYPE_SIGNED] = &READ_SIGNED,
    [CMSK_TYPE_ENVELOPED] = &READ_ENVELOPED,
    [CMSK_TYPE_DIGESTED] = &READ_DIGESTED,
    [CMSK_TYPE_ENCRYPTED] = &READ_ENCRYPTED,
    [CMSK_TYPE_AUTHENTICATED] = &READ_AUTHENTICATED,
    [CMSK_TYPE_AUTH_ENVELOPED] = &READ_AUTH_ENVELOPED,
    [CMSK_TYPE_COMPRESSED] = &READ_COMPRESSED,
};

struct layer *layer_new(cmsk_reader *reader, const struct content_type *type, cmsk_error *error)
{
    const size_t number = reader->layers.count;

    if (!limits_check(&reader->budget.limits, CMSK_LIMIT_LAYERS, number + 1, "nested messages", error) ||
        !limits_check_nesting(CMSK_LIMIT_LAYERS, number + 1, "nested messages", error))
        return NULL;

    struct layer *layer = list_add_new(&reader->layers, sizeof *layer);

    if (layer == NULL) {
        fail_memory(error);
        return NULL;
    }
    layer->reader = reader;
    layer->trailing_is_padding = true;
    document_init(&layer->document, &reader->budget);
    decoder_init(&layer->decoder, &layer->document, type);
    layer->review = (struct review){
        .findings = &reader->findings,
        .document = &layer->document,
        .algorithms = reader->algorithms,
        .profile = reader->profile,
        .layer = (uint32_t)number,
        .thorough = reader->mode == CMSK_MODE_LINT || (reader->flags & CMSK_READ_STRICT),
    };
    return layer;
}

void layer_free(void *item)
{
    struct layer *layer = item;

    if (layer->state != NULL && layer->reading->release != NULL)
        layer->reading->release(layer->state);
    free(layer->state);
    if (layer->filter != NULL)
        layer->reader->data_filter->release(layer->filter);
    content_free(&layer->content);
    list_free(&layer->signatures, free);
    list_free(&layer->strings, free);
    cmsk_bag_free(&layer->carried);
    decoder_free(&layer->decoder);
    document_free(&layer->document);
    free(layer);
}

/* These end the reading at once. Any other failure of an inner layer waits for the outer one's verdict. */
static bool is_urgent(const cmsk_error *error)
{
    return error->status == CMSK_ERR_LIMIT || error->status == CMSK_ERR_IO ||
           error->status == CMSK_ERR_MEMORY;
}

static bool adopt(struct layer *layer, const cmsk_error *error)
{
    layer->error = *error;
    return false;
}

static bool inner_has_failed(const struct layer *layer)
{
    return layer->inner != NULL && layer->inner->error.status != CMSK_OK;
}

bool layer_emit(void *context, struct span bytes)
{
    struct layer *layer = context;

    layer->summary.content_size += bytes.size;
    if (inner_has_failed(layer))
        return true;
    if (layer->filter != NULL) {
        if (!layer->reader->data_filter->take(layer->filter, bytes))
            return false;
    } else if (layer->inner != NULL) {
        layer_feed(layer->inner, bytes);
    } else {
        return reader_deliver(layer->reader, bytes, &layer->error);
    }
    return layer->inner == NULL || !is_urgent(&layer->inner->error) || adopt(layer, &layer->inner->error);
}

/*
 * Takes the content type's functions out of the reading after one has failed. Lint goes on without them.
 * Otherwise what is unsupported or unusable is told once the rest has proved to be well formed.
 */
static bool go_passive(struct layer *layer)
{
    const cmsk_status status = layer->error.status;
    const bool linting = layer->reader->mode == CMSK_MODE_LINT;

    if (is_urgent(&layer->error) ||
        !(linting || status == CMSK_ERR_UNSUPPORTED || status == CMSK_ERR_MALFORMED))
        return false;
    if (linting) {
        layer->error.offset = layer->error.offset != CMSK_NO_OFFSET ? layer->error.offset : 0;
        report_error(&layer->review, &RULE_CONTENT_UNCHECKED, &layer->error);
    } else {
        layer->postponed = layer->error;
    }
    error_clear(&layer->error);
    layer->active = false;
    return true;
}

static bool check_mode(struct layer *layer)
{
    static const struct {
        cmsk_remedy remedy;
        const char *verb;
    } modes[] = {
        [CMSK_MODE_VERIFY] = {CMSK_REMEDY_VERIFY, "verified"},
        [CMSK_MODE_DECRYPT] = {CMSK_REMEDY_DECRYPT, "decrypted"},
        [CMSK_MODE_EXTRACT] = {CMSK_REMEDY_EXTRACT, "extracted"},
    };
    const cmsk_mode mode = layer->reader->mode, proper = layer->reading->mode;
    char name[OID_TEXT_SIZE];

    if (layer->reading == &READ_UNKNOWN && mode != CMSK_MODE_INSPECT && mode != CMSK_MODE_KEEP) {
        const ContentType_t *type = &((const ContentInfo_t *)layer->document.root->value)->contentType;

        fail(&layer->error, CMSK_ERR_UNSUPPORTED, "cmskit does not implement the content type %s",
             oid_describe(type, name));
        layer_locate(layer, AT(type));
        return go_passive(layer);
    }
    if (mode == proper || mode == CMSK_MODE_OPEN || mode > CMSK_MODE_EXTRACT ||
        (mode == CMSK_MODE_EXTRACT && layer->reading->is_clear))
        return true;
    return fail_with(&layer->error, modes[proper].remedy, CMSK_ERR_USAGE,
                     "this message is %s, which is %s and not %s", layer->decoder.type->name,
                     modes[proper].verb, modes[mode].verb);
}

static void summarise(struct layer *layer)
{
    const struct content_type *type = layer->decoder.type;
    const ContentType_t *inner = layer_content_type(layer);
    char dotted[OID_TEXT_SIZE];

    layer->summary.type = type->id;
    layer->summary.type_name = type->name;
    layer->summary.content_type = OID_DATA;
    layer->summary.detached = layer->document.content == NULL;
    if (inner != NULL)
        layer->summary.content_type = layer_keep_text(layer, oid_dotted(SPAN(inner), dotted));
    if (type->id == CMSK_TYPE_OTHER)
        layer->summary.type_name = layer->summary.content_type;
}

static bool open_inner(struct layer *layer)
{
    const cmsk_mode mode = layer->reader->mode;
    const ContentType_t *oid = layer_content_type(layer);

    if ((mode != CMSK_MODE_OPEN && mode != CMSK_MODE_LINT && mode != CMSK_MODE_INSPECT) || oid == NULL ||
        !layer->has_content || !(layer->active || layer->reading->is_clear))
        return true;

    const struct content_type *type = content_type_by_oid(oid);

    if (mode == CMSK_MODE_OPEN && type->id == CMSK_TYPE_DATA && layer->reader->data_filter != NULL) {
        layer->filter = layer->reader->data_filter->start(layer);
        return layer->filter != NULL || fail_memory(&layer->error);
    }
    if (!content_type_is_layer(type) && !oid_is(oid, OID_CONTENT_INFO))
        return true;
    layer->inner = layer_new(layer->reader, content_type_is_layer(type) ? type : NULL, &layer->error);
    return layer->inner != NULL || layer_locate(layer, AT(oid));
}

static bool begin(struct layer *layer)
{
    const cmsk_reader *reader = layer->reader;
    const cmsk_mode mode = reader->mode;
    const bool content_offered = reader->source != NULL && !reader->source_used;

    layer->reading = READINGS[layer->decoder.type->id];
    layer->has_content = layer->document.content != NULL || content_offered;
    layer->content.hold_all =
        mode == CMSK_MODE_KEEP || (content_offered && (reader->flags & CMSK_READ_HOLD_ALL));
    layer->active = layer->reading->begin != NULL && mode != CMSK_MODE_INSPECT && mode != CMSK_MODE_KEEP &&
                    !(mode == CMSK_MODE_EXTRACT && layer->reading->is_clear);
    summarise(layer);
    if (!check_mode(layer))
        return false;
    if (layer->active) {
        layer->state = calloc(1, layer->reading->state_size + 1);
        if (layer->state == NULL)
            return fail_memory(&layer->error);
        if (!layer->reading->begin(layer) && !go_passive(layer))
            return false;
    }
    if (!open_inner(layer))
        return false;
    if (content_offered && layer->document.content != NULL && layer->inner == NULL &&
        mode <= CMSK_MODE_EXTRACT) {
        fail_with(&layer->error, CMSK_REMEDY_NO_CONTENT, CMSK_ERR_USAGE,
                  "the message has its content attached, so the content given apart would go unchecked");
        return node_locate(layer->document.content, &layer->error);
    }
    return true;
}

static bool take(struct layer *layer, struct span bytes, bool is_framing)
{
    const cmsk_mode mode = layer->reader->mode;

    if (layer->active && !is_framing)
        return layer->reading->take(layer, bytes) || go_passive(layer);
    if ((mode == CMSK_MODE_INSPECT || mode == CMSK_MODE_KEEP) &&
        !content_update(&layer->content, bytes, &layer->error))
        return false;
    return !layer->reading->is_clear || layer->postponed.status != CMSK_OK || layer_emit(layer, bytes);
}

static bool take_detached(struct layer *layer)
{
    cmsk_reader *reader = layer->reader;
    const void *bytes = NULL;
    size_t size = 0;

    reader->source_used = true;
    do {
        if (reader->source(&bytes, &size, reader->source_context) < 0)
            return fail(&layer->error, CMSK_ERR_IO, "the detached content could not be read");
        reader->detached_size += reader->source_is_inner ? 0 : size;
    } while (size > 0 && take(layer, span_of(bytes, size), false));
    return size == 0;
}

/* Signed-data can say something of its signers without the content. */
static bool check_has_content(struct layer *layer)
{
    const cmsk_mode mode = layer->reader->mode;

    if (layer->has_content || (layer->active ? layer->reading == &READ_SIGNED : mode != CMSK_MODE_EXTRACT))
        return true;
    if (layer->reading == &READ_SIGNED &&
        ((const SignedData_t *)layer_body(layer))->signerInfos.list.count == 0)
        fail_with(&layer->error, CMSK_REMEDY_BAG, CMSK_ERR_USAGE,
                  "the message has neither content nor signer");
    else
        fail_with(&layer->error, CMSK_REMEDY_CONTENT, CMSK_ERR_USAGE,
                  "the message has no content: it is detached");
    node_locate(layer->document.body, &layer->error);
    return go_passive(layer);
}

static bool is_refused(struct layer *layer)
{
    if (!review_held(&layer->review, &layer->error))
        return true;
    return layer->reader->mode <= CMSK_MODE_EXTRACT && layer->review.refusal != NULL &&
           (layer->active || layer->reader->mode != CMSK_MODE_EXTRACT) &&
           !review_refuse(&layer->review, layer->review.refusal, &layer->error);
}

static bool end(struct layer *layer)
{
    const cmsk_reader *reader = layer->reader;

    layer->decoded = true;
    if ((reader->mode != CMSK_MODE_INSPECT || (reader->flags & CMSK_READ_STRICT)) &&
        !review_document(&layer->review, &layer->error))
        return false;
    if (layer->document.content == NULL && (!begin(layer) || !check_has_content(layer)))
        return false;
    if (is_refused(layer))
        return false;
    if (layer->document.content == NULL && layer->has_content && !take_detached(layer))
        return false;
    if (layer->active && !layer->reading->end(layer) && !go_passive(layer))
        return false;
    if (layer->active && layer->review.refusal != NULL && layer->reading->mode != CMSK_MODE_EXTRACT)
        layer->summary.integrity = layer->summary.integrity == CMSK_UNCHECKED ? CMSK_UNCHECKED : CMSK_BAD;
    return !is_refused(layer) && (layer->postponed.status == CMSK_OK || adopt(layer, &layer->postponed));
}

/* Only detached content can have had its line ends converted without breaking the message around it. */
static void suspect_line_ends(struct layer *layer)
{
    cmsk_error *error = &layer->error;

    if (!layer->content.line_ends_unknown || !layer->summary.detached || error->status != CMSK_ERR_CHECK ||
        error->remedy != CMSK_REMEDY_NONE)
        return;
    error->remedy = CMSK_REMEDY_HOLD;
    text_append(error->message, sizeof error->message,
                "; a second look at the content would tell if only its line ends were converted");
}

/* An error that has not come from a layer within is this layer's. */
static bool failed(struct layer *layer)
{
    suspect_line_ends(layer);
    if (layer->reader->budget.starved)
        fail_memory(&layer->error);
    if (layer->error.layer < layer->review.layer)
        layer->error.layer = layer->review.layer;
    if (layer->summary.type_name == NULL && layer->decoder.type != NULL && layer->decoder.type->oid != NULL) {
        layer->summary.type = layer->decoder.type->id;
        layer->summary.type_name = layer->decoder.type->name;
    }
    return false;
}

bool layer_feed(struct layer *layer, struct span bytes)
{
    struct span piece;

    while (!layer->decoded) {
        const enum step step = decoder_next(&layer->decoder, &bytes, &piece, &layer->error);

        if (step == STEP_MORE)
            return true;
        if (step == STEP_FAILED || !(step == STEP_CONTENT_BEGINS ? begin(layer)
                                     : step == STEP_DONE         ? end(layer)
                                                         : take(layer, piece, step == STEP_CONTENT_FRAMING)))
            return failed(layer);
    }
    layer->trailing += bytes.size;
    for (size_t i = 0; layer->trailing_is_padding && i < bytes.size; i++)
        layer->trailing_is_padding = bytes.data[i] == 0;
    return true;
}

/* Devices and file formats pad a message with zeros, which only a thorough review mentions. */
static void report_trailing(struct layer *layer)
{
    cmsk_error finding;

    if (layer->trailing == 0 || (layer->trailing_is_padding && !layer->review.thorough))
        return;
    error_set(&finding, CMSK_ERR_CHECK, "%" PRIu64 " %s the message", layer->trailing,
              layer->trailing_is_padding ? "bytes of zero padding follow" : "more bytes follow");
    finding.offset = layer->decoder.framer.offset;
    report_error(&layer->review, &RULE_MESSAGE_TRAILING_BYTES, &finding);
}

bool layer_finish(struct layer *layer)
{
    if (layer->error.status != CMSK_OK || !decoder_finish(&layer->decoder, &layer->error))
        return failed(layer);
    report_trailing(layer);
    if (layer->filter != NULL && !inner_has_failed(layer) &&
        !layer->reader->data_filter->finish(layer->filter))
        return failed(layer);

    struct layer *inner = layer->inner;

    if (inner == NULL || layer_finish(inner))
        return true;
    if (is_urgent(&inner->error))
        return adopt(layer, &inner->error);
    /* What is wrong inside adds nothing to a refusal of the outside, nor spoils the view of it. */
    if (layer->reader->mode == CMSK_MODE_INSPECT || layer->review.refusal != NULL ||
        (layer->reader->mode == CMSK_MODE_LINT && !layer->active && !layer->reading->is_clear))
        return true;
    /* One wrong key in 256 leaves good padding, and must look like all the others. */
    if (layer->reading->mode == CMSK_MODE_DECRYPT && layer->summary.integrity != CMSK_GOOD &&
        inner->error.status == CMSK_ERR_MALFORMED && inner->reading == NULL && layer->filter == NULL &&
        layer->reader->mode != CMSK_MODE_LINT) {
        layer_report_undecryptable(layer);
        return !is_refused(layer) ? adopt(layer, &inner->error) : failed(layer);
    }
    return adopt(layer, &inner->error);
}
