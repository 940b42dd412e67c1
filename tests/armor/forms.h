/* Feeding a text to an input, cut in many ways. */
#ifndef CMSKIT_TESTS_ARMOR_FORMS_H
#define CMSKIT_TESTS_ARMOR_FORMS_H

#include <cmskit/armor.h>

#include "support/test.h"

/* RFC 4134 3.2, a data message, in hex and in base64. */
#define SAMPLE_HEX \
    "302b06092a864886f70d010701a01e041c5468697320697320736f6d652073616d706c6520636f6e74656e742e"
#define SAMPLE_FRONT "MCsGCSqGSIb3DQEHAaAeBBxUaGlzIGlz"
#define SAMPLE_BACK "IHNvbWUgc2FtcGxlIGNvbnRlbnQu"
#define SAMPLE SAMPLE_FRONT SAMPLE_BACK

/* Each checks that every way of cutting the text gives the same outcome. */
void check_gives(struct span text, struct span message);
void check_refused(struct span text, cmsk_status status, const char *words);

/* Gives the status of the last call. */
cmsk_status feed_in_pieces(cmsk_input *input, struct span text, size_t piece_size, cmsk_error *error);

/* The results live until the test ends. */
struct span joined(struct span a, struct span b);
struct span repeated(const char *text, size_t count);
struct span replaced(struct span text, char old, const char *with);

#endif
