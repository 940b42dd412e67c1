/* Lints a message, with credentials and without, and shows it in each format. */
#include <jansson.h>

#include "fuzz/harness.h"

static void lint(struct span message, cmsk_profile profile, bool with_credentials)
{
    cmsk_reader *reader = reader_for(CMSK_MODE_LINT, 0, NULL);
    cmsk_error error;

    cmsk_reader_set_profile(reader, profile);
    if (with_credentials)
        add_credentials(reader, message.size);
    cmsk_reader_read(reader, message.data, message.size, NULL, &error);
    expect_explained(&error);
    expect_described(reader);
    EXPECT(error.status != CMSK_ERR_MALFORMED || cmsk_reader_finding(reader, 0) != NULL);
    cmsk_reader_free(&reader);
}

static void expect_json(struct span text)
{
    json_error_t error;
    json_t *value =
        json_loadb((const char *)text.data, text.size, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, &error);

    if (value == NULL)
        unexpected(error.text, __FILE__, __LINE__);
    json_decref(value);
}

static void inspect(struct span message, cmsk_format format, unsigned flags)
{
    cmsk_reader *reader = reader_for(CMSK_MODE_INSPECT, 0, NULL);
    struct buffer text = {0};
    cmsk_error error;

    cmsk_reader_read(reader, message.data, message.size, NULL, &error);
    expect_explained(&error);
    cmsk_reader_inspect(reader, format, flags, buffer_sink, &text, &error);
    expect_explained(&error);
    EXPECT(text.size == 0 || memchr(text.data, '\33', text.size) == NULL);
    if (error.status == CMSK_OK && format == CMSK_FORMAT_JSON)
        expect_json(buffer_span(&text));
    buffer_free(&text);
    cmsk_reader_free(&reader);
}

/* The size picks the profile and the format, so that each run is short and all of them come up. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const cmsk_profile profiles[] = {CMSK_PROFILE_RFC5652, CMSK_PROFILE_RFC3369, CMSK_PROFILE_RFC5652,
                                            CMSK_PROFILE_RFC2630, CMSK_PROFILE_RFC5652};

    lint(span_of(data, size), profiles[size % COUNT(profiles)], size % 7 < 3);
    inspect(span_of(data, size), (cmsk_format)(size % 3), size % 2 == 0 ? 0 : CMSK_INSPECT_FULL);
    return 0;
}
