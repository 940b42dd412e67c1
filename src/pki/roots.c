#include "pki/roots.h"

/* A root that cmskit cannot decode is left out. */
static int add_root(cmsk_bag *bag, gnutls_x509_crt_t root)
{
    gnutls_datum_t der = {NULL, 0};
    int code = gnutls_x509_crt_export2(root, GNUTLS_X509_FMT_DER, &der);

    if (code >= 0 && cmsk_bag_add(bag, CMSK_BAG_CERTIFICATE, der.data, der.size, NULL) == CMSK_ERR_MEMORY)
        code = GNUTLS_E_MEMORY_ERROR;
    gnutls_free(der.data);
    gnutls_x509_crt_deinit(root);
    return code;
}

static int add_roots(cmsk_bag *bag)
{
    gnutls_x509_trust_list_t list = NULL;
    gnutls_x509_trust_list_iter_t iterator = NULL;
    gnutls_x509_crt_t root = NULL;
    int code = gnutls_x509_trust_list_init(&list, 0);

    if (code < 0)
        return code;
    code = gnutls_x509_trust_list_add_system_trust(list, 0, 0);
    while (code >= 0 && (code = gnutls_x509_trust_list_iter_get_ca(list, &iterator, &root)) >= 0)
        code = add_root(bag, root);
    gnutls_x509_trust_list_iter_deinit(iterator);
    gnutls_x509_trust_list_deinit(list, 1);
    return code;
}

cmsk_bag *system_roots(cmsk_error *error)
{
    cmsk_bag *bag = cmsk_bag_new();

    if (bag == NULL || add_roots(bag) == GNUTLS_E_MEMORY_ERROR) {
        (void)pki_fail_memory(error);
        cmsk_bag_free(&bag);
    }
    return bag;
}
