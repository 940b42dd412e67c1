/* Encrypts a stream of unknown length for one recipient, in one pass and in constant memory. */
#include "files.h"

int main(int argc, char **argv)
{
    if (argc != 2)
        return usage("encrypt CERT <CONTENT >MESSAGE");

    cmsk_error error;
    cmsk_cert *cert = load_cert(argv[1]);
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_ENVELOPED, write_to_file, stdout);

    cmsk_writer_set_flags(writer, CMSK_WRITE_BER); /* DER would need the length first */
    cmsk_writer_set_cipher(writer, "aes256-gcm");
    cmsk_writer_add_recipient(writer, cert);
    pour("-", cmsk_writer_feed, writer);

    const cmsk_status status = cmsk_writer_finish(writer, &error);

    cmsk_writer_free(&writer);
    cmsk_cert_free(&cert);
    return conclude(status, &error);
}
