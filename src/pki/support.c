#include "pki/support.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pki_error(cmsk_error *error, cmsk_status status, cmsk_remedy remedy, const char *format, ...)
{
    char text[sizeof error->message + 8];
    va_list arguments;

    if (error == NULL)
        return;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (cmsk_error){.status = status, .remedy = remedy, .offset = CMSK_NO_OFFSET};
    cmsk_text_escape(text, strlen(text), error->message, sizeof error->message);
}

bool pki_open_gnutls(cmsk_error *error)
{
    const int code = gnutls_global_init();

    return code >= 0 || pki_fail(error, code == GNUTLS_E_MEMORY_ERROR ? CMSK_ERR_MEMORY : CMSK_ERR_IO,
                                 CMSK_REMEDY_NONE, "GnuTLS cannot start: %s", gnutls_strerror(code));
}

void pki_close_gnutls(void)
{
    gnutls_global_deinit();
}

gnutls_datum_t pki_datum(const void *bytes, size_t size)
{
    return (gnutls_datum_t){(unsigned char *)bytes, size > INT_MAX ? 0 : (unsigned)size};
}
