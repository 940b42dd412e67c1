#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "cli/progress.h"
#include "cli/signals.h"
#include "cli/values.h"
#include "testkit/corpus/corpus.h"

static void count_case(void)
{
    progress_add(1);
}

static bool make(const struct corpus_plan *plan, const char *folder, cmsk_error *error)
{
    struct shelf shelf = {0};
    sigset_t before;

    progress_start(0, "cases");

    bool ok = corpus_make(plan, &shelf, error);

    progress_stop();
    /* The files take a moment to write, and an interrupt waits for all of them. */
    signals_hold(&before);
    ok = ok && corpus_store(&shelf, folder, error);
    signals_release(&before);
    shelf_free(&shelf);
    return ok;
}

static bool run(const struct args *args, cmsk_error *error)
{
    const char *folder = args_value(args, OPT_FOLDER);
    struct corpus_plan plan = {
        .profile = value_profile(args), .only_count = args->counts[OPT_ONLY], .progress = count_case};

    if (folder == NULL || strcmp(folder, "-") == 0)
        return refuse_usage(error, "a corpus is a folder of files; name it with -o DIR");
    if (!value_number(args, OPT_SEED, 0, UINT64_MAX, &plan.seed, error))
        return false;

    const char **only = calloc(plan.only_count + 1, sizeof *only);

    if (only == NULL)
        return refuse_memory(error);
    for (size_t i = 0; i < plan.only_count; i++)
        only[i] = args_value_at(args, OPT_ONLY, i);
    plan.only = only;

    const bool ok = make(&plan, folder, error);

    free(only);
    return ok;
}

static const struct option_group OWN = {"Options", OPTION_LIST(OPT_FOLDER, OPT_SEED, OPT_PROFILE, OPT_ONLY)};

const struct command COMMAND_CORPUS = {
    .name = "corpus",
    .operands = "",
    .summary = "write test messages, valid and faulty, with their keys",
    .description = "Writes valid messages of every kind, messages that each break one rule, their keys, and "
                   "cases.json, which says what a reader should do with each. The same seed gives the same "
                   "bytes. An earlier corpus in DIR is replaced, and other files are left alone.",
    .example = "cmskit corpus -o corpus --only 'digested-*'\n",
    .groups = {&OWN},
    .run = run,
};
