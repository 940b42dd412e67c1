/* DSA and X9.42 Diffie-Hellman keys: y = g^x in a subgroup of order q modulo p. */
#ifndef CMSKIT_CRYPTO_PUBLIC_GROUP_H
#define CMSKIT_CRYPTO_PUBLIC_GROUP_H

#include <nettle/dsa.h>

#include "crypto/public/key.h"
#include "crypto/public/number.h"

struct group_key {
    struct dsa_params group;
    mpz_t y;
};

/* Reads and checks an admitted key. The caller calls group_close(), whatever the outcome. */
bool group_open(const struct public_key *key, struct group_key *numbers, cmsk_error *error);
void group_close(struct group_key *numbers);

/* Whether two admitted keys of one kind have the same p, q and g. */
bool group_equals(const struct public_key *a, const struct public_key *b, cmsk_error *error);

/* Writes order->parameters. */
bool group_generate(struct key_order *order, cmsk_error *error);

#endif
