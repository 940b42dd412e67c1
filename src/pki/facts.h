/* What path validation needs from a certificate. GnuTLS's own form of one is too large to keep. */
#ifndef CMSKIT_PKI_FACTS_H
#define CMSKIT_PKI_FACTS_H

#include "pki/support.h"

/* A serial number or a key identifier; empty if absent. */
struct octets {
    size_t size;
    uint8_t bytes[64];
};

int octets_compare(const struct octets *a, const struct octets *b);

struct facts {
    int unreadable; /* GnuTLS's error code, or 0 */
    int version;
    int64_t not_before, not_after;
    struct octets serial, key_id, issuer_key_id;
    const char *key_kind; /* "RSA" */
    unsigned key_bits;
    bool short_key;
    bool inherits_parameters; /* RFC 3279 2.3.2 */
    bool is_ca;
    int path_length; /* -1 for any */
    unsigned usage;  /* GNUTLS_KEY bits; all of them where the certificate sets no bound */
    bool constrains_names;
    char unknown_critical[128]; /* the OID of such an extension, or empty */
};

/* Each gives 0 or GnuTLS's error code. The caller frees *parsed in either case. */
int certificate_parse(const cmsk_cert *cert, gnutls_x509_crt_t *parsed);
int facts_read(const cmsk_cert *cert, struct facts *facts);

#endif
