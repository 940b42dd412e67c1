/* Defines a function that the linker puts before another. mk/faults.mk lists their names. */
#ifndef CMSKIT_TESTS_FAULTS_WRAP_H
#define CMSKIT_TESTS_FAULTS_WRAP_H

#define WRAP(result, name, ...)        \
    result __real_##name(__VA_ARGS__); \
    result __wrap_##name(__VA_ARGS__); \
    result __wrap_##name(__VA_ARGS__)

#endif
