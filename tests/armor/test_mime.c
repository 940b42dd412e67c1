#include <cmskit/cmskit.h>

#include "armor/forms.h"

#define SIGNED_HEADER "Content-Type: multipart/signed; micalg=sha-256; boundary=b\n\n"
#define SIGNATURE_HEADER "--b\nContent-Type: application/pkcs7-signature\n\n"
#define TWO_PARTS "--b\n\ntext\n" SIGNATURE_HEADER SAMPLE "\n"
#define OPAQUE_HEADER "Content-Type: application/pkcs7-mime\n"
#define BINARY_HEADER "Content-Transfer-Encoding: binary"

static void check_sample(const char *text)
{
    static const char *const ENDS[] = {"\n", "\r\n", "\r"};

    for (size_t i = 0; i < COUNT(ENDS); i++)
        check_gives(replaced(test_text(text), '\n', ENDS[i]), test_hex(SAMPLE_HEX));
}

TEST(headers_are_read_in_all_their_spellings)
{
    check_sample(OPAQUE_HEADER "Content-Transfer-Encoding: base64\n\n" SAMPLE "\n\n");
    check_sample("From a@example.org Mon Jan  1 00:00:00 2001\nTo: b\n" OPAQUE_HEADER "\n" SAMPLE);
    check_sample("\nCONTENT-TYPE :\n\t(a (nested\\)) comment) Application/X-PKCS7-MIME;\n name=a\n\n" SAMPLE);
    check_sample("Content-Type: application/octet-stream; name=smime.p7m\n\n\n" SAMPLE);
    check_sample(OPAQUE_HEADER SAMPLE);
    check_gives(joined(repeated("Received: by a\n\tfrom b\n", 500), test_text(OPAQUE_HEADER "\n" SAMPLE)),
                test_hex(SAMPLE_HEX));
}

TEST(a_sink_gets_the_signature_of_multipart_signed)
{
    check_sample(SIGNED_HEADER "A preamble.\n" TWO_PARTS "--b--\nAn epilogue.\n");
    check_sample(SIGNED_HEADER TWO_PARTS "--b-- \t");
    check_sample("content-type: Multipart/Signed; x=\"; boundary=c\";\n BOUNDARY = \"\\b\";\n\n" TWO_PARTS
                 "--b--");
}

TEST(a_binary_body_keeps_bytes_that_look_like_line_ends)
{
    const struct span message = test_hex(SAMPLE_HEX "0d0a 0a 0d");
    const struct span front = test_text(SIGNED_HEADER "--b\n\ntext\n" SIGNATURE_HEADER),
                      back = test_text("\n--b--\n");

    check_gives(joined(test_text(OPAQUE_HEADER BINARY_HEADER "\n\n"), message), message);
    check_gives(joined(joined(front, message), back), message);
    check_gives(joined(joined(replaced(front, '\n', "\r\n"), message), replaced(back, '\n', "\r\n")),
                message);
}

TEST(a_mail_that_is_not_wholly_signed_is_refused)
{
    static const char *const CASES[][2] = {
        {SIGNED_HEADER TWO_PARTS "--b\n\nmore\n--b--\n", "extra part at line 10"},
        {SIGNED_HEADER TWO_PARTS "--b--\n--b\n\nmore\n", "extra part"},
        {SIGNED_HEADER "--b and more\n\nunsigned\n" TWO_PARTS "--b--\n", "extra part at line 3"},
        {SIGNED_HEADER "--b\n\nunsigned\n" TWO_PARTS "--b--\n", "not an application/pkcs7-signature"},
        {SIGNED_HEADER "--b\n\ntext\n--b--\n", "no signature"},
        {SIGNED_HEADER "--b\n\ntext\n" SIGNATURE_HEADER "\n--b--\n", "signature is empty"},
        {SIGNED_HEADER "text\n", "cut off before its first boundary"},
        {SIGNED_HEADER "--b\n\ntext\n", "cut off before its signature"},
        {SIGNED_HEADER TWO_PARTS, "cut off before its closing boundary"},
        {"Content-Type: multipart/mixed; boundary=m\n\n--m\n" SIGNED_HEADER TWO_PARTS "--b--\n--m--\n",
         "only a part of this mail is S/MIME (from line 4)"},
        {"Content-Type: multipart/signed\n\n" TWO_PARTS "--b--\n", "one boundary"},
        {"Content-Type: multipart/signed; boundary=c; boundary=b\n\n" TWO_PARTS "--b--\n", "one boundary"},
        {OPAQUE_HEADER "Content-Type: text/plain\n\n" SAMPLE, "given twice"},
        {OPAQUE_HEADER "\n", "body is empty"},
        {"Content-Type: multipart/mixed; boundary=m\n\n--m\n\ntext\n--m--\n", "not S/MIME"},
        {"From: a@example.org\nSubject: hello\n\ntext\n", "not S/MIME: its type is text/plain"},
        {"Content-Type: text/html\n\ntext\n", "not S/MIME: its type is text/html,"},
        {"Content-Type: multipart/signed; protocol=\"application/pgp-signature\"\n\n", "OpenPGP"},
    };

    for (size_t i = 0; i < COUNT(CASES); i++)
        check_refused(test_text(CASES[i][0]), CMSK_ERR_MALFORMED, CASES[i][1]);
    check_refused(test_text(OPAQUE_HEADER "Content-Transfer-Encoding: x-uuencode\n\nbegin"),
                  CMSK_ERR_UNSUPPORTED, "'x-uuencode'");
}

TEST(headers_and_nesting_are_bounded)
{
    const struct span nested = repeated("Content-Type: multipart/mixed; boundary=m\n\n--m\n", 33);

    check_refused(joined(test_text(OPAQUE_HEADER), repeated(" ; a=b\n", 1000)), CMSK_ERR_MALFORMED,
                  "longer than");
    check_refused(nested, CMSK_ERR_LIMIT, "'layers'");
    check_refused(joined(test_text(SIGNED_HEADER "--b\n"), nested), CMSK_ERR_LIMIT, "'layers'");
}

/* Detached digested-data stands in for the signature, since it binds the content without any key. */
static struct span mail_of(struct span part, struct span digested, const char *line_end)
{
    cmsk_buffer message = {0};
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_DIGESTED, NULL, NULL);

    cmsk_writer_set_flags(writer, CMSK_WRITE_DETACHED);
    CHECK(cmsk_writer_write(writer, digested.data, digested.size, &message, NULL) == CMSK_OK);

    struct span mail = joined(replaced(test_text(SIGNED_HEADER "--b\n"), '\n', line_end), part);

    mail = joined(mail, replaced(test_text("\n" SIGNATURE_HEADER), '\n', line_end));
    mail = joined(mail, span_of(message.data, message.size));
    cmsk_writer_free(&writer);
    cmsk_buffer_free(&message);
    return joined(mail, replaced(test_text("\n--b--\n"), '\n', line_end));
}

static void check_part(struct span part, const char *line_end, struct span digested, cmsk_status status)
{
    const struct span mail = mail_of(part, digested, line_end);

    for (size_t piece_size = 1; piece_size < 5000; piece_size *= 13) {
        cmsk_buffer content = {0};
        cmsk_reader *reader = cmsk_reader_new(cmsk_buffer_append, &content);
        cmsk_input *input = cmsk_input_new(reader);
        cmsk_error error;

        feed_in_pieces(input, mail, piece_size, &error);
        CHECK_ERROR(&error, status, "");
        CHECK_BYTES(span_of(content.data, content.size), status == CMSK_OK ? digested : SPAN_EMPTY);
        cmsk_input_free(&input);
        cmsk_reader_free(&reader);
        cmsk_buffer_free(&content);
    }
}

TEST(the_signed_part_is_checked_in_canonical_form)
{
    static const char *const CASES[][3] = {
        {"A: b\n\none\ntwo\n", "\n", "A: b\r\n\r\none\r\ntwo\r\n"},
        {"A: b\r\n\r\none\r\ntwo", "\r\n", "A: b\r\n\r\none\r\ntwo"},
        {"A: b\r\r\n\r\r\none\rtwo\r\r\n", "\r\n", "A: b\r\n\r\none\rtwo\r\n"},
        {"\n--bb\n--b-\n", "\n", "\r\n--bb\r\n--b-\r\n"},
        {"", "\n", ""},
        {BINARY_HEADER "\n\none\ntwo\r\r\n\r", "\n", BINARY_HEADER "\r\n\r\none\ntwo\r\r\n\r"},
        {BINARY_HEADER "\r\n\r\none\n\r", "\r\n", BINARY_HEADER "\r\n\r\none\n\r"},
        {BINARY_HEADER "\n", "\n", BINARY_HEADER "\r\n"},
        {"Content-Type: multipart/mixed; boundary=m\n\n--m\n" BINARY_HEADER "\n\n\n\n--m\n\n\n--m--\n", "\n",
         "Content-Type: multipart/mixed; boundary=m\r\n\r\n--m\r\n" BINARY_HEADER
         "\r\n\r\n\n\r\n--m\r\n\r\n\r\n--m--\r\n"},
        {"Content-Type: message/rfc822\n\n" BINARY_HEADER "\n\n\n.", "\n",
         "Content-Type: message/rfc822\r\n\r\n" BINARY_HEADER "\r\n\r\n\n."},
    };

    for (size_t i = 0; i < COUNT(CASES); i++)
        check_part(test_text(CASES[i][0]), CASES[i][1], test_text(CASES[i][2]), CMSK_OK);
}

TEST(a_line_end_may_straddle_the_fragments_of_a_long_line)
{
    for (size_t size = 1022; size <= 1025; size++) {
        const struct span part = joined(repeated("x", size), test_text("\r\ny"));

        check_part(part, "\r\n", part, CMSK_OK);
        check_part(joined(repeated("x", size), test_text("--b\ny")), "\n",
                   joined(repeated("x", size), test_text("--b\r\ny")), CMSK_OK);
    }
}

TEST(a_part_that_was_signed_as_it_stands_is_read_so)
{
    check_part(test_text("one\ntwo\r"), "\n", test_text("one\ntwo\r"), CMSK_OK);
    check_part(test_text("one\ntwo\n"), "\r\n", test_text("one\ntwo\n"), CMSK_OK);
    check_part(test_text("one\ntwo\n"), "\n", test_text("one\ntoo\n"), CMSK_ERR_CHECK);
}
