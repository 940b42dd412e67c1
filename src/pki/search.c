/* The search for a path: depth first, by name, anchors before other certificates. */
#include "pki/path.h"

/* The candidates that each signer may look at before it draws on the pool's spare steps. */
enum { OWN_STEPS = 128 };

/* How far an attempt got. */
enum progress { NOTHING, DEAD_END, BAD_SIGNATURE, BAD_CERTIFICATE, ONLY_WEAK, STOPPED };

struct search {
    struct path *path;
    size_t steps;
    enum progress progress;
    cmsk_error *error;
};

static void note(struct search *search, enum progress progress, const cmsk_error *reason)
{
    if (reason->status == CMSK_ERR_MEMORY)
        progress = STOPPED;
    if (progress > search->progress) {
        search->progress = progress;
        *search->error = *reason;
    }
}

static bool take_step(struct search *search)
{
    struct pool *pool = search->path->pool;
    size_t *steps = search->steps > 0 ? &search->steps : &pool->spare_steps;

    if (search->progress == STOPPED)
        return false;
    if (*steps > 0) {
        --*steps;
        return true;
    }
    if (search->progress < BAD_CERTIFICATE)
        pki_error(search->error, CMSK_ERR_CHECK, CMSK_REMEDY_NONE,
                  "too many certificates claim to be issuers of '%s': the search for a path gave up",
                  subject_of(search->path->nodes[0]));
    search->progress = STOPPED;
    return false;
}

static bool is_usable(struct search *search, struct node *node)
{
    cmsk_error reason;

    if (node_read(node, &reason) && (node->facts->unreadable == 0 ||
                                     distrust(&reason, "the certificate of '%s' cannot be read: %s",
                                              subject_of(node), gnutls_strerror(node->facts->unreadable))))
        return true;
    note(search, DEAD_END, &reason);
    return false;
}

static bool validate(struct search *search)
{
    struct path *path = search->path;
    cmsk_error reason;

    if (!path_check_signatures(path, &reason))
        note(search, BAD_SIGNATURE, &reason);
    else if (!path_check_certificates(path, &reason) || !path_check_names(path, &reason) ||
             !path_check_revocation(path, &reason))
        note(search, BAD_CERTIFICATE, &reason);
    else if (!path_check_strength(path, &reason))
        note(search, ONLY_WEAK, &reason);
    else
        return true;
    return false;
}

static bool key_ids_agree(const struct node *node, const struct node *issuer)
{
    const struct octets *wanted = &node->facts->issuer_key_id, *own = &issuer->facts->key_id;

    return wanted->size == 0 || own->size == 0 || octets_compare(wanted, own) == 0;
}

/* As against a certificate with which a CA passes from one key to the next. */
static bool is_root(const struct node *node)
{
    return node_is_self_issued(node) && key_ids_agree(node, node);
}

static bool is_on_path(const struct path *path, const struct node *node)
{
    for (size_t i = 0; i < path->count; i++) {
        if (same_certificate(path->nodes[i]->cert, node->cert))
            return true;
    }
    return false;
}

static void note_dead_end(struct search *search, const struct node *node)
{
    const char *issuer = cmsk_cert_issuer(node->cert);
    const struct node *namesake = pool_first(search->path->pool, issuer);
    cmsk_error reason;

    if (search->progress >= DEAD_END)
        return;
    if (search->path->count == PATH_MOST)
        (void)distrust(&reason, "the path of '%s' has more than %d certificates",
                       subject_of(search->path->nodes[0]), PATH_MOST);
    else if (namesake != NULL && namesake->is_anchor)
        pki_error(&reason, CMSK_ERR_CHECK, CMSK_REMEDY_TRUST,
                  "the certificate of '%s' was not issued by the trusted '%s', but by another of that name",
                  subject_of(node), issuer);
    else if (is_root(node))
        pki_error(&reason, CMSK_ERR_CHECK, CMSK_REMEDY_TRUST,
                  "the self-signed certificate of '%s' is not a trusted root", subject_of(node));
    else
        pki_error(&reason, CMSK_ERR_CHECK, CMSK_REMEDY_TRUST,
                  "the certificate of '%s' leads to no trusted root: its issuer '%s' is unknown",
                  subject_of(node), issuer);
    note(search, DEAD_END, &reason);
}

/* A key that inherits its parameters is not complete without its issuer, so it cannot end a path. */
static bool ends_path(const struct node *node)
{
    return node->is_anchor && !node->facts->inherits_parameters;
}

static bool extend(struct search *search, struct node *node)
{
    struct path *path = search->path;
    struct node *issuer = pool_first(path->pool, cmsk_cert_issuer(node->cert));
    bool found;

    path->nodes[path->count++] = node;
    found = ends_path(node) && validate(search);
    for (; !found && issuer != NULL && path->count < PATH_MOST; issuer = pool_next(path->pool, issuer)) {
        if ((is_root(node) && (ends_path(node) || !issuer->is_anchor)) || !take_step(search))
            break;
        found = !is_on_path(path, issuer) && is_usable(search, issuer) && key_ids_agree(node, issuer) &&
                extend(search, issuer);
    }
    if (!found)
        note_dead_end(search, node);
    path->count--;
    return found;
}

static struct node *find_signer(const struct pool *pool, const cmsk_cert *cert)
{
    struct node *anchor = pool_first(pool, cmsk_cert_subject(cert));

    for (; anchor != NULL && anchor->is_anchor; anchor = pool_next(pool, anchor)) {
        if (same_certificate(anchor->cert, cert))
            return anchor;
    }
    return pool_find(pool, cert);
}

bool path_find(struct path *path, cmsk_error *error)
{
    struct search search = {path, OWN_STEPS, NOTHING, error};
    struct node stranger = {.cert = path->query->signer};
    struct node *signer = find_signer(path->pool, stranger.cert);

    if (signer == NULL)
        signer = &stranger;

    const bool found = is_usable(&search, signer) && extend(&search, signer);

    node_clear(&stranger);
    return found;
}
