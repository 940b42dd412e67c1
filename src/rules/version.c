/* The version rules of the content types and of SignerInfo. A wrong version is reported, not refused. */
#include "rules/version.h"

#include "rules/review.h"
#include "rules/tampering.h"

static bool has_certificate(const CertificateSet_t *set, CertificateChoices_PR kind)
{
    FOR_EACH (const CertificateChoices_t, certificate, set)
        if (certificate->present == kind)
            return true;
    return false;
}

static bool has_other_format(const CertificateSet_t *certificates, const RevocationInfoChoices_t *crls)
{
    FOR_EACH (const RevocationInfoChoice_t, crl, crls)
        if (crl->present == RevocationInfoChoice_PR_other)
            return true;
    return has_certificate(certificates, CertificateChoices_PR_other);
}

/* RFC 5652 5.1. Version 4 came with RFC 3369, and 5 with RFC 3852. */
int signed_data_version(const SignedData_t *data, cmsk_profile profile)
{
    if (profile == CMSK_PROFILE_RFC5652 && has_other_format(data->certificates, data->crls))
        return 5;
    if (has_certificate(data->certificates, CertificateChoices_PR_v2AttrCert))
        return profile == CMSK_PROFILE_RFC2630 ? 3 : 4;
    FOR_EACH (const SignerInfo_t, signer, &data->signerInfos)
        if (integer_equals(&signer->version, 3))
            return 3;
    return has_certificate(data->certificates, CertificateChoices_PR_v1AttrCert) ||
                   !oid_is(&data->encapContentInfo.eContentType, OID_DATA)
               ? 3
               : 1;
}

/* RFC 5652 5.3 */
int signer_version(const SignerInfo_t *signer)
{
    return signer->sid.present == SignerIdentifier_PR_subjectKeyIdentifier ? 3 : 1;
}

static bool is_version_0(const RecipientInfo_t *info)
{
    return (info->present == RecipientInfo_PR_ktri && integer_equals(&info->choice.ktri.version, 0)) ||
           (info->present == RecipientInfo_PR_kari && integer_equals(&info->choice.kari.version, 0)) ||
           (info->present == RecipientInfo_PR_kekri && integer_equals(&info->choice.kekri.version, 0)) ||
           (info->present == RecipientInfo_PR_pwri && integer_equals(&info->choice.pwri.version, 0));
}

/* RFC 5652 6.1. Version 3 came with RFC 3369, and 4 with RFC 3852. */
int enveloped_data_version(const EnvelopedData_t *data, cmsk_profile profile)
{
    const OriginatorInfo_t *originator = data->originatorInfo;
    bool needs_3 = originator != NULL && has_certificate(originator->certs, CertificateChoices_PR_v2AttrCert);
    bool needs_2 = originator != NULL || data->unprotectedAttrs != NULL;

    if (profile == CMSK_PROFILE_RFC5652 && originator != NULL &&
        has_other_format(originator->certs, originator->crls))
        return 4;
    FOR_EACH (const RecipientInfo_t, info, &data->recipientInfos) {
        needs_3 |= info->present == RecipientInfo_PR_pwri || info->present == RecipientInfo_PR_ori;
        needs_2 |= !is_version_0(info);
    }
    return needs_3 && profile != CMSK_PROFILE_RFC2630 ? 3 : needs_2 ? 2 : 0;
}

/* RFC 5652 7 */
int digested_data_version(const DigestedData_t *data)
{
    return oid_is(&data->encapContentInfo.eContentType, OID_DATA) ? 0 : 2;
}

/* RFC 5652 8 */
int encrypted_data_version(const EncryptedData_t *data)
{
    return data->unprotectedAttrs != NULL ? 2 : 0;
}

/* RFC 5652 9.1. Version 1 came with RFC 3369, and 3 with RFC 3852. */
int authenticated_data_version(const AuthenticatedData_t *data, cmsk_profile profile)
{
    const OriginatorInfo_t *originator = data->originatorInfo;

    if (originator == NULL || profile == CMSK_PROFILE_RFC2630)
        return 0;
    if (profile == CMSK_PROFILE_RFC5652 && has_other_format(originator->certs, originator->crls))
        return 3;
    return has_certificate(originator->certs, CertificateChoices_PR_v2AttrCert) ? 1 : 0;
}

static void expect(struct review *review, const struct rule *rule, const CMSVersion_t *version, int wanted,
                   const char *what)
{
    char text[INTEGER_TEXT_SIZE];

    if (!integer_equals(version, wanted))
        report(review, rule, AT(version), "version is %s, but %s needs %d", integer_text(version, text), what,
               wanted);
}

/* The version is the first field of each of these structures. */
static bool change_version(struct tampering *tampering, void *subject)
{
    CMSVersion_t *version = subject;

    return integer_set(version,
                       integer_equals(version, 0)   ? 2
                       : integer_equals(version, 1) ? 3
                       : integer_equals(version, 2) ? 0
                                                    : 1,
                       tampering->error);
}

static void check_signed(struct review *review, const void *subject)
{
    const SignedData_t *data = subject;

    /* A signer of a later version may call for any version. */
    FOR_EACH_CHILD (signer, document_node(review->document, AT(&data->signerInfos)))
        if (signer->flags & NODE_OPAQUE)
            return;
    expect(review, &RULE_SIGNED_VERSION, &data->version, signed_data_version(data, review->profile),
           "signed-data with this content type, these signers and these certificates");
}

const struct rule RULE_SIGNED_VERSION = {
    RULE_ERROR("signed.version", ALL_PROFILES,
               "The version of SignedData follows from its content type, signers, certificates and CRLs."),
    .section = "5.1",
    .subject = &asn_DEF_SignedData,
    .check = check_signed,
    .violate = change_version,
    .needs = "signed-data",
};

static void check_signer(struct review *review, const void *subject)
{
    const SignerInfo_t *signer = subject;

    expect(review, &RULE_SIGNER_VERSION, &signer->version, signer_version(signer),
           signer_version(signer) == 3 ? "a signer named by subjectKeyIdentifier"
                                       : "a signer named by issuerAndSerialNumber");
}

const struct rule RULE_SIGNER_VERSION = {
    RULE_ERROR("signer.version", ALL_PROFILES,
               "A SignerInfo has version 1 with issuerAndSerialNumber, and 3 with subjectKeyIdentifier."),
    .section = "5.3",
    .subject = &asn_DEF_SignerInfo,
    .check = check_signer,
    .violate = change_version,
    .needs = "a signer",
};

static void check_enveloped(struct review *review, const void *subject)
{
    const EnvelopedData_t *data = subject;

    /* A recipient of an unknown kind may call for any version. */
    FOR_EACH (const RecipientInfo_t, info, &data->recipientInfos)
        if (info->present == RecipientInfo_PR_NOTHING)
            return;
    expect(review, &RULE_ENVELOPED_VERSION, &data->version, enveloped_data_version(data, review->profile),
           "enveloped-data with these recipients and optional fields");
}

const struct rule RULE_ENVELOPED_VERSION = {
    RULE_ERROR("enveloped.version", ALL_PROFILES,
               "The version of EnvelopedData follows from its originatorInfo, recipients and attributes."),
    .section = "6.1",
    .subject = &asn_DEF_EnvelopedData,
    .check = check_enveloped,
    .violate = change_version,
    .needs = "enveloped-data",
};

static void check_digested(struct review *review, const void *subject)
{
    const DigestedData_t *data = subject;

    expect(review, &RULE_DIGESTED_VERSION, &data->version, digested_data_version(data),
           "digested-data with this content type");
}

const struct rule RULE_DIGESTED_VERSION = {
    RULE_ERROR("digested.version", ALL_PROFILES, "DigestedData has version 0 around data, and otherwise 2."),
    .section = "7",
    .subject = &asn_DEF_DigestedData,
    .check = check_digested,
    .violate = change_version,
    .needs = "digested-data",
};

static void check_encrypted(struct review *review, const void *subject)
{
    const EncryptedData_t *data = subject;

    expect(review, &RULE_ENCRYPTED_VERSION, &data->version, encrypted_data_version(data),
           data->unprotectedAttrs != NULL ? "encrypted-data with unprotectedAttrs"
                                          : "encrypted-data without unprotectedAttrs");
}

const struct rule RULE_ENCRYPTED_VERSION = {
    RULE_ERROR("encrypted.version", ALL_PROFILES,
               "EncryptedData has version 2 with unprotectedAttrs, and otherwise 0."),
    .section = "8",
    .subject = &asn_DEF_EncryptedData,
    .check = check_encrypted,
    .violate = change_version,
    .needs = "encrypted-data",
};

static void check_authenticated(struct review *review, const void *subject)
{
    const AuthenticatedData_t *data = subject;

    expect(review, &RULE_AUTHENTICATED_VERSION, &data->version,
           authenticated_data_version(data, review->profile),
           data->originatorInfo != NULL ? "authenticated-data with this originatorInfo"
                                        : "authenticated-data without originatorInfo");
}

const struct rule RULE_AUTHENTICATED_VERSION = {
    RULE_ERROR("authenticated.version", ALL_PROFILES,
               "The version of AuthenticatedData follows from its originatorInfo."),
    .section = "9.1",
    .subject = &asn_DEF_AuthenticatedData,
    .check = check_authenticated,
    .violate = change_version,
    .needs = "authenticated-data",
};

static void check_auth_enveloped(struct review *review, const void *subject)
{
    expect(review, &RULE_AUTH_ENVELOPED_VERSION, &((const AuthEnvelopedData_t *)subject)->version, 0,
           "auth-enveloped-data");
}

const struct rule RULE_AUTH_ENVELOPED_VERSION = {
    RULE_ERROR("auth-enveloped.version", ALL_PROFILES, "AuthEnvelopedData has version 0."),
    .source = "RFC 5083",
    .section = "2.1",
    .subject = &asn_DEF_AuthEnvelopedData,
    .check = check_auth_enveloped,
    .violate = change_version,
    .needs = "auth-enveloped-data",
};

static void check_compressed(struct review *review, const void *subject)
{
    expect(review, &RULE_COMPRESSED_VERSION, &((const CompressedData_t *)subject)->version, 0,
           "compressed-data");
}

const struct rule RULE_COMPRESSED_VERSION = {
    RULE_ERROR("compressed.version", ALL_PROFILES, "CompressedData has version 0."),
    .source = "RFC 3274",
    .section = "1.1",
    .subject = &asn_DEF_CompressedData,
    .check = check_compressed,
    .violate = change_version,
    .needs = "compressed-data",
};
