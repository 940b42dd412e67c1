#include "armor/forms.h"

#define BLOCK(label, body) "-----BEGIN " label "-----\n" body "\n-----END " label "-----\n"
#define PLAIN BLOCK("CMS", SAMPLE_FRONT "\n" SAMPLE_BACK)
#define CERTIFICATE_START "MIIC3DCCApugAwIBAgICAMgw"

static void check_sample(struct span text)
{
    check_gives(text, test_hex(SAMPLE_HEX));
}

static struct span in_utf16(struct span text, size_t low_at)
{
    uint8_t *out = test_allocate(2 * text.size);

    for (size_t i = 0; i < text.size; i++) {
        out[2 * i + low_at] = text.data[i];
        out[2 * i + 1 - low_at] = 0;
    }
    return span_of(out, 2 * text.size);
}

static int note_piece(const void *bytes, size_t size, void *piece)
{
    *(struct span *)piece = span_of(bytes, size);
    return 0;
}

static int refuse(const void *bytes, size_t size, void *context)
{
    (void)bytes, (void)size, (void)context;
    return -1;
}

TEST(binary_passes_through_without_a_copy)
{
    const struct span message = test_hex(SAMPLE_HEX);
    struct span seen = SPAN_EMPTY;
    cmsk_input *input = cmsk_input_new_sink(note_piece, &seen);

    CHECK(feed_in_pieces(input, message, SIZE_MAX, NULL) == CMSK_OK);
    CHECK(seen.data == message.data && seen.size == message.size);
    CHECK(cmsk_input_update(input, "0", 1) == CMSK_ERR_USAGE);
    cmsk_input_free(&input);
    check_sample(message);
    check_gives(test_hex("30"), test_hex("30"));
    check_gives(test_hex("308080"), test_hex("308080"));
}

TEST(any_label_that_holds_a_message_is_read)
{
    check_sample(test_text(PLAIN));
    check_sample(test_text(BLOCK("PKCS7", SAMPLE)));
    check_sample(test_text(BLOCK("PKCS #7 SIGNED DATA", SAMPLE)));
    check_sample(test_text(BLOCK("SIGNED MESSAGE", SAMPLE)));
    check_sample(test_text(BLOCK("ENCRYPTED MESSAGE", SAMPLE)));
    check_sample(test_text(BLOCK("CERTIFICATE", SAMPLE)));
    check_sample(test_text(BLOCK("TIME-STAMP TOKEN", SAMPLE)));
}

TEST(other_blocks_and_text_are_passed_over)
{
    check_sample(test_text(BLOCK("CERTIFICATE", CERTIFICATE_START) PLAIN BLOCK("X509 CRL", "MIIB")));
    check_sample(test_text(BLOCK("RSA PRIVATE KEY", "Proc-Type: 4,ENCRYPTED\n\nMIIB") PLAIN));
    check_sample(test_text("Message\n-------\nHere it is: " PLAIN "-- \nRegards"));
    check_sample(test_text("Subject: the file\nContent-Type: text/plain\n\n" PLAIN));
    check_sample(joined(repeated("x", 1020), test_text(PLAIN)));
}

TEST(line_ends_and_indentation_do_not_matter)
{
    static const char *const ENDS[] = {"\r\n",   "\r",         "\r\r\n", "\n\n", " \t\n",
                                       "\n    ", "\n\xc2\xa0", " ",      ""};

    for (size_t i = 0; i < COUNT(ENDS); i++) {
        check_sample(replaced(test_text(PLAIN), '\n', ENDS[i]));
        check_sample(replaced(test_text("\n" SAMPLE_FRONT "\n" SAMPLE_BACK "\n"), '\n', ENDS[i]));
    }
    check_sample(replaced(test_text("signature: |\n" PLAIN), '\n', "\n  "));
}

TEST(byte_order_marks_and_utf16_are_read)
{
    const struct span texts[] = {test_text(PLAIN), test_text(SAMPLE "\r\n")};

    for (size_t i = 0; i < COUNT(texts); i++) {
        check_sample(joined(test_hex("efbbbf"), texts[i]));
        check_sample(joined(test_hex("fffe"), in_utf16(texts[i], 0)));
        check_sample(joined(test_hex("feff"), in_utf16(texts[i], 1)));
        check_sample(in_utf16(texts[i], 0));
        check_sample(in_utf16(texts[i], 1));
    }
}

TEST(base64_may_lack_its_padding_or_be_one_long_line)
{
    const struct span front = test_text(SAMPLE), message = test_hex(SAMPLE_HEX);

    check_gives(test_text(SAMPLE "QQ=="), joined(message, test_text("A")));
    check_gives(test_text(SAMPLE "QQ"), joined(message, test_text("A")));
    check_gives(joined(front, repeated("Zm9v", 30000)), joined(message, repeated("foo", 30000)));
}

TEST(a_second_message_is_passed_on_as_trailing_bytes)
{
    check_gives(test_text(PLAIN PLAIN), test_hex(SAMPLE_HEX SAMPLE_HEX));
}

TEST(every_prefix_of_a_block_is_refused)
{
    const struct span text = test_text(PLAIN);

    for (size_t size = 0; size < text.size - strlen(" CMS-----\n"); size++)
        check_refused(span_of(text.data, size), CMSK_ERR_MALFORMED, size > 11 ? "cut off" : "");
}

TEST(near_misses_are_named)
{
    static const char *const CASES[][2] = {
        {"", "the input is empty"},
        {" \r\n\n", "white space"},
        {"\xef\xbb\xbf", "white space"},
        {"Dear reader,\nhello.\n", "plain text"},
        {"308006092a864886f70d", "hex"},
        {"LS0tLS1CRUdJTiBDTVMtLS0tLQo=", "PEM inside base64"},
        {"\x8c\x0d\x04\x09\x03\x02ghijklmnopqr", "OpenPGP"},
        {BLOCK("CERTIFICATE", CERTIFICATE_START), "this is a certificate (BEGIN CERTIFICATE)"},
        {BLOCK("CERTIFICATE REQUEST", CERTIFICATE_START), "a certificate request"},
        {BLOCK("X509 CRL", CERTIFICATE_START), "a CRL"},
        {BLOCK("ENCRYPTED PRIVATE KEY", CERTIFICATE_START), "a private key"},
        {BLOCK("PUBLIC KEY", CERTIFICATE_START), "a public key"},
        {BLOCK("PKCS12", CERTIFICATE_START), "PKCS #12"},
        {BLOCK("PGP SIGNED MESSAGE", "Hash: SHA256"), "OpenPGP"},
        {BLOCK("DH PARAMETERS", "MIIB"), "another kind of PEM block (BEGIN DH PARAMETERS)"},
        {BLOCK("CMS", ""), "is empty"},
        {"\n-----BEGIN CMS-----\n" SAMPLE_FRONT "\n" PLAIN, "begins in line 2 is cut off"},
        {BLOCK("CMS", SAMPLE_FRONT "\n*" SAMPLE_BACK), "damaged at '*' in line 3"},
        {BLOCK("CMS", SAMPLE_FRONT "-" SAMPLE_BACK), "damaged at '-' in line 2"},
        {SAMPLE "QQ==QQ==", "after its final '='"},
    };

    for (size_t i = 0; i < COUNT(CASES); i++)
        check_refused(test_text(CASES[i][0]), CMSK_ERR_MALFORMED, CASES[i][1]);
}

TEST(a_failing_or_missing_sink_is_an_error)
{
    cmsk_error error;
    cmsk_input *input = cmsk_input_new_sink(refuse, NULL);
    cmsk_pem *pem = cmsk_pem_new("CMS", refuse, NULL);

    CHECK(feed_in_pieces(input, test_text(PLAIN), SIZE_MAX, &error) == CMSK_ERR_IO);
    CHECK(cmsk_pem_finish(pem, &error) == CMSK_ERR_IO);
    cmsk_input_free(&input);
    cmsk_pem_free(&pem);
    CHECK(cmsk_input_update(input, "0", 1) == CMSK_ERR_MEMORY);
    CHECK(cmsk_input_finish(input, &error) == CMSK_ERR_MEMORY);
    CHECK(cmsk_pem_feed("0", 1, pem) < 0 && cmsk_pem_finish(pem, &error) == CMSK_ERR_MEMORY);
    input = cmsk_input_new_sink(NULL, NULL);
    CHECK(feed_in_pieces(input, test_text(PLAIN), SIZE_MAX, &error) == CMSK_ERR_USAGE);
    cmsk_input_free(&input);
}

TEST(a_label_cannot_break_out_of_its_line)
{
    static const char *const LABELS[] = {NULL, "CMS\n", "CMS-----"};

    for (size_t i = 0; i < COUNT(LABELS); i++) {
        cmsk_pem *pem = cmsk_pem_new(LABELS[i], refuse, NULL);

        CHECK(cmsk_pem_finish(pem, NULL) == CMSK_ERR_USAGE);
        cmsk_pem_free(&pem);
    }
}

/* RFC 4648 10: "foo" is Zm9v, and "f" is Zg==. */
TEST(pem_is_written_in_lines_of_64)
{
    const struct span lines =
        repeated("Zm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9vZm9v\n", 2000);
    const struct span expected =
        joined(joined(test_text("-----BEGIN CMS-----\n"), lines), test_text("Zg==\n-----END CMS-----\n"));

    for (size_t piece_size = 1; piece_size < 200000; piece_size *= 7) {
        struct span rest = joined(repeated("foo", 16 * 2000), test_text("f"));
        cmsk_buffer text = {0};
        cmsk_pem *pem = cmsk_pem_new("CMS", cmsk_buffer_append, &text);

        CHECK(text.size == 0);
        while (rest.size > 0) {
            const struct span piece = span_take(&rest, piece_size);

            cmsk_pem_feed(piece.data, piece.size, pem);
        }
        CHECK(cmsk_pem_finish(pem, NULL) == CMSK_OK);
        CHECK(cmsk_pem_feed("f", 1, pem) < 0);
        CHECK_BYTES(span_of(text.data, text.size), expected);
        cmsk_pem_free(&pem);
        cmsk_buffer_free(&text);
    }
}

/* RFC 3161 2.4.2: PKIStatusInfo, and then the token. */
TEST(a_time_stamp_response_gives_its_token)
{
    check_gives(test_hex("3032 3003020100" SAMPLE_HEX), test_hex(SAMPLE_HEX));
    check_gives(test_hex("3038 3009020101 30040c024f4b" SAMPLE_HEX), test_hex(SAMPLE_HEX));
    check_refused(test_hex("3009 3007020102 03020780"), CMSK_ERR_MALFORMED, "rejection, badAlg");
    check_refused(test_hex("3005 3003020100"), CMSK_ERR_MALFORMED, "carries no token");
}
