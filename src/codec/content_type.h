/* The content types: their identifiers and structures (RFC 5652 3 to 9, RFC 5083, RFC 3274). */
#ifndef CMSKIT_CODEC_CONTENT_TYPE_H
#define CMSKIT_CODEC_CONTENT_TYPE_H

#include "codec/codec.h"

struct content_type {
    cmsk_type id;
    const char *name;
    const char *oid;
    asn_type *structure; /* for data, OCTET STRING; for a type that is not known, ANY */
};

/* Each gives the row of CMSK_TYPE_OTHER, which has no OID, for what it does not know. */
const struct content_type *content_type_by_oid(const OBJECT_IDENTIFIER_t *oid);
const struct content_type *content_type_by_id(cmsk_type id);

/* Whether the type is a message of its own, with content inside. */
static inline bool content_type_is_layer(const struct content_type *type)
{
    return type->id != CMSK_TYPE_OTHER && type->id != CMSK_TYPE_DATA;
}

#endif
