/*
 * cmskit: the Cryptographic Message Syntax (RFC 5652). This header includes all of libcmskit.
 *
 * Conventions, unless a call says otherwise:
 *
 * - cmsk_x_new() gives a handle that the caller owns, or NULL when memory runs out. cmsk_x_free() takes
 *   the handle's address and clears it. Every call tolerates a NULL handle.
 * - Bytes and strings that are passed in are copied, or not needed after the call. Keys, certificates, bags
 *   and trust handles are counted, so the caller may free its own handle once it has passed it on.
 * - A callback's context stays the caller's, and must outlive the handle that it was given to.
 * - What a call returns through a const pointer is borrowed, and lives as long as its handle.
 * - The first error on a reader or writer sticks: later calls do nothing and return its status, so it is
 *   enough to check the last call. A cmsk_error pointer may be NULL.
 * - A handle belongs to one thread at a time. Keys and certificates never change and can be shared; so
 *   can a bag, a trust handle or an algorithm set once it is no longer being filled.
 */
#ifndef CMSKIT_CMSKIT_H
#define CMSKIT_CMSKIT_H

#include <cmskit/algorithm.h>
#include <cmskit/armor.h>
#include <cmskit/base.h>
#include <cmskit/inspect.h>
#include <cmskit/key.h>
#include <cmskit/reader.h>
#include <cmskit/rule.h>
#include <cmskit/trust.h>
#include <cmskit/writer.h>

#endif
