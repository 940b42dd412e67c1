/* Text as lines, in fragments that depend on the text alone and not on the pieces in which it came. */
#ifndef CMSKIT_ARMOR_LINE_H
#define CMSKIT_ARMOR_LINE_H

#include "base/span.h"

/* Any line that RFC 5322 2.1.1 allows is one fragment. */
enum { FRAGMENT_SIZE = 1024 };

struct line {
    struct span text; /* with any CR, without the LF */
    uint64_t number;  /* from 1 */
    bool starts;      /* the first fragment of its line */
    bool has_lf;      /* the last one, unless the text ends without an LF */
};

typedef bool line_consumer(void *context, const struct line *line);

struct lines {
    line_consumer *consume;
    void *context;
    uint8_t separator; /* LF, or CR in a text that has no other line end */
    uint64_t count;
    bool inside; /* a fragment of this line has been passed on */
    size_t size;
    uint8_t held[FRAGMENT_SIZE];
};

bool lines_update(struct lines *lines, struct span bytes);
bool lines_finish(struct lines *lines);

/* Whether it is a whole line of white space. */
bool line_is_blank(const struct line *line);

/* Without the white space at either end. */
struct span words_trim(struct span text);

/* These ignore the case of ASCII letters, whatever the locale. */
bool words_are(struct span text, const char *words);
bool words_start(struct span text, const char *words);
bool words_contain(struct span text, const char *words);

#endif
