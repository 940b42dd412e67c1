/* The names of well-known object identifiers, for people. Being here does not mean being implemented. */
#include "codec/oid.h"

#define PKCS1 "1.2.840.113549.1.1."
#define PKCS7 "1.2.840.113549.1.7."
#define PKCS9 "1.2.840.113549.1.9."
#define SMIME_CONTENT PKCS9 "16.1."
#define NIST "2.16.840.1.101.3.4."

static const struct {
    const char *dotted, *name;
} NAMES[] = {
    /* Content types */
    {PKCS7 "1", "data"},
    {PKCS7 "2", "signed-data"},
    {PKCS7 "3", "enveloped-data"},
    {PKCS7 "4", "signed-and-enveloped-data"},
    {PKCS7 "5", "digested-data"},
    {PKCS7 "6", "encrypted-data"},
    {SMIME_CONTENT "1", "receipt"},
    {SMIME_CONTENT "2", "authenticated-data"},
    {SMIME_CONTENT "4", "tst-info"},
    {SMIME_CONTENT "6", "content-info"},
    {SMIME_CONTENT "9", "compressed-data"},
    {SMIME_CONTENT "23", "auth-enveloped-data"},

    /* Attributes */
    {OID_CONTENT_TYPE, "content-type"},
    {OID_MESSAGE_DIGEST, "message-digest"},
    {OID_SIGNING_TIME, "signing-time"},
    {OID_COUNTERSIGNATURE, "countersignature"},
    {OID_ALGORITHM_PROTECTION, "algorithm-protection"},

    /* Algorithms */
    {PKCS1 "1", "rsaEncryption"},
    {NIST "4.1", "ML-KEM-512"},
    {NIST "4.2", "ML-KEM-768"},
    {NIST "4.3", "ML-KEM-1024"},
};

const char *oid_name(const char *dotted)
{
    for (size_t i = 0; i < COUNT(NAMES); i++)
        if (strcmp(NAMES[i].dotted, dotted) == 0)
            return NAMES[i].name;
    return NULL;
}

const char *oid_named(const char *name)
{
    for (size_t i = 0; i < COUNT(NAMES); i++)
        if (strcmp(NAMES[i].name, name) == 0)
            return NAMES[i].dotted;
    return NULL;
}
