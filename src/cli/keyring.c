#include "cli/keyring.h"

#include <stdlib.h>
#include <string.h>

#include <cmskit/pki.h>

#include "cli/source.h"

enum { LARGEST_FILE = 256 * 1024 * 1024 };

struct key_file {
    const char *path; /* NULL where there is no file */
    cmsk_key *key;
    cmsk_bag *bag;
};

/* The files of one option, and the one that is waiting for its partner. */
struct queue {
    enum option_id option;
    bool wants_key;
    size_t left;
    struct key_file front;
};

void keyring_free(struct keyring *keyring)
{
    secrets_free(&keyring->passwords);
}

static void key_file_free(struct key_file *file)
{
    cmsk_key_free(&file->key);
    cmsk_bag_free(&file->bag);
    file->path = NULL;
}

static bool decode(struct key_file *file, const cmsk_buffer *bytes, const char *password, bool wants_key,
                   cmsk_error *error)
{
    cmsk_bag_free(&file->bag);
    file->bag = cmsk_bag_new();
    if (file->bag == NULL)
        return refuse_memory(error);
    if (cmsk_pki_load(bytes->data, bytes->size, password, wants_key ? &file->key : NULL, file->bag, error) ==
        CMSK_OK)
        return true;
    /* The statuses and the paths of a malformed message are not those of a key file. */
    if (error->status == CMSK_ERR_MALFORMED)
        error->status = CMSK_ERR_USAGE;
    error->rule = NULL;
    problem_name_file(error, file->path);
    return false;
}

static bool load(struct keyring *keyring, const char *path, bool wants_key, struct key_file *file,
                 cmsk_error *error)
{
    struct secrets *passwords = &keyring->passwords;
    cmsk_buffer bytes = {0};

    file->path = path;

    bool ok = read_file(path, LARGEST_FILE, &bytes, error) && decode(file, &bytes, NULL, wants_key, error);

    if (!ok && error->remedy == CMSK_REMEDY_KEY_PASSWORD &&
        (passwords->count > 0 || secrets_load(keyring->args, OPT_KEY_PASSWORD, 0, passwords, error)))
        for (size_t i = 0; !ok && i < passwords->count; i++)
            ok = decode(file, &bytes, (const char *)passwords->items[i].value.data, wants_key, error);
    if (!ok)
        passwords_explain(passwords, error);
    cmsk_buffer_free(&bytes);
    return ok;
}

/* Copies all but the certificate given as except, which may be NULL. */
static bool copy_items(cmsk_bag *to, const cmsk_bag *from, const cmsk_cert *except, cmsk_error *error)
{
    size_t except_size = 0, size;
    const uint8_t *except_der = except != NULL ? cmsk_cert_der(except, &except_size) : NULL;

    for (cmsk_bag_kind kind = CMSK_BAG_CERTIFICATE; kind <= CMSK_BAG_OTHER_REVOCATION; kind++) {
        const uint8_t *der;

        for (size_t i = 0; (der = cmsk_bag_der(from, kind, i, &size)) != NULL; i++) {
            const bool skip = except_der != NULL && size == except_size && memcmp(der, except_der, size) == 0;

            if (!skip && cmsk_bag_add(to, kind, der, size, error) != CMSK_OK)
                return false;
        }
    }
    return true;
}

static bool check_kind(const struct key_file *file, enum option_id id, cmsk_error *error)
{
    const bool wants_crls = id == OPT_CRLS || id == OPT_MORE_CRLS;
    size_t count = 0;

    for (cmsk_bag_kind kind = CMSK_BAG_CERTIFICATE; kind <= CMSK_BAG_OTHER_REVOCATION; kind++)
        if ((kind >= CMSK_BAG_CRL) == wants_crls)
            count += cmsk_bag_count(file->bag, kind);
    return count > 0 || refuse_usage(error, "%s holds no %s, which --%s needs", file->path,
                                     wants_crls ? "revocation list" : "certificate", OPTIONS[id].name);
}

bool keyring_bag(struct keyring *keyring, enum option_id id, cmsk_bag **bag, cmsk_error *error)
{
    bool ok = true;

    for (size_t i = 0; ok && i < keyring->args->counts[id]; i++) {
        struct key_file file = {0};

        ok = load(keyring, args_value_at(keyring->args, id, i), false, &file, error) &&
             check_kind(&file, id, error);
        if (ok && *bag == NULL)
            *bag = cmsk_bag_retain(file.bag);
        else if (ok)
            ok = copy_items(*bag, file.bag, NULL, error);
        key_file_free(&file);
    }
    return ok;
}

static bool has_issued_another(const cmsk_bag *bag, const cmsk_cert *cert)
{
    const cmsk_cert *other;

    for (size_t i = 0; (other = cmsk_bag_cert(bag, i)) != NULL; i++)
        if (other != cert && strcmp(cmsk_cert_issuer(other), cmsk_cert_subject(cert)) == 0)
            return true;
    return false;
}

/* A chain may come in either order, and a message for its CA would be a bad surprise. */
static const cmsk_cert *end_of_chain(const cmsk_bag *bag)
{
    const cmsk_cert *cert;

    for (size_t i = 0; (cert = cmsk_bag_cert(bag, i)) != NULL; i++)
        if (!has_issued_another(bag, cert))
            return cert;
    return cmsk_bag_cert(bag, 0);
}

bool keyring_cert(struct keyring *keyring, enum option_id id, size_t index, cmsk_cert **cert,
                  cmsk_error *error)
{
    struct key_file file = {0};
    bool ok = load(keyring, args_value_at(keyring->args, id, index), false, &file, error);

    *cert = ok ? cmsk_cert_retain(end_of_chain(file.bag)) : NULL;
    if (ok && *cert == NULL)
        ok = refuse_usage(error, "%s holds no certificate, which --%s needs", file.path, OPTIONS[id].name);
    key_file_free(&file);
    return ok;
}

static const cmsk_cert *cert_of(const cmsk_key *key, const cmsk_bag *bag)
{
    const cmsk_cert *cert;

    for (size_t i = 0; key != NULL && (cert = cmsk_bag_cert(bag, i)) != NULL; i++)
        if (cmsk_key_matches(key, cert))
            return cert;
    return NULL;
}

/* Makes one identity of the fronts of two queues, which are one queue for a file that stands alone. */
static bool join(const struct queue *certs, const struct queue *keys, const enum option_id options[2],
                 bool needs_cert, struct identity *identity, cmsk_error *error)
{
    const struct key_file *cert_file = &certs->front, *key_file = &keys->front;
    const cmsk_cert *cert = cert_of(key_file->key, cert_file->bag);
    const bool has_certs = cmsk_bag_count(cert_file->bag, CMSK_BAG_CERTIFICATE) > 0;

    if (key_file->key == NULL)
        return refuse_usage(error, "%s holds no private key; give the key with --%s KEY", key_file->path,
                            OPTIONS[options[1]].name);
    if (cert == NULL && (needs_cert || certs->option == options[0])) {
        if (has_certs)
            return refuse_usage(error, "the key in %s does not match the certificate in %s (%s)",
                                key_file->path, cert_file->path,
                                cmsk_cert_subject(end_of_chain(cert_file->bag)));
        return refuse_usage(error, "%s holds no certificate; give the certificate with --%s CERT",
                            cert_file->path, OPTIONS[options[0]].name);
    }
    *identity = (struct identity){cmsk_key_retain(key_file->key), cmsk_cert_retain(cert), cmsk_bag_new()};
    return identity->others != NULL ? copy_items(identity->others, cert_file->bag, cert, error)
                                    : refuse_memory(error);
}

static bool fill(struct keyring *keyring, struct queue *queue, cmsk_error *error)
{
    const size_t index = keyring->args->counts[queue->option] - queue->left;

    return queue->left == 0 || queue->front.path != NULL ||
           load(keyring, args_value_at(keyring->args, queue->option, index), queue->wants_key, &queue->front,
                error);
}

static void pop(struct queue *queue)
{
    queue->left -= queue->front.path != NULL;
    key_file_free(&queue->front);
}

bool keyring_identities(struct keyring *keyring, enum option_id cert_option, enum option_id key_option,
                        bool needs_cert, struct identities *identities, cmsk_error *error)
{
    const enum option_id options[2] = {cert_option, key_option};
    const size_t *counts = keyring->args->counts;
    struct queue certs = {cert_option, counts[cert_option] > counts[key_option], counts[cert_option], {0}};
    struct queue keys = {key_option, true, counts[key_option], {0}};

    identities->items = calloc(certs.left + keys.left + 1, sizeof *identities->items);

    bool ok = identities->items != NULL || refuse_memory(error);

    while (ok && certs.left + keys.left > 0) {
        ok = fill(keyring, &certs, error) && fill(keyring, &keys, error);

        const bool paired = certs.left == keys.left || cert_of(keys.front.key, certs.front.bag) != NULL;
        struct queue *longer = certs.left > keys.left ? &certs : &keys;
        struct queue *cert_from = paired ? &certs : longer, *key_from = paired ? &keys : longer;

        ok = ok &&
             join(cert_from, key_from, options, needs_cert, &identities->items[identities->count++], error);
        pop(cert_from);
        pop(key_from);
    }
    key_file_free(&certs.front);
    key_file_free(&keys.front);
    return ok;
}

void identities_free(struct identities *identities)
{
    for (size_t i = 0; i < identities->count; i++) {
        cmsk_key_free(&identities->items[i].key);
        cmsk_cert_free(&identities->items[i].cert);
        cmsk_bag_free(&identities->items[i].others);
    }
    free(identities->items);
    *identities = (struct identities){0};
}
