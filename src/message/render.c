/* A writer's own output goes through the decoder and the rules before any of it reaches the sink. */
#include "key/cert.h"
#include "message/signed/signer.h"
#include "message/writer.h"

/* The DER of the whole ContentInfo, with empty content. */
static bool encode(cmsk_writer *writer, struct buffer *der)
{
    const bool is_unknown = writer->type->id == CMSK_TYPE_OTHER;
    ContentInfo_t info = {0};
    const bool ok =
        (is_unknown ? SET_BYTES(&info.contentType, SPAN(layer_content_type(writer->original)), &writer->error)
                    : oid_set(&info.contentType, writer->type->oid, &writer->error)) &&
        codec_encode_any(is_unknown ? &asn_DEF_OCTET_STRING : writer->type->structure, writer->body,
                         &info.content, &writer->error) &&
        codec_encode(&asn_DEF_ContentInfo, &info, der, &writer->error);

    codec_clear(&asn_DEF_ContentInfo, &info);
    return ok;
}

static bool decode(struct document *document, struct span der, cmsk_error *error)
{
    struct decoder decoder;
    struct span piece;
    enum step step;

    decoder_init(&decoder, document, NULL);
    do
        step = decoder_next(&decoder, &der, &piece, error);
    while (step != STEP_MORE && step != STEP_DONE && step != STEP_FAILED);

    const bool ok = step != STEP_FAILED && decoder_finish(&decoder, error);

    decoder_free(&decoder);
    return ok;
}

/* What the original message already did wrong is not the writer's doing. */
static bool is_inherited(const cmsk_writer *writer, const cmsk_rule *rule)
{
    const cmsk_finding *finding;

    if (writer->original == NULL)
        return false;
    for (size_t i = 0; (finding = cmsk_reader_finding(writer->original->reader, i)) != NULL; i++)
        if (finding->rule == rule)
            return true;
    return writer->writing->begin == NULL;
}

static bool refuse_errors(cmsk_writer *writer)
{
    const cmsk_rule *excused = NULL;
    const cmsk_finding *finding;

    for (size_t i = 0;
         writer->tampering.rule == NULL && (finding = findings_at(&writer->findings, i)) != NULL; i++) {
        if (finding->rule->severity != CMSK_SEVERITY_ERROR || finding->rule == excused)
            continue;
        if (is_inherited(writer, finding->rule)) {
            excused = finding->rule;
            continue;
        }
        fail(&writer->error, CMSK_ERR_USAGE, "the message would be wrong under the profile %s: %s",
             cmsk_profile_name(writer->profile), finding->message);
        writer->error.rule = finding->rule->id;
        cmsk_text_escape(finding->path, strlen(finding->path), writer->error.path, sizeof writer->error.path);
        return false;
    }
    return true;
}

static bool check(cmsk_writer *writer, struct document *document)
{
    struct review review = {.findings = &writer->findings,
                            .document = document,
                            .algorithms = writer->algorithms,
                            .profile = writer->profile};
    char short_key[WEAKNESS_SIZE];

    findings_free(&writer->findings);
    writer->findings = (struct findings){0};
    document->content_size = writer->framing.content_size;
    if (writer->framing.whole_element && document->content != NULL) {
        document->pkcs7_content = true;
        document->content_tag = TAG_SEQUENCE;
    }
    if (!review_document(&review, &writer->error))
        return false;
    for (size_t i = 0; i < writer->signers.count; i++)
        if (cert_key_is_weak(((const cmsk_signer *)writer->signers.items[i])->cert, short_key))
            report(&review, &RULE_SIGNER_WEAK_KEY, node_place(document->body),
                   "the signer has %s, which is weak", short_key);
    return review_held(&review, &writer->error) && refuse_errors(writer);
}

bool writer_render(cmsk_writer *writer, struct buffer *head, struct buffer *tail)
{
    struct budget budget = {.limits = writer->limits};
    struct document document;
    struct buffer der = {0};

    memset(budget.limits.spent, 0, sizeof budget.limits.spent);
    if (writer->tampering.rule != NULL)
        memset(budget.limits.most, 0xff, sizeof budget.limits.most);
    document_init(&document, &budget);

    const bool ok = encode(writer, &der) && decode(&document, buffer_span(&der), &writer->error) &&
                    check(writer, &document) &&
                    reframe(&writer->framing, &document, buffer_span(&der), head, tail, &writer->error);

    document_free(&document);
    buffer_free(&der);
    return ok;
}
