#include "codec/oid.h"

#include "base/text.h"
#include "codec/value.h"

/* An arc is held as digits, the least significant first, since one may be as large as a UUID. */
enum { ARC_DIGITS = 128, OID_MAX_SIZE = 128 };

struct arc {
    uint8_t digits[ARC_DIGITS];
    size_t count;
};

/* arc = arc * factor + addend, in the given base. False if it outgrows its digits. */
static bool arc_scale(struct arc *arc, unsigned base, unsigned factor, unsigned addend)
{
    size_t i = 0;

    for (; i < arc->count || addend > 0; i++) {
        if (i == ARC_DIGITS)
            return false;
        addend += i < arc->count ? arc->digits[i] * factor : 0;
        arc->digits[i] = (uint8_t)(addend % base);
        addend /= base;
    }
    arc->count = i;
    return true;
}

static bool parse_arc(const char **text, struct arc *arc)
{
    const char *start = *text;

    for (arc->count = 0; **text >= '0' && **text <= '9'; ++*text)
        if (!arc_scale(arc, 128, 10, (unsigned)(**text - '0')))
            return false;
    return *text > start && (*start != '0' || *text == start + 1);
}

/* X.690 8.19. Returns the size of the contents octets, or 0 if the text is not an OID. */
static size_t parse(const char *text, uint8_t contents[OID_MAX_SIZE])
{
    struct arc arc;
    size_t size = 0;

    if (text[0] < '0' || text[0] > '2' || text[1] != '.')
        return 0;

    const unsigned root = (unsigned)(*text++ - '0');

    while (*text == '.') {
        text++;
        if (!parse_arc(&text, &arc))
            return 0;
        if (size == 0 && ((root < 2 && (arc.count > 1 || (arc.count == 1 && arc.digits[0] >= 40))) ||
                          !arc_scale(&arc, 128, 1, 40 * root)))
            return 0;
        if (arc.count == 0)
            arc.digits[arc.count++] = 0;
        if (arc.count > OID_MAX_SIZE - size)
            return 0;
        while (arc.count-- > 0)
            contents[size++] = (uint8_t)(arc.digits[arc.count] | (arc.count > 0 ? 0x80 : 0));
    }
    return *text == '\0' ? size : 0;
}

/* Most comparisons fail, and nearly all of those in the last decimal digit of the last arc. */
static bool last_digit_may_match(struct span contents, const char *dotted)
{
    if (contents.size < 2 || contents.data[contents.size - 2] & 0x80)
        return true;
    return contents.data[contents.size - 1] % 10 == dotted[strlen(dotted) - 1] - '0';
}

bool oid_is(const OBJECT_IDENTIFIER_t *oid, const char *dotted)
{
    uint8_t contents[OID_MAX_SIZE];

    return oid->size > 0 && *dotted != '\0' && last_digit_may_match(SPAN(oid), dotted) &&
           span_equals(SPAN(oid), span_of(contents, parse(dotted, contents)));
}

bool oid_equals(const OBJECT_IDENTIFIER_t *a, const OBJECT_IDENTIFIER_t *b)
{
    return span_equals(SPAN(a), SPAN(b));
}

bool oid_set(OBJECT_IDENTIFIER_t *oid, const char *dotted, cmsk_error *error)
{
    uint8_t contents[OID_MAX_SIZE];
    const size_t size = dotted != NULL ? parse(dotted, contents) : 0;

    if (size == 0)
        return fail(error, CMSK_ERR_USAGE, "'%s' is not an object identifier such as 1.2.840.113549.1.7.1",
                    dotted != NULL ? dotted : "");
    return SET_BYTES(oid, span_of(contents, size), error);
}

/* X.690 8.19.4: the first subidentifier is 40 times the first arc, plus the second. */
static unsigned take_root(struct arc *arc)
{
    const unsigned tens = arc->count > 2 ? 8 : arc->count == 2 ? arc->digits[1] : 0;
    const unsigned root = tens >= 8 ? 2 : tens / 4;
    int borrow = 4 * (int)root;

    for (size_t i = 1; borrow > 0; i++) {
        const int digit = arc->digits[i] - borrow;

        borrow = digit < 0;
        arc->digits[i] = (uint8_t)(digit + 10 * borrow);
    }
    while (arc->count > 0 && arc->digits[arc->count - 1] == 0)
        arc->count--;
    return root;
}

const char *oid_dotted(struct span contents, char text[OID_TEXT_SIZE])
{
    struct arc arc = {0};
    size_t size = 0;
    bool fits = true;

    for (size_t i = 0; fits && i < contents.size; i++) {
        fits = arc_scale(&arc, 10, 128, contents.data[i] & 0x7fU) && size + arc.count + 8 < OID_TEXT_SIZE;
        if (!fits || contents.data[i] & 0x80)
            continue;
        if (size == 0)
            text[size++] = (char)('0' + take_root(&arc));
        text[size++] = '.';
        if (arc.count == 0)
            text[size++] = '0';
        while (arc.count > 0)
            text[size++] = (char)('0' + arc.digits[--arc.count]);
    }
    text[size] = '\0';
    if (!fits)
        text_append(text, OID_TEXT_SIZE, "...");
    return text;
}

const char *oid_describe(const OBJECT_IDENTIFIER_t *oid, char text[OID_TEXT_SIZE])
{
    char dotted[OID_TEXT_SIZE];
    const char *name = oid_name(oid_dotted(SPAN(oid), dotted));

    text[0] = '\0';
    if (name != NULL)
        text_append(text, OID_TEXT_SIZE, "%s (%s)", name, dotted);
    else
        text_append(text, OID_TEXT_SIZE, "%s", dotted);
    return text;
}
