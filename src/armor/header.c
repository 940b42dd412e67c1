#include "armor/header.h"

void mime_header_start(struct mime_header *header)
{
    header->type.present = header->encoding.present = false;
    header->type.unusable = header->encoding.unusable = false;
    header->type.size = header->encoding.size = 0;
    header->open = NULL;
    header->size = 0;
}

static void field_append(struct field *field, struct span text)
{
    for (size_t i = 0; field != NULL && i < text.size; i++) {
        if (field->size == sizeof field->value)
            field->unusable = true;
        else if (text.data[i] != '\r')
            field->value[field->size++] = text.data[i];
    }
}

/* RFC 5322 2.2 and 4.5: printable characters, perhaps white space, and a colon. */
static bool take_name(struct span *text, struct span *name)
{
    const uint8_t *colon = memchr(text->data, ':', text->size);

    if (colon == NULL)
        return false;
    *name = words_trim(span_take(text, (size_t)(colon - text->data)));
    span_take(text, 1);
    for (size_t i = 0; i < name->size; i++) {
        if (name->data[i] <= ' ' || name->data[i] > '~')
            return false;
    }
    return name->size > 0;
}

enum mime_header_step mime_header_take(struct mime_header *header, const struct line *line)
{
    const bool is_first = header->size == 0;
    struct span text = line->text, name;

    header->size += text.size + line->has_lf;
    if (line_is_blank(line))
        return MIME_HEADER_ENDS;
    if (line->starts && (is_first || !(words_start(text, " ") || words_start(text, "\t")))) {
        if (!take_name(&text, &name))
            return MIME_HEADER_BROKEN;
        header->open = words_are(name, "Content-Type")                ? &header->type
                       : words_are(name, "Content-Transfer-Encoding") ? &header->encoding
                                                                      : NULL;
        if (header->open != NULL && header->open->present) {
            header->open->unusable = true;
            header->open = NULL;
        }
        if (header->open != NULL)
            header->open->present = true;
    }
    field_append(header->open, text);
    return MIME_HEADER_CONTINUES;
}

/* RFC 5322 3.2.2: white space, and comments, which nest. */
static void skip_space(struct span *cursor)
{
    for (size_t depth = 0; cursor->size > 0; span_take(cursor, 1)) {
        const uint8_t byte = cursor->data[0];

        if (byte == '(')
            depth++;
        else if (depth > 0 && byte == ')')
            depth--;
        else if (depth > 0 && byte == '\\')
            span_take(cursor, 1);
        else if (depth == 0 && byte > ' ')
            break;
    }
}

static struct span take_token(struct span *cursor, const char *stops)
{
    size_t size = 0;

    skip_space(cursor);
    while (size < cursor->size && cursor->data[size] > ' ' && strchr(stops, cursor->data[size]) == NULL)
        size++;
    return span_take(cursor, size);
}

static bool take_mark(struct span *cursor, const char *mark)
{
    skip_space(cursor);
    return words_start(*cursor, mark) && span_take(cursor, 1).size == 1;
}

/* A size past the array's stands for a value that did not fit. */
static void take_value(struct span *cursor, struct parameter *out)
{
    const bool quoted = take_mark(cursor, "\"");
    struct span bare = quoted ? SPAN_EMPTY : take_token(cursor, ";(");
    struct span *from = quoted ? cursor : &bare;

    for (out->size = 0; from->size > 0; out->size++) {
        uint8_t byte = span_take(from, 1).data[0];

        if (quoted && byte == '"')
            break;
        if (quoted && byte == '\\' && from->size > 0)
            byte = span_take(from, 1).data[0];
        if (out->size < sizeof out->value)
            out->value[out->size] = byte;
    }
}

struct span field_word(const struct field *field)
{
    struct span cursor = span_of(field->value, field->size);

    return take_token(&cursor, ";(");
}

struct span field_parameter(const struct field *field, const char *name, struct parameter *parameter)
{
    struct span cursor = span_of(field->value, field->size);
    struct parameter other;
    size_t count = 0;

    take_token(&cursor, ";(");
    while (take_mark(&cursor, ";")) {
        const bool wanted = words_are(take_token(&cursor, ";(="), name);

        if (take_mark(&cursor, "=")) {
            take_value(&cursor, wanted ? parameter : &other);
            count += wanted;
        }
    }
    if (count != 1 || parameter->size > sizeof parameter->value)
        parameter->size = 0;
    return span_of(parameter->value, parameter->size);
}

enum delimiter line_delimiter(const struct line *line, const struct parameter *boundary)
{
    struct span rest = span_after(line->text, 2);

    if (!line->starts || line->text.size == FRAGMENT_SIZE || !words_start(line->text, "--") ||
        !span_equals(span_take(&rest, boundary->size), span_of(boundary->value, boundary->size)))
        return NO_DELIMITER;
    if (words_start(rest, "--") && words_trim(rest).size == 2)
        return CLOSE_DELIMITER;
    return words_trim(rest).size == 0 ? DELIMITER : NO_DELIMITER;
}
