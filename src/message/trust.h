/* The trust handle: a callback with its anchors, shared by counting. */
#ifndef CMSKIT_MESSAGE_TRUST_H
#define CMSKIT_MESSAGE_TRUST_H

#include <stdatomic.h>

#include <cmskit/trust.h>

struct cmsk_trust {
    atomic_size_t references;
    cmsk_trust_callback *callback;
    cmsk_bag *anchors;
    void *context;
    void (*release)(void *context);
};

/* Any answer but CMSK_OK, a limit or a failure of the system is a CMSK_ERR_CHECK. */
bool trust_ask(const cmsk_trust *trust, const cmsk_trust_query *query, cmsk_error *error);

#endif
