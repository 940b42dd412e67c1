/* Checks a signed message of any size, and prints its content only if a trusted signer stands behind it. */
#include <cmskit/pki.h>

#include "files.h"

int main(int argc, char **argv)
{
    if (argc != 3)
        return usage("verify ANCHORS MESSAGE >CONTENT");

    cmsk_error error;
    cmsk_bag *anchors = load_bag(argv[1]);
    cmsk_trust *trust = cmsk_pki_trust_new(anchors, NULL, 0, NULL);
    cmsk_reader *reader = cmsk_reader_new(write_to_file, stdout);

    cmsk_reader_set_flags(reader, CMSK_READ_NEED_SIGNER);
    cmsk_reader_set_trust(reader, trust);

    cmsk_input *input = cmsk_input_new(reader); /* DER, BER, PEM or S/MIME */

    pour(argv[2], cmsk_input_feed, input);

    const cmsk_status status = cmsk_input_finish(input, &error); /* the first error has stuck */

    cmsk_input_free(&input);
    cmsk_reader_free(&reader);
    cmsk_trust_free(&trust);
    cmsk_bag_free(&anchors);
    return conclude(status, &error);
}
