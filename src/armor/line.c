#include "armor/line.h"

static bool pass_on(struct lines *lines, struct span text, bool has_lf)
{
    const struct line line = {text, lines->count + 1, !lines->inside, has_lf};

    lines->size = 0;
    lines->inside = !has_lf;
    lines->count += has_lf;
    return lines->consume(lines->context, &line);
}

bool lines_update(struct lines *lines, struct span bytes)
{
    while (bytes.size > 0) {
        const size_t room = FRAGMENT_SIZE - lines->size;
        const uint8_t *end = memchr(bytes.data, lines->separator, bytes.size < room ? bytes.size : room);
        struct span text = span_take(&bytes, end == NULL ? room : (size_t)(end - bytes.data));
        const bool complete = end != NULL || text.size == room;

        if (!complete || lines->size > 0) {
            memcpy(lines->held + lines->size, text.data, text.size);
            lines->size += text.size;
            text = span_of(lines->held, lines->size);
        }
        span_take(&bytes, end != NULL);
        if (complete && !pass_on(lines, text, end != NULL))
            return false;
    }
    return true;
}

bool lines_finish(struct lines *lines)
{
    return lines->size == 0 || pass_on(lines, span_of(lines->held, lines->size), false);
}

bool line_is_blank(const struct line *line)
{
    return line->starts && line->has_lf && words_trim(line->text).size == 0;
}

static bool is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

struct span words_trim(struct span text)
{
    while (text.size > 0 && is_space(text.data[0]))
        span_take(&text, 1);
    while (text.size > 0 && is_space(text.data[text.size - 1]))
        text.size--;
    return text;
}

static int lower(int byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

bool words_start(struct span text, const char *words)
{
    for (size_t i = 0; words[i] != '\0'; i++) {
        if (i == text.size || lower(text.data[i]) != lower((uint8_t)words[i]))
            return false;
    }
    return true;
}

bool words_are(struct span text, const char *words)
{
    return text.size == strlen(words) && words_start(text, words);
}

bool words_contain(struct span text, const char *words)
{
    for (; text.size > 0; span_take(&text, 1)) {
        if (words_start(text, words))
            return true;
    }
    return false;
}
