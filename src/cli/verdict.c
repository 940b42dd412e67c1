#include "cli/verdict.h"

#include <inttypes.h>

#include "cli/json.h"
#include "cli/terminal.h"
#include "cli/values.h"

static const struct {
    const char *word;
    enum colour colour;
} VERDICTS[] = {
    [CMSK_UNCHECKED] = {"unchecked", COLOUR_YELLOW},
    [CMSK_GOOD] = {"good", COLOUR_GREEN},
    [CMSK_BAD] = {"bad", COLOUR_RED},
};

static void print_verdict(FILE *stream, const char *of, cmsk_verdict verdict)
{
    fprintf(stream, "%s %s%s%s", of, colour(stream, VERDICTS[verdict].colour), VERDICTS[verdict].word,
            colour(stream, COLOUR_OFF));
}

/* The verdicts come before the name, which is the sender's text and could imitate them. */
static void print_signature(FILE *stream, const cmsk_signature *signature, const char *indent)
{
    char time[CMSK_TIME_SIZE];

    fprintf(stream, "%s%s %s: ", indent, signature->depth > 0 ? "countersigner" : "signer",
            signature->position);
    print_verdict(stream, "signature", signature->signature);
    print_verdict(stream, ", trust", signature->trust);
    fprintf(stream, "; %s; %s, %s", signature->name, signature->algorithm, signature->digest);
    if (signature->has_signing_time) {
        cmsk_time_format(signature->signing_time, time);
        fprintf(stream, "; claims %s", time);
    }
    if (signature->reason != NULL)
        fprintf(stream, "; %s", signature->reason);
    else if (signature->trust == CMSK_UNCHECKED)
        fputs("; the signer's identity is unchecked", stream);
    fputc('\n', stream);
}

static void print_layer(FILE *stream, const cmsk_layer *layer)
{
    fputs(layer->type_name, stream);
    if (layer->type != CMSK_TYPE_DATA && layer->type != CMSK_TYPE_COMPRESSED)
        print_verdict(stream, ": integrity", layer->integrity);
    if (layer->algorithm != NULL)
        fprintf(stream, "; %s", layer->algorithm);
    fprintf(stream, "; %" PRIu64 " bytes of %scontent", layer->content_size,
            layer->detached ? "detached " : "");
    if (layer->recipient != NULL)
        fprintf(stream, "; opened by %s", layer->recipient);
    fputc('\n', stream);
}

void verdict_print(FILE *stream, const cmsk_reader *reader, bool all_layers)
{
    const cmsk_signature *signature;
    const cmsk_layer *layer;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++) {
        if (all_layers)
            fprintf(stream, "layer %zu: ", i);
        if (all_layers || (layer->type != CMSK_TYPE_SIGNED && layer->integrity != CMSK_UNCHECKED))
            print_layer(stream, layer);
        for (size_t j = 0; (signature = cmsk_reader_signature(reader, i, j)) != NULL; j++)
            print_signature(stream, signature, all_layers ? "  " : "");
    }
}

static json_t *json_of_signature(const cmsk_signature *signature)
{
    char time[CMSK_TIME_SIZE];

    cmsk_time_format(signature->signing_time, time);
    return json_pack("{so sb so so so so so ss ss so}", "position", json_of_text(signature->position),
                     "countersigner", signature->depth > 0, "name", json_of_text(signature->name), "issuer",
                     json_of_text(signature->cert != NULL ? cmsk_cert_issuer(signature->cert) : NULL),
                     "algorithm", json_of_text(signature->algorithm), "digest",
                     json_of_text(signature->digest), "signing_time",
                     json_of_text(signature->has_signing_time ? time : NULL), "signature",
                     VERDICTS[signature->signature].word, "trust", VERDICTS[signature->trust].word, "reason",
                     json_of_text(signature->reason));
}

static json_t *json_of_layer(const cmsk_reader *reader, size_t index, const cmsk_layer *layer)
{
    json_t *signers = json_array();
    const cmsk_signature *signature;

    for (size_t i = 0; (signature = cmsk_reader_signature(reader, index, i)) != NULL; i++)
        json_push(&signers, json_of_signature(signature));
    return json_pack("{so so so so sI sb ss so}", "type", json_of_text(layer->type_name), "content_type",
                     json_of_text(layer->content_type), "algorithm", json_of_text(layer->algorithm),
                     "recipient", json_of_text(layer->recipient), "content_size",
                     (json_int_t)layer->content_size, "detached", layer->detached, "integrity",
                     VERDICTS[layer->integrity].word, "signers", signers);
}

bool verdict_print_json(FILE *stream, const struct args *args, const cmsk_reader *reader,
                        const cmsk_error *outcome, cmsk_error *error)
{
    json_t *layers = json_array(), *findings = json_array();
    const cmsk_finding *finding;
    const cmsk_layer *layer;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++)
        json_push(&layers, json_of_layer(reader, i, layer));
    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++)
        json_push(&findings, json_of_finding(finding, value_profile(args)));
    return json_print(stream,
                      json_pack("{sb si so so so}", "ok", outcome == NULL, "status",
                                outcome != NULL ? problem_exit_status(outcome->status) : 0, "layers", layers,
                                "findings", findings, "error",
                                outcome != NULL ? json_of_error(args, outcome) : json_null()),
                      0, error);
}
