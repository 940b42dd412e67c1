/* Checking one signer or countersigner (RFC 5652 5.6, 11.4). */
#ifndef CMSKIT_MESSAGE_SIGNED_VERIFY_H
#define CMSKIT_MESSAGE_SIGNED_VERIFY_H

#include "message/reader.h"

/* What the signers of one layer share. */
struct verifier {
    struct layer *layer;
    struct cert_sources certs;
    unsigned whole_passes; /* over the content, for signatures that take it whole */
    bool explained;        /* a mismatch has been tried with other line ends; once is enough */
};

/* Certificates can share an identifier. Trying all would cost signers times certificates. */
enum { MOST_CANDIDATES = 4 };

struct cert_id signer_cert_id(const struct document *document, const SignerInfo_t *info);

/* cost.c: charges the checks of all of a layer's signers to the limits, before any is run. */
bool signers_charge(const struct verifier *verifier);

/*
 * Fills in signature->summary. countersigned is the signer whose signature is signed, or NULL. False, with
 * the reason, unless the signature holds and, where that is asked for, its certificate is trusted.
 */
bool signer_verify(struct verifier *verifier, struct signature *signature, const SignerInfo_t *countersigned,
                   cmsk_error *error);

#endif
