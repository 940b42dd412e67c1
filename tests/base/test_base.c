#include "base/calendar.h"
#include "base/random.h"
#include "base/spool.h"
#include "base/text.h"
#include "support/test.h"

TEST(times_are_those_of_date_1)
{
    static const struct {
        const char *text;
        int64_t time;
    } cases[] = {
        {"1970-01-01T00:00:00Z", 0},
        {"1949-12-31T23:59:59Z", -631152001},
        {"2000-02-29T12:00:00Z", 951825600},
        {"2050-01-01T00:00:00Z", 2524608000},
        {"9999-12-31T23:59:59Z", 253402300799},
        {"0000-01-01T00:00:00Z", -62167219200},
    };
    char text[CMSK_TIME_SIZE];
    int64_t time;

    for (size_t i = 0; i < COUNT(cases); i++) {
        CHECK(cmsk_time_parse(cases[i].text, &time) && time == cases[i].time);
        cmsk_time_format(cases[i].time, text);
        CHECK_TEXT(text, cases[i].text);
    }
    cmsk_time_format(INT64_MAX, text);
    CHECK_TEXT(text, "(out of range)");
}

TEST(iso_8601_is_read_in_its_usual_forms)
{
    static const char *const same[] = {"2000-02-29T12:00:00", "20000229T120000Z", "2000-02-29 13:30+01:30",
                                       "2000-02-29T07:00:00.25-05"};
    static const char *const wrong[] = {"",
                                        "yesterday",
                                        "2100-02-29",
                                        "2000-13-01",
                                        "2000-01-01T25:00",
                                        "2000-01-01T",
                                        "2000-01-01T00:00+",
                                        "2000-01-01x"};
    int64_t time;

    for (size_t i = 0; i < COUNT(same); i++)
        CHECK(cmsk_time_parse(same[i], &time) && time == 951825600);
    for (size_t i = 0; i < COUNT(wrong); i++)
        CHECK(!cmsk_time_parse(wrong[i], &time));
}

TEST(controls_and_invalid_bytes_are_escaped_and_other_text_is_not)
{
    static const char *const cases[][2] = {
        {"61 1b 0a 7f 00", "a\\x1b\\x0a\\x7f\\x00"},
        {"c29b", "\\u009b"},
        {"9b", "\\x9b"},
        {"e280ae", "\\u202e"},
        {"c0af", "\\xc0\\xaf"},
        {"eda080", "\\xed\\xa0\\x80"},
        {"e282", "\\xe2\\x82"},
        {"c3a9 f09f9880", "é😀"},
    };
    char text[64];

    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct span bytes = test_hex(cases[i][0]);

        cmsk_text_escape(bytes.data, bytes.size, text, sizeof text);
        CHECK_TEXT(text, cases[i][1]);
    }
}

TEST(text_that_does_not_fit_is_cut_between_characters)
{
    char text[7];

    cmsk_text_escape("éééé", 8, text, sizeof text);
    CHECK_TEXT(text, "é...");
    CHECK_TEXT(text_hex(test_hex("010203"), text, sizeof text), "010203");
    CHECK_TEXT(text_hex(test_hex("01020304"), text, sizeof text), "010...");
    text[0] = '\0';
    text_append(text, sizeof text, "%s", "abcdefg");
    CHECK_TEXT(text, "abc...");
}

static bool collect(void *buffer, struct span bytes)
{
    return buffer_append(buffer, bytes);
}

TEST(a_spool_gives_back_what_went_to_its_file)
{
    const size_t size = 3 * SPOOL_MEMORY + 5;
    uint8_t *bytes = test_allocate(size);
    uint64_t seed = 1;
    struct spool spool = {0};
    struct buffer replayed = {0};
    struct span mapped;

    test_random(bytes, size, &seed);
    for (struct span rest = span_of(bytes, size); rest.size > 0;)
        CHECK(spool_append(&spool, span_take(&rest, 100000), NULL));
    CHECK(spool.on_disk && spool_replay(&spool, collect, &replayed, NULL));
    CHECK_BYTES(buffer_span(&replayed), span_of(bytes, size));
    REQUIRE(spool_map(&spool, &mapped, NULL));
    CHECK_BYTES(mapped, span_of(bytes, size));
    buffer_free(&replayed);
    spool_free(&spool);
}

TEST(a_spool_without_a_folder_names_it)
{
    const char *before = getenv("TMPDIR");
    char *restored = strdup(before != NULL ? before : "");
    struct spool spool = {0};
    cmsk_error error;

    REQUIRE(restored != NULL);
    setenv("TMPDIR", "/no/such/folder", 1);
    CHECK(!spool_append(&spool, span_of(test_allocate(SPOOL_MEMORY + 1), SPOOL_MEMORY + 1), &error));
    CHECK_ERROR(&error, CMSK_ERR_IO, "/no/such/folder");
    setenv("TMPDIR", restored, 1);
    free(restored);
    spool_free(&spool);
}
