/* Writing the certificates and CRLs of test keys (RFC 3280). */
#ifndef CMSKIT_KEY_ISSUE_H
#define CMSKIT_KEY_ISSUE_H

#include "key/key.h"

struct issuing {
    const cmsk_key *key;
    struct span name;               /* the issuer's, encoded */
    struct span key_id;             /* empty where the issuer's certificate has none */
    const struct algorithm *digest; /* NULL: what the key calls for */
    int64_t from, until;
    struct random *random;
};

struct subject {
    const struct public_key *key;
    struct span name, key_id;
    bool inherit; /* leave the key's parameters out */
    bool ca;
    unsigned usage;
};

/* Each appends the DER. */
bool issue_certificate(const struct issuing *issuing, const struct subject *subject, struct buffer *der,
                       cmsk_error *error);
bool issue_crl(const struct issuing *issuing, const cmsk_bag *revoked, struct buffer *der, cmsk_error *error);

#endif
