/* Why a run could not be made. */
#ifndef TESTKIT_CONFORM_FAULT_H
#define TESTKIT_CONFORM_FAULT_H

#include <cmskit/base.h>

/* Both fill error, and return false. */
__attribute__((format(printf, 2, 3))) bool conform_fault(cmsk_error *error, const char *format, ...);
bool conform_no_memory(cmsk_error *error);

#endif
