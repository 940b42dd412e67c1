/* Key files of any form. Only PKCS #12 needs GnuTLS. */
#include <cmskit/armor.h>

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

static void copy_items(const cmsk_bag *from, const struct loading *loading)
{
    const uint8_t *der;
    size_t size;

    for (cmsk_bag_kind kind = CMSK_BAG_CERTIFICATE; kind <= CMSK_BAG_OTHER_REVOCATION; kind++) {
        for (size_t i = 0; (der = cmsk_bag_der(from, kind, i, &size)) != NULL; i++) {
            if (cmsk_bag_add(loading->bag, kind, der, size, loading->error) != CMSK_OK)
                return;
        }
    }
}

/* A .p7b file. A signed message is none: named as anchors by mistake, it would vouch for itself. */
static void load_bundle(const void *bytes, size_t size, const struct loading *loading)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

    cmsk_reader_set_mode(reader, CMSK_MODE_LINT);

    cmsk_input *input = cmsk_input_new(reader);

    cmsk_input_update(input, bytes, size);

    const cmsk_status status = cmsk_input_finish(input, NULL);
    const cmsk_layer *layer = cmsk_reader_layer(reader, 0);
    const bool is_bundle = status == CMSK_OK && layer->type == CMSK_TYPE_SIGNED && layer->signer_count == 0;
    const cmsk_bag *carried = is_bundle ? cmsk_reader_bag(reader, 0) : NULL;

    if (carried != NULL)
        copy_items(carried, loading);
    else if (is_bundle || status == CMSK_ERR_MEMORY)
        (void)pki_fail_memory(loading->error);
    cmsk_input_free(&input);
    cmsk_reader_free(&reader);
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
    if (bag != NULL && is_absent(&outcome))
        load_bundle(bytes, size, &loading);
    if (error != NULL)
        *error = outcome;
    return outcome.status;
}
