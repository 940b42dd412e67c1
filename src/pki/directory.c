#include "pki/directory.h"

#include <string.h>

/* A symbol is a character in lower case, with these marks. */
enum { END = -1, SEPARATES = 1 << 8, AFTER_SPACE = 1 << 9 };

struct cursor {
    const uint8_t *text;
    size_t size, at;
    bool in_value; /* spaces count only between the characters of a value */
};

static int next_symbol(struct cursor *cursor)
{
    bool spaced = false;

    while (cursor->at < cursor->size) {
        const bool escaped = cursor->text[cursor->at] == '\\' && cursor->at + 1 < cursor->size;
        const int byte = cursor->text[cursor->at + escaped];

        cursor->at += 1U + escaped;
        if (byte == ' ') {
            spaced = cursor->in_value;
            continue;
        }
        cursor->in_value = escaped || (byte != ',' && byte != '+' && byte != '=');
        if (!cursor->in_value)
            return byte | SEPARATES;
        return (byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte) | (spaced ? AFTER_SPACE : 0);
    }
    return END;
}

static int compare_rest(struct cursor a, struct cursor b)
{
    int x, y;

    do {
        x = next_symbol(&a);
        y = next_symbol(&b);
    } while (x == y && x != END);
    return x - y;
}

int directory_compare(const char *a, const char *b)
{
    if (strcmp(a, b) == 0)
        return 0;
    return compare_rest((struct cursor){.text = (const uint8_t *)a, .size = strlen(a)},
                        (struct cursor){.text = (const uint8_t *)b, .size = strlen(b)});
}

bool directory_is_within(gnutls_datum_t name, gnutls_datum_t base)
{
    const struct cursor root = {.text = base.data, .size = base.size};
    struct cursor rest = {.text = name.data, .size = name.size};

    for (int symbol = ',' | SEPARATES; symbol != END; symbol = next_symbol(&rest)) {
        if (symbol == (',' | SEPARATES) && compare_rest(rest, root) == 0)
            return true;
    }
    return base.size == 0;
}
