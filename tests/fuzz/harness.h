/* What the fuzz targets share. Each is a libFuzzer entry point, which replay.c also drives. */
#ifndef CMSKIT_TESTS_FUZZ_HARNESS_H
#define CMSKIT_TESTS_FUZZ_HARNESS_H

#include <cmskit/cmskit.h>
#include <cmskit/pki.h>

#include "base/buffer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which a fuzzer takes for a finding. */
#define EXPECT(condition) ((condition) ? (void)0 : unexpected(#condition, __FILE__, __LINE__))
_Noreturn void unexpected(const char *condition, const char *file, int line);

/* The caller frees the result. */
struct buffer read_file(const char *path);

/* Holds the text that the library promises is safe to print, and has the sanitizer check all of it. */
void expect_printable(const char *text);

/* No input may pass for a lack of memory or a failed sink, and a failure has its sentence. */
void expect_explained(const cmsk_error *error);

/* The same for all that a finished reader tells of its message. */
void expect_described(cmsk_reader *reader);

/* What seeds.py has put in the folder that CMSKIT_FUZZ_CREDENTIALS names. */
struct keyring {
    struct list keys, certs;                  /* in pairs; a certificate may be NULL */
    struct list passwords, keks, secret_keys; /* of struct buffer */
    struct list contents;                     /* one, for detached messages */
    cmsk_bag *bag;
    cmsk_trust *trust;
};

const struct keyring *keyring(void);

/* A reader that appends to content, under limits that keep a run short. */
cmsk_reader *reader_for(cmsk_mode mode, unsigned flags, struct buffer *content);

/* Gives a reader the keyring, with the index-th of its secret keys. */
void add_credentials(cmsk_reader *reader, size_t secret_key);

/* Cuts the next piece off an input. The sizes follow from the bytes, so that a run can be repeated. */
struct span next_piece(struct span *input);

/* What came of reading a message. */
struct outcome {
    cmsk_error error;
    struct buffer content;
};

/* Also frees the second. */
void expect_same(const struct outcome *first, struct outcome *second);

#endif
