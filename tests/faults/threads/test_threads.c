/* For ThreadSanitizer: many threads make the library's very first calls at once, and then share its handles.
 */
#include <cmskit/cmskit.h>
#include <cmskit/pki.h>
#include <pthread.h>
#include <stdio.h>

#include "support/test.h"

enum { THREAD_COUNT = 24, SMALL = 1000, LARGE = 1100000 /* past one batch of cmsk_reader_set_threads() */ };

static const struct task {
    cmsk_type type;
    const char *party, *cipher;
    size_t size;
} TASKS[] = {
    {CMSK_TYPE_SIGNED, "rsa", NULL, SMALL},           {CMSK_TYPE_SIGNED, "dsa", NULL, SMALL},
    {CMSK_TYPE_SIGNED, "p256", NULL, SMALL},          {CMSK_TYPE_SIGNED, "ed25519", NULL, SMALL},
    {CMSK_TYPE_ENVELOPED, "rsa", "des3", LARGE},      {CMSK_TYPE_ENVELOPED, "p384", "rc2-128", LARGE},
    {CMSK_TYPE_ENVELOPED, "dh", "aes128-gcm", SMALL}, {CMSK_TYPE_AUTHENTICATED, "p256", NULL, SMALL},
    {CMSK_TYPE_DIGESTED, "rsa", NULL, SMALL},         {CMSK_TYPE_COMPRESSED, "rsa", NULL, LARGE},
};

struct handles {
    cmsk_key *key;
    cmsk_cert *cert;
    cmsk_bag *anchors;
    cmsk_trust *trust;
};

struct worker {
    pthread_t thread;
    const struct task *task;
    struct span key, cert, anchor;
    const struct handles *shared; /* NULL: it loads its own */
    cmsk_error error;
    bool same_content;
};

static pthread_barrier_t start;
static uint8_t content[LARGE];

static struct span vector(const char *name, const char *ending)
{
    char path[100];

    snprintf(path, sizeof path, "vectors/keys/%s.%s", name, ending);
    return test_file(path);
}

static struct worker worker_for(const struct task *task)
{
    return (struct worker){.task = task,
                           .key = vector(task->party, "key"),
                           .cert = vector(task->party, "crt"),
                           .anchor = vector("ca", "crt")};
}

static struct handles load(const struct worker *worker)
{
    struct handles handles = {cmsk_key_load(worker->key.data, worker->key.size, NULL),
                              cmsk_cert_load(worker->cert.data, worker->cert.size, NULL), cmsk_bag_new(),
                              NULL};

    cmsk_bag_load(handles.anchors, worker->anchor.data, worker->anchor.size, NULL);
    handles.trust = cmsk_pki_trust_new(handles.anchors, NULL, 0, NULL);
    return handles;
}

static void unload(struct handles *handles)
{
    cmsk_key_free(&handles->key);
    cmsk_cert_free(&handles->cert);
    cmsk_bag_free(&handles->anchors);
    cmsk_trust_free(&handles->trust);
}

static bool write_message(struct worker *worker, const struct handles *handles, cmsk_buffer *message)
{
    const struct task *task = worker->task;
    cmsk_writer *writer = cmsk_writer_new(task->type, NULL, NULL);

    if (task->type == CMSK_TYPE_SIGNED)
        cmsk_writer_add_signer(writer, handles->cert, handles->key);
    if (task->type == CMSK_TYPE_ENVELOPED || task->type == CMSK_TYPE_AUTHENTICATED)
        cmsk_writer_add_recipient(writer, handles->cert);
    if (task->cipher != NULL)
        cmsk_writer_set_cipher(writer, task->cipher);
    cmsk_writer_write(writer, content, task->size, message, &worker->error);
    cmsk_writer_free(&writer);
    return worker->error.status == CMSK_OK;
}

static bool read_message(struct worker *worker, const struct handles *handles, const cmsk_buffer *message,
                         cmsk_mode mode)
{
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer out = {0};

    cmsk_reader_set_mode(reader, mode);
    cmsk_reader_set_threads(reader, 4);
    cmsk_reader_set_trust(reader, handles->trust);
    cmsk_reader_add_bag(reader, handles->anchors);
    cmsk_reader_add_key(reader, handles->key, handles->cert);
    cmsk_reader_read(reader, message->data, message->size, &out, &worker->error);
    if (mode == CMSK_MODE_OPEN)
        worker->same_content = span_equals(span_of(out.data, out.size), span_of(content, worker->task->size));
    for (cmsk_format format = CMSK_FORMAT_TREE;
         mode == CMSK_MODE_INSPECT && format <= CMSK_FORMAT_XER && worker->error.status == CMSK_OK; format++)
        cmsk_reader_inspect(reader, format, CMSK_INSPECT_FULL, cmsk_buffer_append, &out, &worker->error);
    cmsk_buffer_free(&out);
    cmsk_reader_free(&reader);
    return worker->error.status == CMSK_OK;
}

static void *work(void *context)
{
    struct worker *worker = context;
    cmsk_buffer message = {0};

    pthread_barrier_wait(&start);

    struct handles handles = worker->shared != NULL ? *worker->shared : load(worker);

    if (write_message(worker, &handles, &message) &&
        read_message(worker, &handles, &message, CMSK_MODE_OPEN) &&
        read_message(worker, &handles, &message, CMSK_MODE_LINT))
        read_message(worker, &handles, &message, CMSK_MODE_INSPECT);
    if (worker->shared == NULL)
        unload(&handles);
    cmsk_buffer_free(&message);
    return NULL;
}

static void run_workers(const struct handles shared[COUNT(TASKS)])
{
    struct worker *workers = test_allocate(THREAD_COUNT * sizeof *workers);

    pthread_barrier_init(&start, NULL, THREAD_COUNT);
    for (size_t i = 0; i < THREAD_COUNT; i++) {
        workers[i] = worker_for(&TASKS[i % COUNT(TASKS)]);
        workers[i].shared = shared != NULL ? &shared[i % COUNT(TASKS)] : NULL;
        REQUIRE(pthread_create(&workers[i].thread, NULL, work, &workers[i]) == 0);
    }
    for (size_t i = 0; i < THREAD_COUNT; i++) {
        pthread_join(workers[i].thread, NULL);
        CHECK_NO_ERROR(&workers[i].error);
        CHECK(workers[i].same_content);
    }
    pthread_barrier_destroy(&start);
}

/* A process is cold only once, so both halves are one test. */
TEST(threads_start_on_a_cold_library_and_then_share_its_handles)
{
    struct handles shared[COUNT(TASKS)];

    test_random(content, sizeof content, &(uint64_t){1});
    run_workers(NULL);
    for (size_t i = 0; i < COUNT(TASKS); i++) {
        const struct worker worker = worker_for(&TASKS[i]);

        shared[i] = load(&worker);
    }
    run_workers(shared);
    for (size_t i = 0; i < COUNT(TASKS); i++)
        unload(&shared[i]);
}
