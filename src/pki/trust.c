/* The trust callback, and what it keeps between signers. */
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "pki/path.h"
#include "pki/roots.h"

enum { IDLE_POOLS = 4 };

struct judge {
    bool has_time;
    int64_t time;
    bool allow_weak;

    pthread_mutex_t lock; /* over the rest */
    bool gnutls_open;
    cmsk_bag *anchors;
    /* The pools of the last messages. A query takes one out, so threads never share one. */
    struct pool *idle[IDLE_POOLS];
    size_t next_idle;
};

static bool take_pool(struct judge *judge, const cmsk_trust_query *query, struct pool **pool,
                      cmsk_error *error)
{
    pthread_mutex_lock(&judge->lock);
    judge->gnutls_open = judge->gnutls_open || pki_open_gnutls(error);
    if (judge->gnutls_open && judge->anchors == NULL)
        judge->anchors = system_roots(error);
    for (size_t i = 0; i < IDLE_POOLS && *pool == NULL; i++) {
        if (judge->idle[i] != NULL && pool_serves(judge->idle[i], query)) {
            *pool = judge->idle[i];
            judge->idle[i] = NULL;
            judge->next_idle = i;
        }
    }

    const cmsk_bag *anchors = judge->gnutls_open ? judge->anchors : NULL;

    pthread_mutex_unlock(&judge->lock);
    if (*pool == NULL && anchors != NULL)
        *pool = pool_new(anchors, query, error);
    return *pool != NULL;
}

static void return_pool(struct judge *judge, struct pool *pool)
{
    pthread_mutex_lock(&judge->lock);

    struct pool *oldest = judge->idle[judge->next_idle];

    judge->idle[judge->next_idle] = pool;
    judge->next_idle = (judge->next_idle + 1) % IDLE_POOLS;
    pthread_mutex_unlock(&judge->lock);
    pool_free(&oldest);
}

static cmsk_status judge_signer(const cmsk_trust_query *query, cmsk_error *error, void *context)
{
    struct judge *judge = context;
    struct path path = {
        .query = query,
        .time = judge->has_time ? judge->time : (int64_t)time(NULL),
        .allow_weak = judge->allow_weak,
    };
    cmsk_error reason;
    const bool trusted = take_pool(judge, query, &path.pool, &reason) && path_find(&path, &reason);

    if (path.pool != NULL)
        return_pool(judge, path.pool);
    if (trusted)
        return CMSK_OK;
    *error = reason;
    return reason.status;
}

static void release_judge(void *context)
{
    struct judge *judge = context;

    for (size_t i = 0; i < IDLE_POOLS; i++)
        pool_free(&judge->idle[i]);
    cmsk_bag_free(&judge->anchors);
    if (judge->gnutls_open)
        pki_close_gnutls();
    pthread_mutex_destroy(&judge->lock);
    free(judge);
}

cmsk_trust *cmsk_pki_trust_new(const cmsk_bag *anchors, const int64_t *at, unsigned flags, cmsk_error *error)
{
    cmsk_trust *trust = NULL;

    if ((flags & ~(unsigned)CMSK_PKI_ALLOW_WEAK) != 0) {
        pki_error(error, CMSK_ERR_USAGE, CMSK_REMEDY_NONE, "there are no trust flags 0x%x", flags);
        return NULL;
    }

    struct judge *judge = calloc(1, sizeof *judge);

    if (judge != NULL && pthread_mutex_init(&judge->lock, NULL) == 0) {
        judge->has_time = at != NULL;
        judge->time = at != NULL ? *at : 0;
        judge->allow_weak = (flags & CMSK_PKI_ALLOW_WEAK) != 0;
        judge->anchors = anchors == NULL ? NULL : cmsk_bag_retain(anchors);
        trust = cmsk_trust_new(judge_signer, anchors, judge, release_judge);
    } else {
        free(judge);
    }
    if (trust == NULL)
        (void)pki_fail_memory(error);
    else
        pki_clear(error);
    return trust;
}
