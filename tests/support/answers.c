#include "support/answers.h"

#include <stdio.h>

#include "support/test.h"

struct span optional_answer(const char *example, const char *name)
{
    const struct span file = test_file("vectors/key-management/answers.txt");
    char *text = test_allocate(file.size + 1), label[64];

    memcpy(text, file.data, file.size);
    text[file.size] = '\0';
    snprintf(label, sizeof label, "\n%s.%s ", example, name);

    char *hex = strstr(text, label);

    if (hex == NULL)
        return SPAN_EMPTY;
    hex += strlen(label);
    hex[strcspn(hex, "\n")] = '\0';
    return test_hex(hex);
}

struct span answer(const char *example, const char *name)
{
    const struct span value = optional_answer(example, name);

    REQUIRE(value.size > 0);
    return value;
}

unsigned answer_number(const char *example, const char *name)
{
    const struct span value = answer(example, name);
    unsigned number = 0;

    for (size_t i = 0; i < value.size; i++)
        number = number << 8 | value.data[i];
    return number;
}

static int replay(void *bytes, size_t size, void *context)
{
    struct span *values = context;
    const struct span next = span_take(values[0].size > 0 ? &values[0] : &values[1], size);

    if (next.size != size)
        return -1;
    memcpy(bytes, next.data, size);
    return 0;
}

struct random answers_as_random(const char *example, const char *first, const char *second)
{
    struct span *values = test_allocate(2 * sizeof *values);

    values[0] = optional_answer(example, first);
    values[1] = optional_answer(example, second);
    return (struct random){.fill = replay, .context = values};
}
