/* The set of a program's own algorithms. */
#ifndef CMSKIT_CRYPTO_OWN_H
#define CMSKIT_CRYPTO_OWN_H

#include "codec/oid.h"
#include "crypto/algorithm.h"

enum { OWN_TEXT_SIZE = 64 };

struct own_row {
    struct algorithm algorithm;
    char name[OWN_TEXT_SIZE];
    char source[OWN_TEXT_SIZE];
    char oid[OID_TEXT_SIZE];
    max_align_t method[];
};

struct cmsk_algorithms {
    struct list rows; /* of struct own_row */
};

#endif
