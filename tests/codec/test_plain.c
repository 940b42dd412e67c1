/* The quick look may say "plain" only where the framer's own walk agrees. */
#include "codec/canonical.h"
#include "codec/codec.h"
#include "codec/plain.h"
#include "support/test.h"

static const char SAMPLE[] = "303d 0101ff 020200ff 0202ff7f 03020780 030100 0500 06032a8648 a003 0a0105 8100"
                             "3106 040141 040142 170d 3236313232313030303030305a 9f2001 00 0c00";

/* An indefinite length around the element keeps the quick look out of it. */
static bool framer_leaves_unchanged(struct span element)
{
    struct buffer wrapped = {0}, der = {0};

    buffer_append(&wrapped, test_hex("3080"));
    buffer_append(&wrapped, element);
    buffer_append(&wrapped, test_hex("0000"));

    const bool unchanged = codec_check(buffer_span(&wrapped), NULL) &&
                           canonical_append(buffer_span(&wrapped), false, &der, NULL) &&
                           span_equals(span_after(buffer_span(&der), 2), element);

    buffer_free(&wrapped);
    buffer_free(&der);
    return unchanged;
}

TEST(no_change_of_one_byte_is_plain_unless_the_framer_finds_it_der)
{
    const struct span sample = test_hex(SAMPLE);
    uint8_t *changed = test_allocate(sample.size);
    size_t plain = 0, wrong = 0;

    REQUIRE(element_is_plain(sample, 3));
    for (size_t i = 0; i < 256 * sample.size; i++) {
        memcpy(changed, sample.data, sample.size);
        changed[i / 256] = (uint8_t)i;
        if (element_is_plain(span_of(changed, sample.size), 128)) {
            plain++;
            wrong += !framer_leaves_unchanged(span_of(changed, sample.size));
        }
    }
    CHECK(plain > sample.size && wrong == 0);
}

TEST(what_ber_allows_beyond_der_is_not_plain)
{
    static const char *const forms[] = {"3080 0000", "048101 41", "2403 040141",        "010101",
                                        "02020001",  "03020781",  "3106 040142 040141", "0500 0500",
                                        "0401"};

    for (size_t i = 0; i < COUNT(forms); i++)
        CHECK(!element_is_plain(test_hex(forms[i]), 128));
}

TEST(an_element_past_the_depth_is_not_plain)
{
    CHECK(!element_is_plain(test_hex(SAMPLE), 2));
}
