/* libcmskit-pki: path validation and encrypted key files, on GnuTLS. It never uses the network. */
#ifndef CMSKIT_PKI_H
#define CMSKIT_PKI_H

#include <cmskit/base.h>
#include <cmskit/key.h>
#include <cmskit/trust.h>

CMSK_BEGIN_DECLS

/* The flags of cmsk_pki_trust_new(). */
enum cmsk_pki_flag {
    CMSK_PKI_ALLOW_WEAK = 1 << 0 /* let trust rest on MD5, SHA-1 or a short key */
};

/*
 * Trusts a signer whose certificate leads to one of anchors (NULL: the system's roots), is valid at the
 * time given (NULL: now), may sign, and is revoked by no CRL in the message or given to the reader.
 * It retains anchors, and threads can share it. The caller owns the result; NULL on failure.
 */
CMSK_API cmsk_trust *cmsk_pki_trust_new(const cmsk_bag *anchors, const int64_t *at, unsigned flags,
                                        cmsk_error *error);

/*
 * Reads a key file of any form: what cmsk_key_load() and cmsk_bag_load() read, encrypted PKCS #8, PKCS #12,
 * and signed-data without signers (a .p7b file). password is UTF-8, or NULL. *key, which the caller owns, is
 * NULL if the file has none; its certificates and CRLs are added to bag. Pass NULL for whichever of the two
 * is not wanted. A file with nothing that is wanted is an error. A missing password is CMSK_ERR_USAGE and a
 * wrong one CMSK_ERR_CHECK, each with CMSK_REMEDY_KEY_PASSWORD.
 */
CMSK_API cmsk_status cmsk_pki_load(const void *bytes, size_t size, const char *password, cmsk_key **key,
                                   cmsk_bag *bag, cmsk_error *error);

CMSK_END_DECLS

#endif
