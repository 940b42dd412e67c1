/* RFC 3280 6.1.3 to 6.1.5. An anchor is held to its own dates and constraints as well. */
#include "pki/path.h"

const struct link *check_issued(struct node *node, const struct node *issuer,
                                const cmsk_cert *parameters_from, cmsk_error *error)
{
    struct link *link = node_link(node, issuer, parameters_from, error);
    size_t size = 0;
    const uint8_t *der = cmsk_cert_der(node->cert, &size);

    if (link == NULL || link->signature_checked)
        return link;
    link->signature =
        cmsk_cert_check_issued(issuer->cert, parameters_from, der, size, &link->weak_digest, error);
    link->signature_checked = link->signature != CMSK_ERR_MEMORY;
    return link->signature_checked ? link : NULL;
}

bool path_check_signatures(struct path *path, cmsk_error *error)
{
    path->parameters_from[path->count - 1] = NULL;
    path->weak_digest[path->count - 1] = NULL;
    for (size_t i = path->count - 1; i-- > 0;) {
        struct node *node = path->nodes[i];
        const struct node *issuer = path->nodes[i + 1];
        const cmsk_cert *from = path->parameters_from[i + 1];
        const struct link *link = check_issued(node, issuer, from, error);

        if (link == NULL)
            return false;
        if (link->signature == CMSK_ERR_UNSUPPORTED)
            return distrust(error, "'%s' signed the certificate of '%s' with an algorithm that cmskit lacks",
                            subject_of(issuer), subject_of(node));
        if (link->signature != CMSK_OK)
            return distrust(error,
                            "the certificate of '%s' was not signed by the key of '%s': it was altered, or "
                            "issued by another of that name",
                            subject_of(node), subject_of(issuer));
        path->weak_digest[i] = link->weak_digest;
        path->parameters_from[i] = !node->facts->inherits_parameters ? NULL
                                   : from != NULL                    ? from
                                                                     : issuer->cert;
    }
    return true;
}

static bool check_validity(const struct node *node, int64_t time, cmsk_error *error)
{
    const bool is_early = time < node->facts->not_before;
    char bound[CMSK_TIME_SIZE], now[CMSK_TIME_SIZE];

    if (!is_early && time <= node->facts->not_after)
        return true;
    cmsk_time_format(is_early ? node->facts->not_before : node->facts->not_after, bound);
    cmsk_time_format(time, now);
    return distrust(error, "the certificate of '%s' %s %s (checked at %s)", subject_of(node),
                    is_early ? "is not yet valid: it starts at" : "expired at", bound, now);
}

/* below counts the CAs under this one, other than the self-issued. */
static bool check_issuer(const struct path *path, size_t index, size_t below, cmsk_error *error)
{
    const struct node *node = path->nodes[index];
    const struct facts *facts = node->facts;
    const bool is_old_root = facts->version == 1 && node->is_anchor && node_is_self_issued(node);

    if (!facts->is_ca && !is_old_root)
        return distrust(error,
                        "'%s' is not a CA by its basic constraints, yet it issued the certificate of '%s'",
                        subject_of(node), subject_of(path->nodes[index - 1]));
    if ((facts->usage & GNUTLS_KEY_KEY_CERT_SIGN) == 0)
        return distrust(error,
                        "the key usage of '%s' forbids signing certificates, yet it issued that of '%s'",
                        subject_of(node), subject_of(path->nodes[index - 1]));
    if (facts->path_length >= 0 && below > (size_t)facts->path_length)
        return distrust(error, "the path length constraint of '%s' allows %d CAs below it, but there are %zu",
                        subject_of(node), facts->path_length, below);
    return true;
}

static bool check_signer(const struct path *path, cmsk_error *error)
{
    const struct node *signer = path->nodes[0];
    const cmsk_cert *used = path->query->parameters_from, *vouched = path->parameters_from[0];

    if ((signer->facts->usage & (GNUTLS_KEY_DIGITAL_SIGNATURE | GNUTLS_KEY_NON_REPUDIATION)) == 0)
        return distrust(error,
                        "the key usage of '%s' forbids signing: it has neither digitalSignature nor "
                        "nonRepudiation",
                        subject_of(signer));
    if (used != NULL && (vouched == NULL || !same_certificate(used, vouched)))
        return distrust(error,
                        "the DSA parameters of '%s' were taken from a certificate of '%s' that is not on its "
                        "trusted path",
                        subject_of(signer), cmsk_cert_subject(used));
    return true;
}

bool path_check_certificates(const struct path *path, cmsk_error *error)
{
    size_t below = 0;

    for (size_t i = 0; i < path->count; i++) {
        const struct node *node = path->nodes[i];

        if (!(i == 0 ? check_signer(path, error) : check_issuer(path, i, below, error)) ||
            !check_validity(node, path->time, error))
            return false;
        if (node->facts->unknown_critical[0] != '\0')
            return distrust(error,
                            "the certificate of '%s' has a critical extension that cmskit cannot honour: %s",
                            subject_of(node), node->facts->unknown_critical);
        below += i > 0 && !node_is_self_issued(node);
    }
    return true;
}

bool path_check_strength(const struct path *path, cmsk_error *error)
{
    if (path->allow_weak)
        return true;
    if (path->query->weakness != NULL)
        return pki_fail(error, CMSK_ERR_CHECK, CMSK_REMEDY_ALLOW_WEAK,
                        "the signature of '%s' rests on %s, which is too weak to trust",
                        subject_of(path->nodes[0]), path->query->weakness);
    for (size_t i = 0; i < path->count; i++) {
        const struct node *node = path->nodes[i];

        if (node->facts->short_key)
            return pki_fail(error, CMSK_ERR_CHECK, CMSK_REMEDY_ALLOW_WEAK,
                            "the certificate of '%s' has a %u-bit %s key, which is too weak to trust",
                            subject_of(node), node->facts->key_bits, node->facts->key_kind);
        if (path->weak_digest[i] != NULL)
            return pki_fail(error, CMSK_ERR_CHECK, CMSK_REMEDY_ALLOW_WEAK,
                            "the certificate of '%s' is signed with %s, which is too weak to trust",
                            subject_of(node), path->weak_digest[i]);
    }
    return true;
}
