/* What a reader may open a message with. */
#include "recipient/search.h"

static void release(void *item)
{
    struct credential *credential = item;

    cmsk_key_free(&credential->key);
    cmsk_cert_free(&credential->cert);
    buffer_free(&credential->secret);
    buffer_free(&credential->id);
    free(credential);
}

void credentials_free(struct credentials *credentials)
{
    list_free(&credentials->items, release);
}

static struct credential *add(struct credentials *credentials, enum credential_kind kind, struct span secret)
{
    struct credential *credential = list_add_new(&credentials->items, sizeof *credential);

    if (credential == NULL)
        return NULL;
    *credential = (struct credential){.kind = kind, .secret.secret = true};
    return buffer_append(&credential->secret, secret) ? credential : NULL;
}

bool credentials_add_key(struct credentials *credentials, const cmsk_key *key, const cmsk_cert *cert,
                         cmsk_error *error)
{
    if (key == NULL)
        return fail(error, CMSK_ERR_USAGE, "a recipient's private key is needed");
    if (cert != NULL && !key_require_match(key, cert, error))
        return false;

    struct credential *credential = add(credentials, CREDENTIAL_KEY, SPAN_EMPTY);

    if (credential == NULL)
        return fail_memory(error);
    credential->key = cmsk_key_retain(key);
    credential->cert = cert == NULL ? NULL : cmsk_cert_retain(cert);
    return true;
}

bool credentials_add_password(struct credentials *credentials, struct span password, cmsk_error *error)
{
    return add(credentials, CREDENTIAL_PASSWORD, password) != NULL || fail_memory(error);
}

bool credentials_add_kek(struct credentials *credentials, struct span kek, const struct span *id,
                         cmsk_error *error)
{
    struct credential *credential = add(credentials, CREDENTIAL_KEK, kek);

    if (credential == NULL)
        return fail_memory(error);
    credential->has_id = id != NULL;
    return id == NULL || buffer_append(&credential->id, *id) || fail_memory(error);
}

const struct credential *credentials_next(const struct credentials *credentials, enum credential_kind kind,
                                          size_t *at)
{
    while (*at < credentials->items.count) {
        const struct credential *credential = credentials->items.items[(*at)++];

        if (credential->kind == kind)
            return credential;
    }
    return NULL;
}
