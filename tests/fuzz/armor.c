/* Takes PEM, base64 and S/MIME apart, whole and in pieces, into a sink and into a reader. */
#include "fuzz/harness.h"

static void feed(cmsk_input *input, struct span text, bool in_pieces, cmsk_error *error)
{
    while (text.size > 0) {
        const struct span piece = in_pieces ? next_piece(&text) : span_take(&text, text.size);

        cmsk_input_update(input, piece.data, piece.size);
    }
    cmsk_input_finish(input, error);
    expect_explained(error);
    cmsk_input_free(&input);
}

static struct outcome unwrap(struct span text, bool in_pieces)
{
    struct outcome outcome = {0};

    feed(cmsk_input_new_sink(buffer_sink, &outcome.content), text, in_pieces, &outcome.error);
    if (outcome.error.status != CMSK_OK)
        buffer_free(&outcome.content);
    return outcome;
}

static void read_message(struct span text, cmsk_mode mode)
{
    struct outcome outcome = {0};
    cmsk_reader *reader = reader_for(mode, CMSK_READ_NO_TRUST, &outcome.content);

    feed(cmsk_input_new(reader), text, false, &outcome.error);
    EXPECT(outcome.error.status == CMSK_OK || outcome.content.size == 0);
    expect_described(reader);
    buffer_free(&outcome.content);
    cmsk_reader_free(&reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const cmsk_mode modes[] = {CMSK_MODE_OPEN, CMSK_MODE_EXTRACT, CMSK_MODE_LINT};
    const struct span text = span_of(data, size);
    struct outcome whole = unwrap(text, false), in_pieces = unwrap(text, true);

    expect_same(&whole, &in_pieces);
    buffer_free(&whole.content);
    read_message(text, modes[size % COUNT(modes)]);
    return 0;
}
