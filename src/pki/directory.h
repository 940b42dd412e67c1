/* Directory names as text, matched without regard to ASCII case and to spacing (RFC 3280 4.1.2.4). */
#ifndef CMSKIT_PKI_DIRECTORY_H
#define CMSKIT_PKI_DIRECTORY_H

#include "pki/support.h"

/* Orders two names, as strcmp() does. */
int directory_compare(const char *a, const char *b);

/* Whether a name is the base or lies under it. Both have their root last, as GnuTLS writes them. */
bool directory_is_within(gnutls_datum_t name, gnutls_datum_t base);

#endif
