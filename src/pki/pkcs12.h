/* PKCS #12 files (RFC 7292). */
#ifndef CMSKIT_PKI_PKCS12_H
#define CMSKIT_PKI_PKCS12_H

#include "pki/support.h"

/* What a file is read into. key and bag are NULL if not wanted. */
struct loading {
    const char *password; /* NULL if none was given */
    cmsk_key **key;
    cmsk_bag *bag;
    cmsk_error *error;
};

/* Takes DER, base64 or PEM. */
bool pkcs12_load(const void *bytes, size_t size, const struct loading *loading);

#endif
