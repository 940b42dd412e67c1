/*
 * CRLs (RFC 3280 5). One counts if the certificate's issuer signed it, with any of its keys; its own dates
 * and scope do not matter, since it is only ever a reason to refuse.
 */
#include <stdlib.h>

#include "pki/directory.h"
#include "pki/path.h"

/* Anchors and given certificates come first, so a message cannot crowd them out. */
enum { MOST_OTHER_KEYS = 16 };

/* Gives 1 or 0, or an error code. The text forms are compared, since string types may differ. */
static int names_issuer(gnutls_x509_crl_t crl, const cmsk_cert *issuer)
{
    gnutls_datum_t named = {NULL, 0}, subject = {NULL, 0};
    gnutls_x509_crt_t parsed;
    int code = certificate_parse(issuer, &parsed);

    if (code >= 0)
        code = gnutls_x509_crt_get_dn2(parsed, &subject);
    if (code >= 0)
        code = gnutls_x509_crl_get_issuer_dn2(crl, &named);
    if (code >= 0)
        code = directory_compare((const char *)named.data, (const char *)subject.data) == 0;
    gnutls_free(named.data);
    gnutls_free(subject.data);
    gnutls_x509_crt_deinit(parsed);
    return code;
}

static int add_entries(struct node *issuer, gnutls_x509_crl_t crl)
{
    const int count = gnutls_x509_crl_get_crt_count(crl);
    gnutls_x509_crl_iter_t iterator = NULL;
    int code = 0;

    if (count <= 0)
        return count;

    struct revoked *all = realloc(issuer->revoked, (issuer->revoked_count + (size_t)count) * sizeof *all);

    if (all == NULL)
        return GNUTLS_E_MEMORY_ERROR;
    issuer->revoked = all;
    for (int i = 0; i < count && code >= 0; i++) {
        struct revoked *entry = &all[issuer->revoked_count++];
        time_t date = 0;

        entry->serial.size = sizeof entry->serial.bytes;
        code =
            gnutls_x509_crl_iter_crt_serial(crl, &iterator, entry->serial.bytes, &entry->serial.size, &date);
        entry->date = date;
    }
    gnutls_x509_crl_iter_deinit(iterator);
    return code;
}

/* GnuTLS takes many times a CRL's size to parse it, so it sees only those whose signature has held. */
static bool add_crl(struct node *issuer, const cmsk_cert *parameters_from, const uint8_t *der, size_t size,
                    cmsk_error *error)
{
    const char *weak_digest = NULL;
    const cmsk_status status =
        cmsk_cert_check_issued(issuer->cert, parameters_from, der, size, &weak_digest, error);
    const gnutls_datum_t datum = pki_datum(der, size);
    gnutls_x509_crl_t crl = NULL;

    if (status != CMSK_OK)
        return status != CMSK_ERR_MEMORY;

    int code = gnutls_x509_crl_init(&crl);

    if (code >= 0)
        code = gnutls_x509_crl_import(crl, &datum, GNUTLS_X509_FMT_DER);
    if (code >= 0)
        code = names_issuer(crl, issuer->cert);
    if (code > 0)
        code = add_entries(issuer, crl);
    gnutls_x509_crl_deinit(crl);
    if (code == GNUTLS_E_MEMORY_ERROR)
        return pki_fail_memory(error);
    issuer->crl_unreadable |= code < 0;
    return true;
}

static int by_serial(const void *a, const void *b)
{
    return octets_compare(&((const struct revoked *)a)->serial, &((const struct revoked *)b)->serial);
}

/* Leaves each serial number once, with its earliest date. */
static void sort_entries(struct node *issuer)
{
    struct revoked *all = issuer->revoked;
    size_t last = 0;

    if (issuer->revoked_count == 0 || issuer->crl_unreadable)
        return;
    qsort(all, issuer->revoked_count, sizeof *all, by_serial);
    for (size_t i = 1; i < issuer->revoked_count; i++) {
        if (by_serial(&all[last], &all[i]) != 0)
            all[++last] = all[i];
        else if (all[i].date < all[last].date)
            all[last].date = all[i].date;
    }
    issuer->revoked_count = last + 1;
}

static bool read_crls(const struct pool *pool, struct node *issuer, const cmsk_cert *parameters_from,
                      cmsk_error *error)
{
    issuer->revoked_count = 0;
    for (size_t bag = 0; bag < BAG_COUNT; bag++) {
        const size_t count = pool->bags[bag] == NULL ? 0 : cmsk_bag_count(pool->bags[bag], CMSK_BAG_CRL);

        for (size_t i = 0; i < count; i++) {
            size_t size = 0;
            const uint8_t *der = cmsk_bag_der(pool->bags[bag], CMSK_BAG_CRL, i, &size);

            if (!add_crl(issuer, parameters_from, der, size, error))
                return false;
        }
    }
    sort_entries(issuer);
    issuer->crls_read = true;
    return true;
}

static bool check_node(const struct path *path, const struct node *node, struct node *issuer,
                       const cmsk_cert *parameters_from, cmsk_error *error)
{
    const struct revoked wanted = {.serial = node->facts->serial}, *entry = NULL;
    char date[CMSK_TIME_SIZE];

    if (!issuer->crls_read && !read_crls(path->pool, issuer, parameters_from, error))
        return false;
    if (issuer->crl_unreadable)
        return distrust(error, "a CRL from '%s' cannot be read, so the certificate of '%s' may be revoked",
                        subject_of(issuer), subject_of(node));
    if (issuer->revoked_count > 0)
        entry = bsearch(&wanted, issuer->revoked, issuer->revoked_count, sizeof wanted, by_serial);
    if (entry == NULL || entry->date > path->time)
        return true;
    cmsk_time_format(entry->date, date);
    return distrust(error, "the certificate of '%s' was revoked at %s by '%s'", subject_of(node), date,
                    subject_of(issuer));
}

/* People trust a file with the whole chain in it, and still mean a CRL from its root to count. */
static bool check_anchor(const struct path *path, struct node *anchor, cmsk_error *error)
{
    struct node *issuer = pool_first(path->pool, cmsk_cert_issuer(anchor->cert));

    for (; issuer != NULL && issuer->is_anchor; issuer = pool_next(path->pool, issuer)) {
        if (check_node(path, anchor, issuer, NULL, error))
            continue;

        cmsk_error reason;
        const struct link *link = check_issued(anchor, issuer, NULL, &reason);

        if (link == NULL)
            *error = reason;
        if (error->status == CMSK_ERR_MEMORY || link == NULL || link->signature == CMSK_OK)
            return false;
    }
    return true;
}

/* Whether a certificate is an anchor, or comes from one of the CAs above index. Fails for lack of memory. */
static bool find_voucher(const struct path *path, size_t index, struct node *node, bool *found,
                         cmsk_error *error)
{
    *found = node->is_anchor;
    for (size_t i = index + 1; !*found && i < path->count; i++) {
        if (directory_compare(subject_of(path->nodes[i]), cmsk_cert_issuer(node->cert)) != 0)
            continue;

        const struct link *link = check_issued(node, path->nodes[i], path->parameters_from[i], error);

        if (link == NULL)
            return false;
        *found = link->signature == CMSK_OK;
    }
    return true;
}

/* RFC 3280 5.1.1.3: a CA may sign its CRLs with a key of their own, or with the next one after a change. */
static bool check_under_other_keys(const struct path *path, size_t index, cmsk_error *error)
{
    const struct node *issuer = path->nodes[index + 1];
    struct node *other = pool_first(path->pool, subject_of(issuer));

    for (size_t i = 0; other != NULL && i < MOST_OTHER_KEYS; i++, other = pool_next(path->pool, other)) {
        bool vouched = false;

        if (other == issuer)
            continue;
        if (!node_read(other, error) || !find_voucher(path, index, other, &vouched, error))
            return false;
        if (vouched && other->facts->unreadable == 0 && !other->facts->inherits_parameters &&
            (other->facts->usage & GNUTLS_KEY_CRL_SIGN) != 0 &&
            !check_node(path, path->nodes[index], other, NULL, error))
            return false;
    }
    return true;
}

bool path_check_revocation(const struct path *path, cmsk_error *error)
{
    for (size_t i = 0; i + 1 < path->count; i++) {
        if (!check_node(path, path->nodes[i], path->nodes[i + 1], path->parameters_from[i + 1], error) ||
            !check_under_other_keys(path, i, error))
            return false;
    }
    return check_anchor(path, path->nodes[path->count - 1], error);
}
