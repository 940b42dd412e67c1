#include "fuzz/harness.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

void unexpected(const char *condition, const char *file, int line)
{
    fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
    abort();
}

struct buffer read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    struct buffer bytes = {0};
    uint8_t piece[4096];

    if (file == NULL)
        unexpected(path, __FILE__, __LINE__);
    while (!feof(file) && !ferror(file))
        EXPECT(buffer_append(&bytes, span_of(piece, fread(piece, 1, sizeof piece, file))));
    fclose(file);
    return bytes;
}

void expect_printable(const char *text)
{
    static const char controls[] =
        "\1\2\3\4\5\6\a\b\t\n\v\f\r\16\17\20\21\22\23\24\25\26\27\30\31\32\33\34\35\36\37\177";

    EXPECT(text == NULL || strpbrk(text, controls) == NULL);
}

void expect_explained(const cmsk_error *error)
{
    if (error->status == CMSK_OK)
        return;
    EXPECT(error->status != CMSK_ERR_MEMORY && error->status != CMSK_ERR_IO);
    EXPECT(error->message[0] != '\0');
    EXPECT(error->rule == NULL || cmsk_rule_find(error->rule) != NULL);
    expect_printable(error->message);
    expect_printable(error->path);
}

static void expect_signers_described(const cmsk_reader *reader, size_t layer)
{
    const cmsk_signature *signature;
    size_t size;

    for (size_t i = 0; (signature = cmsk_reader_signature(reader, layer, i)) != NULL; i++) {
        expect_printable(signature->name);
        expect_printable(signature->digest);
        expect_printable(signature->algorithm);
        expect_printable(signature->reason);
        EXPECT(cmsk_signature_attribute(signature, true, "1.2.840.113549.1.9.4", 0, &size) == NULL ||
               size >= 2);
    }
}

void expect_described(cmsk_reader *reader)
{
    const cmsk_layer *layer;
    const cmsk_finding *finding;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++) {
        expect_printable(layer->type_name);
        expect_printable(layer->content_type);
        expect_printable(layer->recipient);
        expect_signers_described(reader, i);
        cmsk_reader_bag(reader, i);
    }
    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++) {
        EXPECT(finding->message[0] != '\0');
        expect_printable(finding->message);
        expect_printable(finding->path);
    }
}

static void load_all(const char *pattern, struct list *files)
{
    const char *folder = getenv("CMSKIT_FUZZ_CREDENTIALS");
    char path[4096];
    glob_t found;

    EXPECT(folder != NULL);
    snprintf(path, sizeof path, "%s/%s", folder, pattern);
    EXPECT(glob(path, 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        struct buffer *file = list_add_new(files, sizeof *file);

        EXPECT(file != NULL);
        *file = read_file(found.gl_pathv[i]);
    }
    globfree(&found);
}

const struct keyring *keyring(void)
{
    static struct keyring ring;
    static struct list identities, anchors;

    if (ring.bag != NULL)
        return &ring;
    ring.bag = cmsk_bag_new();
    load_all("*.identity", &identities);
    load_all("*.anchor", &anchors);
    load_all("*.password", &ring.passwords);
    load_all("*.content", &ring.contents);
    load_all("*.kek", &ring.keks);
    load_all("*.secret", &ring.secret_keys);
    for (size_t i = 0; i < identities.count; i++) {
        const struct buffer *file = identities.items[i];
        cmsk_key *key = cmsk_key_load(file->data, file->size, NULL);

        EXPECT(key != NULL && list_add(&ring.keys, key));
        EXPECT(list_add(&ring.certs, cmsk_cert_load(file->data, file->size, NULL)));
    }
    for (size_t i = 0; i < anchors.count; i++) {
        const struct buffer *file = anchors.items[i];

        EXPECT(cmsk_bag_load(ring.bag, file->data, file->size, NULL) == CMSK_OK);
    }
    ring.trust = cmsk_pki_trust_new(ring.bag, NULL, CMSK_PKI_ALLOW_WEAK, NULL);
    EXPECT(ring.trust != NULL);
    return &ring;
}

cmsk_reader *reader_for(cmsk_mode mode, unsigned flags, struct buffer *content)
{
    cmsk_reader *reader = cmsk_reader_new(content != NULL ? buffer_sink : NULL, content);

    cmsk_reader_set_mode(reader, mode);
    cmsk_reader_set_flags(reader, flags);
    cmsk_reader_set_limit(reader, CMSK_LIMIT_ITERATIONS, 4096);
    cmsk_reader_set_limit(reader, CMSK_LIMIT_KEY_BITS, 4096);
    EXPECT(cmsk_reader_set_limit(reader, CMSK_LIMIT_MEMBERS, 200) == CMSK_OK);
    return reader;
}

void add_credentials(cmsk_reader *reader, size_t secret_key)
{
    const struct keyring *ring = keyring();
    const struct buffer *secret;

    for (size_t i = 0; i < ring->keys.count; i++)
        cmsk_reader_add_key(reader, ring->keys.items[i], ring->certs.items[i]);
    for (size_t i = 0; i < ring->passwords.count; i++) {
        secret = ring->passwords.items[i];
        cmsk_reader_add_password(reader, secret->data, secret->size);
    }
    for (size_t i = 0; i < ring->keks.count; i++) {
        secret = ring->keks.items[i];
        cmsk_reader_add_kek(reader, secret->data, secret->size, NULL, 0);
    }
    cmsk_reader_add_bag(reader, ring->bag);
    secret = ring->secret_keys.items[secret_key % ring->secret_keys.count];
    EXPECT(cmsk_reader_set_secret_key(reader, secret->data, secret->size) == CMSK_OK);
}

struct span next_piece(struct span *input)
{
    return span_take(input, 1 + (input->data[0] + input->size) % 19);
}

void expect_same(const struct outcome *first, struct outcome *second)
{
    if (first->error.status != second->error.status)
        fprintf(stderr, "first: %s\nsecond: %s\n", first->error.message, second->error.message);
    EXPECT(first->error.status == second->error.status);
    EXPECT(span_equals(buffer_span(&first->content), buffer_span(&second->content)));
    buffer_free(&second->content);
}
