#include "inspect/view.h"

void view_show(struct view *view, const struct shown_layer *outermost, const cmsk_error *fault)
{
    const struct format *const format = view->format;

    if (format->begin != NULL)
        format->begin(view);
    for (const struct shown_layer *layer = outermost; layer != NULL && format->summary != NULL;
         layer = layer->inner) {
        summarise(view, layer);
        view->layer++;
    }
    if (outermost != NULL)
        walk_layer(view, outermost);
    format->end(view, fault);
    output_flush(&view->output);
}
