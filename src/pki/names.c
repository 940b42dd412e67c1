/*
 * Name constraints (RFC 3280 4.2.1.11). GnuTLS reads the names but does not match them here: its own check
 * is meant for TLS, takes a common name for a host, and passes over directory names.
 */
#include <string.h>

#include <gnutls/x509-ext.h>

#include "pki/directory.h"
#include "pki/path.h"

static unsigned lower(unsigned byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

static bool has_at(gnutls_datum_t name, size_t at, gnutls_datum_t part)
{
    if (at > name.size || part.size > name.size - at)
        return false;
    for (size_t i = 0; i < part.size; i++) {
        if (lower(name.data[at + i]) != lower(part.data[i]))
            return false;
    }
    return true;
}

/* A base with a leading dot stands for what lies under it; any other is the whole, or follows separator. */
static bool ends_with(gnutls_datum_t name, gnutls_datum_t base, uint8_t separator)
{
    const size_t at = (size_t)name.size - base.size;

    return has_at(name, at, base) &&
           (base.size == 0 || at == 0 || base.data[0] == '.' || name.data[at - 1] == separator);
}

/* The base is an address and then a mask. */
static bool is_in_range(gnutls_datum_t address, gnutls_datum_t base)
{
    if (base.size != 2 * address.size)
        return false;
    for (size_t i = 0; i < address.size; i++) {
        if (((address.data[i] ^ base.data[i]) & base.data[address.size + i]) != 0)
            return false;
    }
    return true;
}

/* What stands between "scheme://" and the port or path, if it is a plain host name; else nothing. */
static gnutls_datum_t host_of(gnutls_datum_t uri)
{
    const uint8_t *colon = uri.size > 0 ? memchr(uri.data, ':', uri.size) : NULL;
    const size_t start = colon != NULL ? (size_t)(colon - uri.data) + strlen("://") : 0;
    size_t end = start;

    if (colon == NULL || !has_at(uri, (size_t)(colon - uri.data), pki_datum("://", strlen("://"))))
        return pki_datum(NULL, 0);
    for (; end < uri.size && strchr("/?#", uri.data[end]) == NULL; end++) {
        if (strchr("@[%\\", uri.data[end]) != NULL)
            return pki_datum(NULL, 0);
    }
    colon = memchr(uri.data + start, ':', end - start);
    return pki_datum(uri.data + start, colon != NULL ? (size_t)(colon - uri.data) - start : end - start);
}

/* Gives otherwise for a name that cannot be judged. */
static bool is_within(unsigned kind, gnutls_datum_t name, gnutls_datum_t base, bool otherwise)
{
    switch (kind) {
    case GNUTLS_SAN_DNSNAME:
        return ends_with(name, base, '.');
    case GNUTLS_SAN_RFC822NAME:
        return ends_with(name, base, '@');
    case GNUTLS_SAN_IPADDRESS:
        return is_in_range(name, base);
    case GNUTLS_SAN_DN:
        return directory_is_within(name, base);
    case GNUTLS_SAN_URI:
        return host_of(name).size > 0 ? ends_with(host_of(name), base, '/') : otherwise;
    default:
        return otherwise;
    }
}

/* GnuTLS numbers some types of otherName apart, but not in all of its calls. */
static bool same_kind(unsigned a, unsigned b)
{
    return (a > GNUTLS_SAN_MAX ? GNUTLS_SAN_OTHERNAME : a) == (b > GNUTLS_SAN_MAX ? GNUTLS_SAN_OTHERNAME : b);
}

static bool name_fits(gnutls_x509_name_constraints_t constraints, unsigned kind, gnutls_datum_t name)
{
    gnutls_datum_t base;
    unsigned base_kind;
    bool fits = true;

    for (unsigned i = 0; gnutls_x509_name_constraints_get_excluded(constraints, i, &base_kind, &base) == 0;
         i++) {
        if (same_kind(base_kind, kind) && is_within(kind, name, base, true))
            return false;
    }
    for (unsigned i = 0; gnutls_x509_name_constraints_get_permitted(constraints, i, &base_kind, &base) == 0;
         i++) {
        if (same_kind(base_kind, kind) && is_within(kind, name, base, false))
            return true;
        fits = fits && !same_kind(base_kind, kind);
    }
    return fits;
}

/* Each of these gives 0 if the names fit, or else an error code. */
enum { NAME_OUTSIDE = GNUTLS_E_CONSTRAINT_ERROR, NO_MORE = GNUTLS_E_REQUESTED_DATA_NOT_AVAILABLE };

static int check_subject(gnutls_x509_name_constraints_t constraints, gnutls_x509_crt_t parsed)
{
    gnutls_datum_t name = {NULL, 0};
    int code = gnutls_x509_crt_get_dn3(parsed, &name, 0);

    if (code >= 0 && name.size > 0 && !name_fits(constraints, GNUTLS_SAN_DN, name))
        code = NAME_OUTSIDE;
    gnutls_free(name.data);
    for (unsigned i = 0; code >= 0; i++) {
        char address[512];
        size_t size = sizeof address;

        code = gnutls_x509_crt_get_dn_by_oid(parsed, GNUTLS_OID_PKCS9_EMAIL, i, 0, address, &size);
        if (code >= 0 && !name_fits(constraints, GNUTLS_SAN_RFC822NAME, pki_datum(address, size)))
            code = NAME_OUTSIDE;
    }
    return code == NO_MORE ? 0 : code;
}

static int check_alternatives(gnutls_x509_name_constraints_t constraints, gnutls_x509_crt_t parsed)
{
    int code = 0;

    for (unsigned i = 0; code >= 0; i++) {
        uint8_t name[4096];
        size_t size = sizeof name;
        unsigned kind = 0;

        code = gnutls_x509_crt_get_subject_alt_name2(parsed, i, name, &size, &kind, NULL);
        if (code >= 0 && !name_fits(constraints, kind, pki_datum(name, size)))
            code = NAME_OUTSIDE;
    }
    return code == NO_MORE ? 0 : code;
}

static int check_names(const cmsk_cert *ca, const cmsk_cert *cert)
{
    gnutls_x509_name_constraints_t constraints = NULL;
    gnutls_x509_crt_t parsed_ca = NULL, parsed = NULL;
    int code = gnutls_x509_name_constraints_init(&constraints);

    if (code < 0)
        return code;
    code = certificate_parse(ca, &parsed_ca);
    if (code >= 0)
        code = gnutls_x509_crt_get_name_constraints(parsed_ca, constraints, 0, NULL);
    if (code >= 0)
        code = certificate_parse(cert, &parsed);
    if (code >= 0)
        code = check_subject(constraints, parsed);
    if (code >= 0)
        code = check_alternatives(constraints, parsed);
    gnutls_x509_crt_deinit(parsed);
    gnutls_x509_crt_deinit(parsed_ca);
    gnutls_x509_name_constraints_deinit(constraints);
    return code;
}

static bool check_node(struct node *node, const struct node *ca, cmsk_error *error)
{
    struct link *link = node_link(node, ca, NULL, error);

    if (link == NULL)
        return false;
    if (!link->names_checked) {
        link->names = check_names(ca->cert, node->cert);
        link->names_checked = link->names != GNUTLS_E_MEMORY_ERROR;
    }
    if (!link->names_checked)
        return pki_fail_memory(error);
    if (link->names == NAME_OUTSIDE)
        return distrust(error, "the certificate of '%s' has a name outside the name constraints of '%s'",
                        subject_of(node), subject_of(ca));
    return link->names == 0 || distrust(error, "the name constraints of '%s' cannot be applied to '%s': %s",
                                        subject_of(ca), subject_of(node), gnutls_strerror(link->names));
}

bool path_check_names(const struct path *path, cmsk_error *error)
{
    for (size_t ca = 1; ca < path->count; ca++) {
        for (size_t i = 0; i < ca && path->nodes[ca]->facts->constrains_names; i++) {
            if ((i == 0 || !node_is_self_issued(path->nodes[i])) &&
                !check_node(path->nodes[i], path->nodes[ca], error))
                return false;
        }
    }
    return true;
}
