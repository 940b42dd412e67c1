#include "armor/forms.h"

static const size_t PIECE_SIZES[] = {SIZE_MAX, 1, 2, 3, 7, 16, 17, 1023, 1025};

cmsk_status feed_in_pieces(cmsk_input *input, struct span text, size_t piece_size, cmsk_error *error)
{
    while (text.size > 0) {
        const struct span piece = span_take(&text, piece_size);

        cmsk_input_update(input, piece.data, piece.size);
    }
    return cmsk_input_finish(input, error);
}

static void decode(struct span text, size_t piece_size, cmsk_buffer *message, cmsk_error *error)
{
    cmsk_input *input = cmsk_input_new_sink(cmsk_buffer_append, message);

    feed_in_pieces(input, text, piece_size, error);
    cmsk_input_free(&input);
}

void check_gives(struct span text, struct span message)
{
    for (size_t i = 0; i < COUNT(PIECE_SIZES); i++) {
        cmsk_buffer decoded = {0};
        cmsk_error error;

        decode(text, PIECE_SIZES[i], &decoded, &error);
        CHECK_NO_ERROR(&error);
        CHECK_BYTES(span_of(decoded.data, decoded.size), message);
        cmsk_buffer_free(&decoded);
    }
}

void check_refused(struct span text, cmsk_status status, const char *words)
{
    cmsk_error errors[COUNT(PIECE_SIZES)];

    for (size_t i = 0; i < COUNT(PIECE_SIZES); i++) {
        cmsk_buffer decoded = {0};

        decode(text, PIECE_SIZES[i], &decoded, &errors[i]);
        CHECK_TEXT(errors[i].message, errors[0].message);
        cmsk_buffer_free(&decoded);
    }
    CHECK_ERROR(&errors[0], status, words);
}

struct span joined(struct span a, struct span b)
{
    uint8_t *both = test_allocate(a.size + b.size + 1);

    memcpy(both, a.data, a.size);
    memcpy(both + a.size, b.data, b.size);
    return span_of(both, a.size + b.size);
}

struct span repeated(const char *text, size_t count)
{
    const struct span one = test_text(text);
    uint8_t *all = test_allocate(one.size * count + 1);

    for (size_t i = 0; i < count; i++)
        memcpy(all + i * one.size, one.data, one.size);
    return span_of(all, one.size * count);
}

struct span replaced(struct span text, char old, const char *with)
{
    uint8_t *out = test_allocate(text.size * (strlen(with) + 1) + 1);
    size_t size = 0;

    for (size_t i = 0; i < text.size; i++) {
        const struct span piece =
            text.data[i] == (uint8_t)old ? span_of(with, strlen(with)) : span_of(&text.data[i], 1);

        memcpy(out + size, piece.data, piece.size);
        size += piece.size;
    }
    return span_of(out, size);
}
