/* What violations share that put a certificate into a message. */
#ifndef CMSKIT_RULES_CERTIFICATES_H
#define CMSKIT_RULES_CERTIFICATES_H

#include "rules/tampering.h"

/* The IssuerAndSerialNumber of the certificate below: an empty name, and 1. */
#define SOME_ISSUER_AND_SERIAL "\x30\x05\x30\x00\x02\x01\x01"

/* Adds the least that decodes as an X.509 certificate with this SubjectPublicKeyInfo. *set may be NULL. */
bool carry_key(struct tampering *tampering, CertificateSet_t **set, struct span key_info);

#endif
