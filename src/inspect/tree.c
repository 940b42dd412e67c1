/* The view for people: a summary, then a line for each field. */
#include <inttypes.h>

#include "inspect/reading.h"

enum { OFFSET_WIDTH = 7, INDENT = 2, LABEL_WIDTH = 16, BYTES_IN_A_LINE = 32 };

#define PLAIN "0"
#define BOLD "1"
#define FAINT "2"
#define FAULT "1;31"
#define VALUE "32"
#define REMARK "33"
#define FIELD "36"

static void paint(struct view *view, const char *colour)
{
    if (view->colour)
        put_format(&view->output, "\033[%sm", colour);
}

static void put_in(struct view *view, const char *colour, const char *text)
{
    paint(view, colour);
    put(&view->output, text);
    paint(view, PLAIN);
}

static void put_count(struct output *output, uint64_t count, const char *noun)
{
    put_format(output, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void put_label(struct view *view, const char *label)
{
    paint(view, FIELD);
    put_format(&view->output, "  %-*s ", LABEL_WIDTH - 3, label);
    paint(view, PLAIN);
}

static void put_fact(struct view *view, const char *label, const char *text)
{
    put_label(view, label);
    put(&view->output, text);
    put(&view->output, "\n");
}

static void show_content(struct view *view, const struct summary *summary)
{
    struct output *const output = &view->output;

    put_label(view, "content");
    put(output, summary->content_type);
    put(output, summary->content_type[0] != '\0' ? ", " : "");
    if (strcmp(summary->content, "absent") == 0) {
        put(output, "not in the message\n");
        return;
    }
    put_count(output, summary->content_size, "byte");
    put_format(output, strcmp(summary->content, "attached") == 0 ? "\n" : ", %s\n", summary->content);
}

static void show_summary(struct view *view, const struct summary *summary)
{
    struct output *const output = &view->output;

    put(output, view->layer > 0 ? "inside it: " : "");
    put_in(view, BOLD, summary->type[0] != '\0' ? summary->type : "a message");
    put(output, ", ");
    if (summary->incomplete)
        put_in(view, FAULT, "damaged");
    else
        put_count(output, summary->size, "byte");
    put(output, "\n");
    if (summary->content != NULL)
        show_content(view, summary);
    if (summary->algorithms[0] != '\0')
        put_fact(view, "algorithms", summary->algorithms);
    if (summary->certificates + summary->crls > 0) {
        put_label(view, "carries");
        put_count(output, summary->certificates, "certificate");
        put(output, ", ");
        put_count(output, summary->crls, "CRL");
        put(output, "\n");
    }
    if (summary->has_signers && summary->parties == 0 && !summary->incomplete)
        put_fact(view, "signers", "none");
}

static void show_party(struct view *view, const struct party *party)
{
    struct output *const output = &view->output;
    char label[48];

    snprintf(label, sizeof label, "%s %zu", party->is_signer ? "signer" : "recipient", party->index);
    put_fact(view, label, party->name[0] != '\0' ? party->name : "(not decoded)");
    if (party->algorithms[0] == '\0')
        return;
    put_spaces(output, LABEL_WIDTH);
    if (!party->is_signer)
        put_format(output, "%s with ", party->kind);
    put(output, party->algorithms);
    if (party->time[0] != '\0')
        put_format(output, "; signing time %s", party->time);
    if (party->countersignatures > 0) {
        put(output, "; ");
        put_count(output, party->countersignatures, "countersignature");
    }
    if (party->time_stamps > 0) {
        put(output, "; ");
        put_count(output, party->time_stamps, "time-stamp");
    }
    put(output, "\n");
}

static void end_summary(struct view *view, size_t parties_left_out)
{
    if (parties_left_out > 0)
        put_format(&view->output, "  and %zu more\n", parties_left_out);
    put(&view->output, "\n");
}

static void put_offset(struct view *view, uint64_t offset, bool relative)
{
    char text[24];

    snprintf(text, sizeof text, "%s%" PRIu64, relative ? "+" : "", offset);
    paint(view, FAINT);
    put_format(&view->output, "%*s", OFFSET_WIDTH, text);
    paint(view, PLAIN);
    put_spaces(&view->output, INDENT * (view->depth + 1));
}

static void put_bytes(struct view *view, struct span bytes)
{
    const bool is_long = bytes.size > 2 * BYTES_IN_A_LINE;

    while (bytes.size > 0) {
        if (is_long) {
            put(&view->output, "\n");
            put_spaces(&view->output, OFFSET_WIDTH + INDENT * (view->depth + 2));
        }
        put_hex(&view->output, span_take(&bytes, is_long ? BYTES_IN_A_LINE : bytes.size));
    }
}

static void put_quoted(struct view *view, uint32_t tag, struct span text)
{
    put(&view->output, "\"");
    put_text(&view->output, tag, text, put);
    put(&view->output, "\"");
}

static void put_string(struct view *view, const struct item *item, const struct reading *reading)
{
    struct output *const output = &view->output;
    const bool is_cut = reading->bytes.size < reading->size;

    if (item->has_children || reading->bytes.size == 0) {
        put_count(output, reading->size, "byte");
        return;
    }
    paint(view, VALUE);
    put(output, item->tag == TAG_INTEGER && reading->bytes.size <= 2 * BYTES_IN_A_LINE ? "0x" : "");
    if (reading->kind == READING_TEXT)
        put_quoted(view, item->tag, reading->bytes);
    else
        put_bytes(view, reading->bytes);
    paint(view, PLAIN);
    if (is_cut || item->is_content) {
        put(output, is_cut ? "... (" : " (");
        put_count(output, reading->size, "byte");
        put(output, ")");
    } else if (item->tag == TAG_OCTET_STRING && reading->size >= 4 && is_plain_text(reading->bytes)) {
        put(output, " ");
        put_quoted(view, item->tag, reading->bytes);
    }
    if (reading->unused_bits > 0 && item->gist == NULL)
        put_format(output, " (the last %u bits unused)", reading->unused_bits);
}

static void put_value(struct view *view, const struct item *item)
{
    struct reading reading;

    reading_of(item, view->full, &reading);
    if (reading.kind == READING_TEXT || reading.kind == READING_BYTES) {
        put_string(view, item, &reading);
    } else if (reading.kind == READING_OID && oid_name(reading.word) != NULL) {
        put_in(view, VALUE, oid_name(reading.word));
        put_format(&view->output, " (%s)", reading.word);
    } else {
        put_in(view, VALUE, reading.kind == READING_NULL ? "NULL" : reading.word);
    }
}

/* Returns whether there was a name to write. */
static bool put_name(struct view *view, const struct item *item)
{
    const struct item *const parent = item->parent;

    if (item->name == NULL && (parent == NULL || !parent->is_list))
        return false;
    paint(view, FIELD);
    if (item->name != NULL)
        put(&view->output, item->name);
    else
        put_format(&view->output, "%s[%zu]", parent->is_minor ? parent->name : "", item->index);
    paint(view, PLAIN);
    return true;
}

/* The one word that says most about what the item is; NULL if its value or its gist says it better. */
static const char *kind_of(const struct view *view, const struct item *item)
{
    const struct item_step *const step = item->step_count > 0 ? &item->steps[item->step_count - 1] : NULL;

    if (item->unknown.size > 0)
        return item->has_value && item->tag == TAG_NULL ? NULL : item->type;
    if (step != NULL && step->is_alternative)
        return item->is_told && !view->full ? NULL : step->name;
    if (item->has_value || item->gist != NULL)
        return NULL;
    return item->name == NULL || step != NULL ? item->type : NULL;
}

static void open_item(struct view *view, const struct item *item)
{
    struct output *const output = &view->output;
    const char *const kind = kind_of(view, item);
    const char *separator;

    put_offset(view, item->offset, item->relative);
    separator = put_name(view, item) ? ": " : "";
    if (kind != NULL) {
        put(output, separator);
        put(output, kind);
        separator = " ";
    }
    if (item->has_value) {
        put(output, separator);
        put_value(view, item);
        separator = " ";
    }
    if (item->gist != NULL) {
        put(output, separator);
        paint(view, item->unknown.size > 0 || item->is_content ? REMARK : VALUE);
        put(output, item->has_value || item->unknown.size > 0 ? "(" : "");
        put(output, item->gist);
        put(output, item->has_value || item->unknown.size > 0 ? ")" : "");
        paint(view, PLAIN);
    } else if (!item->has_value && !item->has_children && !item->incomplete) {
        put(output, separator);
        put(output, "(empty)");
    }
    if (item->incomplete)
        put_in(view, FAULT, " (unfinished)");
    put(output, "\n");
    view->depth++;
}

static void close_item(struct view *view, const struct item *item)
{
    (void)item;
    view->depth--;
}

/* All before the fault has been shown, so this is its place. */
static void end(struct view *view, const cmsk_error *fault)
{
    struct output *const output = &view->output;

    if (fault == NULL)
        return;
    if (fault->offset != CMSK_NO_OFFSET)
        put_offset(view, fault->offset, fault->layer > 0);
    paint(view, FAULT);
    put(output, "^^^ ");
    put(output, fault->path);
    put(output, fault->path[0] != '\0' ? ": " : "");
    put(output, fault->message);
    paint(view, PLAIN);
    put(output, "\n");
}

const struct format FORMAT_TREE = {
    .summary = show_summary,
    .party = show_party,
    .summary_end = end_summary,
    .open = open_item,
    .close = close_item,
    .end = end,
    .for_people = true,
};
