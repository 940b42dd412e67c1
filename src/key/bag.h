/* Searching and merging collections of certificates. */
#ifndef CMSKIT_KEY_BAG_H
#define CMSKIT_KEY_BAG_H

#include "key/cert.h"

/* The index-th certificate with this identifier, or NULL. The cost does not grow with the bag. */
const cmsk_cert *bag_find(const cmsk_bag *bag, const struct cert_id *id, size_t index);

/* The same for a subject, given in DER. */
const cmsk_cert *bag_find_subject(const cmsk_bag *bag, struct span subject, size_t index);

/* Each skips what the bag already has. */
bool bag_add_cert(cmsk_bag *bag, const cmsk_cert *cert, cmsk_error *error);
bool bag_merge(cmsk_bag *bag, const cmsk_bag *more, cmsk_error *error);

/* Adds a message's certificates and CRLs (either may be NULL), passing over those that do not decode. */
bool bag_add_carried(cmsk_bag *bag, const CertificateSet_t *certificates, const RevocationInfoChoices_t *crls,
                     cmsk_error *error);

/*
 * Adds the bag's items, as kept bytes, to the sets of a message that lack them. A set is created when its
 * first member comes.
 */
bool bag_put(const cmsk_bag *bag, CertificateSet_t **certificates, RevocationInfoChoices_t **crls,
             cmsk_error *error);

/* Real paths are short. The bound keeps loops, and crowds of one name, from making work for every signer. */
enum { MOST_ISSUERS = 8 };

/* The places to search, in order. Any may be NULL. */
struct cert_sources {
    const cmsk_bag *anchors, *given, *carried;
};

/*
 * RFC 3370 3.1: a DSA key without parameters has its issuer's. Sets *from to the certificate that holds
 * them, or to NULL where cert has its own. If it is missing: CMSK_ERR_CHECK, with CMSK_REMEDY_CERTIFICATE.
 */
bool cert_find_parameters(const cmsk_cert *cert, const struct cert_sources *sources,
                          const struct limits *limits, const cmsk_cert **from, cmsk_error *error);

#endif
