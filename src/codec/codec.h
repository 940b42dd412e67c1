/* The only calls to asn1c's decoders and encoders, and the generated types. */
#ifndef CMSKIT_CODEC_CODEC_H
#define CMSKIT_CODEC_CODEC_H

#include <pdus.h>

#include "base/buffer.h"
#include "base/error.h"

/* asn1c's functions take their descriptors without const. */
typedef asn_TYPE_descriptor_t asn_type;

/*
 * Decodes exactly one element of valid BER, which the framer has checked first. The caller frees the
 * result with codec_free(). On failure it returns NULL; the error's path and offset lie within ber.
 */
void *codec_decode(asn_type *type, struct span ber, cmsk_error *error);

/* Appends DER, in which the parts given to codec_keep() stand as they were. */
bool codec_encode(asn_type *type, const void *value, struct buffer *der, cmsk_error *error);

/* Encodes a value into an open type, replacing what that held. */
bool codec_encode_any(asn_type *type, const void *value, ANY_t *any, cmsk_error *error);

/* Each takes NULL. codec_clear() empties a structure without freeing it; codec_wipe() goes before either. */
void codec_free(asn_type *type, void *value);
void codec_clear(asn_type *type, void *value);
void codec_wipe(asn_type *type, void *value);

/*
 * Has a SEQUENCE, SET OF or CHOICE encode as these bytes from now on, whatever its fields hold: received
 * bytes are copied, never re-encoded. The outer tag is adjusted to where the value stands.
 */
bool codec_keep(asn_type *type, void *value, struct span ber, cmsk_error *error);

/* The kept bytes; empty if there are none. */
struct span codec_kept(asn_type *type, const void *value);

/* Checks that ber is exactly one well-formed element. */
bool codec_check(struct span ber, cmsk_error *error);

#endif
