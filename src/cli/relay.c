#include "cli/relay.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmskit/base.h>

#include "cli/signals.h"

enum { SLOT_COUNT = 4, SLOT_SIZE = 512 * 1024, PAGE = 4096 };

/* A ring of slots: one side fills them in order, and the other empties them. */
struct relay {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, emptied;
    int failure; /* an errno */
    bool stopping;

    int file;
    bool lending;   /* the reader's caller holds a slot */
    size_t started; /* how much of the next slot the writer's caller has filled */
    size_t room;    /* and how much it takes */
    size_t sizes[SLOT_COUNT];
    _Alignas(PAGE) uint8_t slots[SLOT_COUNT][SLOT_SIZE];
};

/* Waits until between least and most slots are full. False if that will never be. */
static bool await(struct relay *relay, uint64_t least, uint64_t most)
{
    pthread_mutex_lock(&relay->lock);
    while (relay->failure == 0 && !relay->stopping &&
           (relay->filled - relay->emptied < least || relay->filled - relay->emptied > most))
        pthread_cond_wait(&relay->changed, &relay->lock);

    const int failure = relay->failure;
    const bool going = failure == 0 && !relay->stopping;

    pthread_mutex_unlock(&relay->lock);
    errno = failure;
    return going;
}

static void advance(struct relay *relay, uint64_t *count, int failure)
{
    pthread_mutex_lock(&relay->lock);
    ++*count;
    if (failure != 0)
        relay->failure = failure;
    pthread_mutex_unlock(&relay->lock);
    pthread_cond_signal(&relay->changed);
}

static void *read_ahead(void *context)
{
    struct relay *relay = context;

    for (ssize_t count = 1; count > 0 && await(relay, 0, SLOT_COUNT - 1);) {
        const size_t slot = relay->filled % SLOT_COUNT;

        do
            count = read(relay->file, relay->slots[slot], SLOT_SIZE);
        while (count < 0 && errno == EINTR);
        relay->sizes[slot] = count < 0 ? 0 : (size_t)count;
        advance(relay, &relay->filled, count < 0 ? errno : 0);
    }
    return NULL;
}

static void *write_behind(void *context)
{
    struct relay *relay = context;

    while (await(relay, 1, SLOT_COUNT)) {
        const size_t slot = relay->emptied % SLOT_COUNT;
        int failure = 0;

        for (size_t done = 0; failure == 0 && done < relay->sizes[slot];) {
            const ssize_t count = write(relay->file, relay->slots[slot] + done, relay->sizes[slot] - done);

            failure = count < 0 && errno != EINTR ? errno : 0;
            done += count < 0 ? 0 : (size_t)count;
        }
        advance(relay, &relay->emptied, failure);
    }
    return NULL;
}

/* Left to itself, the scheduler often wakes the thread on the core that is busy with the cryptography. */
static void keep_off_this_core(pthread_t thread)
{
#ifdef __linux__
    const int here = sched_getcpu();
    cpu_set_t cores;

    if (here < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0)
        return;
    CPU_CLR((size_t)here, &cores);
    if (CPU_COUNT(&cores) > 0)
        pthread_setaffinity_np(thread, sizeof cores, &cores);
#else
    (void)thread;
#endif
}

static struct relay *start(int file, void *(*work)(void *))
{
    struct relay *relay = aligned_alloc(PAGE, sizeof *relay);
    const off_t offset = lseek(file, 0, SEEK_CUR);
    sigset_t before;

    if (relay == NULL)
        return NULL;
    memset(relay, 0, offsetof(struct relay, slots));
    /* The kernel copies whole pages fastest, so the first slot ends where a page of the file does. */
    relay->room = SLOT_SIZE - (size_t)offset % PAGE;
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    relay->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    relay->file = file;
    /* The thread never takes an interrupt, so that the main one can still hold them off. */
    signals_hold(&before);
    if (pthread_create(&relay->thread, NULL, work, relay) != 0) {
        free(relay);
        relay = NULL;
    } else {
        keep_off_this_core(relay->thread);
    }
    signals_release(&before);
    return relay;
}

struct relay *relay_start_reading(int file)
{
    return start(file, read_ahead);
}

struct relay *relay_start_writing(int file)
{
    return start(file, write_behind);
}

void relay_free(struct relay **handle)
{
    struct relay *relay = *handle;

    if (relay == NULL)
        return;
    pthread_mutex_lock(&relay->lock);
    relay->stopping = true;
    pthread_mutex_unlock(&relay->lock);
    pthread_cond_signal(&relay->changed);
    pthread_join(relay->thread, NULL);
    cmsk_wipe(relay->slots, sizeof relay->slots);
    free(relay);
    *handle = NULL;
}

bool relay_read(struct relay *relay, const void **bytes, size_t *size)
{
    /* The empty slot at the end is never given back, so every later call finds it. */
    if (relay->lending && relay->sizes[relay->emptied % SLOT_COUNT] > 0)
        advance(relay, &relay->emptied, 0);
    relay->lending = await(relay, 1, SLOT_COUNT);
    if (relay->lending) {
        *bytes = relay->slots[relay->emptied % SLOT_COUNT];
        *size = relay->sizes[relay->emptied % SLOT_COUNT];
    }
    return relay->lending;
}

static void hand_over(struct relay *relay)
{
    relay->sizes[relay->filled % SLOT_COUNT] = relay->started;
    relay->started = 0;
    relay->room = SLOT_SIZE;
    advance(relay, &relay->filled, 0);
}

bool relay_write(struct relay *relay, const void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        if (relay->started == 0 && !await(relay, 0, SLOT_COUNT - 1))
            return false;
        part = size - done < relay->room - relay->started ? size - done : relay->room - relay->started;
        memcpy(relay->slots[relay->filled % SLOT_COUNT] + relay->started, (const uint8_t *)bytes + done,
               part);
        relay->started += part;
        if (relay->started == relay->room)
            hand_over(relay);
    }
    return true;
}

bool relay_flush(struct relay *relay)
{
    if (relay->started > 0)
        hand_over(relay);
    return await(relay, 0, 0);
}
