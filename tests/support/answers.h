/* The values in vectors/key-management/answers.txt. Each result lives until the test ends. */
#ifndef CMSKIT_TESTS_ANSWERS_H
#define CMSKIT_TESTS_ANSWERS_H

#include "base/random.h"
#include "base/span.h"

/* Empty for a value that the example does not have. */
struct span optional_answer(const char *example, const char *name);
struct span answer(const char *example, const char *name);

/* A value of one or two octets, as a number. */
unsigned answer_number(const char *example, const char *name);

/* A source that gives the example's values of these two names, where it has them, and then fails. */
struct random answers_as_random(const char *example, const char *first, const char *second);

#endif
