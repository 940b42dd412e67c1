/* The recipients of a writer, and their settings. */
#include "recipient/sending.h"

#include "base/calendar.h"
#include "key/exchange.h"

static void release(void *item)
{
    cmsk_recipient *recipient = item;

    cmsk_cert_free(&recipient->cert);
    cmsk_cert_free(&recipient->originator);
    cmsk_key_free(&recipient->originator_key);
    buffer_free(&recipient->secret);
    buffer_free(&recipient->kek_id);
    buffer_free(&recipient->ukm);
    buffer_free(&recipient->other_value);
    codec_clear(&asn_DEF_OBJECT_IDENTIFIER, &recipient->other_type);
    free(recipient);
}

void addressing_free(struct addressing *addressing)
{
    list_free(&addressing->recipients, release);
}

static cmsk_recipient *add(struct addressing *addressing, RecipientInfo_PR kind)
{
    cmsk_recipient *recipient = list_add_new(&addressing->recipients, sizeof *recipient);

    if (recipient == NULL)
        fail_memory(addressing->error);
    else
        *recipient = (cmsk_recipient){.addressing = addressing, .kind = kind, .secret.secret = true};
    return recipient;
}

static bool keep(const cmsk_recipient *recipient, struct buffer *field, struct span bytes)
{
    field->size = 0;
    if (bytes.data == NULL && bytes.size > 0)
        return fail(recipient->addressing->error, CMSK_ERR_USAGE,
                    "a recipient's setting has a size but no bytes");
    return buffer_append(field, bytes) || fail_memory(recipient->addressing->error);
}

static bool keep_other(cmsk_recipient *recipient, const char *oid, struct span der)
{
    cmsk_error *error = recipient->addressing->error, fault;

    if (oid == NULL)
        return fail(error, CMSK_ERR_USAGE, "an object identifier is needed");
    if (der.data != NULL && !codec_check(der, &fault))
        return fail(error, fault.status == CMSK_ERR_MEMORY ? fault.status : CMSK_ERR_USAGE,
                    "the value for %s is not one DER element: %s", oid, fault.message);
    return oid_set(&recipient->other_type, oid, error) && keep(recipient, &recipient->other_value, der);
}

cmsk_recipient *addressing_add_cert(struct addressing *addressing, const cmsk_cert *cert)
{
    cmsk_recipient *recipient;

    if (cert == NULL) {
        fail(addressing->error, CMSK_ERR_USAGE, "a recipient needs a certificate");
        return NULL;
    }
    if (cert_key_use(cert) == KEY_FOR_SIGNING) {
        fail(addressing->error, CMSK_ERR_USAGE,
             "the %s key of %s can only sign: a recipient needs an RSA, DH or EC key",
             cert_key_kind_name(cert), cmsk_cert_subject(cert));
        return NULL;
    }
    if (cert_key_use(cert) == KEY_FOR_UNKNOWN &&
        !cert_key_is_usable(cert, addressing->limits, addressing->error))
        return NULL;
    recipient = add(addressing,
                    cert_key_use(cert) == KEY_FOR_TRANSPORT ? RecipientInfo_PR_ktri : RecipientInfo_PR_kari);
    if (recipient != NULL)
        recipient->cert = cmsk_cert_retain(cert);
    return recipient;
}

static cmsk_recipient *add_secret(struct addressing *addressing, RecipientInfo_PR kind, struct span secret,
                                  const char *what)
{
    if (secret.size == 0) {
        fail(addressing->error, CMSK_ERR_USAGE, "the %s is empty", what);
        return NULL;
    }

    cmsk_recipient *recipient = add(addressing, kind);

    return recipient != NULL && keep(recipient, &recipient->secret, secret) ? recipient : NULL;
}

cmsk_recipient *addressing_add_kek(struct addressing *addressing, struct span kek, const struct span *id)
{
    cmsk_recipient *recipient =
        add_secret(addressing, id != NULL ? RecipientInfo_PR_kekri : RecipientInfo_PR_pwri, kek, "KEK");

    return recipient == NULL || id == NULL || keep(recipient, &recipient->kek_id, *id) ? recipient : NULL;
}

cmsk_recipient *addressing_add_password(struct addressing *addressing, struct span password)
{
    cmsk_recipient *recipient = add_secret(addressing, RecipientInfo_PR_pwri, password, "password");

    if (recipient != NULL)
        recipient->is_password = true;
    return recipient;
}

cmsk_recipient *addressing_add_other(struct addressing *addressing, const char *oid, struct span der)
{
    if (der.data == NULL) {
        fail(addressing->error, CMSK_ERR_USAGE, "an OtherRecipientInfo needs a value");
        return NULL;
    }

    cmsk_recipient *recipient = add(addressing, RecipientInfo_PR_ori);

    return recipient != NULL && keep_other(recipient, oid, der) ? recipient : NULL;
}

/* Each setter begins with this, and ends with status_of(). */
static bool is_open(const cmsk_recipient *recipient)
{
    if (recipient == NULL || recipient->addressing->error->status != CMSK_OK)
        return false;
    return !recipient->addressing->written || fail(recipient->addressing->error, CMSK_ERR_USAGE,
                                                   "a recipient's settings come before the content");
}

static cmsk_status status_of(const cmsk_recipient *recipient)
{
    return recipient == NULL ? CMSK_ERR_USAGE : recipient->addressing->error->status;
}

static cmsk_status refuse(const cmsk_recipient *recipient, const char *reason)
{
    fail(recipient->addressing->error, CMSK_ERR_USAGE, "%s", reason);
    return CMSK_ERR_USAGE;
}

cmsk_status cmsk_recipient_set_flags(cmsk_recipient *recipient, unsigned flags)
{
    const unsigned known =
        CMSK_RECIPIENT_KEY_ID | CMSK_RECIPIENT_OAEP | CMSK_RECIPIENT_COFACTOR | CMSK_RECIPIENT_KEY_WRAP;

    if (!is_open(recipient))
        return status_of(recipient);
    if ((flags & ~known) != 0)
        return refuse(recipient, "a recipient has no such flag");
    recipient->flags = flags;
    return CMSK_OK;
}

cmsk_status cmsk_recipient_set_wrap(cmsk_recipient *recipient, const char *name)
{
    if (!is_open(recipient))
        return status_of(recipient);
    if (name == NULL)
        return refuse(recipient, "a key wrap needs a name");

    const struct algorithm *row = algorithm_by_name(NULL, CMSK_ALGORITHM_KEY_WRAP, name, NULL);

    if (row == NULL)
        row = algorithm_by_name(NULL, CMSK_ALGORITHM_CIPHER, name, NULL);
    if (row == NULL || row == &ALGORITHM_PWRI_KEK ||
        (row->info.kind == CMSK_ALGORITHM_CIPHER && block_size(row) == 0))
        fail(
            recipient->addressing->error, CMSK_ERR_USAGE,
            "there is no key wrap '%s': use aes128, aes192, aes256, des3 or rc2; hmac-aes or hmac-des3 for a "
            "MAC key; or des for a password",
            name);
    else
        recipient->asked_wrap = row;
    return status_of(recipient);
}

cmsk_status cmsk_recipient_set_digest(cmsk_recipient *recipient, const char *name)
{
    if (!is_open(recipient))
        return status_of(recipient);
    if (name == NULL)
        return refuse(recipient, "a digest needs a name");
    recipient->digest = algorithm_by_name(recipient->addressing->algorithms, CMSK_ALGORITHM_DIGEST, name,
                                          recipient->addressing->error);
    return status_of(recipient);
}

cmsk_status cmsk_recipient_set_originator(cmsk_recipient *recipient, const cmsk_cert *cert,
                                          const cmsk_key *key)
{
    if (!is_open(recipient) || recipient->kind != RecipientInfo_PR_kari)
        return status_of(recipient);
    if (!key_require_match(key, cert, recipient->addressing->error))
        return status_of(recipient);

    bool starved = false;

    if (!key_shares_group(key, recipient->cert, &starved)) {
        if (starved)
            fail_memory(recipient->addressing->error);
        else
            fail(recipient->addressing->error, CMSK_ERR_USAGE,
                 "the originator's %s key is not in the same group as the %s key of %s", key_kind_name(key),
                 cert_key_kind_name(recipient->cert), cmsk_cert_subject(recipient->cert));
        return status_of(recipient);
    }
    cmsk_cert_free(&recipient->originator);
    cmsk_key_free(&recipient->originator_key);
    recipient->originator = cmsk_cert_retain(cert);
    recipient->originator_key = cmsk_key_retain(key);
    return CMSK_OK;
}

cmsk_status cmsk_recipient_set_ukm(cmsk_recipient *recipient, const void *ukm, size_t size)
{
    if (is_open(recipient))
        recipient->has_ukm = keep(recipient, &recipient->ukm, span_of(ukm, size));
    return status_of(recipient);
}

cmsk_status cmsk_recipient_set_iterations(cmsk_recipient *recipient, uint32_t iterations)
{
    if (!is_open(recipient))
        return status_of(recipient);
    if (iterations == 0)
        return refuse(recipient, "PBKDF2 needs at least 1 iteration");
    recipient->iterations = iterations;
    return CMSK_OK;
}

cmsk_status cmsk_recipient_set_date(cmsk_recipient *recipient, int64_t time)
{
    struct date date;

    if (!is_open(recipient))
        return status_of(recipient);
    if (!date_from_time(time, &date))
        return refuse(recipient, "a key's date must lie in the years 0 to 9999");
    recipient->has_date = true;
    recipient->date = time;
    return CMSK_OK;
}

cmsk_status cmsk_recipient_set_key_attribute(cmsk_recipient *recipient, const char *oid, const void *der,
                                             size_t size)
{
    if (is_open(recipient) && recipient->kind != RecipientInfo_PR_ori)
        keep_other(recipient, oid, span_of(der, size));
    return status_of(recipient);
}
