/* The rows of the signature algorithms. */
#include "crypto/public/signature.h"

enum { WEAK = 1, ON_REQUEST = 2 };

#define FORM_PKCS1 PARAMETERS_NULL
#define FORM_DSA PARAMETERS_ABSENT
#define FORM_ECDSA PARAMETERS_ABSENT
#define FORM_ED25519 PARAMETERS_ABSENT

#define ROW(id, name, oid, source, in_section, family, digest, flags)                                   \
    const struct algorithm ALGORITHM_##id = {                                                           \
        .info = {CMSK_ALGORITHM_SIGNATURE, name, oid, source, 0, (WEAK & (flags)) != 0},                \
        .section = (in_section),                                                                        \
        .parameters = FORM_##family,                                                                    \
        .signature =                                                                                    \
            &(const struct signature_method){&SIGNATURE_##family, digest, (ON_REQUEST & (flags)) != 0}, \
    }

/* rsaEncryption goes with any digest. It is what every receiver reads with MD5 and SHA-1. */
ROW(RSA, "rsa", "1.2.840.113549.1.1.1", "RFC 3370", "3.2", PKCS1, NULL, 0);
ROW(RSA_MD5, "rsa-md5", "1.2.840.113549.1.1.4", "RFC 3370", "3.2", PKCS1, &ALGORITHM_MD5, WEAK | ON_REQUEST);
ROW(RSA_SHA1, "rsa-sha1", "1.2.840.113549.1.1.5", "RFC 3370", "3.2", PKCS1, &ALGORITHM_SHA1,
    WEAK | ON_REQUEST);
ROW(RSA_SHA1_OIW, "rsa-sha1-oiw", "1.3.14.3.2.29", "OIW", "", PKCS1, &ALGORITHM_SHA1, WEAK | ON_REQUEST);
ROW(RSA_SHA224, "rsa-sha224", "1.2.840.113549.1.1.14", "RFC 5754", "3.2", PKCS1, &ALGORITHM_SHA224, 0);
ROW(RSA_SHA256, "rsa-sha256", "1.2.840.113549.1.1.11", "RFC 5754", "3.2", PKCS1, &ALGORITHM_SHA256, 0);
ROW(RSA_SHA384, "rsa-sha384", "1.2.840.113549.1.1.12", "RFC 5754", "3.2", PKCS1, &ALGORITHM_SHA384, 0);
ROW(RSA_SHA512, "rsa-sha512", "1.2.840.113549.1.1.13", "RFC 5754", "3.2", PKCS1, &ALGORITHM_SHA512, 0);
ROW(RSA_SHA3_224, "rsa-sha3-224", "2.16.840.1.101.3.4.3.13", "NIST CSOR", "", PKCS1, &ALGORITHM_SHA3_224, 0);
ROW(RSA_SHA3_256, "rsa-sha3-256", "2.16.840.1.101.3.4.3.14", "NIST CSOR", "", PKCS1, &ALGORITHM_SHA3_256, 0);
ROW(RSA_SHA3_384, "rsa-sha3-384", "2.16.840.1.101.3.4.3.15", "NIST CSOR", "", PKCS1, &ALGORITHM_SHA3_384, 0);
ROW(RSA_SHA3_512, "rsa-sha3-512", "2.16.840.1.101.3.4.3.16", "NIST CSOR", "", PKCS1, &ALGORITHM_SHA3_512, 0);

const struct algorithm ALGORITHM_RSASSA_PSS = {
    .info = {CMSK_ALGORITHM_SIGNATURE, "rsa-pss", OID_RSASSA_PSS, "RFC 4056", 0, false},
    .section = "2.2",
    .parameters = PARAMETERS_TYPED,
    .parameters_type = &asn_DEF_RSASSA_PSS_params,
    .signature = &(const struct signature_method){.family = &SIGNATURE_PSS},
};

ROW(DSA_SHA1, "dsa-sha1", "1.2.840.10040.4.3", "RFC 3370", "3.1", DSA, &ALGORITHM_SHA1, WEAK);
ROW(DSA_SHA224, "dsa-sha224", "2.16.840.1.101.3.4.3.1", "RFC 5754", "3.1", DSA, &ALGORITHM_SHA224, 0);
ROW(DSA_SHA256, "dsa-sha256", "2.16.840.1.101.3.4.3.2", "RFC 5754", "3.1", DSA, &ALGORITHM_SHA256, 0);
ROW(DSA_SHA384, "dsa-sha384", "2.16.840.1.101.3.4.3.3", "NIST CSOR", "", DSA, &ALGORITHM_SHA384, 0);
ROW(DSA_SHA512, "dsa-sha512", "2.16.840.1.101.3.4.3.4", "NIST CSOR", "", DSA, &ALGORITHM_SHA512, 0);

ROW(ECDSA_SHA1, "ecdsa-sha1", "1.2.840.10045.4.1", "RFC 5753", "7.1.3", ECDSA, &ALGORITHM_SHA1, WEAK);
ROW(ECDSA_SHA224, "ecdsa-sha224", "1.2.840.10045.4.3.1", "RFC 5754", "3.3", ECDSA, &ALGORITHM_SHA224, 0);
ROW(ECDSA_SHA256, "ecdsa-sha256", "1.2.840.10045.4.3.2", "RFC 5754", "3.3", ECDSA, &ALGORITHM_SHA256, 0);
ROW(ECDSA_SHA384, "ecdsa-sha384", "1.2.840.10045.4.3.3", "RFC 5754", "3.3", ECDSA, &ALGORITHM_SHA384, 0);
ROW(ECDSA_SHA512, "ecdsa-sha512", "1.2.840.10045.4.3.4", "RFC 5754", "3.3", ECDSA, &ALGORITHM_SHA512, 0);
ROW(ECDSA_SHA3_224, "ecdsa-sha3-224", "2.16.840.1.101.3.4.3.9", "NIST CSOR", "", ECDSA, &ALGORITHM_SHA3_224,
    0);
ROW(ECDSA_SHA3_256, "ecdsa-sha3-256", "2.16.840.1.101.3.4.3.10", "NIST CSOR", "", ECDSA, &ALGORITHM_SHA3_256,
    0);
ROW(ECDSA_SHA3_384, "ecdsa-sha3-384", "2.16.840.1.101.3.4.3.11", "NIST CSOR", "", ECDSA, &ALGORITHM_SHA3_384,
    0);
ROW(ECDSA_SHA3_512, "ecdsa-sha3-512", "2.16.840.1.101.3.4.3.12", "NIST CSOR", "", ECDSA, &ALGORITHM_SHA3_512,
    0);

ROW(ED25519, "ed25519", "1.3.101.112", "RFC 8419", "2.4", ED25519, &ALGORITHM_SHA512, 0);

/* Some senders name the key's algorithm in place of the signature's. */
ROW(DSA_KEY, "dsa", "1.2.840.10040.4.1", "RFC 3370", "3.1", DSA, NULL, ON_REQUEST);
ROW(ECDSA_KEY, "ecdsa", "1.2.840.10045.2.1", "RFC 5753", "7.1.2", ECDSA, NULL, ON_REQUEST);
