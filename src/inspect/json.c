/* The view for programs: {"summary": [...], "message": {...}, "fault": ...}. */
#include <inttypes.h>

#include "inspect/reading.h"

/* The text has no control characters left. */
static void put_escaped(struct output *output, const char *text)
{
    while (*text != '\0') {
        const size_t plain = strcspn(text, "\"\\");

        put_span(output, span_of(text, plain));
        text += plain;
        if (*text != '\0')
            put_format(output, "\\%c", *text++);
    }
}

/* Writes a member that is not its object's first; nothing if it has no text. */
static void put_member(struct output *output, const char *key, const char *text)
{
    if (text == NULL || text[0] == '\0')
        return;
    put_format(output, ", \"%s\": \"", key);
    put_escaped(output, text);
    put(output, "\"");
}

static void put_number(struct output *output, const char *key, uint64_t number)
{
    put_format(output, ", \"%s\": %" PRIu64, key, number);
}

static void put_flag(struct output *output, const char *key, bool is_set)
{
    if (is_set)
        put_format(output, ", \"%s\": true", key);
}

static void begin_object(struct view *view, const char *key, uint64_t number)
{
    put(&view->output, view->follows ? ",\n" : "\n");
    put_spaces(&view->output, view->depth + 1);
    put_format(&view->output, "{\"%s\": %" PRIu64, key, number);
    view->follows = true;
}

static void begin_array(struct view *view, const char *key)
{
    put_format(&view->output, ", \"%s\": [", key);
    view->follows = false;
    view->depth++;
}

static void end_array(struct view *view)
{
    put(&view->output, "]");
    view->follows = true;
    view->depth--;
}

static void begin(struct view *view)
{
    put(&view->output, "{\"summary\": [");
}

static void show_summary(struct view *view, const struct summary *summary)
{
    struct output *const output = &view->output;

    begin_object(view, "layer", view->layer);
    put_member(output, "type", summary->type);
    if (!summary->incomplete)
        put_number(output, "size", summary->size);
    put_member(output, "content", summary->content);
    put_member(output, "content_type", summary->content_type);
    put_number(output, "content_size", summary->content_size);
    put_member(output, "algorithms", summary->algorithms);
    put_number(output, "certificates", summary->certificates);
    put_number(output, "crls", summary->crls);
    begin_array(view, summary->has_signers ? "signers" : "recipients");
}

static void show_party(struct view *view, const struct party *party)
{
    struct output *const output = &view->output;

    begin_object(view, "index", party->index);
    put_member(output, "kind", party->kind);
    put_member(output, "name", party->name);
    put_member(output, "algorithms", party->algorithms);
    put_member(output, "signing_time", party->time);
    if (party->countersignatures > 0)
        put_number(output, "countersignatures", party->countersignatures);
    if (party->time_stamps > 0)
        put_number(output, "time_stamps", party->time_stamps);
    put(output, "}");
}

static void end_summary(struct view *view, size_t parties_left_out)
{
    (void)parties_left_out;
    end_array(view);
    put(&view->output, "}");
}

static void put_value(struct view *view, const struct item *item)
{
    struct output *const output = &view->output;
    struct reading reading;

    reading_of(item, view->full, &reading);
    if (reading.kind == READING_NULL || reading.kind == READING_LITERAL) {
        put_format(output, ", \"value\": %s", reading.kind == READING_NULL ? "null" : reading.word);
    } else if (reading.kind == READING_OID || reading.kind == READING_TIME) {
        put_member(output, "value", reading.word);
        put_member(output, "text", reading.kind == READING_OID ? oid_name(reading.word) : NULL);
    } else {
        const bool is_text = reading.kind == READING_TEXT && !item->is_content;

        put(output, is_text ? ", \"value\": \"" : ", \"hex\": \"");
        if (is_text)
            put_text(output, item->tag, reading.bytes, put_escaped);
        else
            put_hex(output, reading.bytes);
        put(output, "\"");
        put_number(output, "length", reading.size);
        if (item->tag == TAG_BIT_STRING)
            put_number(output, "unused_bits", reading.unused_bits);
        put_flag(output, "cut", reading.bytes.size < reading.size);
    }
}

static void open_item(struct view *view, const struct item *item)
{
    struct output *const output = &view->output;
    const char *choice = NULL;

    if (item->parent == NULL) {
        put(output, "],\n\"message\":");
        view->follows = false;
        view->has_message = true;
    }
    begin_object(view, "offset", item->offset);
    put_flag(output, "relative", item->relative);
    if (!item->incomplete)
        put_number(output, "size", item->size);
    put_flag(output, "unfinished", item->incomplete);
    put_member(output, "name", item->name);
    for (size_t i = 0; choice == NULL && i < item->step_count; i++)
        choice = item->steps[i].is_alternative ? item->steps[i].name : NULL;
    put_member(output, "choice", choice);
    put_member(output, "type", item->type);
    put_member(output, item->has_value || item->unknown.size > 0 ? "remark" : "text", item->gist);
    if (item->has_value)
        put_value(view, item);
    put_flag(output, "cut", item->abridged);
    if (item->has_children || !item->has_value)
        begin_array(view, "children");
}

static void close_item(struct view *view, const struct item *item)
{
    if (item->has_children || !item->has_value)
        end_array(view);
    put(&view->output, "}");
}

static void end(struct view *view, const cmsk_error *fault)
{
    struct output *const output = &view->output;

    put(output, view->has_message ? ",\n\"fault\": " : "],\n\"message\": null,\n\"fault\": ");
    if (fault == NULL) {
        put(output, "null}\n");
        return;
    }
    put_format(output, "{\"layer\": %" PRIu32, fault->layer);
    if (fault->offset != CMSK_NO_OFFSET)
        put_number(output, "offset", fault->offset);
    put_member(output, "path", fault->path);
    put_member(output, "rule", fault->rule);
    put_member(output, "message", fault->message);
    put(output, "}}\n");
}

const struct format FORMAT_JSON = {
    .begin = begin,
    .summary = show_summary,
    .party = show_party,
    .summary_end = end_summary,
    .open = open_item,
    .close = close_item,
    .end = end,
};
