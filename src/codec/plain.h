/* A quick look at bytes that are already in memory. Most are plain DER, and need no walk by the framer. */
#ifndef CMSKIT_CODEC_PLAIN_H
#define CMSKIT_CODEC_PLAIN_H

#include "codec/header.h"

/*
 * True only for a run of whole elements, at most depth deep, that the framer would pass and that
 * canonical_append() would leave as they are. False says nothing: the framer then finds the fault, if any.
 * The count takes in the nested elements too.
 */
bool elements_are_plain(struct span elements, uint64_t depth, uint64_t *count);

/* The same for exactly one element. */
bool element_is_plain(struct span element, uint64_t depth);

#endif
