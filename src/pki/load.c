/* Key files of any form. Only PKCS #12 needs GnuTLS. */
#include "pki/pkcs12.h"

/* The core's answer to a file that holds only other things. */
static bool is_absent(const cmsk_error *error)
{
    return error->status == CMSK_ERR_USAGE && error->remedy == CMSK_REMEDY_NONE;
}

/* On entry the error is the outcome of the search for certificates. */
static void load_key(const void *bytes, size_t size, const struct loading *loading)
{
    const bool has_certificates = loading->bag != NULL && loading->error->status == CMSK_OK;
    cmsk_error outcome;

    if (loading->key == NULL || (loading->bag != NULL && !has_certificates && !is_absent(loading->error)))
        return;
    *loading->key = cmsk_key_decrypt(bytes, size, loading->password, &outcome);
    if (!has_certificates || !is_absent(&outcome))
        *loading->error = outcome;
}

cmsk_status cmsk_pki_load(const void *bytes, size_t size, const char *password, cmsk_key **key, cmsk_bag *bag,
                          cmsk_error *error)
{
    cmsk_error outcome;
    const struct loading loading = {password, key, bag, &outcome};
    cmsk_bag *unwanted = bag == NULL ? cmsk_bag_new() : NULL;

    if (key != NULL)
        *key = NULL;
    cmsk_bag_load(bag != NULL ? bag : unwanted, bytes, size, &outcome);
    cmsk_bag_free(&unwanted);
    if (outcome.remedy != CMSK_REMEDY_KEY_PASSWORD)
        load_key(bytes, size, &loading);
    else if (pkcs12_load(bytes, size, &loading))
        pki_clear(&outcome);
    else if (key != NULL)
        cmsk_key_free(key);
    if (error != NULL)
        *error = outcome;
    return outcome.status;
}
