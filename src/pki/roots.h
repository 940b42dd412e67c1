/* The system's trusted roots. */
#ifndef CMSKIT_PKI_ROOTS_H
#define CMSKIT_PKI_ROOTS_H

#include "pki/support.h"

/* The caller owns the bag, which is empty on a system without roots. NULL for lack of memory. */
cmsk_bag *system_roots(cmsk_error *error);

#endif
