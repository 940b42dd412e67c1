/* Both ends of the protocol in orders.asn1. */
#include <Order.h>
#include <Request.h>

#include <cmskit/asn1c.h>
#include <cmskit/pki.h>

#include "../files.h"

#define ID_CT_ORDER "2.999.1"

static bool decode(asn_TYPE_descriptor_t *type, void *value, const cmsk_buffer *bytes)
{
    asn_codec_ctx_t context = {CMSK_ASN1C_MAX_STACK};
    const asn_dec_rval_t result = ber_decode(&context, type, &value, bytes->data, bytes->size);

    if (result.code == RC_OK && result.consumed == bytes->size)
        return true;
    fprintf(stderr, "this is not a %s\n", type->name);
    return false;
}

static int send_order(const char *cert_path, const char *key_path, const char *item, long quantity)
{
    const Order_t order = {.item = {.buf = (uint8_t *)item, .size = (int)strlen(item)}, .quantity = quantity};
    cmsk_cert *cert = load_cert(cert_path);
    cmsk_key *key = load_key(key_path);
    Request_t request = {.number = 1};
    cmsk_buffer message = {0};
    cmsk_error error;
    int exit_status =
        conclude(cmsk_asn1c_sign(&asn_DEF_Order, &order, ID_CT_ORDER, cert, key, &message, &error), &error);

    if (exit_status == 0 && (!decode(&asn_DEF_ContentInfo, &request.signedOrder, &message) ||
                             der_encode(&asn_DEF_Request, &request, write_to_file, stdout).encoded < 0))
        exit_status = 1;
    ASN_STRUCT_FREE_CONTENTS_ONLY(asn_DEF_Request, &request);
    cmsk_buffer_free(&message);
    cmsk_key_free(&key);
    cmsk_cert_free(&cert);
    return exit_status;
}

static int receive_order(const char *anchors_path)
{
    cmsk_bag *anchors = load_bag(anchors_path);
    cmsk_trust *trust = cmsk_pki_trust_new(anchors, NULL, 0, NULL);
    cmsk_buffer bytes = load("-"), message = {0};
    Request_t request = {0};
    void *value = NULL;
    cmsk_error error;
    int exit_status = 1;

    if (decode(&asn_DEF_Request, &request, &bytes) &&
        der_encode(&asn_DEF_ContentInfo, &request.signedOrder, cmsk_buffer_append, &message).encoded >= 0) {
        const cmsk_status status =
            cmsk_asn1c_verify(&asn_DEF_Order, &value, ID_CT_ORDER, trust, message.data, message.size, &error);
        const Order_t *order = value;

        if (order != NULL)
            printf("request %ld: %ld of %s\n", request.number, order->quantity,
                   (const char *)order->item.buf);
        exit_status = conclude(status, &error);
    }
    ASN_STRUCT_FREE(asn_DEF_Order, value);
    ASN_STRUCT_FREE_CONTENTS_ONLY(asn_DEF_Request, &request);
    cmsk_buffer_free(&message);
    cmsk_buffer_free(&bytes);
    cmsk_trust_free(&trust);
    cmsk_bag_free(&anchors);
    return exit_status;
}

int main(int argc, char **argv)
{
    if (argc == 6 && strcmp(argv[1], "send") == 0)
        return send_order(argv[2], argv[3], argv[4], strtol(argv[5], NULL, 10));
    if (argc == 3 && strcmp(argv[1], "receive") == 0)
        return receive_order(argv[2]);
    return usage("orders send CERT KEY ITEM QUANTITY >REQUEST, or orders receive ANCHORS <REQUEST");
}
