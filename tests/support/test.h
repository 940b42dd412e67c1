/* CUnit tests that register themselves. The programs run from the top of the source tree. */
#ifndef CMSKIT_TESTS_TEST_H
#define CMSKIT_TESTS_TEST_H

#include <CUnit/CUnit.h>
#include <stdlib.h>

#include <cmskit/base.h>

#include "base/span.h"

/* TEST(behaviour_that_is_pinned) { ... } adds a test to the suite of its file. */
#define TEST(name)                                                 \
    static void name(void);                                        \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        test_register(__FILE__, #name, name);                      \
    }                                                              \
    static void name(void)

void test_register(const char *file, const char *name, void (*run)(void));

#define CHECK(condition) CU_assertImplementation(!!(condition), __LINE__, #condition, __FILE__, "", CU_FALSE)

/* Ends the test if the condition fails. */
#define REQUIRE(condition) ((condition) ? (void)CHECK(true) : test_stop(#condition, __FILE__, __LINE__))
_Noreturn void test_stop(const char *condition, const char *file, unsigned line);

/* These print both sides on failure. */
#define CHECK_BYTES(actual, expected) test_check_bytes(actual, expected, __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) test_check_text(actual, expected, __FILE__, __LINE__)
#define CHECK_ERROR(error, status, words) test_check_error(error, status, words, __FILE__, __LINE__)
#define CHECK_NO_ERROR(error) test_check_error(error, CMSK_OK, "", __FILE__, __LINE__)
void test_check_bytes(struct span actual, struct span expected, const char *file, unsigned line);
void test_check_text(const char *actual, const char *expected, const char *file, unsigned line);
void test_check_error(const cmsk_error *error, cmsk_status status, const char *words, const char *file,
                      unsigned line);

/* Each result lives until the test ends. Spaces in hex are skipped. */
void *test_allocate(size_t size);
struct span test_hex(const char *hex);
struct span test_text(const char *text);
struct span test_file(const char *path);

/* A repeatable cmsk_random, whose context is a uint64_t seed that it advances. */
int test_random(void *bytes, size_t size, void *seed);

#endif
