#include "inspect/field.h"

#include "base/text.h"
#include "codec/type.h"
#include "crypto/algorithm.h"

#define PKCS9 "1.2.840.113549.1.9."
#define MICROSOFT "1.3.6.1.4.1.311."

/* What an OID says of the open type that follows it, where the algorithm table does not. */
static const struct {
    const char *oid;
    asn_type *type;
} OPEN_TYPES[] = {
    {OID_CONTENT_TYPE, &asn_DEF_ContentType},
    {OID_MESSAGE_DIGEST, &asn_DEF_MessageDigest},
    {OID_SIGNING_TIME, &asn_DEF_SigningTime},
    {OID_COUNTERSIGNATURE, &asn_DEF_SignerInfo},
    {OID_ALGORITHM_PROTECTION, &asn_DEF_CMSAlgorithmProtection},
    {PKCS9 "15", &asn_DEF_SMIMECapabilities},
    {PKCS9 "16.2.4", &asn_DEF_ContentHints},
    {PKCS9 "16.2.12", &asn_DEF_SigningCertificate},
    {PKCS9 "16.2.47", &asn_DEF_SigningCertificateV2},
    {MICROSOFT "16.4", &asn_DEF_IssuerAndSerialNumber},

    /* Time-stamps and nested signatures */
    {PKCS9 "16.2.14", &asn_DEF_ContentInfo},
    {PKCS9 "16.2.20", &asn_DEF_ContentInfo},
    {PKCS9 "16.2.25", &asn_DEF_ContentInfo},
    {PKCS9 "16.2.26", &asn_DEF_ContentInfo},
    {PKCS9 "16.2.27", &asn_DEF_ContentInfo},
    {PKCS9 "16.2.48", &asn_DEF_ContentInfo},
    {"0.4.0.1733.2.4", &asn_DEF_ContentInfo},
    {MICROSOFT "2.4.1", &asn_DEF_ContentInfo},
    {MICROSOFT "3.3.1", &asn_DEF_ContentInfo},

    /* Content */
    {PKCS9 "16.1.4", &asn_DEF_TSTInfo},
    {OID_CONTENT_INFO, &asn_DEF_ContentInfo},

    /* Parameters */
    {"1.2.840.113549.1.1.8", &asn_DEF_AlgorithmIdentifier},
    {"1.2.840.10040.4.1", &asn_DEF_Dss_Parms},
    {"1.2.840.10046.2.1", &asn_DEF_DHDomainParameters},

    /* Extensions */
    {"2.5.29.14", &asn_DEF_SubjectKeyIdentifier},
    {"2.5.29.15", &asn_DEF_KeyUsage},
    {"2.5.29.17", &asn_DEF_GeneralNames},
    {"2.5.29.18", &asn_DEF_GeneralNames},
    {"2.5.29.19", &asn_DEF_BasicConstraints},
    {"2.5.29.35", &asn_DEF_AuthorityKeyIdentifier},
    {"2.5.29.37", &asn_DEF_ExtKeyUsageSyntax},
};

bool field_is_complete(const struct node *node)
{
    return node != NULL && (node->flags & NODE_COMPLETE);
}

const struct node *field_named(const struct node *node, const char *name)
{
    for (node = node == NULL ? NULL : node->child; node != NULL; node = node->next)
        if (node->name != NULL && strcmp(node->name, name) == 0)
            break;
    return node;
}

size_t field_count(const struct node *node)
{
    size_t count = 0;

    for (node = node == NULL ? NULL : node->child; node != NULL; node = node->next)
        count++;
    return count;
}

bool field_is(const struct node *node, const asn_type *type)
{
    return node != NULL && node->type->elements == type->elements;
}

struct span element_contents(struct span element, uint32_t tag, struct buffer *joined)
{
    struct header header;

    if (header_read(element, &header, NULL) != HEADER_READ)
        return SPAN_EMPTY;
    if (!header.constructed)
        return span_after(element, header.size);
    if (tag == TAG_BIT_STRING)
        buffer_append_byte(joined, 0);
    while (!joined->failed && header_read(element, &header, NULL) == HEADER_READ) {
        span_take(&element, header.size);

        struct span segment = span_take(&element, header.constructed ? 0 : header.length);

        /* The last segment's count of unused bits is that of the whole. */
        if (tag == TAG_BIT_STRING && segment.size > 0)
            joined->data[0] = *span_take(&segment, 1).data;
        buffer_append(joined, segment);
    }
    return joined->failed ? SPAN_EMPTY : buffer_span(joined);
}

const char *field_oid(const struct node *node, char text[OID_TEXT_SIZE])
{
    struct header header;

    if (node != NULL && type_kind(node->type) == TYPE_SEQUENCE)
        node = node->child;
    if (!field_is_complete(node) || type_kind(node->type) != TYPE_LEAF ||
        type_base_tag(node->type) != TAG_OID || header_read(node_bytes(node), &header, NULL) != HEADER_READ)
        return NULL;
    return oid_dotted(span_after(node_bytes(node), header.size), text);
}

const char *dotted_describe(const char *dotted, char *text, size_t capacity)
{
    const char *const name = oid_name(dotted);

    text[0] = '\0';
    if (name != NULL)
        text_append(text, capacity, "%s (%s)", name, dotted);
    else
        text_append(text, capacity, "%s", dotted);
    return text;
}

asn_type *field_open_type(const struct node *node)
{
    const struct node *owner = node->parent;
    const struct algorithm *row;
    char oid[OID_TEXT_SIZE];

    if (owner != NULL && type_is_list(owner->type))
        owner = owner->parent;
    if (field_oid(owner, oid) == NULL)
        return NULL;
    /* A capability has the OID of an algorithm, but parameters of its own. */
    if (field_is(owner, &asn_DEF_AlgorithmIdentifier))
        for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++)
            if (row->parameters_type != NULL && strcmp(row->info.oid, oid) == 0)
                return row->parameters_type;
    for (size_t i = 0; i < COUNT(OPEN_TYPES); i++)
        if (strcmp(OPEN_TYPES[i].oid, oid) == 0)
            return OPEN_TYPES[i].type;
    return NULL;
}

const struct content_type *layer_type_of(const asn_type *structure)
{
    for (cmsk_type id = CMSK_TYPE_SIGNED; id <= CMSK_TYPE_COMPRESSED; id++)
        if (content_type_by_id(id)->structure == structure)
            return content_type_by_id(id);
    return NULL;
}
