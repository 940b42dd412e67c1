#include "key/issue.h"

#include <stdlib.h>

#include "codec/moment.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "key/extension.h"
#include "key/signing.h"

enum { SERIAL_SIZE = 16, TRUE_OCTET = 0xff };

static bool choose_scheme(const struct issuing *issuing, struct signature_scheme *scheme, cmsk_error *error)
{
    *scheme = (struct signature_scheme){.digest = issuing->digest, .salt_size = SIZE_MAX};
    if (!scheme_choose(NULL, issuing->key, false, scheme, error))
        return false;
    /* Nothing else in a certificate names the digest, so rsaEncryption will not do. */
    if (scheme->algorithm == &ALGORITHM_RSA)
        scheme->algorithm = scheme->digest == &ALGORITHM_MD5 ? &ALGORITHM_RSA_MD5 : &ALGORITHM_RSA_SHA1;
    return true;
}

/* A certificate and a CRL are signed in the same way. */
struct signed_parts {
    asn_type *tbs_type;
    const void *tbs;
    AlgorithmIdentifier_t *inner, *outer;
    BIT_STRING_t *signature;
};

static bool sign_parts(const struct issuing *issuing, const struct signed_parts *parts, cmsk_error *error)
{
    struct signature_scheme scheme;
    struct buffer tbs = {0}, signature = {0};
    struct digest_value digest;
    const bool ok =
        choose_scheme(issuing, &scheme, error) &&
        scheme_identify(&scheme, CMSK_PROFILE_RFC5652, parts->inner, error) &&
        scheme_identify(&scheme, CMSK_PROFILE_RFC5652, parts->outer, error) &&
        codec_encode(parts->tbs_type, parts->tbs, &tbs, error) &&
        digest_of(scheme.digest, buffer_span(&tbs), &digest, error) &&
        key_sign(issuing->key, &scheme, scheme_is_pure(&scheme) ? buffer_span(&tbs) : digest_span(&digest), 0,
                 issuing->random, &signature, error) &&
        SET_BYTES(parts->signature, buffer_span(&signature), error);

    buffer_free(&tbs);
    buffer_free(&signature);
    return ok;
}

static bool set_time(PKIXTime_t *value, int64_t time, cmsk_error *error)
{
    const bool generalized = moment_needs_generalized(time);

    value->present = generalized ? PKIXTime_PR_generalTime : PKIXTime_PR_utcTime;
    return moment_set(generalized ? &value->choice.generalTime : &value->choice.utcTime, generalized, time,
                      error);
}

static bool add_extension(Extensions_t **extensions, const char *oid, bool critical, asn_type *type,
                          const void *value, cmsk_error *error)
{
    Extension_t *extension =
        *extensions != NULL || NEW_FIELD(*extensions, error) ? NEW_MEMBER(*extensions, error) : NULL;
    struct buffer der = {0};
    const bool ok = extension != NULL && oid_set(&extension->extnID, oid, error) &&
                    (!critical || NEW_FIELD(extension->critical, error)) &&
                    codec_encode(type, value, &der, error) &&
                    SET_BYTES(&extension->extnValue, buffer_span(&der), error);

    if (ok && critical)
        *extension->critical = TRUE_OCTET;
    buffer_free(&der);
    return ok;
}

static KeyIdentifier_t borrow_key_id(struct span key_id)
{
    return (KeyIdentifier_t){.buf = (uint8_t *)key_id.data, .size = (int)key_id.size};
}

static bool add_authority(Extensions_t **extensions, const struct issuing *issuing, cmsk_error *error)
{
    KeyIdentifier_t key_id = borrow_key_id(issuing->key_id);

    return issuing->key_id.size == 0 ||
           add_extension(extensions, OID_AUTHORITY_KEY_ID, false, &asn_DEF_AuthorityKeyIdentifier,
                         &(AuthorityKeyIdentifier_t){.keyIdentifier = &key_id}, error);
}

/* DER leaves out the zero bits at the end of a list of named bits. */
static bool add_usage(Extensions_t **extensions, unsigned usage, cmsk_error *error)
{
    uint8_t octet = 0;
    KeyUsage_t value = {.buf = &octet, .size = 1};

    for (int i = 0; i < 8; i++)
        if (usage >> i & 1) {
            octet |= (uint8_t)(0x80 >> i);
            value.bits_unused = 7 - i;
        }
    return usage == 0 || add_extension(extensions, OID_KEY_USAGE, true, &asn_DEF_KeyUsage, &value, error);
}

static bool add_extensions(Extensions_t **extensions, const struct issuing *issuing,
                           const struct subject *subject, cmsk_error *error)
{
    const BasicConstraints_t constraints = {.cA = subject->ca ? &(BOOLEAN_t){TRUE_OCTET} : NULL};
    const KeyIdentifier_t key_id = borrow_key_id(subject->key_id);

    return add_extension(extensions, OID_BASIC_CONSTRAINTS, true, &asn_DEF_BasicConstraints, &constraints,
                         error) &&
           add_usage(extensions, subject->usage, error) &&
           add_extension(extensions, OID_SUBJECT_KEY_ID, false, &asn_DEF_KeyIdentifier, &key_id, error) &&
           add_authority(extensions, issuing, error);
}

static bool set_serial(CertificateSerialNumber_t *serial, struct random *random, cmsk_error *error)
{
    uint8_t octets[SERIAL_SIZE];

    if (!random_bytes(random, octets, sizeof octets, error))
        return false;
    octets[0] = 0x40 | (octets[0] & 0x3f);
    return SET_BYTES(serial, span_of(octets, sizeof octets), error);
}

bool issue_certificate(const struct issuing *issuing, const struct subject *subject, struct buffer *der,
                       cmsk_error *error)
{
    Certificate_t cert = {0};
    TBSCertificate_t *tbs = &cert.tbsCertificate;
    const struct signed_parts parts = {&asn_DEF_TBSCertificate, tbs, &tbs->signature,
                                       &cert.signatureAlgorithm, &cert.signature};
    const bool ok =
        NEW_FIELD(tbs->version, error) && integer_set(tbs->version, Version_v3, error) &&
        set_serial(&tbs->serialNumber, issuing->random, error) &&
        codec_keep(&asn_DEF_Name, &tbs->issuer, issuing->name, error) &&
        set_time(&tbs->validity.notBefore, issuing->from, error) &&
        set_time(&tbs->validity.notAfter, issuing->until, error) &&
        codec_keep(&asn_DEF_Name, &tbs->subject, subject->name, error) &&
        public_key_identify(subject->key, !subject->inherit, &tbs->subjectPublicKeyInfo.algorithm, error) &&
        SET_BYTES(&tbs->subjectPublicKeyInfo.subjectPublicKey, subject->key->value, error) &&
        add_extensions(&tbs->extensions, issuing, subject, error) && sign_parts(issuing, &parts, error) &&
        codec_encode(&asn_DEF_Certificate, &cert, der, error);

    codec_clear(&asn_DEF_Certificate, &cert);
    return ok;
}

static bool add_revoked(TBSCertList_t *tbs, const cmsk_bag *revoked, int64_t time, cmsk_error *error)
{
    const cmsk_cert *cert;

    for (size_t i = 0; (cert = cmsk_bag_cert(revoked, i)) != NULL; i++) {
        if (i == 0 && !NEW_FIELD(tbs->revokedCertificates, error))
            return false;

        struct TBSCertList__revokedCertificates__Member *entry = NEW_MEMBER(tbs->revokedCertificates, error);

        if (entry == NULL || !SET_BYTES(&entry->userCertificate, cert_fields(cert)->serial, error) ||
            !set_time(&entry->revocationDate, time, error))
            return false;
    }
    return true;
}

bool issue_crl(const struct issuing *issuing, const cmsk_bag *revoked, struct buffer *der, cmsk_error *error)
{
    CertificateList_t crl = {0};
    TBSCertList_t *tbs = &crl.tbsCertList;
    INTEGER_t number = {0};
    const struct signed_parts parts = {&asn_DEF_TBSCertList, tbs, &tbs->signature, &crl.signatureAlgorithm,
                                       &crl.signature};
    /* The time serves as a CRL number that grows. */
    const bool ok =
        NEW_FIELD(tbs->version, error) && integer_set(tbs->version, Version_v2, error) &&
        codec_keep(&asn_DEF_Name, &tbs->issuer, issuing->name, error) &&
        set_time(&tbs->thisUpdate, issuing->from, error) && NEW_FIELD(tbs->nextUpdate, error) &&
        set_time(tbs->nextUpdate, issuing->until, error) && add_revoked(tbs, revoked, issuing->from, error) &&
        add_authority(&tbs->crlExtensions, issuing, error) &&
        integer_set(&number, issuing->from > 0 ? issuing->from : 0, error) &&
        add_extension(&tbs->crlExtensions, OID_CRL_NUMBER, false, &asn_DEF_INTEGER, &number, error) &&
        sign_parts(issuing, &parts, error) && codec_encode(&asn_DEF_CertificateList, &crl, der, error);

    codec_clear(&asn_DEF_INTEGER, &number);
    codec_clear(&asn_DEF_CertificateList, &crl);
    return ok;
}
