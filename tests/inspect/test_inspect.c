/* What the command cannot show: the call's own failures, and colour. */
#include <cmskit/inspect.h>

#include "support/test.h"

#define DATA_MESSAGE "3014 06092a864886f70d010701 a007 0405 68656c6c6f"

static cmsk_reader *reader_of(cmsk_mode mode, bool finish)
{
    cmsk_reader *const reader = cmsk_reader_new(NULL, NULL);
    const struct span message = test_hex(DATA_MESSAGE);

    cmsk_reader_set_mode(reader, mode);
    cmsk_reader_update(reader, message.data, message.size);
    REQUIRE(!finish || cmsk_reader_finish(reader, NULL) == CMSK_OK);
    return reader;
}

static int refuse(const void *bytes, size_t size, void *context)
{
    (void)bytes, (void)size, (void)context;
    return -1;
}

static bool shows(cmsk_reader *reader, cmsk_format format, unsigned flags, const char *words)
{
    cmsk_buffer text = {0};
    bool found;

    CHECK(cmsk_reader_inspect(reader, format, flags, cmsk_buffer_append, &text, NULL) == CMSK_OK);
    found = text.size > 0 && memmem(text.data, text.size, words, strlen(words)) != NULL;
    cmsk_buffer_free(&text);
    return found;
}

TEST(only_the_tree_has_colour_and_only_when_asked)
{
    cmsk_reader *reader = reader_of(CMSK_MODE_INSPECT, true);

    CHECK(shows(reader, CMSK_FORMAT_TREE, CMSK_INSPECT_COLOUR, "\033[32m\"hello\"\033[0m"));
    CHECK(!shows(reader, CMSK_FORMAT_TREE, 0, "\033"));
    CHECK(!shows(reader, CMSK_FORMAT_JSON, CMSK_INSPECT_COLOUR, "\033"));
    CHECK(!shows(reader, CMSK_FORMAT_XER, CMSK_INSPECT_COLOUR, "\033"));
    cmsk_reader_free(&reader);
}

TEST(a_failing_sink_fails_the_call_but_not_the_reader)
{
    cmsk_reader *reader = reader_of(CMSK_MODE_INSPECT, true);

    CHECK(cmsk_reader_inspect(reader, CMSK_FORMAT_TREE, 0, refuse, NULL, NULL) == CMSK_ERR_IO);
    CHECK(shows(reader, CMSK_FORMAT_JSON, 0, "\"fault\": null"));
    cmsk_reader_free(&reader);
}

TEST(a_wrong_call_is_refused)
{
    cmsk_reader *finished = reader_of(CMSK_MODE_INSPECT, true),
                *unfinished = reader_of(CMSK_MODE_INSPECT, false);
    cmsk_reader *extracting = reader_of(CMSK_MODE_EXTRACT, true);

    CHECK(cmsk_reader_inspect(unfinished, CMSK_FORMAT_TREE, 0, refuse, NULL, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_reader_inspect(extracting, CMSK_FORMAT_TREE, 0, refuse, NULL, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_reader_inspect(finished, CMSK_FORMAT_XER + 1, 0, refuse, NULL, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_reader_inspect(finished, CMSK_FORMAT_TREE, 1U << 9, refuse, NULL, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_reader_inspect(finished, CMSK_FORMAT_TREE, 0, NULL, NULL, NULL) == CMSK_ERR_USAGE);
    CHECK(cmsk_reader_inspect(NULL, CMSK_FORMAT_TREE, 0, refuse, NULL, NULL) == CMSK_ERR_MEMORY);
    cmsk_reader_free(&finished);
    cmsk_reader_free(&unfinished);
    cmsk_reader_free(&extracting);
}
