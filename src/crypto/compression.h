/* Compression as a stream (RFC 3274). */
#ifndef CMSKIT_CRYPTO_COMPRESSION_H
#define CMSKIT_CRYPTO_COMPRESSION_H

#include "base/spool.h"
#include "crypto/algorithm.h"

struct compression;

struct compression *compression_new(const struct algorithm *algorithm, bool expand, cmsk_error *error);
void compression_free(struct compression **compression);

/*
 * Each passes on pieces of at most 64 KiB; if consume fails, error is left alone. A stream that is
 * damaged, cut short or followed by more bytes is CMSK_ERR_MALFORMED.
 */
bool compression_update(struct compression *compression, struct span bytes, consumer *consume, void *context,
                        cmsk_error *error);
bool compression_finish(struct compression *compression, consumer *consume, void *context, cmsk_error *error);

#endif
