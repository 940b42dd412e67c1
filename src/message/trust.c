#include "message/trust.h"

#include <stdlib.h>

#include "base/error.h"

cmsk_trust *cmsk_trust_new(cmsk_trust_callback *callback, const cmsk_bag *anchors, void *context,
                           void (*release)(void *context))
{
    cmsk_trust *trust = callback != NULL ? malloc(sizeof *trust) : NULL;

    if (trust == NULL) {
        if (release != NULL)
            release(context);
        return NULL;
    }
    *trust = (cmsk_trust){1, callback, cmsk_bag_retain(anchors), context, release};
    return trust;
}

cmsk_trust *cmsk_trust_retain(const cmsk_trust *trust)
{
    cmsk_trust *shared = (cmsk_trust *)trust;

    if (shared != NULL)
        atomic_fetch_add(&shared->references, 1);
    return shared;
}

void cmsk_trust_free(cmsk_trust **trust)
{
    if (trust == NULL || *trust == NULL)
        return;
    if (atomic_fetch_sub(&(*trust)->references, 1) == 1) {
        if ((*trust)->release != NULL)
            (*trust)->release((*trust)->context);
        cmsk_bag_free(&(*trust)->anchors);
        free(*trust);
    }
    *trust = NULL;
}

bool trust_ask(const cmsk_trust *trust, const cmsk_trust_query *query, cmsk_error *error)
{
    cmsk_error answer;

    error_clear(&answer);

    const cmsk_status status = trust->callback(query, &answer, trust->context);

    answer.message[sizeof answer.message - 1] = '\0';
    return status == CMSK_OK ||
           fail_with(error, answer.remedy,
                     status >= CMSK_ERR_LIMIT && status <= CMSK_ERR_MEMORY ? status : CMSK_ERR_CHECK, "%s",
                     answer.message[0] != '\0' ? answer.message : "the signer's certificate is not trusted");
}
