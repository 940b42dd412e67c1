/* What the examples share. cmskit opens no file itself: it takes bytes, and gives them to a sink. */
#ifndef EXAMPLES_FILES_H
#define EXAMPLES_FILES_H

#include <stdio.h>
#include <stdlib.h>

#include <cmskit/cmskit.h>

static inline int write_to_file(const void *bytes, size_t size, void *file)
{
    return fwrite(bytes, 1, size, file) == size ? 0 : -1;
}

/* Gives a file ("-": standard input) to a sink, piece by piece. Exits if it cannot be read. */
static inline void pour(const char *path, cmsk_sink *sink, void *context)
{
    FILE *file = path[0] == '-' && path[1] == '\0' ? stdin : fopen(path, "rb");
    char piece[65536];
    size_t size;

    while (file != NULL && (size = fread(piece, 1, sizeof piece, file)) > 0 &&
           sink(piece, size, context) == 0)
        continue;
    if (file == NULL || ferror(file)) {
        perror(path);
        exit(2);
    }
    fclose(file);
}

static inline cmsk_buffer load(const char *path)
{
    cmsk_buffer bytes = {0};

    pour(path, cmsk_buffer_append, &bytes);
    return bytes;
}

static inline void exit_unless(bool loaded, const char *path, const cmsk_error *error)
{
    if (!loaded) {
        fprintf(stderr, "%s: %s\n", path, error->message);
        exit(2);
    }
}

static inline cmsk_cert *load_cert(const char *path)
{
    cmsk_error error;
    cmsk_buffer bytes = load(path);
    cmsk_cert *cert = cmsk_cert_load(bytes.data, bytes.size, &error);

    cmsk_buffer_free(&bytes);
    exit_unless(cert != NULL, path, &error);
    return cert;
}

static inline cmsk_key *load_key(const char *path)
{
    cmsk_error error;
    cmsk_buffer bytes = load(path);
    cmsk_key *key = cmsk_key_load(bytes.data, bytes.size, &error);

    cmsk_buffer_free(&bytes);
    exit_unless(key != NULL, path, &error);
    return key;
}

static inline cmsk_bag *load_bag(const char *path)
{
    cmsk_error error;
    cmsk_buffer bytes = load(path);
    cmsk_bag *bag = cmsk_bag_new();
    const cmsk_status status = cmsk_bag_load(bag, bytes.data, bytes.size, &error);

    cmsk_buffer_free(&bytes);
    exit_unless(status == CMSK_OK, path, &error);
    return bag;
}

static inline int usage(const char *line)
{
    fprintf(stderr, "usage: %s\n", line);
    return 2;
}

/* Explains a failure, and gives the exit status. */
static inline int conclude(cmsk_status status, const cmsk_error *error)
{
    if (status == CMSK_OK)
        return fflush(stdout) == 0 ? 0 : 2;
    if (error->offset == CMSK_NO_OFFSET)
        fprintf(stderr, "%s\n", error->message);
    else
        fprintf(stderr, "%s (%s, byte %llu)\n", error->message, error->path,
                (unsigned long long)error->offset);
    return 1;
}

#endif
