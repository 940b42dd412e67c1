#include <cmskit/inspect.h>

#include "inspect/view.h"
#include "message/reader.h"

static const struct format *const FORMATS[] = {
    [CMSK_FORMAT_TREE] = &FORMAT_TREE,
    [CMSK_FORMAT_JSON] = &FORMAT_JSON,
    [CMSK_FORMAT_XER] = &FORMAT_XER,
};

static const cmsk_error *fault_of(const cmsk_error *error)
{
    return error->status != CMSK_OK ? error : NULL;
}

static void show(struct view *view, const cmsk_reader *reader)
{
    const size_t count = reader->layers.count;
    struct shown_layer *const shown = calloc(count + 1, sizeof *shown);

    if (shown == NULL) {
        output_fail_memory(&view->output);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        const struct layer *const layer = reader_layer(reader, i);

        shown[i].document = &layer->document;
        /* This mode holds no more than a spool keeps in memory. */
        shown[i].content = buffer_span(&layer->content.held.memory);
        shown[i].inner = i + 1 < count ? &shown[i + 1] : NULL;
        shown[i].fault = fault_of(&layer->error);
    }
    /* What the walk decodes is bounded as the message itself was. */
    memcpy(view->budget.limits.most, reader->budget.limits.most, sizeof view->budget.limits.most);
    view_show(view, count > 0 ? shown : NULL, fault_of(&reader->error));
    free(shown);
}

cmsk_status cmsk_reader_inspect(cmsk_reader *reader, cmsk_format format, unsigned flags, cmsk_sink *sink,
                                void *context, cmsk_error *error)
{
    struct view view = {.output = {.sink = sink, .context = context}};
    cmsk_error *const outcome = &view.output.error;

    if (reader == NULL) {
        output_fail_memory(&view.output);
    } else if (reader->mode != CMSK_MODE_INSPECT || !reader->finished) {
        error_set(outcome, CMSK_ERR_USAGE,
                  "only a reader that has finished in CMSK_MODE_INSPECT can be shown");
    } else if ((size_t)format >= COUNT(FORMATS) ||
               (flags & ~(unsigned)(CMSK_INSPECT_FULL | CMSK_INSPECT_COLOUR)) != 0) {
        error_set(outcome, CMSK_ERR_USAGE, "the format or a flag is unknown");
    } else if (sink == NULL) {
        error_set(outcome, CMSK_ERR_USAGE, "there is no sink to show the message to");
    } else {
        view.format = FORMATS[format];
        view.full = (flags & CMSK_INSPECT_FULL) != 0 || view.format->modules_only;
        view.colour = (flags & CMSK_INSPECT_COLOUR) != 0;
        show(&view, reader);
    }
    return error_report(outcome, error);
}
