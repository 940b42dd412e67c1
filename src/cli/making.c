#include "cli/making.h"

#include <cmskit/armor.h>

#include "cli/compare.h"
#include "cli/notes.h"
#include "cli/progress.h"
#include "cli/reading.h"

const struct option_group FORM_OPTIONS = {
    "Output",
    OPTION_LIST(OPT_OUTPUT, OPT_DER, OPT_BER, OPT_PEM, OPT_CONTENT_TYPE, OPT_NEST, OPT_PROFILE, OPT_VIOLATE,
                OPT_LIMIT),
};

const struct option_group REWRITE_OPTIONS = {
    "Output",
    OPTION_LIST(OPT_OUTPUT, OPT_DER, OPT_BER, OPT_PEM, OPT_PROFILE, OPT_VIOLATE, OPT_LIMIT),
};

static const struct switch_flag WRITER_FLAGS[] = {
    {OPT_BER, CMSK_WRITE_BER},
    {OPT_DETACHED, CMSK_WRITE_DETACHED},
    {OPT_NEST, CMSK_WRITE_NESTED},
    {OPT_NO_AUTH_ATTRIBUTES, CMSK_WRITE_NO_ATTRIBUTES},
    {OPT_PKCS7_CONTENT, CMSK_WRITE_PKCS7_CONTENT},
    {0},
};

struct making {
    const struct args *args;
    cmsk_type type;
    cmsk_reader *original; /* the message to write again, or NULL */
    bool from_pipe;
    struct source input; /* closed if there is none */
    struct output output;
    cmsk_pem *pem;
    cmsk_writer *writer;
    bool writer_failed;
    bool size_is_announced;
};

static void add_protected(void *writer, const char *oid, const cmsk_buffer *der)
{
    cmsk_writer_add_attribute(writer, true, oid, der->data, der->size);
}

static void add_unprotected(void *writer, const char *oid, const cmsk_buffer *der)
{
    cmsk_writer_add_attribute(writer, false, oid, der->data, der->size);
}

static bool add_carried(cmsk_writer *writer, struct keyring *keyring, cmsk_error *error)
{
    cmsk_bag *bag = NULL;
    const bool ok =
        keyring_bag(keyring, OPT_CERTS, &bag, error) && keyring_bag(keyring, OPT_CRLS, &bag, error);

    if (ok && bag != NULL)
        cmsk_writer_add_bag(writer, bag);
    cmsk_bag_free(&bag);
    return ok;
}

static bool set_form(struct making *making, cmsk_error *error)
{
    const struct args *args = making->args;
    const char *violate = args_value(args, OPT_VIOLATE);
    cmsk_writer *writer = making->writer;
    unsigned flags = args_flags(args, WRITER_FLAGS);
    uint64_t limits[LIMIT_COUNT];

    if (!value_limits(args, limits, error) || (violate != NULL && value_rule(violate, error) == NULL))
        return false;
    if (making->from_pipe && !args_has(args, OPT_DER))
        flags |= CMSK_WRITE_BER;
    cmsk_writer_set_flags(writer, flags);
    cmsk_writer_set_profile(writer, value_profile(args));
    for (size_t i = 0; i < LIMIT_COUNT; i++)
        cmsk_writer_set_limit(writer, (cmsk_limit)i, limits[i]);
    if (violate != NULL)
        cmsk_writer_set_violation(writer, violate);
    if (args_has(args, OPT_CONTENT_TYPE))
        cmsk_writer_set_content_type(writer, args_value(args, OPT_CONTENT_TYPE));
    if (args_has(args, OPT_DIGEST))
        cmsk_writer_set_digest(writer, args_value(args, OPT_DIGEST));
    /* Files under /proc and /sys tell a small size that is not theirs. So little fits in memory anyway. */
    making->size_is_announced =
        making->input.size > SOURCE_PIECE && !(flags & (CMSK_WRITE_BER | CMSK_WRITE_NESTED));
    if (making->size_is_announced)
        cmsk_writer_set_size(writer, making->input.size);
    return true;
}

static bool start(struct making *making, writer_setup *setup, cmsk_error *error)
{
    const struct args *args = making->args;
    const bool as_pem = args_has(args, OPT_PEM);
    struct keyring keyring = {.args = args};

    if (as_pem && (making->pem = cmsk_pem_new("CMS", output_write, &making->output)) == NULL)
        return refuse_memory(error);

    cmsk_sink *sink = as_pem ? cmsk_pem_feed : output_write;
    void *context = as_pem ? (void *)making->pem : &making->output;

    making->writer = making->original != NULL ? cmsk_writer_new_from(making->original, sink, context)
                                              : cmsk_writer_new(making->type, sink, context);
    if (making->writer == NULL)
        return refuse_memory(error);

    const bool ok =
        set_form(making, error) && add_carried(making->writer, &keyring, error) &&
        value_attributes(args, OPT_AUTH_ATTRIBUTE, add_protected, making->writer, error) &&
        value_attributes(args, OPT_UNPROTECTED_ATTRIBUTE, add_unprotected, making->writer, error) &&
        (setup == NULL || setup(making->writer, &keyring, error)) &&
        output_open(&making->output, args_value(args, OPT_OUTPUT), as_pem ? OUTPUT_TEXT : OUTPUT_BINARY,
                    error);

    keyring_free(&keyring);
    return ok;
}

static int to_writer(const void *bytes, size_t size, void *context)
{
    struct making *making = context;

    making->writer_failed = cmsk_writer_update(making->writer, bytes, size) != CMSK_OK;
    return making->writer_failed ? -1 : 0;
}

/* Passes the input to the writer, through armor unless that is NULL. The writer's own failure can wait. */
static bool pump(struct making *making, cmsk_input *armor, cmsk_error *error)
{
    struct source *input = &making->input;
    const void *bytes;
    size_t size;

    do {
        if (source_next(&bytes, &size, input) < 0) {
            *error = input->error;
            return false;
        }
        if (making->size_is_announced && (size == 0 ? input->done != input->size : input->done > input->size))
            return refuse(error, CMSK_ERR_IO, "%s changed its size while it was read; --ber allows that",
                          input->name);
    } while (size > 0 && (armor != NULL ? cmsk_input_update(armor, bytes, size) == CMSK_OK
                                        : to_writer(bytes, size, making) == 0));
    return armor == NULL || cmsk_input_finish(armor, error) == CMSK_OK || making->writer_failed;
}

static bool feed(struct making *making, cmsk_error *error)
{
    cmsk_input *armor = NULL;

    if (!making->input.is_terminal)
        progress_start(making->input.size, NULL);
    if (making->input.name == NULL)
        return true;
    if (args_has(making->args, OPT_NEST) && (armor = cmsk_input_new_sink(to_writer, making)) == NULL)
        return refuse_memory(error);
    making->input.shows_progress = true;

    const bool ok = pump(making, armor, error);

    cmsk_input_free(&armor);
    return ok;
}

static bool write_message(struct making *making, writer_setup *setup, cmsk_error *error)
{
    const bool ok = start(making, setup, error) && feed(making, error) &&
                    cmsk_writer_finish(making->writer, error) == CMSK_OK &&
                    (making->pem == NULL || cmsk_pem_finish(making->pem, error) == CMSK_OK) &&
                    output_commit(&making->output, error);

    progress_stop();
    if (ok)
        note_writer_findings(making->writer);
    else if (making->output.error.status != CMSK_OK)
        *error = making->output.error;
    cmsk_writer_free(&making->writer);
    cmsk_pem_free(&making->pem);
    output_close(&making->output);
    return ok;
}

bool make_message(const struct args *args, cmsk_type type, const char *input, writer_setup *setup,
                  cmsk_error *error)
{
    struct making making = {.args = args, .type = type};

    if (input != NULL && !source_open(&making.input, input, error))
        return false;
    making.from_pipe = input != NULL && !making.input.is_regular;

    const bool ok = write_message(&making, setup, error);

    source_close(&making.input);
    return ok;
}

bool remake_message(const struct args *args, const char *message, const char *input, writer_setup *setup,
                    cmsk_error *error)
{
    struct settings settings;
    struct reading reading = {&settings, .shows_progress = true};
    struct making making = {.args = args};
    bool ok = settings_load(&settings, args, CMSK_MODE_KEEP, error) &&
              reading_open(&reading, message, error) && reading_run(&reading, error);
    const cmsk_layer *layer = cmsk_reader_layer(reading.reader, 0);

    making.original = reading.reader;
    /* A mere conversion gives the same result wherever its input comes from. */
    making.from_pipe = setup != NULL && !reading.message.is_regular;
    if (ok && args_has(args, OPT_DETACHED) && layer != NULL && !layer->detached)
        ok = refuse_usage(error,
                          "%s has its content attached, and --add-to leaves it so; leave out --detached",
                          reading.message.name);
    else if (ok && input != NULL && layer != NULL && layer->detached)
        ok = source_open(&making.input, input, error);
    else if (ok && input != NULL && args->operand_count > 0)
        ok = compare_content(&reading, input, error);
    ok = ok && write_message(&making, setup, error);
    source_close(&making.input);
    reading_free(&reading);
    settings_free(&settings);
    return ok;
}
