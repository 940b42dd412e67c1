#include "message/signed/verify.h"

#include "codec/moment.h"
#include "key/signing.h"
#include "message/protected.h"
#include "message/trust.h"

enum { FREE_PASSES = 8 };

struct check {
    struct verifier *verifier;
    struct layer *layer;
    const SignerInfo_t *info;
    const SignerInfo_t *countersigned;
    cmsk_signature *summary;
    const struct algorithm *digest;
    struct signature_scheme scheme;
    struct verification verification;
    bool reencoded;
    cmsk_error *error;
};

static bool locate(const struct check *check, struct place place)
{
    return document_locate(&check->layer->document, place, check->error);
}

struct cert_id signer_cert_id(const struct document *document, const SignerInfo_t *info)
{
    const SignerIdentifier_t *sid = &info->sid;

    return sid->present == SignerIdentifier_PR_subjectKeyIdentifier
               ? cert_id_from_key_id(&sid->choice.subjectKeyIdentifier)
               : cert_id_from_issuer(document, &sid->choice.issuerAndSerialNumber);
}

static const char *name_or_oid(const struct check *check, const struct algorithm *algorithm,
                               const AlgorithmIdentifier_t *identifier)
{
    char dotted[OID_TEXT_SIZE];

    return algorithm != NULL
               ? algorithm->info.name
               : layer_keep_text(check->layer, oid_dotted(SPAN(&identifier->algorithm), dotted));
}

static bool read_algorithms(struct check *check)
{
    const SignerInfo_t *info = check->info;

    check->digest = layer_digest(check->layer, &info->digestAlgorithm, check->error);

    const bool known = check->digest != NULL &&
                       (scheme_from_identifier(check->layer->reader->algorithms, &info->signatureAlgorithm,
                                               check->digest, &check->scheme, check->error) ||
                        locate(check, AT(&info->signatureAlgorithm)));

    check->summary->digest = name_or_oid(check, check->digest, &info->digestAlgorithm);
    check->summary->algorithm =
        name_or_oid(check, known ? check->scheme.algorithm : NULL, &info->signatureAlgorithm);
    /* The time-stamp services of older Authenticode files signed the digest alone. */
    check->scheme.allows_bare_digest = known && check->countersigned != NULL && check->digest->info.weak;
    /* A pure scheme hashes for itself: what RFC 8419 asks of digestAlgorithm is a rule of its own. */
    if (known && check->scheme.digest != check->digest && !scheme_is_pure(&check->scheme))
        report(&check->layer->review, &RULE_SIGNER_DIGEST_CONSISTENT, AT(&info->signatureAlgorithm),
               "the signature algorithm uses %s, but digestAlgorithm is %s", check->scheme.digest->info.name,
               check->digest->info.name);
    return known;
}

static bool has_content(const struct check *check)
{
    if (check->countersigned != NULL || check->layer->has_content)
        return true;
    fail_with(check->error, CMSK_REMEDY_CONTENT, CMSK_ERR_USAGE,
              "the signature is detached, and its content was not given");
    return locate(check, AT(&((const SignedData_t *)layer_body(check->layer))->encapContentInfo));
}

/* RFC 5652 5.4, 11.4 */
static bool digest_content(const struct check *check, const struct algorithm *algorithm,
                           struct digest_value *value)
{
    if (check->countersigned != NULL)
        return digest_of(algorithm, SPAN(&check->countersigned->signature), value, check->error);
    return has_content(check) && (content_digest(&check->layer->content, algorithm, value, check->error) ||
                                  locate(check, AT(&check->info->digestAlgorithm)));
}

/* The content, if this is the first mismatch that other line ends could explain. */
static struct content *content_to_explain(const struct check *check)
{
    return check->countersigned == NULL && !check->verifier->explained ? &check->layer->content : NULL;
}

static bool check_message_digest(const struct check *check)
{
    const struct node *node = document_node(&check->layer->document, AT(check->info));
    struct digest_value value;

    if (!digest_content(check, check->digest, &value))
        return false;
    protected_check_digest(&check->layer->review, check->info->signedAttrs, check->digest, &value,
                           content_to_explain(check));
    check->verifier->explained |= node->mark != NULL;
    return true;
}

static bool verify_input(struct check *check, struct span input)
{
    return cert_verify(&check->verification, input, SPAN(&check->info->signature), check->error);
}

static bool verify_bytes(struct check *check, struct span bytes)
{
    struct digest_value value;

    if (scheme_is_pure(&check->scheme))
        return verify_input(check, bytes);
    return digest_of(check->scheme.digest, bytes, &value, check->error) &&
           verify_input(check, digest_span(&value));
}

static bool verify_attributes(struct check *check)
{
    const struct document *document = &check->layer->document;
    struct buffer input = {0};
    bool held =
        protected_input(document, check->info->signedAttrs, ATTRIBUTES_AS_RECEIVED, &input, check->error) &&
        verify_bytes(check, buffer_span(&input));

    if (!held && check->error->status == CMSK_ERR_CHECK &&
        protected_input(document, check->info->signedAttrs, ATTRIBUTES_IN_DER, &input, check->error) &&
        input.size > 0)
        held = check->reencoded = verify_bytes(check, buffer_span(&input));
    buffer_free(&input);
    return held;
}

/* Each such signer hashes all of the content again, so a crowd of them is charged to a limit. */
static bool verify_whole_content(struct check *check)
{
    struct content *content = &check->layer->content;
    struct span bytes;

    return has_content(check) && content_bytes(content, &bytes, check->error) &&
           (++check->verifier->whole_passes <= FREE_PASSES ||
            limits_spend(&check->layer->reader->budget.limits, CMSK_LIMIT_METADATA, content->size,
                         "bytes hashed again for signers without signed attributes", check->error)) &&
           verify_input(check, bytes);
}

static void explain_line_ends(struct check *check)
{
    struct content *content = content_to_explain(check);
    struct digest_value value;

    check->verifier->explained |= content != NULL;
    for (enum line_ends ends = LINE_ENDS_CRLF; content != NULL && ends <= LINE_ENDS_LF; ends++)
        if (content_digest_converted(content, check->scheme.digest, ends, &value) &&
            cert_verify(&check->verification, digest_span(&value), SPAN(&check->info->signature), NULL))
            fail(check->error, CMSK_ERR_CHECK, "the signature is not that of the content%s",
                 line_ends_clause(ends));
}

static bool verify_under(struct check *check, const cmsk_cert *cert)
{
    const struct limits *limits = reader_limits(check->layer->reader);
    struct digest_value value;

    check->verification = (struct verification){.scheme = &check->scheme, .cert = cert, .limits = limits};
    if (!cert_find_parameters(cert, &check->verifier->certs, limits, &check->verification.parameters_from,
                              check->error))
        return false;
    if (check->info->signedAttrs != NULL)
        return verify_attributes(check);
    if (check->countersigned != NULL)
        return verify_bytes(check, SPAN(&check->countersigned->signature));
    if (scheme_is_pure(&check->scheme))
        return verify_whole_content(check);
    if (!digest_content(check, check->scheme.digest, &value))
        return false;
    if (verify_input(check, digest_span(&value)))
        return true;
    if (check->error->status == CMSK_ERR_CHECK)
        explain_line_ends(check);
    return false;
}

static bool is_trusted(const struct check *check)
{
    const cmsk_reader *reader = check->layer->reader;
    char short_key[WEAKNESS_SIZE];
    cmsk_trust_query query = {check->verification.cert, check->verification.parameters_from,
                              check->verifier->certs.carried, reader->given, NULL};

    if (reader->mode == CMSK_MODE_LINT || (reader->flags & CMSK_READ_NO_TRUST))
        return true;
    if (check->digest->info.weak)
        query.weakness = check->digest->info.name;
    else if (cert_key_is_weak(query.parameters_from != NULL ? query.parameters_from : query.signer,
                              short_key))
        query.weakness = short_key;
    check->summary->trust = trust_ask(reader->trust, &query, check->error) ? CMSK_GOOD
                            : check->error->status == CMSK_ERR_CHECK       ? CMSK_BAD
                                                                           : CMSK_UNCHECKED;
    return check->summary->trust == CMSK_GOOD || locate(check, AT(&check->info->sid));
}

static void note_how_it_held(const struct check *check)
{
    struct review *review = &check->layer->review;
    const struct verification *verification = &check->verification;
    char short_key[WEAKNESS_SIZE];

    if (check->reencoded)
        protected_report_reencoded(review, check->info->signedAttrs);
    if (verification->digest_info_lacks_null)
        report(review, &RULE_SIGNER_DIGEST_INFO, AT(&check->info->signature),
               "the DigestInfo in the signature lacks its NULL parameters");
    if (verification->lacks_digest_info)
        report(review, &RULE_SIGNER_DIGEST_INFO, AT(&check->info->signature),
               "the signature holds a bare digest, with no DigestInfo around it");
    if (cert_key_is_weak(verification->parameters_from != NULL ? verification->parameters_from
                                                               : verification->cert,
                         short_key))
        report(review, &RULE_SIGNER_WEAK_KEY, AT(&check->info->sid), "the signer has %s, which is weak",
               short_key);
}

static size_t find_candidates(const struct check *check, const cmsk_cert *found[3 * MOST_CANDIDATES])
{
    const struct cert_sources *sources = &check->verifier->certs;
    const cmsk_bag *const bags[] = {sources->anchors, sources->given, sources->carried};
    const struct cert_id id = signer_cert_id(&check->layer->document, check->info);
    size_t count = 0;

    for (size_t bag = 0; bag < COUNT(bags); bag++)
        for (size_t i = 0;
             bags[bag] != NULL && i < MOST_CANDIDATES && (found[count] = bag_find(bags[bag], &id, i)) != NULL;
             i++)
            count++;
    return count;
}

/* The signer is the first candidate whose key fits and that is trusted, or else the first whose key fits. */
static bool verify_candidates(struct check *check, const cmsk_cert *const *candidates, size_t count)
{
    cmsk_error distrust;

    for (size_t i = 0; i < count; i++) {
        if (!verify_under(check, candidates[i])) {
            if (check->error->status >= CMSK_ERR_LIMIT || check->error->status == CMSK_ERR_USAGE)
                return check->error->path[0] == '\0' && locate(check, AT(&check->info->signature));
            continue;
        }

        const bool trusted = is_trusted(check), first = check->summary->signature != CMSK_GOOD;

        if (first)
            note_how_it_held(check);
        if (first || trusted)
            check->summary->cert = candidates[i];
        check->summary->signature = CMSK_GOOD;
        if (trusted || check->error->status != CMSK_ERR_CHECK)
            return trusted;
        if (first)
            distrust = *check->error;
    }
    if (check->summary->signature == CMSK_GOOD)
        return error_report(&distrust, check->error) == CMSK_OK;
    if (check->error->status == CMSK_ERR_CHECK && check->error->remedy == CMSK_REMEDY_NONE)
        report(&check->layer->review, &RULE_SIGNER_SIGNATURE, AT(&check->info->signature), "%s",
               check->error->message);
    return locate(check, AT(&check->info->signature));
}

static bool run_checks(struct check *check, const cmsk_cert *const *candidates, size_t count)
{
    const bool linting = check->layer->reader->mode == CMSK_MODE_LINT;
    const struct node *node = document_node(&check->layer->document, AT(check->info));
    const struct cert_id id = signer_cert_id(&check->layer->document, check->info);
    char name[CERT_ID_TEXT_SIZE];
    cmsk_error unseen = {0};

    if (!read_algorithms(check))
        return false;
    if (check->info->signedAttrs != NULL && !check_message_digest(check)) {
        /* Without the content, lint can still check the signature over the attributes. */
        if (!linting || check->error->status >= CMSK_ERR_LIMIT)
            return false;
        unseen = *check->error;
    }
    if (node->mark != NULL && !linting)
        return review_refuse(&check->layer->review, node->mark, check->error);
    if (count == 0) {
        fail_with(check->error, CMSK_REMEDY_CERTIFICATE, CMSK_ERR_CHECK,
                  "the signer's certificate (%s) is not in the message", cert_id_text(&id, name));
        return locate(check, AT(&check->info->sid));
    }
    return verify_candidates(check, candidates, count) && error_report(&unseen, check->error) == CMSK_OK;
}

bool signer_verify(struct verifier *verifier, struct signature *signature, const SignerInfo_t *countersigned,
                   cmsk_error *error)
{
    struct layer *layer = verifier->layer;
    cmsk_signature *summary = &signature->summary;
    struct check check = {verifier, layer, signature->info, countersigned, summary, .error = error};
    const struct node *node = document_node(&layer->document, AT(signature->info));
    const SigningTime_t *time =
        attribute_value(&layer->document, signature->info->signedAttrs, OID_SIGNING_TIME);
    const struct cert_id id = signer_cert_id(&layer->document, signature->info);
    const cmsk_cert *candidates[3 * MOST_CANDIDATES];
    const size_t count = find_candidates(&check, candidates);
    char name[CERT_ID_TEXT_SIZE];

    summary->has_signing_time = time != NULL && cms_time_get(time, &summary->signing_time);
    summary->cert = count > 0 ? candidates[0] : NULL;

    bool ok = run_checks(&check, candidates, count);

    summary->name = summary->cert != NULL ? cmsk_cert_subject(summary->cert)
                                          : layer_keep_text(layer, cert_id_text(&id, name));
    if (node->mark != NULL && (ok || error->status < CMSK_ERR_LIMIT)) {
        summary->signature = CMSK_BAD;
        ok = review_refuse(&layer->review, node->mark, error);
    } else if (!ok && summary->trust != CMSK_BAD) {
        summary->signature = CMSK_UNCHECKED;
    }
    return ok;
}
