/* The DER form of an element whose type is not known, as far as its tags tell (X.690 10, 11). */
#ifndef CMSKIT_CODEC_CANONICAL_H
#define CMSKIT_CODEC_CANONICAL_H

#include "codec/framer.h"

/*
 * Appends the DER form of well-formed BER: shortest definite lengths, primitive strings, sorted sets,
 * canonical BOOLEANs, INTEGERs and unused bits. With is_set, the outermost element is a SET OF under an
 * IMPLICIT tag, and gets the universal tag.
 */
bool canonical_append(struct span ber, bool is_set, struct buffer *der, cmsk_error *error);

/* The same for lengths and segments alone, which leaves signed DER within the element as it is. */
bool canonical_append_framing(struct span ber, struct buffer *der, cmsk_error *error);

#endif
