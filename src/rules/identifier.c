/* Which algorithm an identifier names: one that is unknown, weak, or of the wrong kind. */
#include "rules/identifier.h"

#include "crypto/cipher.h"
#include "crypto/public/signature.h"

void *open_parameters(struct review *review, const AlgorithmIdentifier_t *identifier, asn_type *type)
{
    return identifier->parameters == NULL
               ? NULL
               : document_open(review->document, AT(identifier->parameters), type, NULL);
}

bool decodes_as(struct review *review, asn_type *type, struct span ber)
{
    cmsk_error error;
    void *value = codec_decode(type, ber, &error);
    const bool decodes = value != NULL || !review_is_malformed(review, &error);

    codec_free(type, value);
    return decodes;
}

void report_parameters(struct review *review, const struct rule *rule,
                       const AlgorithmIdentifier_t *identifier, const char *message)
{
    if (identifier->parameters == NULL)
        report_missing(review, rule, AT(identifier), "parameters", "%s", message);
    else
        report(review, rule, AT(identifier->parameters), "%s", message);
}

bool edit_parameters(struct tampering *tampering, AlgorithmIdentifier_t *identifier, asn_type *type,
                     parameters_edit *edit)
{
    void *parameters = identifier->parameters == NULL
                           ? NULL
                           : codec_decode(type, SPAN(identifier->parameters), tampering->error);
    const bool done = parameters != NULL && edit(tampering, parameters) &&
                      codec_encode_any(type, parameters, identifier->parameters, tampering->error);

    codec_free(type, parameters);
    return done;
}

bool drop_parameters(AlgorithmIdentifier_t *identifier)
{
    codec_free(&asn_DEF_ANY, identifier->parameters);
    identifier->parameters = NULL;
    return true;
}

const struct algorithm *digest_named(const cmsk_algorithms *extra, const AlgorithmIdentifier_t *identifier)
{
    const struct algorithm *row =
        algorithm_by_oid(extra, CMSK_ALGORITHM_DIGEST, &identifier->algorithm, NULL);

    if (row != NULL)
        return row;
    row = algorithm_by_oid(extra, CMSK_ALGORITHM_SIGNATURE, &identifier->algorithm, NULL);
    return row != NULL ? signature_digest(row) : NULL;
}

void expect_digest_size(struct review *review, const struct rule *rule, const OCTET_STRING_t *value,
                        const DigestAlgorithmIdentifier_t *algorithm)
{
    const struct algorithm *digest = algorithm != NULL ? digest_named(review->algorithms, algorithm) : NULL;

    if (digest != NULL && (size_t)value->size != digest_size(digest))
        report(review, rule, AT(value), "the digest has %d octets, but %s gives %zu", value->size,
               digest->info.name, digest_size(digest));
}

static cmsk_algorithm_kind kind_of(const asn_type *type)
{
    return type == &asn_DEF_DigestAlgorithmIdentifier              ? CMSK_ALGORITHM_DIGEST
           : type == &asn_DEF_SignatureAlgorithmIdentifier         ? CMSK_ALGORITHM_SIGNATURE
           : type == &asn_DEF_ContentEncryptionAlgorithmIdentifier ? CMSK_ALGORITHM_CIPHER
           : type == &asn_DEF_MessageAuthenticationCodeAlgorithm   ? CMSK_ALGORITHM_MAC
                                                                   : CMSK_ALGORITHM_COMPRESSION;
}

static void check_weak(struct review *review, const struct node *node, const struct algorithm *row)
{
    const struct place place = node_place(node);

    if (row == NULL || !row->info.weak)
        return;
    /* A signature algorithm is weak through its digest, and digestAlgorithms only repeats the signers'. */
    if (row->info.kind == CMSK_ALGORITHM_DIGEST && node->parent->type != &asn_DEF_DigestAlgorithmIdentifiers)
        report(review, &RULE_DIGEST_WEAK, place, "the digest %s is weak", row->info.name);
    else if (row->info.kind == CMSK_ALGORITHM_CIPHER)
        report(review, &RULE_CIPHER_WEAK, place, "the cipher %s is weak", row->info.name);
    else if (row->info.kind == CMSK_ALGORITHM_MAC)
        report(review, &RULE_MAC_WEAK, place, "the MAC %s is weak", row->info.name);
}

/* The algorithm of another kind that has this OID, or NULL. */
static const struct algorithm *misplaced(const cmsk_algorithms *extra, cmsk_algorithm_kind kind,
                                         const AlgorithmIdentifier_t *identifier)
{
    const struct algorithm *row;
    size_t i = 0;

    while ((row = algorithm_at(extra, i)) != NULL && !identifies(identifier, row))
        i++;
    /* A key wrap can encrypt content, and a block cipher can make a CBC-MAC. */
    if (row == NULL || row->info.kind == kind ||
        (kind == CMSK_ALGORITHM_CIPHER && row->info.kind == CMSK_ALGORITHM_KEY_WRAP) ||
        (kind == CMSK_ALGORITHM_MAC && row->info.kind == CMSK_ALGORITHM_CIPHER))
        return NULL;
    return row;
}

static void check_identifier(struct review *review, const void *subject)
{
    const AlgorithmIdentifier_t *identifier = subject;
    const struct node *node = document_node(review->document, AT(identifier));
    const cmsk_algorithm_kind kind = kind_of(node->type);
    cmsk_error error;
    char text[OID_TEXT_SIZE];
    const struct algorithm *row =
        kind == CMSK_ALGORITHM_CIPHER
            ? cipher_by_identifier(review->algorithms, identifier, &error)
            : algorithm_by_oid(review->algorithms, kind, &identifier->algorithm, &error);

    if (row != NULL)
        check_row_parameters(review, row, identifier);
    else if (kind == CMSK_ALGORITHM_DIGEST &&
             algorithm_by_oid(review->algorithms, CMSK_ALGORITHM_SIGNATURE, &identifier->algorithm, NULL))
        report(review, &RULE_DIGEST_SIGNATURE_OID, AT(&identifier->algorithm),
               "%s is a signature algorithm, not a digest", oid_describe(&identifier->algorithm, text));
    else if (misplaced(review->algorithms, kind, identifier) != NULL)
        report(review, &RULE_ALGORITHM_KIND, AT(&identifier->algorithm),
               "%s is the wrong kind of algorithm for a %s", oid_describe(&identifier->algorithm, text),
               node->type->name);
    else if (error.status == CMSK_ERR_UNSUPPORTED)
        report(review, &RULE_ALGORITHM_UNKNOWN, AT(identifier), "%s", error.message);
    else
        review_is_malformed(review, &error);
    if (row == NULL && kind == CMSK_ALGORITHM_DIGEST)
        row = digest_named(review->algorithms, identifier);
    check_weak(review, node, row);
}

static bool list_false_digest(struct tampering *tampering, void *subject)
{
    const char *oid = tampering->rule == &RULE_ALGORITHM_KIND ? ALGORITHM_DES3.info.oid : OID_EXAMPLE;
    DigestAlgorithmIdentifier_t *listed =
        NEW_MEMBER(&((SignedData_t *)subject)->digestAlgorithms, tampering->error);

    return listed != NULL && oid_set(&listed->algorithm, oid, tampering->error);
}

const struct rule RULE_ALGORITHM_UNKNOWN = {
    RULE_NOTICE("algorithm.unknown", ALL_PROFILES,
                "What rests on an algorithm that is not implemented cannot be checked."),
    .section = "10.1",
    .subject = &asn_DEF_DigestAlgorithmIdentifier,
    .also = {&asn_DEF_SignatureAlgorithmIdentifier, &asn_DEF_ContentEncryptionAlgorithmIdentifier,
             &asn_DEF_MessageAuthenticationCodeAlgorithm, &asn_DEF_CompressionAlgorithmIdentifier},
    .check = check_identifier,
    .violate = list_false_digest,
    .target = &asn_DEF_SignedData,
    .needs = "signed-data",
};

const struct rule RULE_ALGORITHM_KIND = {
    RULE_ERROR(
        "algorithm.kind", ALL_PROFILES,
        "A field for a digest, a signature algorithm, a cipher, a MAC or a compression names no other kind "
        "of algorithm."),
    .section = "10.1",
    .violate = list_false_digest,
    .target = &asn_DEF_SignedData,
    .needs = "signed-data",
};

static bool name_signature(struct tampering *tampering, void *subject)
{
    DigestAlgorithmIdentifier_t *identifier = subject;
    const struct algorithm *row;

    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++)
        if (row->info.kind == CMSK_ALGORITHM_SIGNATURE && signature_digest(row) != NULL &&
            identifies(identifier, signature_digest(row)))
            return oid_set(&identifier->algorithm, row->info.oid, tampering->error) &&
                   any_set(&identifier->parameters, BER_NULL, tampering->error);
    return false;
}

const struct rule RULE_DIGEST_SIGNATURE_OID = {
    RULE_ERROR("digest.signature-oid", ALL_PROFILES,
               "A DigestAlgorithmIdentifier names a digest, not a signature algorithm."),
    .section = "10.1.1",
    .subject = &asn_DEF_DigestAlgorithmIdentifier,
    .violate = name_signature,
    .needs = "a digest",
};

/* The choice of algorithm is the whole fault. */
static bool is_weak(struct tampering *tampering, void *subject)
{
    const struct algorithm *row = algorithm_by_oid(
        NULL, kind_of(tampering->rule->subject), &((const AlgorithmIdentifier_t *)subject)->algorithm, NULL);

    return row != NULL && row->info.weak;
}

#define WEAKNESS(type)                                                                                \
    .section = "14", .section_2630 = "Security Considerations", .weakness = true, .subject = &(type), \
    .violate = is_weak

const struct rule RULE_DIGEST_WEAK = {
    RULE_NOTICE("digest.weak", ALL_PROFILES, "A digest still resists collisions."),
    WEAKNESS(asn_DEF_DigestAlgorithmIdentifier),
    .needs = "MD5 or SHA-1",
};

const struct rule RULE_CIPHER_WEAK = {
    RULE_NOTICE("cipher.weak", ALL_PROFILES, "The content's cipher is strong enough for today."),
    WEAKNESS(asn_DEF_ContentEncryptionAlgorithmIdentifier),
    .needs = "DES, Triple-DES or RC2",
};

const struct rule RULE_MAC_WEAK = {
    RULE_NOTICE("mac.weak", ALL_PROFILES, "A MAC is built on a digest that is still sound."),
    WEAKNESS(asn_DEF_MessageAuthenticationCodeAlgorithm),
    .needs = "HMAC with SHA-1",
};
