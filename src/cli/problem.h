/* Failures. A function that returns false has filled in a cmsk_error, which main() prints once. */
#ifndef CMSKIT_CLI_PROBLEM_H
#define CMSKIT_CLI_PROBLEM_H

#include <cmskit/base.h>

#define PRINTF_LIKE(format_at, arguments_at) __attribute__((format(printf, format_at, arguments_at)))

/* Sets the status and the sentence, escaped, and clears the rest. An empty sentence is not printed. */
void problem_set(cmsk_error *error, cmsk_status status, const char *format, ...) PRINTF_LIKE(3, 4);

/* These yield false, for `return refuse_usage(error, "...")`. */
#define refuse(error, ...) (problem_set(error, __VA_ARGS__), problem_false())
#define refuse_usage(error, ...) refuse(error, CMSK_ERR_USAGE, __VA_ARGS__)
#define refuse_memory(error) refuse(error, CMSK_ERR_MEMORY, "out of memory")

static inline bool problem_false(void)
{
    return false;
}

/* "cannot VERB NAME: " and what errno says. */
void problem_set_errno(cmsk_error *error, const char *verb, const char *name);
#define refuse_errno(error, verb, name) (problem_set_errno(error, verb, name), problem_false())

/* Starts the sentence with the name of the file that it is about. */
void problem_name_file(cmsk_error *error, const char *name);

int problem_exit_status(cmsk_status status);

/* Appends to a string; what does not fit is dropped. */
void append(char *text, size_t capacity, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
