/* What a layer is, who signed it or can open it, and with which algorithms. */
#include "base/text.h"
#include "codec/moment.h"
#include "inspect/field.h"
#include "inspect/view.h"
#include "key/bag.h"

enum { BRIEF_PARTIES = 10 };

#define OID_TIME_STAMP_TOKEN "1.2.840.113549.1.9.16.2.14"
#define OID_AUTHENTICODE_TIME_STAMP "1.3.6.1.4.1.311.3.3.1"

/* Adds the name of an OID, or of the one that starts a structure, to a list. */
static void add_name(char text[PARTY_TEXT_SIZE], const struct node *node)
{
    char oid[OID_TEXT_SIZE];

    if (field_oid(node, oid) != NULL)
        text_append(text, PARTY_TEXT_SIZE, "%s%s", text[0] == '\0' ? "" : ", ",
                    oid_name(oid) != NULL ? oid_name(oid) : oid);
}

/* Adds those of a structure's fields that are algorithms. */
static void add_algorithms(char text[PARTY_TEXT_SIZE], const struct node *node)
{
    for (node = node == NULL ? NULL : node->child; node != NULL; node = node->next)
        if (field_is(node, &asn_DEF_AlgorithmIdentifier))
            add_name(text, node);
}

/* Names the certificate or key that a sid, rid or kekid stands for. */
static void name_party(struct view *view, const cmsk_bag *bag, const struct node *node, struct party *party)
{
    const struct node *const chosen = field_is_complete(node) ? node->child : NULL;
    struct buffer joined = {0};
    bool starved = false;
    struct cert_id id = {.starved = &starved};
    const cmsk_cert *cert;
    char text[CERT_ID_TEXT_SIZE];

    if (chosen == NULL)
        return;
    id.by_key_id = !field_is(chosen, &asn_DEF_IssuerAndSerialNumber);
    if (id.by_key_id) {
        const bool has_fields = field_is(chosen, &asn_DEF_RecipientKeyIdentifier);

        id.key_id =
            element_contents(node_bytes(has_fields ? chosen->child : chosen), TAG_OCTET_STRING, &joined);
    } else {
        id.issuer = node_bytes(chosen->child);
        id.serial = element_contents(node_bytes(chosen->child->next), TAG_INTEGER, &joined);
    }
    cert = bag == NULL ? NULL : bag_find(bag, &id, 0);
    text_append(party->name, sizeof party->name, "%s%s", party->name[0] == '\0' ? "" : "; ",
                cert != NULL ? cmsk_cert_subject(cert) : cert_id_text(&id, text));
    if (joined.failed || starved)
        output_fail_memory(&view->output);
    buffer_free(&joined);
}

static void read_time(const struct node *value, char text[CMSK_TIME_SIZE])
{
    struct header header;
    int64_t time;

    if (field_is_complete(value) && header_read(node_bytes(value), &header, NULL) == HEADER_READ &&
        (header.tag == TAG_UTC_TIME || header.tag == TAG_GENERALIZED_TIME) &&
        moment_parse(span_after(node_bytes(value), header.size), header.tag == TAG_GENERALIZED_TIME, &time))
        cmsk_time_format(time, text);
}

static void read_attributes(const struct node *attributes, bool are_signed, struct party *party)
{
    for (const struct node *node = attributes == NULL ? NULL : attributes->child; node != NULL;
         node = node->next) {
        const struct node *const values = field_named(node, "attrValues");
        char oid[OID_TEXT_SIZE];

        if (values == NULL || field_oid(node, oid) == NULL)
            continue;
        if (are_signed && strcmp(oid, OID_SIGNING_TIME) == 0)
            read_time(values->child, party->time);
        else if (!are_signed && strcmp(oid, OID_COUNTERSIGNATURE) == 0)
            party->countersignatures += field_count(values);
        else if (strcmp(oid, OID_TIME_STAMP_TOKEN) == 0 || strcmp(oid, OID_AUTHENTICODE_TIME_STAMP) == 0)
            party->time_stamps += field_count(values);
    }
}

static void describe_signer(struct view *view, const cmsk_bag *bag, const struct node *node,
                            struct party *party)
{
    party->kind = "signer";
    name_party(view, bag, field_named(node, "sid"), party);
    add_algorithms(party->algorithms, node);
    read_attributes(field_named(node, "signedAttrs"), true, party);
    read_attributes(field_named(node, "unsignedAttrs"), false, party);
}

static void describe_recipient(struct view *view, const struct node *node, struct party *party)
{
    const struct node *const keys = field_named(node, "recipientEncryptedKeys");

    party->kind = node->name;
    name_party(view, NULL, field_named(node, "rid"), party);
    name_party(view, NULL, field_named(node, "kekid"), party);
    for (const struct node *key = keys == NULL ? NULL : keys->child; key != NULL; key = key->next)
        name_party(view, NULL, field_named(key, "rid"), party);
    if (field_is(node, &asn_DEF_PasswordRecipientInfo))
        text_append(party->name, sizeof party->name, "%s",
                    field_named(node, "keyDerivationAlgorithm") != NULL ? "a password"
                                                                        : "a key from elsewhere");
    add_name(party->name, field_named(node, "oriType"));
    add_algorithms(party->algorithms, node);
}

static cmsk_bag *carried_certificates(struct view *view, const struct node *certificates)
{
    cmsk_bag *bag;

    if (!field_is_complete(certificates))
        return NULL;
    bag = cmsk_bag_new();
    if (bag == NULL || !bag_add_carried(bag, certificates->value, NULL, NULL))
        output_fail_memory(&view->output);
    return bag;
}

/* Returns how many it left out. */
static size_t show_parties(struct view *view, const struct node *parties, const struct summary *summary)
{
    const size_t most = view->format->for_people && !view->full ? BRIEF_PARTIES : SIZE_MAX;
    cmsk_bag *bag;

    if (summary->parties == 0)
        return 0;
    bag = carried_certificates(view, field_named(parties->parent, "certificates"));
    for (const struct node *node = parties->child; node != NULL && node->index < most; node = node->next) {
        struct party party = {.kind = "unknown", .is_signer = summary->has_signers, .index = node->index};
        const bool is_decoded = node->child != NULL && !(node->flags & NODE_OPAQUE);

        if (is_decoded && summary->has_signers)
            describe_signer(view, bag, node, &party);
        else if (is_decoded)
            describe_recipient(view, node->child, &party);
        view->format->party(view, &party);
    }
    cmsk_bag_free(&bag);
    return summary->parties > most ? summary->parties - most : 0;
}

static void describe_content(const struct document *document, struct summary *summary)
{
    const struct node *const encrypted = field_named(document->body, "encryptedContentInfo");
    const struct node *const authenticated = field_named(document->body, "authEncryptedContentInfo");
    const struct node *const sealed = encrypted != NULL ? encrypted : authenticated;
    const struct node *const holder =
        sealed != NULL ? sealed : field_named(document->body, "encapContentInfo");

    add_name(summary->content_type, holder);
    add_algorithms(summary->algorithms, sealed);
    summary->content_size = document->content_size;
    if (document->content == NULL)
        summary->content = field_is_complete(holder) ? "absent" : NULL;
    else if (field_is(document->body, &asn_DEF_CompressedData))
        summary->content = "compressed";
    else
        summary->content = sealed != NULL ? "encrypted" : "attached";
}

void summarise(struct view *view, const struct shown_layer *layer)
{
    const struct document *const document = layer->document;
    const struct node *const body = document->body, *const signers = field_named(body, "signerInfos");
    const struct node *const parties = signers != NULL ? signers : field_named(body, "recipientInfos");
    const struct node *const originator = field_named(body, "originatorInfo");
    struct summary summary = {.incomplete = !field_is_complete(document->root),
                              .has_signers = signers != NULL};

    if (document->root == NULL)
        return;
    summary.size = document->root->size;
    if (document->root != body)
        add_name(summary.type, document->root);
    else
        text_append(summary.type, sizeof summary.type, "%s", layer_type_of(body->type)->name);
    add_algorithms(summary.algorithms, body);
    add_algorithms(summary.algorithms, field_named(body, "digestAlgorithms"));
    describe_content(document, &summary);
    summary.parties = field_count(parties);
    summary.certificates =
        field_count(field_named(body, "certificates")) + field_count(field_named(originator, "certs"));
    summary.crls = field_count(field_named(originator != NULL ? originator : body, "crls"));
    view->format->summary(view, &summary);
    view->format->summary_end(view, show_parties(view, parties, &summary));
}
