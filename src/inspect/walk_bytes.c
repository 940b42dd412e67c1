/* What the reader left undecoded: open types, certificates, nested messages, and BER of no known type. */
#include "base/spool.h"
#include "base/text.h"
#include "codec/decoder.h"
#include "inspect/field.h"
#include "inspect/walk.h"

/* Whether bytes are one well-formed element. */
static bool is_element(struct view *view, struct span bytes)
{
    cmsk_error error;

    if (bytes.size == 0 || view->nesting >= WALK_MAX_NESTING || view->format->modules_only)
        return false;
    if (element_check(bytes, &view->budget.limits, &error))
        return true;
    if (error.status == CMSK_ERR_MEMORY)
        output_fail_memory(&view->output);
    return false;
}

void walk_wrapper(struct view *view, const struct scene *scene, struct span ber, asn_type *type,
                  struct item *item)
{
    /* Two bytes of anything can be an element, so one that is not expected must at least be a structure. */
    const bool is_likely = type != NULL || (ber.size > 0 && (ber.data[0] == 0x30 || ber.data[0] == 0x31));

    item->has_children = is_likely && is_element(view, ber);
    if (item_open(view, item)) {
        struct item inner = {
            .parent = item, .offset = scene->base, .size = ber.size, .relative = scene->relative};

        walk_bytes(view, scene, ber, type, &inner);
    }
    item_close(view, item);
}

static void walk_unknown_value(struct view *view, const struct scene *scene, struct span ber,
                               const struct header *header, struct item *item)
{
    struct scene inside = *scene;
    struct buffer joined = {0};
    struct span wrapped = SPAN_EMPTY;

    item->has_value = true;
    item->tag = header->tag;
    item->value = element_contents(ber, header->tag, &joined);
    if (joined.failed)
        output_fail_memory(&view->output);
    if (!header->constructed && (header->tag == TAG_OCTET_STRING || header->tag == TAG_BIT_STRING))
        wrapped = span_after(item->value, header->tag == TAG_BIT_STRING ? 1 : 0);
    inside.base += ber.size - wrapped.size;
    walk_wrapper(view, &inside, wrapped, NULL, item);
    buffer_free(&joined);
}

static void walk_unknown(struct view *view, const struct scene *scene, struct span ber, struct item *item)
{
    struct header header = {0};
    struct span rest, element;
    char name[TAG_TEXT_SIZE];

    header_read(ber, &header, NULL);
    item->type = tag_text(header.tag, name);
    item->unknown = ber;
    if (!header.constructed || tag_is_string(header.tag)) {
        walk_unknown_value(view, scene, ber, &header, item);
        return;
    }
    rest = span_after(ber, header.size);
    rest.size -= header.indefinite ? 2 : 0;
    item->has_value = view->nesting >= WALK_MAX_NESTING;
    item->tag = TAG_OCTET_STRING;
    item->value = rest;
    item->has_children = rest.size > 0 && !item->has_value && !view->format->modules_only;
    if (item_open(view, item)) {
        for (size_t i = 0; rest.size > 0 && !output_failed(&view->output) && element_take(&rest, &element);
             i++) {
            const struct scene inside = {.base = scene->base + (uint64_t)(element.data - ber.data),
                                         .relative = scene->relative};
            struct item part = {.parent = item,
                                .index = i,
                                .offset = inside.base,
                                .size = element.size,
                                .relative = inside.relative};

            walk_unknown(view, &inside, element, &part);
        }
    }
    item_close(view, item);
}

/* A message needs the decoder, which knows PKCS #7 content and members of unknown kinds. */
static bool decode_message(struct document *document, const struct content_type *type, struct span ber,
                           struct buffer *content, cmsk_error *error)
{
    struct decoder decoder;
    struct span piece;
    enum step step;

    decoder_init(&decoder, document, type);
    do {
        step = decoder_next(&decoder, &ber, &piece, error);
        if (step == STEP_CONTENT || step == STEP_CONTENT_FRAMING)
            buffer_append(content, span_take(&piece, SPOOL_MEMORY - content->size));
    } while (step != STEP_DONE && step != STEP_FAILED && step != STEP_MORE);

    const bool ok = step != STEP_FAILED && decoder_finish(&decoder, error);

    decoder_free(&decoder);
    return ok && (!content->failed || fail_memory(error));
}

/* False, with nothing shown, if the bytes are not of the type. */
static bool walk_typed(struct view *view, const struct scene *scene, struct span ber, asn_type *type,
                       struct item *item, cmsk_error *error)
{
    const struct budget before = view->budget;
    const struct content_type *const layer_type = layer_type_of(type);
    const bool is_message = type == &asn_DEF_ContentInfo || layer_type != NULL;
    struct document document;
    struct buffer content = {0};
    bool ok;

    document_init(&document, &view->budget);
    ok = is_message ? decode_message(&document, layer_type, ber, &content, error)
                    : document_decode(&document, type, ber, error) != NULL;
    if (ok) {
        const struct shown_layer layer = {.document = &document, .content = buffer_span(&content)};
        const struct scene inside = {is_message ? &layer : NULL, scene->base, scene->relative};

        if (item->type == NULL)
            item_add_step(item, type->name, false);
        walk_node(view, &inside, document.root, item);
    }
    buffer_free(&content);
    document_free(&document);
    view->budget = before;
    return ok;
}

void walk_bytes(struct view *view, const struct scene *scene, struct span ber, asn_type *type,
                struct item *item)
{
    char remark[GIST_SIZE] = "";
    cmsk_error error = {0};

    if (type != NULL && view->nesting < WALK_MAX_NESTING) {
        if (walk_typed(view, scene, ber, type, item, &error))
            return;
        if (error.status == CMSK_ERR_MEMORY)
            output_fail_memory(&view->output);
        text_append(remark, sizeof remark, "not read as %s: %s", type->name, error.message);
        item->gist = remark;
        item->is_told = type == &asn_DEF_CertificateChoices || type == &asn_DEF_RevocationInfoChoice;
    }
    walk_unknown(view, scene, ber, item);
    item->gist = NULL;
}
