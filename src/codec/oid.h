/* Object identifiers. The code spells them in dotted form, with arcs of any size. */
#ifndef CMSKIT_CODEC_OID_H
#define CMSKIT_CODEC_OID_H

#include "codec/codec.h"

#define OID_DATA "1.2.840.113549.1.7.1"
#define OID_CONTENT_INFO "1.2.840.113549.1.9.16.1.6"

#define OID_CONTENT_TYPE "1.2.840.113549.1.9.3"
#define OID_MESSAGE_DIGEST "1.2.840.113549.1.9.4"
#define OID_SIGNING_TIME "1.2.840.113549.1.9.5"
#define OID_COUNTERSIGNATURE "1.2.840.113549.1.9.6"
#define OID_ALGORITHM_PROTECTION "1.2.840.113549.1.9.52"

bool oid_is(const OBJECT_IDENTIFIER_t *oid, const char *dotted);
bool oid_equals(const OBJECT_IDENTIFIER_t *a, const OBJECT_IDENTIFIER_t *b);

/* Text that is not an OID is CMSK_ERR_USAGE. */
bool oid_set(OBJECT_IDENTIFIER_t *oid, const char *dotted, cmsk_error *error);

/* The dotted form of an OID's contents octets; a very long one is cut, with "...". Returns text. */
enum { OID_TEXT_SIZE = 160 };
const char *oid_dotted(struct span contents, char text[OID_TEXT_SIZE]);

/* "sha256 (2.16.840.1.101.3.4.2.1)", or the dotted form alone where it has no name. Returns text. */
const char *oid_describe(const OBJECT_IDENTIFIER_t *oid, char text[OID_TEXT_SIZE]);

/* The name of a well-known OID, whether or not cmskit implements it, and the reverse. NULL if unknown. */
const char *oid_name(const char *dotted);
const char *oid_named(const char *name);

#endif
