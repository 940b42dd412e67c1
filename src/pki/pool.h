/*
 * The certificates from which one message's paths are built. What is learnt about them is kept, so that
 * the cost of many signers and many certificates is their sum and not their product.
 */
#ifndef CMSKIT_PKI_POOL_H
#define CMSKIT_PKI_POOL_H

#include "pki/facts.h"

/* The outcome of a check of one certificate against one above it. */
struct link {
    struct link *next;
    const struct node *above;
    const cmsk_cert *parameters_from; /* for the key of the one above */
    bool signature_checked, names_checked;
    cmsk_status signature;
    const char *weak_digest;
    int names; /* 0 if they fit its constraints, or else an error code of GnuTLS */
};

struct revoked {
    struct octets serial;
    int64_t date;
};

struct node {
    const cmsk_cert *cert;
    bool is_anchor;
    size_t order;
    struct facts *facts; /* NULL until node_read() */
    struct link *links;

    /* What the CRLs that this certificate's key signed list, by serial number. */
    bool crls_read, crl_unreadable;
    struct revoked *revoked;
    size_t revoked_count;
};

enum { BAG_ANCHORS, BAG_GIVEN, BAG_CARRIED, BAG_COUNT };

struct pool {
    cmsk_bag *bags[BAG_COUNT]; /* any may be NULL */
    size_t item_count;
    struct node *nodes;       /* by subject; then anchors, given and carried, each in its own order */
    struct node **by_address; /* of their cmsk_cert */
    size_t count;
    size_t spare_steps; /* for searches that need more than their own share */
};

struct pool *pool_new(const cmsk_bag *anchors, const cmsk_trust_query *query, cmsk_error *error);
void pool_free(struct pool **pool);

/* Whether it was made from the bags of this query. */
bool pool_serves(const struct pool *pool, const cmsk_trust_query *query);

/* The first node with this subject, and the one after a node with the same. NULL if there is none. */
struct node *pool_first(const struct pool *pool, const char *subject);
struct node *pool_next(const struct pool *pool, struct node *node);

/* NULL if this very handle is in none of the bags. */
struct node *pool_find(const struct pool *pool, const cmsk_cert *cert);

/* These fail only for lack of memory. */
bool node_read(struct node *node, cmsk_error *error);
struct link *node_link(struct node *node, const struct node *above, const cmsk_cert *parameters_from,
                       cmsk_error *error);

void node_clear(struct node *node);
bool node_is_self_issued(const struct node *node);
bool same_certificate(const cmsk_cert *a, const cmsk_cert *b);

#endif
