#include "testkit/conform/launch.h"

#include "testkit/conform/fault.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SUFFIX ".py"

/* Beside the binary in a build folder; beside its folder once installed. */
static bool find_folder(const char *self, char folder[PATH_MAX], cmsk_error *error)
{
    static const char *const PLACES[] = {"share/cmskit/adapters", "../share/cmskit/adapters"};
    const int length = (int)(strrchr(self, '/') - self);
    char path[PATH_MAX + 32];

    for (size_t i = 0; i < sizeof PLACES / sizeof *PLACES; i++) {
        snprintf(path, sizeof path, "%.*s/%s", length, self, PLACES[i]);
        if (realpath(path, folder) != NULL)
            return true;
    }
    return conform_fault(error, "the adapters are not installed: there is no %s", path);
}

static bool find_program(const char *folder, const char *name, size_t length, char program[PATH_MAX])
{
    return snprintf(program, PATH_MAX, "%s/%.*s" SUFFIX, folder, (int)length, name) < PATH_MAX &&
           access(program, X_OK) == 0;
}

static bool unknown(const char *folder, const char *name, cmsk_error *error)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    char known[256] = "", program[PATH_MAX];

    for (int i = 0; i < count; i++) {
        const char *file = entries[i]->d_name;
        const size_t length = strcspn(file, "."), used = strlen(known);

        if (strcmp(file + length, SUFFIX) == 0 && find_program(folder, file, length, program))
            snprintf(known + used, sizeof known - used, "%s%.*s", used > 0 ? ", " : "", (int)length, file);
        free(entries[i]);
    }
    free(entries);
    return conform_fault(error, "there is no adapter \"%s\": choose from %s, or use --command", name, known);
}

bool launch_prepare(struct launch *launch, const struct conform_adapter *adapter, cmsk_error *error)
{
    const char *name = adapter->name;
    char folder[PATH_MAX];

    launch->adapter = adapter;
    if (realpath("/proc/self/exe", launch->self) == NULL)
        return conform_fault(error, "cannot find the running program through /proc: %s", strerror(errno));
    if (adapter->is_command)
        return true;
    if (!find_folder(launch->self, folder, error))
        return false;
    return (strchr(name, '/') == NULL && find_program(folder, name, strlen(name), launch->program)) ||
           unknown(folder, name, error);
}

bool launch_start(const struct launch *launch, struct process *process, cmsk_error *error)
{
    char *const shell[] = {"/bin/sh", "-c", (char *)launch->adapter->name, NULL};
    char *const bundled[] = {(char *)launch->program, "--greet", NULL};

    return process_start(process, launch->adapter->is_command ? shell : bundled, launch->self, error);
}
