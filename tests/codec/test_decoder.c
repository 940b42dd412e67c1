/* Expected outcomes are those of X.690 and of the modules. */
#include "codec/canonical.h"
#include "codec/decoder.h"
#include "codec/moment.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "support/test.h"

#define DATA "06092a864886f70d010701"
#define SIGNED "3080 06092a864886f70d010702 a080 3080"
#define ENVELOPED "3080 06092a864886f70d010703 a080 3080"
#define END "0000 0000 0000"
#define NO_CONTENT "300b" DATA
#define ALGORITHM "3003 06012a"

struct outcome {
    struct budget budget;
    struct document document;
    struct buffer content;
    cmsk_error error;
};

/* Feeds a message in pieces of one size, under one changed limit. */
static void decode_limited(struct outcome *out, const char *hex, size_t piece_size, cmsk_limit limit,
                           uint64_t most)
{
    struct span message = test_hex(hex), piece;
    struct decoder decoder;
    enum step step = STEP_MORE;

    *out = (struct outcome){0};
    limits_init(&out->budget.limits);
    out->budget.limits.most[limit] = most;
    document_init(&out->document, &out->budget);
    decoder_init(&decoder, &out->document, NULL);
    while (message.size > 0 && step == STEP_MORE) {
        struct span input = span_take(&message, piece_size);

        while ((step = decoder_next(&decoder, &input, &piece, &out->error)) != STEP_MORE && step < STEP_DONE)
            if (step != STEP_CONTENT_BEGINS)
                buffer_append(&out->content, piece);
    }
    if (step != STEP_FAILED)
        decoder_finish(&decoder, &out->error);
    decoder_free(&decoder);
}

static void decode(struct outcome *out, const char *hex, size_t piece_size)
{
    decode_limited(out, hex, piece_size, CMSK_LIMIT_DEPTH, 128);
}

static void release(struct outcome *out)
{
    document_free(&out->document);
    buffer_free(&out->content);
}

TEST(every_form_of_content_that_ber_allows_is_read_in_pieces_of_any_size)
{
    static const char *const forms[] = {
        "3010" DATA "a003 040141",
        "3080" DATA "a080 040141 0000 0000",
        "3080" DATA "a007 2480 040141 0000 0000",
        "3080" DATA "a080 2403 040141 0000 0000",
        "3080" DATA "a080 2480 0400 2480 2400 040141 0000 0400 0000 0000 0000",
        "3080" DATA "a0820007 048400000001 41 0000",
    };
    struct outcome out;

    for (size_t i = 0; i < COUNT(forms); i++) {
        for (size_t piece_size = 1; piece_size < 50; piece_size += 3) {
            decode(&out, forms[i], piece_size);
            CHECK_NO_ERROR(&out.error);
            CHECK_BYTES(buffer_span(&out.content), test_text("A"));
            release(&out);
        }
    }
}

TEST(malformed_values_are_refused_inside_an_open_type)
{
    static const char *const values[] = {
        "0200",
        "0100",
        "01020000",
        "0600",
        "06032a8001",
        "06022a81",
        "1f06012a",
        "1f80210100",
        "0300",
        "030209ff",
        "030101",
        "050100",
        "0000",
        "0480 0000",
        "04ff",
        "2203 020101",
        "1000",
        "2403 020101",
        "3003 020201",
        "3003 3080 00",
        "3080 0001",
        "170d 393931333031303030303030 5a",
        "1703 616263",
        "2308 030204f0 030200ff",
        "0489 ffffffffffffffffff",
    };
    cmsk_error error;

    for (size_t i = 0; i < COUNT(values); i++) {
        CHECK(codec_decode(&asn_DEF_ANY, test_hex(values[i]), &error) == NULL);
        CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "");
    }
}

TEST(a_refusal_names_its_rule_path_and_offset)
{
    static const struct {
        const char *hex, *rule, *path;
        uint64_t offset;
    } cases[] = {
        {"", FAULT_TRUNCATED, "", 0},
        {"0400", FAULT_STRUCTURE, "", 0},
        {"300b" DATA, FAULT_STRUCTURE, "content", 0},
        {"300d" DATA "a000", FAULT_STRUCTURE, "content", 13},
        {"300e" DATA "800141", FAULT_STRUCTURE, "content", 13},
        {"3011" DATA "a004 0400 0400", FAULT_STRUCTURE, "content", 17},
        {"3010" DATA "a003 020101", FAULT_STRUCTURE, "content", 15},
        {"3080" DATA "a080 0405 41", FAULT_TRUNCATED, "content", 18},
        {SIGNED "0200", FAULT_VALUE, "content.version", 17},
        {SIGNED "020101 3000", FAULT_STRUCTURE, "content.digestAlgorithms", 20},
        {SIGNED "020101 3104 3002 0600", FAULT_VALUE, "content.digestAlgorithms[0].algorithm", 24},
        {SIGNED "020101 3100" NO_CONTENT END, FAULT_STRUCTURE, "content.signerInfos", 13},
        {SIGNED "020101 3100" NO_CONTENT "3105 3003 020101", FAULT_STRUCTURE, "content.signerInfos[0].sid",
         37},
        /* asn1c's own decoder hangs on this recipient. */
        {ENVELOPED "020102 3180 a10a 020103 a080 800141 0001", FAULT_FRAMING,
         "content.recipientInfos[0].kari.originator", 32},
    };
    struct outcome out;

    for (size_t i = 0; i < COUNT(cases); i++) {
        for (size_t piece_size = 1; piece_size <= 100; piece_size *= 100) {
            decode(&out, cases[i].hex, piece_size);
            CHECK_ERROR(&out.error, CMSK_ERR_MALFORMED, "");
            CHECK_TEXT(out.error.rule, cases[i].rule);
            CHECK_TEXT(out.error.path, cases[i].path);
            CHECK(out.error.offset == cases[i].offset);
            release(&out);
        }
    }
}

TEST(recipients_of_an_unknown_kind_or_version_are_kept_undecoded)
{
    struct outcome out;

    decode(&out,
           ENVELOPED "020102 3180 a903 020101 3005 020163 0500 300d 020102 800101" ALGORITHM "0400 0000"
                     "3010" DATA ALGORITHM END,
           7);
    CHECK_NO_ERROR(&out.error);

    const EnvelopedData_t *body = out.document.body->value;

    REQUIRE(body->recipientInfos.list.count == 3);
    CHECK(body->recipientInfos.list.array[0]->present == RecipientInfo_PR_NOTHING);
    CHECK(body->recipientInfos.list.array[1]->present == RecipientInfo_PR_NOTHING);
    CHECK(body->recipientInfos.list.array[2]->present == RecipientInfo_PR_ktri);
    CHECK_BYTES(codec_kept(&asn_DEF_RecipientInfo, body->recipientInfos.list.array[0]),
                test_hex("a903020101"));
    CHECK(document_node(&out.document, AT(&body->recipientInfos.list.array[2]->choice.ktri))->offset == 34);
    CHECK(
        document_node(&out.document, AT(&body->recipientInfos.list.array[2]->choice.ktri.version))->offset ==
        36);
    release(&out);
}

TEST(pkcs7_content_is_passed_on_as_its_whole_element)
{
    struct outcome out;

    decode(&out, SIGNED "020101 3100 3080 06012a a080 3080 020107 0000 0000 0000 3100" END, 1);
    CHECK_NO_ERROR(&out.error);
    CHECK(out.document.pkcs7_content);
    CHECK_BYTES(buffer_span(&out.content), test_hex("3080 020107 0000"));
    release(&out);
}

TEST(each_limit_admits_its_value_and_refuses_one_more)
{
    static const struct {
        cmsk_limit limit;
        uint64_t needed;
    } cases[] = {{CMSK_LIMIT_DEPTH, 6}, {CMSK_LIMIT_MEMBERS, 2}, {CMSK_LIMIT_METADATA, 53}};
    const char *message = SIGNED "020101 310a" ALGORITHM ALGORITHM NO_CONTENT "3100" END;
    struct outcome out;

    for (size_t i = 0; i < COUNT(cases); i++) {
        decode_limited(&out, message, 100, cases[i].limit, cases[i].needed);
        CHECK_NO_ERROR(&out.error);
        release(&out);
        decode_limited(&out, message, 100, cases[i].limit, cases[i].needed - 1);
        CHECK_ERROR(&out.error, CMSK_ERR_LIMIT, cmsk_limit_name(cases[i].limit));
        release(&out);
    }
}

TEST(a_field_that_announces_too_much_is_refused_before_it_comes)
{
    struct outcome out;

    decode(&out, SIGNED "020101 3184 10000000", 100);
    CHECK_ERROR(&out.error, CMSK_ERR_LIMIT, "metadata");
    release(&out);
}

TEST(a_constructed_time_is_joined)
{
    cmsk_error error;
    CMSTime_t *value =
        codec_decode(&asn_DEF_CMSTime, test_hex("3780 0406 353030313031 0407 3030303030305a 0000"), &error);
    int64_t time = 0;

    REQUIRE(value != NULL);
    CHECK(cms_time_get(value, &time) && time == -631152000); /* RFC 5652 11.3: 50 is 1950 */
    codec_free(&asn_DEF_CMSTime, value);
    CHECK(codec_decode(&asn_DEF_CMSTime, test_hex("3780 040161 0000"), &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_MALFORMED, "not a valid time");
}

TEST(kept_bytes_are_encoded_as_they_were_under_the_tag_of_their_place)
{
    SignedAttributes_t attributes = {0};
    struct buffer der = {0};

    CHECK(codec_keep(&asn_DEF_SignedAttributes, &attributes, test_hex("a080 0502 0501 0000"), NULL));
    CHECK(codec_encode(&asn_DEF_SignedAttributes, &attributes, &der, NULL));
    CHECK_BYTES(buffer_span(&der), test_hex("3180 0502 0501 0000"));
    codec_clear(&asn_DEF_SignedAttributes, &attributes);
    buffer_free(&der);
}

TEST(the_der_form_of_unknown_types_follows_x690)
{
    struct buffer der = {0};

    CHECK(canonical_append(
        test_hex("a080 2480 040142 040143 0000 02810200 7f 010101 2380 030200ff 030204ff 0000 0000"), true,
        &der, NULL));
    CHECK_BYTES(buffer_span(&der), test_hex("310f 0101ff 02017f 030304fff0 04024243"));
    buffer_free(&der);
}

TEST(object_identifiers_have_arcs_of_any_size)
{
    /* From X.690 8.19.5, and from openssl asn1parse. */
    static const char *const pairs[][2] = {
        {"2.999.3", "883703"},
        {"0.0", "00"},
        {"1.39.0", "4f00"},
        {"2.25.329800735698586629295641978511506172918", "6983f09da7ebcfdee0c7a1a7b2c0948cc8f9d776"},
    };
    static const char *const wrong[] = {"", "1", "1.", "3.1", "1.40", "1.2.", "1.2.03", "1..2", "1.2.x"};
    OBJECT_IDENTIFIER_t oid = {0};
    char text[OID_TEXT_SIZE];

    for (size_t i = 0; i < COUNT(pairs); i++) {
        CHECK(oid_set(&oid, pairs[i][0], NULL) && oid_is(&oid, pairs[i][0]));
        CHECK_BYTES(SPAN(&oid), test_hex(pairs[i][1]));
        CHECK_TEXT(oid_dotted(test_hex(pairs[i][1]), text), pairs[i][0]);
    }
    for (size_t i = 0; i < COUNT(wrong); i++)
        CHECK(!oid_set(&oid, wrong[i], NULL));
    free(oid.buf);
}
