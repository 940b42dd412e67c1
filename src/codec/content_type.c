#include "codec/content_type.h"

#include "codec/oid.h"

static const struct content_type TYPES[] = {
    {CMSK_TYPE_OTHER, "an unknown content type", NULL, &asn_DEF_ANY},
    {CMSK_TYPE_DATA, "data", OID_DATA, &asn_DEF_OCTET_STRING},
    {CMSK_TYPE_SIGNED, "signed-data", "1.2.840.113549.1.7.2", &asn_DEF_SignedData},
    {CMSK_TYPE_ENVELOPED, "enveloped-data", "1.2.840.113549.1.7.3", &asn_DEF_EnvelopedData},
    {CMSK_TYPE_DIGESTED, "digested-data", "1.2.840.113549.1.7.5", &asn_DEF_DigestedData},
    {CMSK_TYPE_ENCRYPTED, "encrypted-data", "1.2.840.113549.1.7.6", &asn_DEF_EncryptedData},
    {CMSK_TYPE_AUTHENTICATED, "authenticated-data", "1.2.840.113549.1.9.16.1.2", &asn_DEF_AuthenticatedData},
    {CMSK_TYPE_AUTH_ENVELOPED, "auth-enveloped-data", "1.2.840.113549.1.9.16.1.23",
     &asn_DEF_AuthEnvelopedData},
    {CMSK_TYPE_COMPRESSED, "compressed-data", "1.2.840.113549.1.9.16.1.9", &asn_DEF_CompressedData},
};

const struct content_type *content_type_by_oid(const OBJECT_IDENTIFIER_t *oid)
{
    for (size_t i = 1; i < COUNT(TYPES); i++)
        if (oid_is(oid, TYPES[i].oid))
            return &TYPES[i];
    return &TYPES[CMSK_TYPE_OTHER];
}

const struct content_type *content_type_by_id(cmsk_type id)
{
    return &TYPES[(unsigned)id < COUNT(TYPES) ? id : CMSK_TYPE_OTHER];
}
