/* docs/algorithms.md lists the table, row for row. */
#include <stdio.h>

#include "crypto/algorithm.h"
#include "support/test.h"

static const char *const HEADINGS[] = {
    [CMSK_ALGORITHM_DIGEST] = "Digests",
    [CMSK_ALGORITHM_SIGNATURE] = "Signatures",
    [CMSK_ALGORITHM_CIPHER] = "Content encryption",
    [CMSK_ALGORITHM_MAC] = "MACs",
    [CMSK_ALGORITHM_KEY_TRANSPORT] = "Key transport",
    [CMSK_ALGORITHM_KEY_AGREEMENT] = "Key agreement",
    [CMSK_ALGORITHM_KEY_WRAP] = "Key wraps",
    [CMSK_ALGORITHM_KEY_DERIVATION] = "Key derivation",
    [CMSK_ALGORITHM_COMPRESSION] = "Compression",
};

/* The text under a heading, for free(). */
static char *section_of(struct span page, const char *title)
{
    char heading[64];
    const int size = snprintf(heading, sizeof heading, "\n## %s\n", title);
    const char *const start = memmem(page.data, page.size, heading, (size_t)size);
    char *section, *next;

    REQUIRE(start != NULL);
    section = strndup(start + 1, page.size - (size_t)(start + 1 - (const char *)page.data));
    REQUIRE(section != NULL);
    next = strstr(section, "\n## ");
    if (next != NULL)
        next[1] = '\0';
    return section;
}

TEST(the_manual_lists_every_algorithm_and_no_other)
{
    const struct span page = test_file("docs/algorithms.md");

    for (cmsk_algorithm_kind kind = 0; kind < COUNT(HEADINGS); kind++) {
        char *const section = section_of(page, HEADINGS[kind]);
        const struct algorithm *row;
        size_t rows = 0, listed = 0;

        for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++) {
            char line[256];

            REQUIRE(row->info.kind < COUNT(HEADINGS));
            if (row->info.kind != kind)
                continue;
            snprintf(line, sizeof line, "\n| `%s` | %s | %s%s%s | %s |\n", row->info.name, row->info.oid,
                     row->info.source, row->section[0] != '\0' ? " " : "", row->section,
                     row->info.weak ? "weak" : "");
            CHECK_TEXT(strstr(section, line) != NULL ? line : "no such line", line);
            rows++;
        }
        for (const char *at = section; (at = strstr(at, "\n| `")) != NULL; at++)
            listed++;
        CHECK(listed == rows);
        free(section);
    }
}
