#include "cli/compare.h"

#include <string.h>

#include <cmskit/armor.h>

struct comparison {
    struct source file;
    const void *rest; /* of the file's current piece */
    size_t rest_size;
};

static bool has_more(struct comparison *c)
{
    return c->rest_size > 0 || (source_next(&c->rest, &c->rest_size, &c->file) == 0 && c->rest_size > 0);
}

static int compare(const void *bytes, size_t size, void *context)
{
    struct comparison *c = context;

    for (size_t done = 0, step; done < size; done += step) {
        if (!has_more(c))
            return -1;
        step = size - done < c->rest_size ? size - done : c->rest_size;
        if (memcmp((const uint8_t *)bytes + done, c->rest, step) != 0)
            return -1;
        c->rest = (const uint8_t *)c->rest + step;
        c->rest_size -= step;
    }
    return 0;
}

static cmsk_status extract_into(struct comparison *comparison, struct reading *reading)
{
    cmsk_reader *reader = cmsk_reader_new(compare, comparison);
    const void *bytes;
    size_t size;

    settings_apply(reading->settings, reader, CMSK_READ_STREAM);
    cmsk_reader_set_mode(reader, CMSK_MODE_EXTRACT);

    cmsk_input *input = reader != NULL ? cmsk_input_new(reader) : NULL;
    cmsk_status status = input != NULL ? CMSK_OK : CMSK_ERR_MEMORY;

    while (status == CMSK_OK && source_next(&bytes, &size, &reading->message) == 0 && size > 0)
        status = cmsk_input_update(input, bytes, size);
    if (status == CMSK_OK)
        status = cmsk_input_finish(input, NULL);
    cmsk_input_free(&input);
    cmsk_reader_free(&reader);
    return status;
}

bool compare_content(struct reading *reading, const char *path, cmsk_error *error)
{
    struct comparison comparison = {0};

    if (!source_rewind(&reading->message))
        return refuse_usage(error, "the message has content of its own; leave out INPUT");
    if (!source_open(&comparison.file, path, error))
        return false;

    const cmsk_status status = extract_into(&comparison, reading);
    const bool same = status == CMSK_OK && !has_more(&comparison) && comparison.file.error.status == CMSK_OK;

    if (comparison.file.error.status != CMSK_OK)
        *error = comparison.file.error;
    else if (status == CMSK_ERR_MEMORY)
        problem_set(error, status, "out of memory");
    else if (!same)
        problem_set(error, CMSK_ERR_USAGE, "%s differs from the content of %s; to sign that, leave out INPUT",
                    comparison.file.name, reading->message.name);
    source_close(&comparison.file);
    return same;
}
