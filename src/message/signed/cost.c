/*
 * A hundred bytes of SignerInfo can ask for a second of arithmetic, or for megabytes to be hashed again. So
 * the work is added up first, in checks under a usual key. There may be twice as many of those as members.
 */
#include "key/signing.h"
#include "message/signed/verify.h"

enum { CHECKS_FOR_EACH_MEMBER = 2, FREE_CHECKS = 2000, BYTES_FOR_A_CHECK = 256 * 1024 };

/* A power takes the square of the modulus. DSA has two powers, with longer exponents than RSA's. */
static uint64_t cost_under(const cmsk_cert *cert, const struct limits *limits)
{
    const struct public_key *key = &cert_fields(cert)->key;
    const uint64_t usual = key->kind == &KEY_DSA ? 2304 : 4096;
    /* Another limit refuses these without any work. */
    const uint64_t bits = key->bits <= limits->most[CMSK_LIMIT_KEY_BITS] ? key->bits : 0;

    return (bits > usual ? bits * bits / (usual * usual) : 1) +
           cert_fields(cert)->der.size / BYTES_FOR_A_CHECK;
}

static uint64_t highest_dsa_cost(const cmsk_bag *bag, const struct limits *limits)
{
    const cmsk_cert *cert;
    uint64_t highest = 0;

    for (size_t i = 0; (cert = cmsk_bag_cert(bag, i)) != NULL; i++)
        if (cert_fields(cert)->key.kind == &KEY_DSA && cost_under(cert, limits) > highest)
            highest = cost_under(cert, limits);
    return highest;
}

/* Only the message's own certificates count: the others are the caller's choice. */
static uint64_t cost_of(const struct verifier *verifier, const struct node *signer, uint64_t inherited)
{
    const struct cert_id id = signer_cert_id(&verifier->layer->document, signer->value);
    const struct node *above = node_within(signer->parent, &asn_DEF_SignerInfo);
    const uint64_t hashing =
        above != NULL ? SPAN(&((const SignerInfo_t *)above->value)->signature).size / BYTES_FOR_A_CHECK : 0;
    const cmsk_cert *cert;
    uint64_t cost = hashing;

    for (size_t i = 0; i < MOST_CANDIDATES && (cert = bag_find(verifier->certs.carried, &id, i)) != NULL; i++)
        cost += hashing + (public_key_inherits(&cert_fields(cert)->key)
                               ? inherited
                               : cost_under(cert, reader_limits(verifier->layer->reader)));
    return cost;
}

bool signers_charge(const struct verifier *verifier)
{
    struct layer *layer = verifier->layer;
    struct limits *limits = &layer->reader->budget.limits;
    const SignedData_t *data = layer_body(layer);
    const struct node *signers = document_node(&layer->document, AT(&data->signerInfos));
    /* Finding a key's parameters checks its issuers' signatures. */
    const uint64_t inherited = (MOST_ISSUERS + 1) * highest_dsa_cost(verifier->certs.carried, limits);
    uint64_t *spent = &limits->spent[CMSK_LIMIT_MEMBERS];

    for (const struct node *node = signers; node != NULL; node = node_after(node, signers)) {
        if (node->type != &asn_DEF_SignerInfo || (node->flags & NODE_OPAQUE))
            continue;
        *spent += cost_of(verifier, node, inherited);
        if (*spent > FREE_CHECKS &&
            !limits_check(limits, CMSK_LIMIT_MEMBERS, (*spent + 1) / CHECKS_FOR_EACH_MEMBER,
                          "times 2 signature checks, where a large key counts as many", &layer->error))
            return node_locate(signers, &layer->error);
    }
    return true;
}
