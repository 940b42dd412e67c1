/* The items in a file of keys, certificates and CRLs that is in memory: PEM, bare base64, or DER. */
#ifndef CMSKIT_KEY_PEM_H
#define CMSKIT_KEY_PEM_H

#include "base/buffer.h"
#include "base/error.h"

struct pem_block {
    char label[64];     /* empty without a BEGIN line */
    char dek_info[128]; /* the value of RFC 1421's DEK-Info header, or empty */
    struct span der;    /* not yet checked; valid until the next call */
};

struct pem_reader {
    struct span rest;
    struct buffer converted; /* the whole file, where it was UTF-16 or bare base64 */
    struct buffer decoded;
};

/* Fails on an empty file. The caller calls pem_close(), which wipes, whatever the outcome. */
bool pem_open(struct pem_reader *reader, struct span bytes, cmsk_error *error);

/* False at the end, where it clears the error, and on a block that is cut off or damaged. */
bool pem_next(struct pem_reader *reader, struct pem_block *block, cmsk_error *error);
void pem_close(struct pem_reader *reader);

#endif
