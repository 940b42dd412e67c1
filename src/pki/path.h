/* Building a certification path and validating it (RFC 3280 6.1). */
#ifndef CMSKIT_PKI_PATH_H
#define CMSKIT_PKI_PATH_H

#include "pki/pool.h"

enum { PATH_MOST = 32 };

struct path {
    struct pool *pool;
    const cmsk_trust_query *query;
    int64_t time;
    bool allow_weak;
    struct node *nodes[PATH_MOST]; /* from the signer up to an anchor */
    size_t count;

    /* path_check_signatures() fills these in, for each node. */
    const cmsk_cert *parameters_from[PATH_MOST]; /* NULL where its key inherits none */
    const char *weak_digest[PATH_MOST];          /* of the signature on it */
};

/* Tries the paths from the query's signer until one is valid. The error is that of the one that got furthest.
 */
bool path_find(struct path *path, cmsk_error *error);

/* From the anchor down, so that no key is used before it has been vouched for. */
bool path_check_signatures(struct path *path, cmsk_error *error);

/* All the rest, once the signatures hold. */
bool path_check_certificates(const struct path *path, cmsk_error *error);
bool path_check_names(const struct path *path, cmsk_error *error);
bool path_check_revocation(const struct path *path, cmsk_error *error);
bool path_check_strength(const struct path *path, cmsk_error *error);

/* Checks the signature on a certificate, once. NULL for lack of memory. */
const struct link *check_issued(struct node *node, const struct node *issuer,
                                const cmsk_cert *parameters_from, cmsk_error *error);

static inline const char *subject_of(const struct node *node)
{
    return cmsk_cert_subject(node->cert);
}

#endif
