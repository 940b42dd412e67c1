#include "inspect/gist.h"

#include "base/text.h"
#include "codec/type.h"
#include "inspect/field.h"
#include "inspect/reading.h"
#include "key/cert.h"

/* A structure that is known by the OID that starts it. */
static bool is_keyed(const struct node *node)
{
    return field_is(node, &asn_DEF_AlgorithmIdentifier) || field_is(node, &asn_DEF_Attribute) ||
           field_is(node, &asn_DEF_AttributeTypeAndValue) || field_is(node, &asn_DEF_Extension) ||
           field_is(node, &asn_DEF_SMIMECapability);
}

static void describe_key(const struct node *node, char text[GIST_SIZE])
{
    char oid[OID_TEXT_SIZE];

    if (field_oid(node, oid) != NULL)
        dotted_describe(oid, text, GIST_SIZE);
}

/* RFC 3280 4.2.1.3 */
static void describe_usage(struct span bits, char text[GIST_SIZE])
{
    static const char *const names[] = {"digitalSignature", "nonRepudiation", "keyEncipherment",
                                        "dataEncipherment", "keyAgreement",   "keyCertSign",
                                        "cRLSign",          "encipherOnly",   "decipherOnly"};

    for (size_t i = 0; i < COUNT(names) && 1 + i / 8 < bits.size; i++)
        if (bits.data[1 + i / 8] & 0x80 >> i % 8)
            text_append(text, GIST_SIZE, "%s%s", text[0] == '\0' ? "" : ", ", names[i]);
}

static void describe_validity(const struct node *node, char text[GIST_SIZE], bool *starved)
{
    FOR_EACH_CHILD (time, node) {
        struct buffer joined = {0};
        struct item item = {.tag = type_base_tag(time->child->type)};
        struct reading reading;

        item.value = element_contents(node_bytes(time->child), item.tag, &joined);
        reading_of(&item, false, &reading);
        text_append(text, GIST_SIZE, "%s%s", time == node->child ? "" : " to ", reading.word);
        *starved |= joined.failed;
        buffer_free(&joined);
    }
}

static bool tells_all(const struct node *node, char text[GIST_SIZE], bool *starved)
{
    if (field_is(node, &asn_DEF_RDNSequence))
        name_text(node_bytes(node), text, GIST_SIZE, starved);
    else if (field_is(node, &asn_DEF_Validity))
        describe_validity(node, text, starved);
    else if (field_is(node, &asn_DEF_SubjectPublicKeyInfo))
        describe_key(node->child, text);
    return text[0] != '\0';
}

void gist_of(struct view *view, const struct node *node, struct item *item, char text[GIST_SIZE])
{
    bool starved = false;

    text[0] = '\0';
    item->is_told = field_is_complete(node) && tells_all(node, text, &starved);
    if (starved)
        output_fail_memory(&view->output);
    if (is_keyed(node))
        describe_key(node, text);
    else if (node->type == &asn_DEF_KeyUsage)
        describe_usage(item->value, text);
    if (text[0] != '\0')
        item->gist = text;
}

bool gist_covers(const struct node *node)
{
    if (!field_is_complete(node))
        return false;
    if (field_is(node, &asn_DEF_TBSCertificate) || field_is(node, &asn_DEF_TBSCertList))
        return true;
    return is_keyed(node->parent) &&
           (node == node->parent->child || (type_is_list(node->type) && node->child != NULL));
}

bool gist_omits(const struct node *node)
{
    static const char *const essentials[] = {"serialNumber",         "issuer",     "validity",  "subject",
                                             "subjectPublicKeyInfo", "thisUpdate", "nextUpdate"};

    if (field_is(node->parent, &asn_DEF_Certificate) || field_is(node->parent, &asn_DEF_CertificateList))
        return node != node->parent->child;
    if (!field_is(node->parent, &asn_DEF_TBSCertificate) && !field_is(node->parent, &asn_DEF_TBSCertList))
        return false;
    for (size_t i = 0; i < COUNT(essentials); i++)
        if (strcmp(node->name, essentials[i]) == 0)
            return false;
    return true;
}
