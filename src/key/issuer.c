/* An issuer's signature on a certificate or a CRL, and the DSA parameters that come with it. */
#include "codec/oid.h"
#include "crypto/public/number.h"
#include "key/bag.h"
#include "key/form.h"
#include "key/signing.h"

static struct span parameters_of(const AlgorithmIdentifier_t *identifier)
{
    return identifier->parameters == NULL ? BER_NULL : SPAN(identifier->parameters);
}

static bool read_scheme(struct span outer_der, struct span signed_der, struct signature_scheme *scheme,
                        cmsk_error *error)
{
    asn_type *type = &asn_DEF_AlgorithmIdentifier;
    const struct outline tbs = outline_of(signed_der);
    const size_t at = strcspn(tbs.tags, "S");
    AlgorithmIdentifier_t *outer =
        decode_part(type, outer_der, CMSK_ERR_MALFORMED, "signatureAlgorithm", error);
    AlgorithmIdentifier_t *inner = outer == NULL
                                       ? NULL
                                       : decode_part(type, at < OUTLINE_SIZE ? tbs.fields[at] : SPAN_EMPTY,
                                                     CMSK_ERR_MALFORMED, "the signed algorithm", error);
    const bool ok =
        inner != NULL &&
        ((oid_equals(&outer->algorithm, &inner->algorithm) &&
          span_equals(parameters_of(outer), parameters_of(inner))) ||
         fail(error, CMSK_ERR_CHECK,
              "signatureAlgorithm is not the one that was signed (RFC 3280 4.1.1.2)")) &&
        scheme_from_identifier(NULL, outer, NULL, scheme, error) &&
        (scheme->digest != NULL || fail(error, CMSK_ERR_CHECK, "signatureAlgorithm names no digest"));

    codec_free(type, outer);
    codec_free(type, inner);
    return ok;
}

bool cert_verify_issued(const struct verification *issuer, struct span issued,
                        const struct algorithm **digest, cmsk_error *error)
{
    struct signature_scheme scheme;
    struct verification verification = *issuer;
    struct digest_value value;

    if (!codec_check(issued, error))
        return false;

    const struct outline parts = outline_of(issued);

    if (strcmp(parts.tags, "SSB") != 0)
        return fail(error, CMSK_ERR_MALFORMED, "it is neither a certificate nor a CRL");
    if (!read_scheme(parts.fields[1], parts.fields[0], &scheme, error))
        return false;
    verification.scheme = &scheme;
    *digest = scheme.digest;

    const bool pure = scheme_is_pure(&scheme);
    BIT_STRING_t *signature =
        decode_part(&asn_DEF_BIT_STRING, parts.fields[2], CMSK_ERR_MALFORMED, "the signature", error);
    const bool ok =
        signature != NULL &&
        (signature->bits_unused == 0 || fail(error, CMSK_ERR_CHECK, "the signature is not whole octets")) &&
        (pure || digest_of(scheme.digest, parts.fields[0], &value, error)) &&
        cert_verify(&verification, pure ? parts.fields[0] : digest_span(&value), SPAN(signature), error);

    codec_free(&asn_DEF_BIT_STRING, signature);
    return ok;
}

cmsk_status cmsk_cert_check_issued(const cmsk_cert *issuer, const cmsk_cert *parameters_from, const void *der,
                                   size_t size, const char **weak_digest, cmsk_error *error)
{
    const struct algorithm *digest = NULL;
    struct limits limits;
    cmsk_error outcome;

    limits_init(&limits);
    error_clear(&outcome);
    cert_verify_issued(
        &(struct verification){.cert = issuer, .parameters_from = parameters_from, .limits = &limits},
        span_of(der, size), &digest, &outcome);
    if (weak_digest != NULL)
        *weak_digest = digest != NULL && digest->info.weak ? digest->info.name : NULL;
    return error_report(&outcome, error);
}

struct search {
    const cmsk_bag *bags[3];
    const struct limits *limits;
    unsigned candidates;
    bool impostor;    /* a certificate had the name, but had not made the signature */
    cmsk_error fatal; /* a limit, or a lack of memory */
};

static const cmsk_cert *find_holder(struct search *search, const cmsk_cert *cert);

/* Whoever chooses the parameters can forge under them, so only the true issuer's will do. */
static const cmsk_cert *try_issuer(struct search *search, const cmsk_cert *cert, const cmsk_cert *issuer)
{
    const struct public_key *key = &cert_fields(issuer)->key;
    const struct algorithm *digest;
    cmsk_error cause;

    if (key->kind != &KEY_DSA || span_equals(cert_fields(issuer)->der, cert_fields(cert)->der))
        return NULL;

    const cmsk_cert *holder = public_key_inherits(key) ? find_holder(search, issuer) : issuer;
    const struct verification verification = {
        .cert = issuer, .parameters_from = holder, .limits = search->limits};

    if (holder == NULL || cert_verify_issued(&verification, cert_fields(cert)->der, &digest, &cause))
        return holder;
    if (cause.status == CMSK_ERR_MEMORY || cause.status == CMSK_ERR_LIMIT)
        search->fatal = cause;
    search->impostor = true;
    return NULL;
}

static const cmsk_cert *find_holder(struct search *search, const cmsk_cert *cert)
{
    const cmsk_cert *holder = NULL;

    for (size_t bag = 0; bag < COUNT(search->bags); bag++)
        for (size_t i = 0; holder == NULL && search->fatal.status == CMSK_OK; i++) {
            const cmsk_cert *issuer = bag_find_subject(search->bags[bag], cert_fields(cert)->issuer_der, i);

            if (issuer == NULL || search->candidates++ >= MOST_ISSUERS)
                break;
            holder = try_issuer(search, cert, issuer);
        }
    return holder;
}

bool cert_find_parameters(const cmsk_cert *cert, const struct cert_sources *sources,
                          const struct limits *limits, const cmsk_cert **from, cmsk_error *error)
{
    *from = NULL;
    if (!public_key_inherits(&cert_fields(cert)->key))
        return true;

    struct search search = {.bags = {sources->anchors, sources->given, sources->carried}, .limits = limits};

    *from = find_holder(&search, cert);
    if (*from != NULL)
        return true;
    if (search.fatal.status != CMSK_OK)
        return error_report(&search.fatal, error) == CMSK_OK;
    return fail_with(error, CMSK_REMEDY_CERTIFICATE, CMSK_ERR_CHECK,
                     "the DSA key of %s inherits its parameters from %s, whose certificate is missing%s",
                     cmsk_cert_subject(cert), cmsk_cert_issuer(cert),
                     search.impostor ? ": one of that name did not issue it" : "");
}
