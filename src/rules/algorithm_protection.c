/* The algorithm protection attribute (RFC 6211, RFC 8933). */
#include "codec/canonical.h"
#include "crypto/public/signature.h"
#include "rules/attribute_set.h"
#include "rules/identifier.h"

const struct attribute_kind ATTRIBUTE_ALGORITHM_PROTECTION = {
    .name = "algorithm protection",
    .oid = OID_ALGORITHM_PROTECTION,
    .type = &asn_DEF_CMSAlgorithmProtection,
    .places = IN_PROTECTED,
    .placement = &RULE_PROTECTION_PLACEMENT,
    .repeated = &RULE_PROTECTION_REPEATED,
    .values = &RULE_PROTECTION_VALUES,
    .syntax = &RULE_PROTECTION_SYNTAX,
};

#define RFC_6211(in_section) \
    .source = "RFC 6211", .section = (in_section), .needs = "signed attributes under the rfc5652 profile"

const struct rule RULE_PROTECTION_PLACEMENT = {
    RULE_ERROR("algorithm-protection.placement", ALL_PROFILES,
               "An algorithm protection attribute is signed or authenticated."),
    RFC_6211("2"),
    BREAK_PLACEMENT,
};

const struct rule RULE_PROTECTION_REPEATED = {
    RULE_FATAL("algorithm-protection.repeated", ALL_PROFILES,
               "A set has at most one algorithm protection attribute."),
    RFC_6211("2"),
    BREAK_REPEATED,
};

const struct rule RULE_PROTECTION_VALUES = {
    RULE_FATAL("algorithm-protection.values", ALL_PROFILES,
               "An algorithm protection attribute has exactly one value."),
    RFC_6211("2"),
    BREAK_VALUES,
};

const struct rule RULE_PROTECTION_SYNTAX = {
    RULE_FATAL("algorithm-protection.syntax", ALL_PROFILES,
               "The value of an algorithm protection attribute is a CMSAlgorithmProtection."),
    RFC_6211("2"),
    BREAK_SYNTAX,
};

/* PSS is the one algorithm here whose parameters have defaults. */
static bool same_pss(struct review *review, struct span a, struct span b)
{
    struct signature_scheme first, second;
    cmsk_error error;

    if (pss_read_parameters(review->algorithms, a, &first, &error) &&
        pss_read_parameters(review->algorithms, b, &second, &error))
        return first.digest == second.digest && first.mask_digest == second.mask_digest &&
               first.salt_size == second.salt_size;
    review_is_malformed(review, &error);
    return false;
}

static bool same_in_der(struct review *review, struct span a, struct span b)
{
    struct buffer first = {0}, second = {0};
    cmsk_error error = {0};
    const bool same = canonical_append(a, false, &first, &error) &&
                      canonical_append(b, false, &second, &error) &&
                      span_equals(buffer_span(&first), buffer_span(&second));

    review_is_malformed(review, &error);
    buffer_free(&first);
    buffer_free(&second);
    return same;
}

/* RFC 6211 3: "modulo encoding". */
static bool same_parameters(struct review *review, const AlgorithmIdentifier_t *a,
                            const AlgorithmIdentifier_t *b)
{
    const bool a_has = parameters_of(a) == WITH_OTHER, b_has = parameters_of(b) == WITH_OTHER;

    if (!a_has || !b_has)
        return a_has == b_has;
    return same_in_der(review, SPAN(a->parameters), SPAN(b->parameters)) ||
           (identifies(a, &ALGORITHM_RSASSA_PSS) &&
            same_pss(review, SPAN(a->parameters), SPAN(b->parameters)));
}

static void compare(struct review *review, const AlgorithmIdentifier_t *copy,
                    const AlgorithmIdentifier_t *used, const char *field)
{
    char copy_text[OID_TEXT_SIZE], used_text[OID_TEXT_SIZE];

    if (copy == NULL || used == NULL)
        return;
    if (!oid_equals(&copy->algorithm, &used->algorithm))
        report(review, &RULE_PROTECTION_MATCH, AT(copy),
               "the algorithm protection attribute says %s, but %s is %s",
               oid_describe(&copy->algorithm, copy_text), field, oid_describe(&used->algorithm, used_text));
    else if (!same_parameters(review, copy, used))
        report(review, &RULE_PROTECTION_MATCH, AT(copy),
               "the algorithm protection attribute and %s have different parameters for %s", field,
               oid_describe(&used->algorithm, used_text));
}

static void check_match(struct review *review, const void *subject)
{
    const CMSAlgorithmProtection_t *copy =
        attribute_sole_value(review, subject, &ATTRIBUTE_ALGORITHM_PROTECTION);
    const enum attribute_place place = attribute_place(review, subject);
    const bool has_mac = place == IN_AUTHENTICATED;

    /* The attribute says nothing about auth-enveloped-data. */
    if (copy == NULL || place == IN_AUTH_ENVELOPED)
        return;
    if ((copy->macAlgorithm != NULL) != has_mac || (copy->signatureAlgorithm != NULL) == has_mac)
        report(review, &RULE_PROTECTION_FIELDS, AT(copy), "this algorithm protection attribute needs %s",
               has_mac ? "a macAlgorithm and no signatureAlgorithm"
                       : "a signatureAlgorithm and no macAlgorithm");
    if (has_mac) {
        const AuthenticatedData_t *data = attribute_owner(review, subject);

        compare(review, &copy->digestAlgorithm, data->digestAlgorithm, "digestAlgorithm");
        compare(review, copy->macAlgorithm, &data->macAlgorithm, "macAlgorithm");
    } else {
        const SignerInfo_t *signer = attribute_owner(review, subject);

        compare(review, &copy->digestAlgorithm, &signer->digestAlgorithm, "digestAlgorithm");
        compare(review, copy->signatureAlgorithm, &signer->signatureAlgorithm, "signatureAlgorithm");
    }
}

static bool edit_value(struct tampering *tampering, void *set, parameters_edit *edit)
{
    AlgorithmIdentifier_t holder = {.parameters = attribute_first_value(set, OID_ALGORITHM_PROTECTION)};

    return edit_parameters(tampering, &holder, &asn_DEF_CMSAlgorithmProtection, edit);
}

static bool name_another_digest(struct tampering *tampering, void *value)
{
    DigestAlgorithmIdentifier_t *digest = &((CMSAlgorithmProtection_t *)value)->digestAlgorithm;
    const struct algorithm *other =
        identifies(digest, &ALGORITHM_SHA384) ? &ALGORITHM_SHA512 : &ALGORITHM_SHA384;

    return drop_parameters(digest) && oid_set(&digest->algorithm, other->info.oid, tampering->error);
}

static bool break_match(struct tampering *tampering, void *subject)
{
    return edit_value(tampering, subject, name_another_digest);
}

const struct rule RULE_PROTECTION_MATCH = {
    RULE_FATAL("algorithm-protection.match", ALL_PROFILES,
               "An algorithm protection attribute repeats the algorithms in use, however they are encoded."),
    RFC_6211("3"),
    PROTECTED_ATTRIBUTES,
    .check = check_match,
    .violate = break_match,
};

static bool name_only_the_digest(struct tampering *tampering, void *value)
{
    CMSAlgorithmProtection_t *protection = value;

    (void)tampering;
    codec_free(&asn_DEF_AlgorithmIdentifier, protection->signatureAlgorithm);
    codec_free(&asn_DEF_AlgorithmIdentifier, protection->macAlgorithm);
    protection->signatureAlgorithm = protection->macAlgorithm = NULL;
    return true;
}

static bool break_fields(struct tampering *tampering, void *subject)
{
    return edit_value(tampering, subject, name_only_the_digest);
}

const struct rule RULE_PROTECTION_FIELDS = {
    RULE_FATAL("algorithm-protection.fields", ALL_PROFILES,
               "An algorithm protection attribute has a signatureAlgorithm for a signer, a macAlgorithm for "
               "authenticated-data, and never both."),
    RFC_6211("2"),
    PROTECTED_ATTRIBUTES,
    .violate = break_fields,
};

static void check_present(struct review *review, const void *subject)
{
    const attribute_set *set = subject;

    if ((attribute_place(review, set) & (IN_SIGNER | IN_AUTHENTICATED)) &&
        attribute_find(set, OID_ALGORITHM_PROTECTION) == NULL)
        report(review, &RULE_PROTECTION_MISSING, AT(set),
               "without an algorithm protection attribute, the algorithm identifiers can be replaced");
}

static bool remove_it(struct tampering *tampering, void *subject)
{
    (void)tampering;
    /* A countersigner, which has no content-type, is not asked for it. */
    return attribute_find(subject, OID_CONTENT_TYPE) != NULL &&
           attribute_remove(subject, OID_ALGORITHM_PROTECTION);
}

const struct rule RULE_PROTECTION_MISSING = {
    RULE_WARNING("algorithm-protection.missing", CMSK_PROFILE_RFC5652,
                 "The attributes of a signer, and those of authenticated-data, protect the algorithms."),
    .source = "RFC 8933",
    .section = "4.1",
    PROTECTED_ATTRIBUTES,
    .check = check_present,
    .violate = remove_it,
    .needs = "signed attributes, or authenticated-data with attributes",
};
