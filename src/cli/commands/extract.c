#include "cli/notes.h"
#include "cli/recover.h"

/* The labels of RFC 7468. It has none for the other kinds that a message can carry. */
static const struct {
    enum part part;
    cmsk_bag_kind kind;
    const char *label;
} BLOCKS[] = {
    {PART_CERTS, CMSK_BAG_CERTIFICATE, "CERTIFICATE"},
    {PART_CERTS, CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2, "ATTRIBUTE CERTIFICATE"},
    {PART_CRLS, CMSK_BAG_CRL, "X509 CRL"},
};

static bool write_blocks(struct output *output, const cmsk_bag *bag, enum part part, cmsk_error *error)
{
    size_t carried = 0, written = 0, size;
    const uint8_t *der;

    if (bag == NULL)
        return refuse_memory(error);
    for (size_t b = 0; b < sizeof BLOCKS / sizeof *BLOCKS; b++) {
        if (BLOCKS[b].part != part)
            continue;
        for (size_t i = 0; (der = cmsk_bag_der(bag, BLOCKS[b].kind, i, &size)) != NULL; i++, written++)
            if (!output_pem(output, BLOCKS[b].label, der, size, error))
                return false;
    }
    if (!output_commit(output, error))
        return false;
    for (cmsk_bag_kind kind = CMSK_BAG_CERTIFICATE; kind <= CMSK_BAG_OTHER_REVOCATION; kind++)
        carried += (kind >= CMSK_BAG_CRL) == (part == PART_CRLS) ? cmsk_bag_count(bag, kind) : 0;
    if (carried == 0)
        note_warning("the message carries no %s", part == PART_CRLS ? "CRLs" : "certificates");
    else if (carried > written)
        note_warning("left out %zu of a kind that PEM has no label for; see 'cmskit inspect --full'",
                     carried - written);
    return true;
}

static bool extract_carried(const struct args *args, enum part part, cmsk_error *error)
{
    struct settings settings;
    struct reading reading = {&settings, .shows_progress = true};
    struct output output = {0};
    const bool ok = settings_load(&settings, args, CMSK_MODE_INSPECT, error) &&
                    reading_open(&reading, args_input(args), error) && reading_run(&reading, error) &&
                    output_open(&output, args_value(args, OPT_OUTPUT), OUTPUT_TEXT, error) &&
                    write_blocks(&output, cmsk_reader_bag(reading.reader, 0), part, error);

    output_close(&output);
    reading_free(&reading);
    settings_free(&settings);
    return ok;
}

static bool run(const struct args *args, cmsk_error *error)
{
    const enum part part = (enum part)args_choice(args, OPT_WHAT, PART_CONTENT);

    if (part != PART_CONTENT)
        return extract_carried(args, part, error);
    return recover(args, CMSK_MODE_EXTRACT, args_has(args, OPT_OUTPUT) ? args_value(args, OPT_OUTPUT) : "-",
                   error);
}

static const struct option_group OWN = {
    "Options",
    OPTION_LIST(OPT_WHAT, OPT_OUTPUT, OPT_STREAM, OPT_STRICT, OPT_IGNORE, OPT_PROFILE, OPT_LIMIT,
                OPT_NEVER_TRUST),
};

const struct command COMMAND_EXTRACT = {
    .name = "extract",
    .operands = "[INPUT]",
    .most_operands = 1,
    .summary = "take out content, certificates or CRLs, unchecked",
    .description =
        "Writes the content of a message that is not encrypted, or the certificates or CRLs that a "
        "message carries. No signature, digest or MAC is checked.",
    .example = "cmskit extract report.p7m -o unchecked.pdf\n"
               "cmskit extract report.p7m --what certs\n",
    .groups = {&OWN},
    .run = run,
};
