/* The parameters of the algorithms that have none to speak of: absent, or NULL. */
#include "rules/element.h"
#include "rules/identifier.h"

struct demand {
    const struct rule *rule;
    unsigned refused; /* of enum parameters_seen */
    const char *wanted;
    const struct algorithm *rows[4];
};

#define MUST_BE_NULL WITH_NONE | WITH_OTHER, "must be NULL"
#define MUST_BE_ABSENT WITH_NULL | WITH_OTHER, "must be absent"
#define MUST_BE_EITHER WITH_OTHER, "must be absent or NULL"
#define SHOULD_BE_ABSENT WITH_NULL, "should be absent"

static const struct demand DEMANDS[] = {
    {&RULE_DIGEST_SHA1_PARAMETERS, MUST_BE_EITHER, {&ALGORITHM_SHA1}},
    {&RULE_DIGEST_SHA1_NULL, SHOULD_BE_ABSENT, {&ALGORITHM_SHA1}},
    {&RULE_DIGEST_SHA1_ABSENT, WITH_NONE, "should be NULL", {&ALGORITHM_SHA1}},
    {&RULE_DIGEST_MD5_PARAMETERS, MUST_BE_NULL, {&ALGORITHM_MD5}},
    {&RULE_DIGEST_SHA2_PARAMETERS,
     MUST_BE_ABSENT,
     {&ALGORITHM_SHA224, &ALGORITHM_SHA256, &ALGORITHM_SHA384, &ALGORITHM_SHA512}},
    {&RULE_SIGNATURE_RSA_PARAMETERS, MUST_BE_NULL, {&ALGORITHM_RSA, &ALGORITHM_RSA_MD5, &ALGORITHM_RSA_SHA1}},
    {&RULE_SIGNATURE_RSA_SHA2_PARAMETERS,
     MUST_BE_NULL,
     {&ALGORITHM_RSA_SHA224, &ALGORITHM_RSA_SHA256, &ALGORITHM_RSA_SHA384, &ALGORITHM_RSA_SHA512}},
    {&RULE_SIGNATURE_DSA_PARAMETERS, MUST_BE_ABSENT, {&ALGORITHM_DSA_SHA1}},
    {&RULE_SIGNATURE_DSA_SHA2_PARAMETERS, MUST_BE_ABSENT, {&ALGORITHM_DSA_SHA224, &ALGORITHM_DSA_SHA256}},
    {&RULE_SIGNATURE_ECDSA_SHA1_PARAMETERS, MUST_BE_ABSENT, {&ALGORITHM_ECDSA_SHA1}},
    {&RULE_SIGNATURE_ECDSA_PARAMETERS,
     MUST_BE_ABSENT,
     {&ALGORITHM_ECDSA_SHA224, &ALGORITHM_ECDSA_SHA256, &ALGORITHM_ECDSA_SHA384, &ALGORITHM_ECDSA_SHA512}},
    {&RULE_SIGNATURE_ED25519_PARAMETERS, MUST_BE_ABSENT, {&ALGORITHM_ED25519}},
    {&RULE_MAC_SHA1_PARAMETERS, MUST_BE_EITHER, {&ALGORITHM_HMAC_SHA1}},
    {&RULE_MAC_SHA1_NULL, SHOULD_BE_ABSENT, {&ALGORITHM_HMAC_SHA1}},
    {&RULE_MAC_SHA1_PRESENT, MUST_BE_ABSENT, {&ALGORITHM_HMAC_SHA1}},
    {&RULE_COMPRESSION_PARAMETERS, MUST_BE_EITHER, {&ALGORITHM_ZLIB}},
    {&RULE_COMPRESSION_NULL, SHOULD_BE_ABSENT, {&ALGORITHM_ZLIB}},
};

static bool is_about(const struct demand *demand, const struct algorithm *row)
{
    for (size_t i = 0; i < COUNT(demand->rows); i++)
        if (demand->rows[i] == row)
            return true;
    return false;
}

static bool has_demand(const struct algorithm *row)
{
    for (size_t i = 0; i < COUNT(DEMANDS); i++)
        if (is_about(&DEMANDS[i], row))
            return true;
    return false;
}

static void refuse(struct review *review, const struct rule *rule, const struct algorithm *row,
                   const AlgorithmIdentifier_t *identifier, const char *wanted)
{
    const enum parameters_seen seen = parameters_of(identifier);
    char message[160];

    snprintf(message, sizeof message, "the parameters of %s are %s, but %s", row->info.name,
             seen == WITH_NONE   ? "absent"
             : seen == WITH_NULL ? "NULL"
                                 : "a value",
             wanted);
    report_parameters(review, rule, identifier, message);
}

void check_row_parameters(struct review *review, const struct algorithm *row,
                          const AlgorithmIdentifier_t *identifier)
{
    const enum parameters_seen seen = parameters_of(identifier);

    for (size_t i = 0; i < COUNT(DEMANDS); i++)
        if ((DEMANDS[i].refused & seen) && is_about(&DEMANDS[i], row))
            refuse(review, DEMANDS[i].rule, row, identifier, DEMANDS[i].wanted);
    /* The OID of a DSA or EC key has a rule of its own, and parameters where it belongs. */
    if (seen == WITH_NONE || row->parameters == PARAMETERS_TYPED || row == &ALGORITHM_DSA_KEY ||
        row == &ALGORITHM_ECDSA_KEY || has_demand(row))
        return;
    if (seen == WITH_OTHER || row->parameters == PARAMETERS_ABSENT)
        refuse(review, &RULE_ALGORITHM_PARAMETERS, row, identifier, "it takes none");
}

/* Writes the likeliest of the forms that the rule refuses. */
static bool break_demand(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = subject;
    const struct demand *demand = DEMANDS;

    while (demand->rule != tampering->rule)
        demand++;

    const struct algorithm *row =
        algorithm_by_oid(NULL, demand->rows[0]->info.kind, &identifier->algorithm, NULL);

    if (row == NULL || !is_about(demand, row))
        return false;
    if (demand->refused & WITH_NONE)
        return drop_parameters(identifier);
    return any_set(&identifier->parameters, demand->refused & WITH_NULL ? BER_NULL : BER("\x02\x01\x00"),
                   tampering->error);
}

#define DEMAND(type, rfc, in_section, what)                                                        \
    .source = (rfc), .section = (in_section), .subject = &asn_DEF_##type, .violate = break_demand, \
    .needs = (what)
#define DIGEST(...) DEMAND(DigestAlgorithmIdentifier, __VA_ARGS__)
#define SIGNATURE(...) DEMAND(SignatureAlgorithmIdentifier, __VA_ARGS__)
#define MAC(...) DEMAND(MessageAuthenticationCodeAlgorithm, __VA_ARGS__)
#define COMPRESSION(...) DEMAND(CompressionAlgorithmIdentifier, __VA_ARGS__)

const struct rule RULE_DIGEST_SHA1_PARAMETERS = {
    RULE_ERROR("digest.sha1-parameters", ALL_PROFILES, "The parameters of SHA-1 are absent or NULL."),
    DIGEST("RFC 3370", "2.1", "SHA-1"),
    .section_2630 = "12.1.1",
};

const struct rule RULE_DIGEST_SHA1_NULL = {
    RULE_WARNING("digest.sha1-null", SINCE_3369, "SHA-1 is written without parameters."),
    DIGEST("RFC 3370", "2.1", "SHA-1"),
};

const struct rule RULE_DIGEST_SHA1_ABSENT = {
    RULE_WARNING("digest.sha1-absent", CMSK_PROFILE_RFC2630, "SHA-1 is written with NULL parameters."),
    DIGEST(NULL, "12.1.1", "SHA-1"),
};

const struct rule RULE_DIGEST_MD5_PARAMETERS = {
    RULE_ERROR("digest.md5-parameters", ALL_PROFILES, "The parameters of MD5 are NULL."),
    DIGEST("RFC 3370", "2.2", "MD5"),
    .section_2630 = "12.1.2",
};

const struct rule RULE_DIGEST_SHA2_PARAMETERS = {
    RULE_ERROR("digest.sha2-parameters", ALL_PROFILES, "A SHA-2 digest is written without parameters."),
    DIGEST("RFC 5754", "2", "SHA-2"),
};

const struct rule RULE_SIGNATURE_RSA_PARAMETERS = {
    RULE_ERROR("signature.rsa-parameters", ALL_PROFILES,
               "The parameters of rsaEncryption, and of RSA with MD5 or SHA-1, are NULL."),
    SIGNATURE("RFC 3370", "3.2", "an RSA signer with SHA-1"),
};

const struct rule RULE_SIGNATURE_RSA_SHA2_PARAMETERS = {
    RULE_ERROR("signature.rsa-sha2-parameters", ALL_PROFILES, "The parameters of RSA with SHA-2 are NULL."),
    SIGNATURE("RFC 5754", "3.2", "an RSA signer with SHA-2"),
};

const struct rule RULE_SIGNATURE_DSA_PARAMETERS = {
    RULE_ERROR("signature.dsa-parameters", ALL_PROFILES, "DSA with SHA-1 has no parameters."),
    SIGNATURE("RFC 3370", "3.1", "a DSA signer with SHA-1"),
    .section_2630 = "12.2.1",
};

const struct rule RULE_SIGNATURE_DSA_SHA2_PARAMETERS = {
    RULE_ERROR("signature.dsa-sha2-parameters", ALL_PROFILES, "DSA with SHA-2 has no parameters."),
    SIGNATURE("RFC 5754", "3.1", "a DSA signer with SHA-224 or SHA-256"),
};

const struct rule RULE_SIGNATURE_ECDSA_SHA1_PARAMETERS = {
    RULE_ERROR("signature.ecdsa-sha1-parameters", ALL_PROFILES, "ECDSA with SHA-1 has no parameters."),
    SIGNATURE("RFC 3279", "2.2.3", "an ECDSA signer with SHA-1"),
};

const struct rule RULE_SIGNATURE_ECDSA_PARAMETERS = {
    RULE_ERROR("signature.ecdsa-parameters", ALL_PROFILES, "ECDSA with SHA-2 has no parameters."),
    SIGNATURE("RFC 5754", "3.3", "an ECDSA signer with SHA-2"),
};

const struct rule RULE_SIGNATURE_ED25519_PARAMETERS = {
    RULE_ERROR("signature.ed25519-parameters", ALL_PROFILES, "Ed25519 has no parameters."),
    SIGNATURE("RFC 8419", "2.4", "an Ed25519 signer"),
};

const struct rule RULE_MAC_SHA1_PARAMETERS = {
    RULE_ERROR("mac.sha1-parameters", SINCE_3369, "The parameters of HMAC with SHA-1 are absent or NULL."),
    MAC("RFC 3370", "6.1", "HMAC with SHA-1"),
};

const struct rule RULE_MAC_SHA1_NULL = {
    RULE_WARNING("mac.sha1-null", SINCE_3369, "HMAC with SHA-1 is written without parameters."),
    MAC("RFC 3370", "6.1", "HMAC with SHA-1"),
};

const struct rule RULE_MAC_SHA1_PRESENT = {
    RULE_ERROR("mac.sha1-present", CMSK_PROFILE_RFC2630, "HMAC with SHA-1 has no parameters, not even NULL."),
    MAC(NULL, "12.5.1", "HMAC with SHA-1"),
};

const struct rule RULE_COMPRESSION_PARAMETERS = {
    RULE_ERROR("compression.parameters", ALL_PROFILES, "The parameters of zlib are absent or NULL."),
    COMPRESSION("RFC 3274", "2", "compressed-data"),
};

const struct rule RULE_COMPRESSION_NULL = {
    RULE_WARNING("compression.null", ALL_PROFILES, "zlib is written without parameters."),
    COMPRESSION("RFC 3274", "2", "compressed-data"),
};

static bool give_parameters(struct tampering *tampering, void *subject)
{
    AlgorithmIdentifier_t *identifier = subject;
    const struct algorithm *row = algorithm_by_oid(NULL, CMSK_ALGORITHM_MAC, &identifier->algorithm, NULL);

    return row != NULL && !has_demand(row) &&
           any_set(&identifier->parameters, BER("\x02\x01\x00"), tampering->error);
}

const struct rule RULE_ALGORITHM_PARAMETERS = {
    RULE_WARNING("algorithm.parameters", ALL_PROFILES,
                 "Any other algorithm that takes no parameters is given none."),
    .section = "10.1",
    .subject = &asn_DEF_MessageAuthenticationCodeAlgorithm,
    .violate = give_parameters,
    .needs = "HMAC with SHA-2",
};
