/* Message authentication codes. */
#ifndef CMSKIT_CRYPTO_MAC_H
#define CMSKIT_CRYPTO_MAC_H

#include "crypto/digest.h"
#include "crypto/secret.h"

struct key_shape mac_key_shape(const struct algorithm *algorithm);
size_t mac_size(const struct algorithm *algorithm);

/* The digest that the MAC is built on. */
const struct algorithm *mac_digest(const struct algorithm *algorithm);

struct mac;

struct mac *mac_new(const struct algorithm *algorithm, struct span key, cmsk_error *error);
void mac_update(struct mac *mac, struct span bytes);
void mac_finish(struct mac *mac, struct digest_value *value);
void mac_free(struct mac **mac);

#endif
