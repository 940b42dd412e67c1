#include "support/test.h"

#include <CUnit/Basic.h>
#include <stdio.h>

#include "base/buffer.h"

static struct list allocations;

static void release_allocations(void)
{
    list_free(&allocations, free);
}

void test_register(const char *file, const char *name, void (*run)(void))
{
    if (!CU_registry_initialized() && CU_initialize_registry() != CUE_SUCCESS)
        abort();

    CU_pSuite suite = CU_get_suite(file);

    if (suite == NULL)
        suite = CU_add_suite_with_setup_and_teardown(file, NULL, NULL, NULL, release_allocations);
    if (CU_add_test(suite, name, run) == NULL)
        abort();
}

void test_stop(const char *condition, const char *file, unsigned line)
{
    CU_assertImplementation(CU_FALSE, line, condition, file, "", CU_TRUE);
    abort();
}

static void print_bytes(const char *label, struct span bytes)
{
    printf("\n    %s (%zu): ", label, bytes.size);
    for (size_t i = 0; i < bytes.size && i < 200; i++)
        printf("%02x", bytes.data[i]);
}

void test_check_bytes(struct span actual, struct span expected, const char *file, unsigned line)
{
    if (CU_assertImplementation(span_equals(actual, expected), line, "same bytes", file, "", CU_FALSE))
        return;
    print_bytes("got", actual);
    print_bytes("expected", expected);
}

void test_check_text(const char *actual, const char *expected, const char *file, unsigned line)
{
    const bool same = actual != NULL && strcmp(actual, expected) == 0;

    if (!CU_assertImplementation(same, line, "same text", file, "", CU_FALSE))
        printf("\n    got \"%s\", expected \"%s\"", actual != NULL ? actual : "(null)", expected);
}

void test_check_error(const cmsk_error *error, cmsk_status status, const char *words, const char *file,
                      unsigned line)
{
    const bool same = error->status == status && strstr(error->message, words) != NULL;

    if (!CU_assertImplementation(same, line, "expected outcome", file, "", CU_FALSE))
        printf("\n    got %d \"%s\" at %s, expected %d \"%s\"", error->status, error->message, error->path,
               status, words);
}

void *test_allocate(size_t size)
{
    void *memory = list_add_new(&allocations, size + 1);

    if (memory == NULL)
        abort();
    return memory;
}

struct span test_hex(const char *hex)
{
    static const char digits[] = "0123456789abcdef";
    uint8_t *bytes = test_allocate(strlen(hex) / 2);
    size_t count = 0;

    for (; *hex != '\0'; hex++) {
        if (*hex == ' ')
            continue;

        const char *digit = strchr(digits, *hex | 0x20);

        if (digit == NULL)
            test_stop("a hex digit", __FILE__, __LINE__);
        bytes[count / 2] = (uint8_t)(bytes[count / 2] << 4 | (digit - digits));
        count++;
    }
    if (count % 2 != 0)
        test_stop("an even number of hex digits", __FILE__, __LINE__);
    return span_of(bytes, count / 2);
}

struct span test_text(const char *text)
{
    return span_of(text, strlen(text));
}

struct span test_file(const char *path)
{
    FILE *file = fopen(path, "rb");

    if (file == NULL || fseek(file, 0, SEEK_END) != 0)
        test_stop(path, __FILE__, __LINE__);

    const size_t size = (size_t)ftell(file);
    uint8_t *bytes = test_allocate(size);

    rewind(file);

    const size_t count = fread(bytes, 1, size, file);

    fclose(file);
    return span_of(bytes, count);
}

int test_random(void *bytes, size_t size, void *seed)
{
    uint64_t *state = seed;

    for (size_t i = 0; i < size; i++) {
        *state = *state * 6364136223846793005U + 1442695040888963407U;
        ((uint8_t *)bytes)[i] = (uint8_t)(*state >> 56);
    }
    return 0;
}

/* With an argument, only the tests whose file or name contains it run. */
int main(int argc, char **argv)
{
    for (CU_pSuite suite = CU_get_registry()->pSuite; argc > 1 && suite != NULL; suite = suite->pNext)
        for (CU_pTest test = suite->pTest; test != NULL; test = test->pNext)
            CU_set_test_active(test, strstr(suite->pName, argv[1]) || strstr(test->pName, argv[1]));
    CU_set_fail_on_inactive(CU_FALSE);
    CU_basic_set_mode(CU_BRM_NORMAL);
    CU_basic_run_tests();

    const bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_tests_run() > 0;

    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
