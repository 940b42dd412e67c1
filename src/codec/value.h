/* Reading and setting the leaves and lists of the generated structures. */
#ifndef CMSKIT_CODEC_VALUE_H
#define CMSKIT_CODEC_VALUE_H

#include "codec/codec.h"

/* The bytes of an OCTET STRING, BIT STRING, INTEGER, OBJECT IDENTIFIER, time or open type. */
#define SPAN(value) span_of((value)->buf, (size_t)(value)->size)

/* Replaces them with a copy of a span. */
#define SET_BYTES(value, bytes, error) value_set_bytes(&(value)->buf, &(value)->size, bytes, error)
bool value_set_bytes(uint8_t **buf, int *size, struct span bytes, cmsk_error *error);

/* Gives an OPTIONAL field a zeroed value, which its parent then owns. Yields whether that worked. */
#define NEW_FIELD(field, error) (((field) = calloc(1, sizeof *(field))) != NULL || fail_memory(error))

/* Adds a zeroed member, which the SET OF or SEQUENCE OF then owns. Yields it, or NULL. */
#define NEW_MEMBER(set, error) value_add_member(&(set)->list, sizeof **(set)->list.array, error)
void *value_add_member(void *list, size_t size, cmsk_error *error);

/* The members of a SET OF or SEQUENCE OF; one that is absent (NULL) has none. */
#define MEMBER_COUNT(set) value_member_count(set)
static inline int value_member_count(const void *set)
{
    return set == NULL ? 0 : ((const asn_anonymous_set_ *)set)->count;
}

/* FOR_EACH (const SignerInfo_t, signer, &signed_data->signerInfos) ... */
/* NOLINTBEGIN(bugprone-macro-parentheses): type and member make a declaration */
#define FOR_EACH(type, member, set)                                                                        \
    for (type * member, *const *member##_at = MEMBER_COUNT(set) ? (type *const *)(set)->list.array : NULL; \
         member##_at != NULL && member##_at < (type *const *)(set)->list.array + (set)->list.count &&      \
         (member = *member##_at) != NULL;                                                                  \
         member##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* False if the value does not fit. */
bool integer_get(const INTEGER_t *integer, int64_t *value);
bool integer_equals(const INTEGER_t *integer, int64_t value);
bool integer_is_padded(const INTEGER_t *integer);
bool integer_set(INTEGER_t *integer, int64_t value, cmsk_error *error);

/* Decimal, or hex where it is long. Returns text. */
enum { INTEGER_TEXT_SIZE = 64 };
const char *integer_text(const INTEGER_t *integer, char text[INTEGER_TEXT_SIZE]);

/* Whether an open type, which may be absent, holds a NULL. */
bool any_is_null(const ANY_t *any);

/* Gives an OPTIONAL open type these bytes, replacing what it held. */
bool any_set(ANY_t **any, struct span ber, cmsk_error *error);
#define BER_NULL span_of("\x05\x00", 2)

#endif
