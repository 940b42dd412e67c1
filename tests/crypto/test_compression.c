/* The streams are those of Python's zlib module. */
#include <zlib.h>

#include "crypto/compression.h"
#include "support/test.h"

#define STREAM "789c0b4e2d4bcd2b494dcd53c84f2e492d29d603003c24068e"

static bool collect(void *buffer, struct span bytes)
{
    CHECK(bytes.size > 0 && bytes.size <= 64 * 1024);
    return buffer_append(buffer, bytes);
}

static bool run(bool expand, struct span input, size_t piece, struct buffer *out, cmsk_error *error)
{
    struct compression *compression = compression_new(&ALGORITHM_ZLIB, expand, error);
    bool ok = compression != NULL;

    while (ok && input.size > 0)
        ok = compression_update(compression, span_take(&input, piece), collect, out, error);
    ok = ok && compression_finish(compression, collect, out, error);
    compression_free(&compression);
    return ok;
}

TEST(a_stream_expands_however_it_is_cut)
{
    for (size_t piece = 1; piece <= 25; piece++) {
        struct buffer out = {0};

        CHECK(run(true, test_hex(STREAM), piece, &out, NULL));
        CHECK_BYTES(buffer_span(&out), test_text("Seventeen octets."));
        buffer_free(&out);
    }
}

TEST(long_content_passes_both_ways_in_bounded_pieces)
{
    enum { SIZE = 512 * 1024 };
    uint8_t *const content = test_allocate(SIZE), *const back = test_allocate(SIZE);
    struct buffer packed = {0}, expanded = {0};
    uLongf size = SIZE;
    uint64_t seed = 1;

    memset(content, 0, SIZE);
    test_random(content, SIZE / 2, &seed);
    CHECK(run(false, span_of(content, SIZE), SIZE, &packed, NULL));
    CHECK(uncompress(back, &size, packed.data, packed.size) == Z_OK);
    CHECK(span_equals(span_of(back, size), span_of(content, SIZE)));
    CHECK(run(true, buffer_span(&packed), SIZE, &expanded, NULL));
    CHECK(span_equals(buffer_span(&expanded), span_of(content, SIZE)));
    buffer_free(&packed);
    buffer_free(&expanded);
}

TEST(a_bad_stream_is_malformed)
{
    static const char *const cases[][2] = {
        {"", "cut short"},
        {"789c0b4e2d4bcd2b494dcd53c84f2e492d29d603003c2406", "cut short"},
        {"789c0b4e2d4bcd2b494dcd53c84f2e492d29d603003c24068f", "damaged"},
        {"0b4e2d4b", "damaged"},
        {STREAM "00", "bytes follow"},
        {"78bb024d01274b4c4a0600024d0127", "dictionary"},
    };

    for (size_t i = 0; i < COUNT(cases); i++)
        for (size_t piece = 1; piece <= 100; piece *= 100) {
            struct buffer out = {0};
            cmsk_error error = {0};

            CHECK(!run(true, test_hex(cases[i][0]), piece, &out, &error));
            CHECK_ERROR(&error, CMSK_ERR_MALFORMED, cases[i][1]);
            buffer_free(&out);
        }
}
