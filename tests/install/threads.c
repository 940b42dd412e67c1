/*
 * threads ANCHOR CERT KEY...: threads that share every key, certificate, bag and trust handle sign, encrypt
 * and open at once. No message is touched before they start, so ThreadSanitizer sees each first use too.
 */
#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <string.h>

#include <cmskit/pki.h>

#include "files.h"

enum { THREADS = 4, MOST_IDENTITIES = 8 };

static const char CONTENT[] = "the same on every thread";

static struct identity {
    cmsk_cert *cert;
    cmsk_key *key;
} identities[MOST_IDENTITIES];
static size_t identity_count;
static cmsk_bag *anchors;
static cmsk_trust *trust;
static pthread_barrier_t start;

static cmsk_status seal(const struct identity *who, cmsk_buffer *message, cmsk_error *error)
{
    cmsk_writer *outer = cmsk_writer_new(CMSK_TYPE_ENVELOPED, cmsk_buffer_append, message);
    cmsk_writer *inner = cmsk_writer_new(CMSK_TYPE_SIGNED, cmsk_writer_feed, outer);

    cmsk_writer_set_flags(outer, CMSK_WRITE_NESTED);
    cmsk_writer_add_recipient(outer, who->cert);
    cmsk_writer_add_signer(inner, who->cert, who->key);
    cmsk_writer_add_bag(inner, anchors);
    cmsk_writer_update(inner, CONTENT, sizeof CONTENT);

    cmsk_status status = cmsk_writer_finish(inner, error);

    if (status == CMSK_OK)
        status = cmsk_writer_finish(outer, error);
    cmsk_writer_free(&inner);
    cmsk_writer_free(&outer);
    return status;
}

static cmsk_status unseal(const struct identity *who, const cmsk_buffer *message, cmsk_buffer *content,
                          cmsk_error *error)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

    cmsk_reader_set_mode(reader, CMSK_MODE_OPEN);
    cmsk_reader_set_flags(reader, CMSK_READ_NEED_SIGNER);
    cmsk_reader_set_trust(reader, trust);
    cmsk_reader_add_bag(reader, anchors);
    cmsk_reader_add_key(reader, who->key, who->cert);

    const cmsk_status status = cmsk_reader_read(reader, message->data, message->size, content, error);

    cmsk_reader_free(&reader);
    return status;
}

static void *work(void *successes)
{
    pthread_barrier_wait(&start);
    for (size_t i = 0; i < identity_count; i++) {
        cmsk_buffer message = {0}, content = {0};
        cmsk_error error;

        if (seal(&identities[i], &message, &error) != CMSK_OK ||
            unseal(&identities[i], &message, &content, &error) != CMSK_OK)
            fprintf(stderr, "%s\n", error.message);
        else if (content.size == sizeof CONTENT && memcmp(content.data, CONTENT, sizeof CONTENT) == 0)
            ++*(size_t *)successes;
        cmsk_buffer_free(&message);
        cmsk_buffer_free(&content);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[THREADS];
    size_t successes[THREADS] = {0}, total = 0;

    if (argc < 4 || argc % 2 != 0 || argc > 2 + 2 * MOST_IDENTITIES)
        return usage("threads ANCHOR CERT KEY...");
    anchors = load_bag(argv[1]);
    trust = cmsk_pki_trust_new(anchors, NULL, 0, NULL);
    for (int i = 2; i < argc; i += 2)
        identities[identity_count++] = (struct identity){load_cert(argv[i]), load_key(argv[i + 1])};

    pthread_barrier_init(&start, NULL, THREADS);
    for (size_t i = 0; i < THREADS; i++)
        if (pthread_create(&threads[i], NULL, work, &successes[i]) != 0)
            return 2;
    for (size_t i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        total += successes[i];
    }

    for (size_t i = 0; i < identity_count; i++) {
        cmsk_key_free(&identities[i].key);
        cmsk_cert_free(&identities[i].cert);
    }
    cmsk_trust_free(&trust);
    cmsk_bag_free(&anchors);
    printf("%zu of %zu messages came back on %d threads\n", total, THREADS * identity_count, THREADS);
    return total == THREADS * identity_count ? 0 : 1;
}
