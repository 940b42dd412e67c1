/* What a cmsk_key holds. For key/ alone. */
#ifndef CMSKIT_KEY_KEY_H
#define CMSKIT_KEY_KEY_H

#include "key/cert.h"
#include "key/count.h"

struct cmsk_key {
    atomic_size_t references;
    const struct public_key *public; /* that of own, or of cert */
    struct private_key own; /* for an external key, only a random secret to derive substitutes from */
    cmsk_cert *cert;        /* NULL unless the key is external */
    cmsk_key_definition external;
};

cmsk_key *key_generate(const struct key_kind *kind, size_t bits, struct span group, struct random *random,
                       cmsk_error *error);

/* RFC 3280 4.2.1.2 (1): the SHA-1 of a key's value. */
bool public_key_id(const struct public_key *key, struct digest_value *id, cmsk_error *error);

/* Has an external key do its work. verb is "sign" or the like. The caller frees result, whatever the outcome.
 */
bool key_ask(const cmsk_key *key, cmsk_key_operation *operation, const char *verb,
             const cmsk_key_request *request, cmsk_buffer *result, cmsk_error *error);

/* Ends a public call that has made an encoding: appends it to the caller's buffer, and frees it. */
cmsk_status deliver_der(struct buffer *made, cmsk_buffer *der, cmsk_error *outcome, cmsk_error *error);

static inline const char *algorithm_name(const struct algorithm *algorithm)
{
    return algorithm != NULL ? algorithm->info.name : NULL;
}

#endif
