/* Trust: whether a signer's certificate is to be believed. <cmskit/pki.h> has a ready-made answer. */
#ifndef CMSKIT_TRUST_H
#define CMSKIT_TRUST_H

#include <cmskit/base.h>
#include <cmskit/key.h>

CMSK_BEGIN_DECLS

/* What a trust callback is asked. All of it is borrowed; later versions may add fields at the end. */
typedef struct cmsk_trust_query {
    const cmsk_cert *signer;
    /*
     * The certificate whose DSA parameters the signer's key inherited, or NULL. The signature was checked
     * under those parameters, so this certificate must lie on the path that is trusted.
     */
    const cmsk_cert *parameters_from;
    const cmsk_bag *carried; /* the message's own certificates and CRLs */
    const cmsk_bag *given;   /* those from cmsk_reader_add_bag() */
    const char *weakness;    /* the weak digest or short key that the signature rests on, or NULL */
} cmsk_trust_query;

/* Returns CMSK_OK to trust the signer. Otherwise it writes the reason into error->message. */
typedef cmsk_status cmsk_trust_callback(const cmsk_trust_query *query, cmsk_error *error, void *context);

/* A callback with its anchors. Readers on several threads may share it, and then call back at once. */
typedef struct cmsk_trust cmsk_trust;

/*
 * The caller owns the result, which retains anchors (NULL: none). A reader searches them first for a signer's
 * certificate and for inherited DSA parameters. release, unless NULL, is called on context when the last
 * reference goes or this call fails.
 */
CMSK_API cmsk_trust *cmsk_trust_new(cmsk_trust_callback *callback, const cmsk_bag *anchors, void *context,
                                    void (*release)(void *context));

/* One more reference, which the caller frees. */
CMSK_API cmsk_trust *cmsk_trust_retain(const cmsk_trust *trust);
CMSK_API void cmsk_trust_free(cmsk_trust **trust);

CMSK_END_DECLS

#endif
