#include "cli/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { WORD_SIZE = 64, SHORTEST_STEM = 3 };

/* Case and punctuation count for nothing, so that SHA-256 finds sha256. */
static size_t simplify(const char *word, char plain[WORD_SIZE])
{
    size_t size = 0;

    for (; *word != '\0' && size < WORD_SIZE; word++)
        if (isalnum((unsigned char)*word))
            plain[size++] = (char)tolower((unsigned char)*word);
    return size;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
    size_t cost[WORD_SIZE + 1][WORD_SIZE + 1];

    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0)
                cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_size][b_size];
}

void suggestion_offer(struct suggestion *suggestion, const char *candidate)
{
    char word[WORD_SIZE] = "", other[WORD_SIZE] = "";
    const size_t word_size = simplify(suggestion->word, word);
    const size_t other_size = simplify(candidate, other);
    const size_t stem = least(word_size, other_size);
    const size_t distance = edit_distance(word, word_size, other, other_size);
    const bool same_stem = stem >= SHORTEST_STEM && memcmp(word, other, stem) == 0;
    const size_t score = same_stem ? least(distance, 2) : distance;

    if ((same_stem || distance <= (word_size + 2) / 4) &&
        (suggestion->best == NULL || score < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = score;
    }
}
