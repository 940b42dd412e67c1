/* Keys on the NIST prime curves (RFC 5753 7.1.2). */
#ifndef CMSKIT_CRYPTO_PUBLIC_CURVE_H
#define CMSKIT_CRYPTO_PUBLIC_CURVE_H

#include <nettle/ecc.h>

#include "crypto/public/key.h"
#include "crypto/public/number.h"

struct curve {
    struct span name; /* the encoded namedCurve */
    const struct ecc_curve *(*nettle)(void);
    const char *p, *b; /* of y^2 = x^3 - 3x + b, in hex: Nettle cannot read a compressed point */
};

/* Reads a point and checks that it is on the curve. The caller calls ecc_point_clear(), whatever the outcome.
 */
bool curve_open(const struct public_key *key, struct ecc_point *point, cmsk_error *error);

/* False if x is out of range. The caller calls curve_wipe_scalar(), whatever the outcome. */
bool curve_open_scalar(const struct private_key *key, struct ecc_scalar *scalar);
void curve_wipe_scalar(struct ecc_scalar *scalar);

#endif
