/* Guessing what a misspelt word was meant to be. */
#ifndef CMSKIT_CLI_SUGGEST_H
#define CMSKIT_CLI_SUGGEST_H

#include <stddef.h>

/* Start from {.word = ...}, and offer each candidate. */
struct suggestion {
    const char *word;
    const char *best; /* NULL while none has come near enough */
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *candidate);

#endif
