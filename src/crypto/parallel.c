#include "crypto/parallel.h"

#include <pthread.h>
#include <signal.h>

enum { LEAST_SHARE = 16 * 1024 };

struct share {
    struct chain chain;
    size_t size;
    uint8_t *to;
    const uint8_t *from;
    pthread_t thread;
    bool has_thread;
};

/* AES outruns the memory that threads would share, and a program's own cipher has state that is its own. */
bool chain_is_worth_splitting(const struct chain *chain)
{
    return !chain->encrypting && chain->method->block_size == 8 && chain->method->release == NULL;
}

static void *run_share(void *context)
{
    struct share *share = context;

    chain_run(&share->chain, share->size, share->to, share->from);
    return NULL;
}

/* The program's signal handlers are not ours to run. */
static bool start_thread(struct share *share)
{
    sigset_t all, before;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);

    const bool started = pthread_create(&share->thread, NULL, run_share, share) == 0;

    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void chain_run_split(struct chain *chain, unsigned threads, size_t size, uint8_t *to, const uint8_t *from)
{
    const size_t block = chain->method->block_size;
    const size_t count = size / LEAST_SHARE < threads ? size / LEAST_SHARE : threads;
    const size_t each = count > 1 ? size / block / count * block : 0;
    struct share shares[PARALLEL_MOST_THREADS - 1];
    size_t given = 0;

    /* The caller takes the last share, so that its chain ends up where the next call needs it. */
    for (; given + 1 < count; given++) {
        struct share *share = &shares[given];

        *share = (struct share){*chain, each, to + given * each, from + given * each, .has_thread = false};
        memcpy(chain->iv, share->from + each - block, block);
        share->has_thread = start_thread(share);
    }
    chain_run(chain, size - given * each, to + given * each, from + given * each);
    for (size_t i = 0; i < given; i++) {
        if (shares[i].has_thread)
            pthread_join(shares[i].thread, NULL);
        else
            run_share(&shares[i]);
    }
    cmsk_wipe(shares, given * sizeof *shares);
}
