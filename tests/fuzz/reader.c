/* Opens a message with every credential, whole and in pieces. Then writes it again, and opens that. */
#include "fuzz/harness.h"

/* How a message is read: the first reading finds out what it needs. */
struct needs {
    size_t secret_key;
    bool content;
    bool trust;
    bool encrypted; /* encrypted-data, which has only a secret key to go by */
};

static int lend_content(const void **bytes, size_t *size, void *left)
{
    const struct span piece = span_take(left, 7);

    *bytes = piece.data;
    *size = piece.size;
    return 0;
}

static struct outcome open_message(struct span message, struct needs *needs, bool in_pieces)
{
    struct outcome outcome = {0};
    struct span detached = buffer_span(keyring()->contents.items[0]);
    cmsk_reader *reader = reader_for(CMSK_MODE_OPEN, needs->trust ? 0 : CMSK_READ_NO_TRUST, &outcome.content);
    const cmsk_layer *layer;

    add_credentials(reader, needs->secret_key);
    cmsk_reader_set_trust(reader, keyring()->trust);
    if (needs->content)
        cmsk_reader_set_content(reader, lend_content, &detached);
    while (message.size > 0) {
        const struct span piece = in_pieces ? next_piece(&message) : span_take(&message, message.size);

        cmsk_reader_update(reader, piece.data, piece.size);
    }
    EXPECT(cmsk_reader_finish(reader, &outcome.error) == CMSK_OK || outcome.content.size == 0);
    expect_explained(&outcome.error);
    expect_described(reader);
    layer = cmsk_reader_layer(reader, 0);
    needs->encrypted = layer != NULL && layer->type == CMSK_TYPE_ENCRYPTED;
    cmsk_reader_free(&reader);
    return outcome;
}

static struct outcome open_first(struct span message, struct needs *needs)
{
    for (;;) {
        const struct outcome outcome = open_message(message, needs, false);

        if (outcome.error.remedy == CMSK_REMEDY_CONTENT && !needs->content)
            needs->content = true;
        else if (outcome.error.status != CMSK_OK && needs->encrypted &&
                 needs->secret_key + 1 < keyring()->secret_keys.count)
            needs->secret_key++;
        else
            return outcome;
    }
}

/* The size of the message picks the form, and whether it gains a countersigner. False if it is not written.
 */
static bool rewrite(struct span message, struct buffer *rewritten)
{
    const struct keyring *ring = keyring();
    cmsk_reader *reader = reader_for(CMSK_MODE_KEEP, 0, NULL);
    cmsk_error error;

    if (cmsk_reader_read(reader, message.data, message.size, NULL, &error) == CMSK_OK) {
        cmsk_writer *writer = cmsk_writer_new_from(reader, buffer_sink, rewritten);

        cmsk_writer_set_flags(writer, message.size % 2 == 0 ? 0 : CMSK_WRITE_BER);
        if (message.size % 3 == 0 && cmsk_reader_layer(reader, 0)->type == CMSK_TYPE_SIGNED)
            cmsk_writer_add_countersigner(writer, NULL, ring->certs.items[0], ring->keys.items[0]);
        cmsk_writer_finish(writer, &error);
        cmsk_writer_free(&writer);
    }
    expect_explained(&error);
    cmsk_reader_free(&reader);
    return error.status == CMSK_OK;
}

static void expect_rewriting_keeps(struct span message, struct needs *needs, const struct outcome *first)
{
    struct buffer rewritten = {0};

    if (rewrite(message, &rewritten) && first->error.status == CMSK_OK) {
        struct outcome second = open_message(buffer_span(&rewritten), needs, false);

        expect_same(first, &second);
    }
    buffer_free(&rewritten);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct span message = span_of(data, size);
    struct needs needs = {0};
    struct outcome first = open_first(message, &needs);
    struct outcome second = open_message(message, &needs, true);

    /* Expansion is a ratio to the input so far, which is ahead when it comes in larger pieces. */
    if (first.error.remedy != CMSK_REMEDY_LIMIT && second.error.remedy != CMSK_REMEDY_LIMIT)
        expect_same(&first, &second);
    buffer_free(&second.content);
    expect_rewriting_keeps(message, &needs, &first);
    if (first.error.status == CMSK_OK) {
        needs.trust = true;
        second = open_message(message, &needs, false);
        buffer_free(&second.content);
    }
    buffer_free(&first.content);
    return 0;
}
