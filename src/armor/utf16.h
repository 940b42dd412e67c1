/* UTF-16, as Windows saves text, turned into UTF-8. */
#ifndef CMSKIT_ARMOR_UTF16_H
#define CMSKIT_ARMOR_UTF16_H

#include "base/spool.h"

/* Start from {0}, with big_endian set. */
struct utf16 {
    bool big_endian;
    bool has_half;
    uint8_t half;       /* the first byte of a unit */
    uint32_t surrogate; /* the first unit of a pair, or 0 */
};

bool utf16_update(struct utf16 *utf16, struct span bytes, consumer *consume, void *context);

#endif
