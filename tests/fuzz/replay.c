/* Runs a fuzz target on every file in the folders given, without libFuzzer. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/harness.h"

/* A copy of the exact size lets a sanitizer see a read past the end. */
static void replay(const char *path)
{
    struct buffer file = read_file(path);
    uint8_t *exact = malloc(file.size > 0 ? file.size : 1);

    EXPECT(exact != NULL);
    if (file.size > 0)
        memcpy(exact, file.data, file.size);
    puts(path);
    fflush(stdout);
    LLVMFuzzerTestOneInput(exact, file.size);
    free(exact);
    buffer_free(&file);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        char pattern[4096];
        glob_t found;

        snprintf(pattern, sizeof pattern, "%s/*", argv[i]);
        EXPECT(glob(pattern, 0, NULL, &found) == 0);
        for (size_t k = 0; k < found.gl_pathc; k++)
            replay(found.gl_pathv[k]);
        globfree(&found);
    }
    return EXIT_SUCCESS;
}
