/*
 * small verify MESSAGE, or small sign CERT KEY: prints how many small messages a second cmskit and then
 * libcrypto get through in this process, from bytes to bytes. Neither checks trust.
 */
#include <openssl/cms.h>
#include <openssl/pem.h>
#include <string.h>

#include <cmskit/cmskit.h>

#include "bench/clock.h"

static const char CONTENT[] = "A small message.";
static uint8_t *message;
static size_t message_size;
static cmsk_cert *our_cert;
static cmsk_key *our_key;
static X509 *their_cert;
static EVP_PKEY *their_key;

static bool our_verify(void)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer content = {0};

    cmsk_reader_set_flags(reader, CMSK_READ_NO_TRUST);

    const bool ok =
        cmsk_reader_read(reader, message, message_size, &content, NULL) == CMSK_OK && content.size > 0;

    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
    return ok;
}

static bool their_verify(void)
{
    const uint8_t *cursor = message;
    CMS_ContentInfo *info = d2i_CMS_ContentInfo(NULL, &cursor, (long)message_size);
    BIO *content = BIO_new(BIO_s_mem());
    const bool ok =
        CMS_verify(info, NULL, NULL, NULL, content, CMS_BINARY | CMS_NO_SIGNER_CERT_VERIFY) == 1 &&
        BIO_ctrl_pending(content) > 0;

    BIO_free(content);
    CMS_ContentInfo_free(info);
    return ok;
}

static bool our_sign(void)
{
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, NULL, NULL);
    cmsk_buffer signed_message = {0};

    cmsk_writer_add_signer(writer, our_cert, our_key);

    const bool ok = cmsk_writer_write(writer, CONTENT, sizeof CONTENT, &signed_message, NULL) == CMSK_OK;

    cmsk_buffer_free(&signed_message);
    cmsk_writer_free(&writer);
    return ok;
}

static bool their_sign(void)
{
    BIO *content = BIO_new_mem_buf(CONTENT, sizeof CONTENT);
    CMS_ContentInfo *info = CMS_sign(their_cert, their_key, NULL, content, CMS_BINARY | CMS_NOSMIMECAP);
    uint8_t *der = NULL;
    const bool ok = info != NULL && i2d_CMS_ContentInfo(info, &der) > 0;

    OPENSSL_free(der);
    CMS_ContentInfo_free(info);
    BIO_free(content);
    return ok;
}

struct tally {
    double count, seconds;
};

static void run_a_turn(bool (*work)(void), struct tally *tally)
{
    const double start = seconds_now();

    for (; seconds_now() - start < 0.02; tally->count++)
        if (!work())
            give_up("a message");
    tally->seconds += seconds_now() - start;
}

static void load_signer(const char *cert_path, const char *key_path)
{
    size_t cert_size, key_size;
    uint8_t *cert = load(cert_path, &cert_size), *key = load(key_path, &key_size);
    BIO *cert_text = BIO_new_mem_buf(cert, (int)cert_size), *key_text = BIO_new_mem_buf(key, (int)key_size);

    our_cert = cmsk_cert_load(cert, cert_size, NULL);
    our_key = cmsk_key_load(key, key_size, NULL);
    their_cert = PEM_read_bio_X509(cert_text, NULL, NULL, NULL);
    their_key = PEM_read_bio_PrivateKey(key_text, NULL, NULL, NULL);
    BIO_free(cert_text);
    BIO_free(key_text);
    free(cert);
    free(key);
}

int main(int argc, char **argv)
{
    const bool signing = argc == 4 && strcmp(argv[1], "sign") == 0;

    if (signing)
        load_signer(argv[2], argv[3]);
    else if (argc == 3)
        message = load(argv[2], &message_size);
    else
        give_up("usage: small verify MESSAGE, or small sign CERT KEY");

    /* The first call pays for each library's start-up. */
    if (!(signing ? our_sign() && their_sign() : our_verify() && their_verify()))
        give_up("the first message");

    struct tally ours = {0}, theirs = {0};

    /* Short turns, so that a change in the machine's load meets both. */
    for (int turn = 0; turn < 10; turn++) {
        run_a_turn(signing ? our_sign : our_verify, &ours);
        run_a_turn(signing ? their_sign : their_verify, &theirs);
    }
    printf("%.1f %.1f\n", ours.count / ours.seconds, theirs.count / theirs.seconds);
    return EXIT_SUCCESS;
}
