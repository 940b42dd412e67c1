/* What the reader and the writer promise of their calls, whatever the message. */
#include <cmskit/cmskit.h>

#include "support/test.h"

/* RFC 5652 7, with the SHA-256 digest of "abc" from FIPS 180. */
#define DIGESTED                                                                \
    "3055 06092a864886f70d010705 a048 3046 020100 300b 0609608648016503040201 " \
    "3012 06092a864886f70d010701 a005 0403 616263 "                             \
    "0420 ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"

static struct span span_in(const cmsk_buffer *buffer)
{
    return span_of(buffer->data, buffer->size);
}

static int failing_sink(const void *bytes, size_t size, void *context)
{
    (void)bytes, (void)size, (void)context;
    return -1;
}

static int failing_source(const void **bytes, size_t *size, void *context)
{
    (void)bytes, (void)context;
    *size = 0;
    return -1;
}

TEST(der_is_the_same_whether_or_not_the_size_was_announced)
{
    for (int announce = 0; announce < 2; announce++) {
        cmsk_buffer message = {0};
        cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_DIGESTED, cmsk_buffer_append, &message);

        if (announce)
            cmsk_writer_set_size(writer, 3);
        cmsk_writer_update(writer, "a", 1);
        CHECK((message.size > 0) == announce);
        cmsk_writer_update(writer, "bc", 2);
        CHECK(cmsk_writer_finish(writer, NULL) == CMSK_OK);
        CHECK_BYTES(span_in(&message), test_hex(DIGESTED));
        cmsk_writer_free(&writer);
        cmsk_buffer_free(&message);
    }
}

TEST(content_waits_for_the_verdict_unless_it_is_to_stream)
{
    const struct span message = test_hex(DIGESTED);

    for (unsigned flags = 0; flags <= CMSK_READ_STREAM; flags++) {
        cmsk_buffer content = {0};
        cmsk_reader *reader = cmsk_reader_new(cmsk_buffer_append, &content);

        cmsk_reader_set_flags(reader, flags);
        cmsk_reader_update(reader, message.data, message.size - 1);
        CHECK(content.size == (flags ? 3 : 0));
        cmsk_reader_update(reader, "x", 1);
        CHECK(cmsk_reader_finish(reader, NULL) == CMSK_ERR_CHECK);
        CHECK(content.size == (flags ? 3 : 0));
        CHECK(cmsk_reader_layer(reader, 0)->integrity == CMSK_BAD);
        cmsk_reader_free(&reader);
        cmsk_buffer_free(&content);
    }
}

TEST(reading_from_memory_gives_content_only_on_success)
{
    const struct span message = test_hex(DIGESTED);

    for (size_t missing = 0; missing < 2; missing++) {
        cmsk_buffer content = {0};
        cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

        CHECK(cmsk_reader_read(reader, message.data, message.size - missing, &content, NULL) ==
              (missing ? CMSK_ERR_MALFORMED : CMSK_OK));
        CHECK_BYTES(span_in(&content), test_text(missing ? "" : "abc"));
        cmsk_reader_free(&reader);
        cmsk_buffer_free(&content);
    }
}

static void check_reader(cmsk_reader *reader, const char *hex, cmsk_status status, const char *words)
{
    const struct span message = test_hex(hex);
    cmsk_error error;

    cmsk_reader_update(reader, message.data, message.size);
    CHECK(cmsk_reader_finish(reader, &error) == status);
    CHECK_ERROR(&error, status, words);
    cmsk_reader_free(&reader);
}

#define CHECK_READER(setting, hex, status, words)          \
    do {                                                   \
        cmsk_reader *reader = cmsk_reader_new(NULL, NULL); \
        setting;                                           \
        check_reader(reader, hex, status, words);          \
    } while (0)

TEST(a_readers_first_error_sticks)
{
    CHECK_READER(cmsk_reader_set_mode(reader, (cmsk_mode)99), DIGESTED, CMSK_ERR_USAGE, "unknown mode");
    CHECK_READER(cmsk_reader_set_flags(reader, 1U << 20), DIGESTED, CMSK_ERR_USAGE, "unknown flag");
    CHECK_READER(cmsk_reader_set_profile(reader, (cmsk_profile)3), DIGESTED, CMSK_ERR_USAGE,
                 "unknown profile");
    CHECK_READER(cmsk_reader_set_limit(reader, (cmsk_limit)99, 1), DIGESTED, CMSK_ERR_USAGE, "no limit");
    CHECK_READER(cmsk_reader_set_trust(reader, NULL), DIGESTED, CMSK_ERR_USAGE, "no trust");
    CHECK_READER(cmsk_reader_add_bag(reader, NULL), DIGESTED, CMSK_ERR_USAGE, "no bag");
    CHECK_READER(cmsk_reader_add_key(reader, NULL, NULL), DIGESTED, CMSK_ERR_USAGE, "no key");
    CHECK_READER(cmsk_reader_add_kek(reader, "", 0, NULL, 0), DIGESTED, CMSK_ERR_USAGE, "empty KEK");
    CHECK_READER(cmsk_reader_set_secret_key(reader, "", 0), DIGESTED, CMSK_ERR_USAGE, "secret key");
    CHECK_READER(cmsk_reader_ignore_rule(reader, "no.such"), DIGESTED, CMSK_ERR_USAGE, "no.such");
    CHECK_READER((cmsk_reader_update(reader, "0", 1), cmsk_reader_set_flags(reader, 0)), "", CMSK_ERR_USAGE,
                 "first byte");
    check_reader(cmsk_reader_new(failing_sink, NULL), DIGESTED, CMSK_ERR_IO, "could not be written");
    check_reader(NULL, DIGESTED, CMSK_ERR_MEMORY, "memory");
}

TEST(a_fatal_rule_refuses_even_when_it_is_ignored)
{
    const char *wrong = "3035 06092a864886f70d010705 a028 3026 020100 300b 0609608648016503040201 "
                        "3012 06092a864886f70d010701 a005 0403 616263 0400";

    CHECK_READER((cmsk_reader_ignore_rule(reader, "digested.digest")), wrong, CMSK_ERR_CHECK, "digest");
}

TEST(a_failing_source_of_detached_content_is_an_error)
{
    const char *detached = "304e 06092a864886f70d010705 a041 303f 020100 300b 0609608648016503040201 "
                           "300b 06092a864886f70d010701 "
                           "0420 ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    CHECK_READER(cmsk_reader_set_content(reader, failing_source, NULL), detached, CMSK_ERR_IO,
                 "could not be read");
    CHECK_READER((void)reader, detached, CMSK_ERR_USAGE, "detached");
}

static void check_writer(cmsk_writer *writer, cmsk_status status, const char *words)
{
    cmsk_buffer message = {0};
    cmsk_error error;

    CHECK(cmsk_writer_write(writer, "abc", 3, &message, &error) == status);
    CHECK_ERROR(&error, status, words);
    CHECK(message.size == 0);
    cmsk_writer_free(&writer);
}

#define CHECK_WRITER(type, setting, words)                       \
    do {                                                         \
        cmsk_writer *writer = cmsk_writer_new(type, NULL, NULL); \
        setting;                                                 \
        check_writer(writer, CMSK_ERR_USAGE, words);             \
    } while (0)

TEST(a_writer_refuses_what_it_has_no_place_for)
{
    CHECK_WRITER(CMSK_TYPE_OTHER, (void)writer, "content type");
    CHECK_WRITER(CMSK_TYPE_SIGNED, (void)writer, "takes no content");
    CHECK_WRITER(CMSK_TYPE_ENVELOPED, (void)writer, "at least one recipient");
    CHECK_WRITER(CMSK_TYPE_ENCRYPTED, (void)writer, "secret key");
    CHECK_WRITER(CMSK_TYPE_DATA, cmsk_writer_add_password(writer, "x", 1), "no place for recipients");
    CHECK_WRITER(CMSK_TYPE_DATA, cmsk_writer_set_flags(writer, CMSK_WRITE_NESTED), "nested");
    CHECK_WRITER(CMSK_TYPE_COMPRESSED, cmsk_writer_set_flags(writer, CMSK_WRITE_DETACHED),
                 "no place for detached");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_set_flags(writer, CMSK_WRITE_PKCS7_CONTENT),
                 "other than data");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_add_attribute(writer, true, "2.999", "\5", 2), "no place");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_add_attribute(writer, true, "2.999", "\5", 1),
                 "not one DER element");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_set_content_type(writer, "letter"), "not a content type");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_set_violation(writer, "signer.version"), "needs a signer");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_set_violation(writer, "no.such"), "no.such");
    CHECK_WRITER(CMSK_TYPE_DIGESTED, cmsk_writer_set_ber_forms(writer, 1U << 20, 0), "unknown form");
    CHECK_WRITER(CMSK_TYPE_SIGNED, cmsk_writer_add_signer(writer, NULL, NULL), "certificate and a key");
    check_writer(NULL, CMSK_ERR_MEMORY, "memory");
}

TEST(content_of_another_size_than_announced_is_refused)
{
    for (uint64_t size = 2; size <= 4; size += 2) {
        cmsk_buffer message = {0};
        cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_DATA, cmsk_buffer_append, &message);
        cmsk_error error;

        cmsk_writer_set_size(writer, size);
        cmsk_writer_update(writer, "abc", 3);
        cmsk_writer_finish(writer, &error);
        CHECK_ERROR(&error, CMSK_ERR_USAGE, size == 2 ? "longer" : "shorter");
        cmsk_writer_free(&writer);
        cmsk_buffer_free(&message);
    }
}

TEST(a_message_of_an_unknown_type_is_written_again_once)
{
    const struct span ber = test_hex("3080 06012a a080 3003 020107 0000 0000");
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer der = {0};

    cmsk_reader_set_mode(reader, CMSK_MODE_KEEP);
    cmsk_reader_read(reader, ber.data, ber.size, NULL, NULL);

    cmsk_writer *writer = cmsk_writer_new_from(reader, cmsk_buffer_append, &der);

    CHECK(cmsk_writer_finish(writer, NULL) == CMSK_OK);
    CHECK_BYTES(span_in(&der), test_hex("300a 06012a a005 3003 020107"));
    check_writer(cmsk_writer_new_from(reader, NULL, NULL), CMSK_ERR_USAGE, "once");
    cmsk_writer_free(&writer);
    cmsk_reader_free(&reader);
    cmsk_buffer_free(&der);
}

TEST(a_reader_that_needs_a_signer_releases_no_digested_content)
{
    const struct span message = test_hex(DIGESTED);
    cmsk_buffer content = {0};
    cmsk_error error;
    cmsk_reader *reader = cmsk_reader_new(cmsk_buffer_append, &content);

    cmsk_reader_set_flags(reader, CMSK_READ_NEED_SIGNER);
    cmsk_reader_update(reader, message.data, message.size);
    cmsk_reader_finish(reader, &error);
    CHECK_ERROR(&error, CMSK_ERR_CHECK, "no signature was checked in this digested-data");
    CHECK(content.size == 0);
    cmsk_reader_free(&reader);
}

TEST(readers_and_writers_serve_as_sinks)
{
    cmsk_buffer content = {0};
    cmsk_reader *reader = cmsk_reader_new(cmsk_buffer_append, &content);
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_DIGESTED, cmsk_reader_feed, reader);

    CHECK(cmsk_writer_feed("abc", 3, writer) == 0);
    CHECK(cmsk_writer_finish(writer, NULL) == CMSK_OK);
    CHECK(cmsk_reader_finish(reader, NULL) == CMSK_OK);
    CHECK_BYTES(span_in(&content), test_text("abc"));
    CHECK(cmsk_writer_feed("d", 1, writer) < 0);
    CHECK(cmsk_reader_feed("d", 1, reader) < 0);
    cmsk_writer_free(&writer);
    cmsk_reader_free(&reader);
    cmsk_buffer_free(&content);
}
