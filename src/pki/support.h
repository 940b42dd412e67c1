/* Errors, and the one door to GnuTLS. */
#ifndef CMSKIT_PKI_SUPPORT_H
#define CMSKIT_PKI_SUPPORT_H

#include <gnutls/gnutls.h>
#include <gnutls/pkcs12.h>
#include <gnutls/x509.h>

#include <cmskit/pki.h>

/* Fills in an error, which may be NULL. */
void pki_error(cmsk_error *error, cmsk_status status, cmsk_remedy remedy, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#define pki_clear(error) pki_error(error, CMSK_OK, CMSK_REMEDY_NONE, "%s", "")

/* These yield false. */
#define pki_fail(...) (pki_error(__VA_ARGS__), false)
#define pki_fail_memory(error) pki_fail(error, CMSK_ERR_MEMORY, CMSK_REMEDY_NONE, "out of memory")
#define distrust(error, ...) pki_fail(error, CMSK_ERR_CHECK, CMSK_REMEDY_NONE, __VA_ARGS__)

/*
 * Every call to GnuTLS lies between these two, and nothing opens it before there is work for it. So a
 * program may put off GnuTLS's start-up, with GNUTLS_SKIP_GLOBAL_INIT.
 */
bool pki_open_gnutls(cmsk_error *error);
void pki_close_gnutls(void);

/* Bytes for GnuTLS to read. Too many for its sizes become none, which it refuses. */
gnutls_datum_t pki_datum(const void *bytes, size_t size);

#endif
