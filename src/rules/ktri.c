/* The rules about key transport (RFC 5652 6.2.1, RFC 3370 4.2, RFC 3560). */
#include "key/exchange.h"
#include "rules/key_management.h"

#define OID_MGF1 "1.2.840.113549.1.1.8"
#define OID_P_SPECIFIED "1.2.840.113549.1.1.9"
#define EMPTY_LABEL span_of("\x04\x00", 2)

static bool by_key_id(const KeyTransRecipientInfo_t *ktri)
{
    return ktri->rid.present == RecipientIdentifier_PR_subjectKeyIdentifier;
}

static void check_version(struct review *review, const void *subject)
{
    const KeyTransRecipientInfo_t *ktri = subject;

    expect_recipient_version(review, &RULE_KTRI_VERSION, &ktri->version, by_key_id(ktri) ? 2 : 0,
                             by_key_id(ktri) ? "a ktri named by subjectKeyIdentifier"
                                             : "a ktri named by issuerAndSerialNumber");
}

static bool swap_version(struct tampering *tampering, void *subject)
{
    KeyTransRecipientInfo_t *ktri = subject;

    return integer_set(&ktri->version, by_key_id(ktri) ? 0 : 2, tampering->error);
}

const struct rule RULE_KTRI_VERSION = {
    RULE_ERROR("ktri.version", ALL_PROFILES,
               "A ktri has version 0 with an issuerAndSerialNumber, and 2 with a subjectKeyIdentifier."),
    .section = "6.2.1",
    .subject = &asn_DEF_KeyTransRecipientInfo,
    .check = check_version,
    .violate = swap_version,
    .needs = "an RSA recipient",
};

const struct rule RULE_KTRI_KEY_USAGE = {
    RULE_ERROR("ktri.key-usage", SINCE_3369,
               "If the certificate of a ktri has a key usage, that includes keyEncipherment."),
    .section = "6.2.1",
    .needs = "an RSA recipient whose certificate's key usage lacks keyEncipherment",
};

const struct rule RULE_KTRI_KEY_PARITY = {
    RULE_ERROR("ktri.key-parity", ALL_PROFILES,
               "A Triple-DES key is given odd parity before RSA encrypts it."),
    .source = "RFC 3370",
    .section = "4.2.1",
    .section_2630 = "12.3.2.1",
    .needs = "Triple-DES content, and an RSA recipient",
};

static void check_rsa_parameters(struct review *review, const void *subject)
{
    const AlgorithmIdentifier_t *identifier =
        &((const KeyTransRecipientInfo_t *)subject)->keyEncryptionAlgorithm;

    if (identifies(identifier, &ALGORITHM_RSA_TRANSPORT) && !any_is_null(identifier->parameters))
        report_parameters(review, &RULE_KTRI_RSA_PARAMETERS, identifier,
                          "rsaEncryption needs NULL parameters");
}

static bool drop_rsa_parameters(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = &((KeyTransRecipientInfo_t *)subject)->keyEncryptionAlgorithm;

    (void)tampering;
    return identifies(identifier, &ALGORITHM_RSA_TRANSPORT) && drop_parameters(identifier);
}

const struct rule RULE_KTRI_RSA_PARAMETERS = {
    RULE_ERROR("ktri.rsa-parameters", ALL_PROFILES, "The parameters of rsaEncryption are present, and NULL."),
    .source = "RFC 3370",
    .section = "4.2.1",
    .section_2630 = "12.3.2.1",
    .subject = &asn_DEF_KeyTransRecipientInfo,
    .check = check_rsa_parameters,
    .violate = drop_rsa_parameters,
    .needs = "an RSA recipient without OAEP",
};

#define OAEP_RULE(where) .source = "RFC 3560", .section = (where), .subject = &asn_DEF_KeyTransRecipientInfo

static const RSAES_OAEP_params_t *oaep_of(struct review *review, const KeyTransRecipientInfo_t *ktri)
{
    return identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSAES_OAEP)
               ? open_parameters(review, &ktri->keyEncryptionAlgorithm, &asn_DEF_RSAES_OAEP_params)
               : NULL;
}

static bool edit_oaep(struct tampering *tampering, KeyTransRecipientInfo_t *ktri, parameters_edit *edit)
{
    return identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSAES_OAEP) &&
           edit_parameters(tampering, &ktri->keyEncryptionAlgorithm, &asn_DEF_RSAES_OAEP_params, edit);
}

/* NULL for a mask generation function that is absent or unknown, or that names no digest. */
static const AlgorithmIdentifier_t *mgf1_digest(struct review *review, const RSAES_OAEP_params_t *oaep)
{
    return oaep->maskGenFunc != NULL && oid_is(&oaep->maskGenFunc->algorithm, OID_MGF1)
               ? open_parameters(review, oaep->maskGenFunc, &asn_DEF_AlgorithmIdentifier)
               : NULL;
}

static void check_oaep_parameters(struct review *review, const void *subject)
{
    const KeyTransRecipientInfo_t *ktri = subject;
    const RSAES_OAEP_params_t *oaep = oaep_of(review, ktri);

    if (oaep == NULL && identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSAES_OAEP))
        report_parameters(review, &RULE_KTRI_OAEP_PARAMETERS, &ktri->keyEncryptionAlgorithm,
                          "RSAES-OAEP needs RSAES-OAEP-params");
    if (oaep != NULL && oaep->maskGenFunc != NULL && oid_is(&oaep->maskGenFunc->algorithm, OID_MGF1) &&
        mgf1_digest(review, oaep) == NULL)
        report_parameters(review, &RULE_KTRI_OAEP_PARAMETERS, oaep->maskGenFunc,
                          "MGF1 needs the identifier of a digest");
}

static bool drop_oaep_parameters(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = &((KeyTransRecipientInfo_t *)subject)->keyEncryptionAlgorithm;

    (void)tampering;
    return identifies(identifier, &ALGORITHM_RSAES_OAEP) && drop_parameters(identifier);
}

const struct rule RULE_KTRI_OAEP_PARAMETERS = {
    RULE_ERROR("ktri.oaep-parameters", ALL_PROFILES,
               "The parameters of RSAES-OAEP are present, and are RSAES-OAEP-params."),
    OAEP_RULE("3"),
    .check = check_oaep_parameters,
    .violate = drop_oaep_parameters,
    .needs = "an RSA recipient with OAEP",
};

static const OCTET_STRING_t *label_of(struct review *review, const AlgorithmIdentifier_t *source)
{
    return source != NULL && oid_is(&source->algorithm, OID_P_SPECIFIED)
               ? open_parameters(review, source, &asn_DEF_OCTET_STRING)
               : NULL;
}

static void check_oaep_defaults(struct review *review, const void *subject)
{
    const RSAES_OAEP_params_t *oaep = oaep_of(review, subject);
    const struct rule *rule = &RULE_KTRI_OAEP_DEFAULT;

    if (oaep == NULL)
        return;

    const OCTET_STRING_t *label = label_of(review, oaep->pSourceFunc);

    if (identifies(oaep->hashFunc, &ALGORITHM_SHA1))
        report(review, rule, AT(oaep->hashFunc), "hashFunc must be left out when it is SHA-1");
    if (identifies(mgf1_digest(review, oaep), &ALGORITHM_SHA1))
        report(review, rule, AT(oaep->maskGenFunc),
               "maskGenFunc must be left out when it is MGF1 with SHA-1");
    if (label != NULL && label->size == 0)
        report(review, rule, AT(oaep->pSourceFunc), "pSourceFunc must be left out when P is empty");
}

static bool put_source(struct tampering *tampering, RSAES_OAEP_params_t *oaep, const char *oid)
{
    return oaep->pSourceFunc == NULL && NEW_FIELD(oaep->pSourceFunc, tampering->error) &&
           oid_set(&oaep->pSourceFunc->algorithm, oid, tampering->error) &&
           any_set(&oaep->pSourceFunc->parameters, EMPTY_LABEL, tampering->error);
}

static bool put_default_source(struct tampering *tampering, void *parameters)
{
    return put_source(tampering, parameters, OID_P_SPECIFIED);
}

static bool spell_out_default(struct tampering *tampering, void *subject)
{
    return edit_oaep(tampering, subject, put_default_source);
}

const struct rule RULE_KTRI_OAEP_DEFAULT = {
    RULE_ERROR("ktri.oaep-default", ALL_PROFILES,
               "A field of RSAES-OAEP-params that has its default is left out."),
    OAEP_RULE("3"),
    .check = check_oaep_defaults,
    .violate = spell_out_default,
    .needs = "an RSA recipient with OAEP",
};

static void check_oaep_source(struct review *review, const void *subject)
{
    const RSAES_OAEP_params_t *oaep = oaep_of(review, subject);

    if (oaep != NULL && oaep->pSourceFunc != NULL && label_of(review, oaep->pSourceFunc) == NULL)
        report(review, &RULE_KTRI_OAEP_SOURCE, AT(oaep->pSourceFunc),
               "pSourceFunc is not id-pSpecified with an OCTET STRING");
}

static bool put_other_source(struct tampering *tampering, void *parameters)
{
    return put_source(tampering, parameters, OID_EXAMPLE);
}

static bool name_other_source(struct tampering *tampering, void *subject)
{
    return edit_oaep(tampering, subject, put_other_source);
}

const struct rule RULE_KTRI_OAEP_SOURCE = {
    RULE_ERROR("ktri.oaep-source", ALL_PROFILES,
               "OAEP's value P is given by id-pSpecified, as an OCTET STRING."),
    OAEP_RULE("3"),
    .check = check_oaep_source,
    .violate = name_other_source,
    .needs = "an RSA recipient with OAEP",
};

static void check_oaep_digests(struct review *review, const void *subject)
{
    const RSAES_OAEP_params_t *oaep = oaep_of(review, subject);
    const AlgorithmIdentifier_t *mask = oaep == NULL ? NULL : mgf1_digest(review, oaep);

    if (oaep == NULL || (oaep->maskGenFunc != NULL && mask == NULL) ||
        (oaep->hashFunc == NULL && mask == NULL))
        return;
    if (oaep->hashFunc != NULL && mask != NULL
            ? !oid_equals(&oaep->hashFunc->algorithm, &mask->algorithm)
            : !identifies(mask != NULL ? mask : oaep->hashFunc, &ALGORITHM_SHA1))
        report(review, &RULE_KTRI_OAEP_DIGESTS, AT(oaep), "hashFunc and maskGenFunc use different digests");
}

const struct rule RULE_KTRI_OAEP_DIGESTS = {
    RULE_NOTICE("ktri.oaep-digests", ALL_PROFILES,
                "OAEP is best used with one digest for the hash and the mask."),
    OAEP_RULE("6"),
    .check = check_oaep_digests,
    .needs = "an RSA recipient with OAEP",
};

static void check_oaep_key_size(struct review *review, const void *subject)
{
    const KeyTransRecipientInfo_t *ktri = subject;

    if (identifies(&ktri->keyEncryptionAlgorithm, &ALGORITHM_RSAES_OAEP) &&
        ktri->encryptedKey.size < OAEP_LEAST_KEY_SIZE)
        report(review, &RULE_KTRI_OAEP_KEY_SIZE, AT(&ktri->encryptedKey),
               "encryptedKey has %d octets, so the RSA key has under 1024 bits", ktri->encryptedKey.size);
}

const struct rule RULE_KTRI_OAEP_KEY_SIZE = {
    RULE_ERROR("ktri.oaep-key-size", ALL_PROFILES, "An RSA key for OAEP has at least 1,024 bits."),
    OAEP_RULE("2.2"),
    .check = check_oaep_key_size,
    .needs = "an RSA recipient of under 1,024 bits, with OAEP",
};
