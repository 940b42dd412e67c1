/* PEM and S/MIME, while each call that can fail does so in turn. */
#include "faults/jobs.h"

#define PART "Content-Type: text/plain\r\n\r\nSome text.\r\n"

static struct span joined(struct span first, struct span second)
{
    uint8_t *bytes = test_allocate(first.size + second.size);

    memcpy(bytes, first.data, first.size);
    memcpy(bytes + first.size, second.data, second.size);
    return span_of(bytes, first.size + second.size);
}

static cmsk_status pem_job(const void *argument, cmsk_error *error)
{
    const struct span *message = argument;
    cmsk_pem *pem = cmsk_pem_new("CMS", faulty_sink, NULL);

    cmsk_pem_feed(message->data, message->size, pem);

    const cmsk_status status = cmsk_pem_finish(pem, error);

    cmsk_pem_free(&pem);
    return status;
}

static cmsk_status strip_job(const void *argument, cmsk_error *error)
{
    const struct span *text = argument;
    cmsk_input *input = cmsk_input_new_sink(faulty_sink, NULL);

    cmsk_input_update(input, text->data, text->size);

    const cmsk_status status = cmsk_input_finish(input, error);

    cmsk_input_free(&input);
    return status;
}

static void by_rsa(cmsk_writer *writer)
{
    cmsk_writer_add_signer(writer, parties.rsa.cert, parties.rsa.key);
}

static struct span signed_part(unsigned flags)
{
    cmsk_error error;

    make_parties();
    return run_well(write_job, &(struct writing){CMSK_TYPE_SIGNED, by_rsa, flags, .content = test_text(PART)},
                    &error);
}

static struct span base64_of(struct span message)
{
    const struct span pem = sweep("pem", pem_job, &message, CMSK_OK);
    const size_t begin = strlen("-----BEGIN CMS-----\n"), end = strlen("-----END CMS-----\n");

    CHECK_BYTES(sweep("from pem", strip_job, &pem, CMSK_OK), message);
    return span_of(pem.data + begin, pem.size - begin - end);
}

static void check_read(const char *before, struct span base64, const char *after)
{
    const struct reading reading = {.flags = CMSK_READ_NO_TRUST,
                                    .message = joined(joined(test_text(before), base64), test_text(after)),
                                    .is_sound = true};

    CHECK_BYTES(sweep(before, read_job, &reading, CMSK_OK), test_text(PART));
}

TEST(a_message_in_text)
{
    const struct span base64 = base64_of(signed_part(0));

    check_read("", base64, "");
    check_read("A note.\n-----BEGIN PKCS7-----\n", base64, "-----END PKCS7-----\n");
    check_read("Content-Type: application/pkcs7-mime\nContent-Transfer-Encoding: base64\n\n", base64, "");
}

TEST(a_signed_mail)
{
    check_read("Content-Type: multipart/signed; protocol=\"application/pkcs7-signature\"; boundary=b\r\n\r\n"
               "--b\r\n" PART "\r\n--b\r\n"
               "Content-Type: application/pkcs7-signature\r\nContent-Transfer-Encoding: base64\r\n\r\n",
               base64_of(signed_part(CMSK_WRITE_DETACHED)), "\r\n--b--\r\n");
}
