#include "pki/pool.h"

#include <stdlib.h>
#include <string.h>

#include "pki/directory.h"

static size_t count_of(const cmsk_bag *bag, cmsk_bag_kind kind)
{
    return bag == NULL ? 0 : cmsk_bag_count(bag, kind);
}

static size_t count_items(const struct pool *pool)
{
    size_t count = 0;

    for (size_t i = 0; i < BAG_COUNT; i++)
        count += count_of(pool->bags[i], CMSK_BAG_CERTIFICATE) + count_of(pool->bags[i], CMSK_BAG_CRL);
    return count;
}

static int by_subject(const void *a, const void *b)
{
    const struct node *x = a, *y = b;
    const int order = directory_compare(cmsk_cert_subject(x->cert), cmsk_cert_subject(y->cert));

    return order != 0 ? order : (x->order > y->order) - (x->order < y->order);
}

static int by_address(const void *a, const void *b)
{
    const uintptr_t x = (uintptr_t)(*(struct node *const *)a)->cert;
    const uintptr_t y = (uintptr_t)(*(struct node *const *)b)->cert;

    return (x > y) - (x < y);
}

static void fill(struct pool *pool)
{
    for (size_t bag = 0; bag < BAG_COUNT; bag++) {
        for (size_t i = 0; i < count_of(pool->bags[bag], CMSK_BAG_CERTIFICATE); i++) {
            const cmsk_cert *cert = cmsk_bag_cert(pool->bags[bag], i);

            pool->nodes[pool->count] =
                (struct node){.cert = cert, .is_anchor = bag == BAG_ANCHORS, .order = pool->count};
            pool->count += cert != NULL;
        }
    }
    qsort(pool->nodes, pool->count, sizeof *pool->nodes, by_subject);
    for (size_t i = 0; i < pool->count; i++)
        pool->by_address[i] = &pool->nodes[i];
    qsort(pool->by_address, pool->count, sizeof *pool->by_address, by_address);
    pool->spare_steps = 4 * pool->count;
}

struct pool *pool_new(const cmsk_bag *anchors, const cmsk_trust_query *query, cmsk_error *error)
{
    const cmsk_bag *bags[BAG_COUNT] = {anchors, query->given, query->carried};
    struct pool *pool = calloc(1, sizeof *pool);

    if (pool != NULL) {
        for (size_t i = 0; i < BAG_COUNT; i++)
            pool->bags[i] = bags[i] == NULL ? NULL : cmsk_bag_retain(bags[i]);
        pool->item_count = count_items(pool);
        pool->nodes = calloc(pool->item_count + 1, sizeof *pool->nodes);
        pool->by_address = calloc(pool->item_count + 1, sizeof *pool->by_address);
    }
    if (pool == NULL || pool->nodes == NULL || pool->by_address == NULL) {
        (void)pki_fail_memory(error);
        pool_free(&pool);
        return NULL;
    }
    fill(pool);
    return pool;
}

void pool_free(struct pool **pool)
{
    if (*pool == NULL)
        return;
    for (size_t i = 0; i < (*pool)->count; i++)
        node_clear(&(*pool)->nodes[i]);
    for (size_t i = 0; i < BAG_COUNT; i++)
        cmsk_bag_free(&(*pool)->bags[i]);
    free((*pool)->nodes);
    free((*pool)->by_address);
    free(*pool);
    *pool = NULL;
}

/* The pool keeps its bags alive, so no other can have their addresses; and a bag can only grow. */
bool pool_serves(const struct pool *pool, const cmsk_trust_query *query)
{
    return pool->bags[BAG_GIVEN] == query->given && pool->bags[BAG_CARRIED] == query->carried &&
           pool->item_count == count_items(pool);
}

static struct node *if_named(const struct pool *pool, size_t index, const char *subject)
{
    const bool found =
        index < pool->count && directory_compare(cmsk_cert_subject(pool->nodes[index].cert), subject) == 0;

    return found ? &pool->nodes[index] : NULL;
}

struct node *pool_first(const struct pool *pool, const char *subject)
{
    size_t low = 0, high = pool->count;

    while (low < high) {
        const size_t middle = low + (high - low) / 2;

        if (directory_compare(cmsk_cert_subject(pool->nodes[middle].cert), subject) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return if_named(pool, low, subject);
}

struct node *pool_next(const struct pool *pool, struct node *node)
{
    return if_named(pool, (size_t)(node - pool->nodes) + 1, cmsk_cert_subject(node->cert));
}

struct node *pool_find(const struct pool *pool, const cmsk_cert *cert)
{
    const struct node wanted = {.cert = cert}, *key = &wanted;
    struct node **found = bsearch(&key, pool->by_address, pool->count, sizeof *pool->by_address, by_address);

    return found == NULL ? NULL : *found;
}

bool node_read(struct node *node, cmsk_error *error)
{
    if (node->facts != NULL)
        return true;
    node->facts = calloc(1, sizeof *node->facts);
    if (node->facts != NULL && facts_read(node->cert, node->facts) != GNUTLS_E_MEMORY_ERROR)
        return true;
    free(node->facts);
    node->facts = NULL;
    return pki_fail_memory(error);
}

struct link *node_link(struct node *node, const struct node *above, const cmsk_cert *parameters_from,
                       cmsk_error *error)
{
    struct link *link = node->links;

    while (link != NULL && (link->above != above || link->parameters_from != parameters_from))
        link = link->next;
    if (link != NULL)
        return link;
    link = malloc(sizeof *link);
    if (link == NULL) {
        (void)pki_fail_memory(error);
        return NULL;
    }
    *link = (struct link){.next = node->links, .above = above, .parameters_from = parameters_from};
    node->links = link;
    return link;
}

void node_clear(struct node *node)
{
    while (node->links != NULL) {
        struct link *next = node->links->next;

        free(node->links);
        node->links = next;
    }
    free(node->facts);
    free(node->revoked);
}

bool node_is_self_issued(const struct node *node)
{
    return directory_compare(cmsk_cert_subject(node->cert), cmsk_cert_issuer(node->cert)) == 0;
}

bool same_certificate(const cmsk_cert *a, const cmsk_cert *b)
{
    size_t a_size = 0, b_size = 0;
    const uint8_t *a_der = cmsk_cert_der(a, &a_size), *b_der = cmsk_cert_der(b, &b_size);

    return a == b || (a_size == b_size && memcmp(a_der, b_der, a_size) == 0);
}
