#include "cli/choices.h"

#include <string.h>

#include <cmskit/algorithm.h>

#include "cli/problem.h"
#include "cli/suggest.h"

#define NAME_AT(names, index) ((index) < sizeof(names) / sizeof *(names) ? (names)[index] : NULL)

static const char *algorithm_name(cmsk_algorithm_kind kind, size_t index)
{
    const cmsk_algorithm *algorithm;

    for (size_t i = 0; (algorithm = cmsk_algorithm_at(i)) != NULL; i++)
        if (algorithm->kind == kind && index-- == 0)
            return algorithm->name;
    return NULL;
}

const char *digest_name(size_t index)
{
    return algorithm_name(CMSK_ALGORITHM_DIGEST, index);
}

const char *cipher_name(size_t index)
{
    return algorithm_name(CMSK_ALGORITHM_CIPHER, index);
}

const char *mac_name(size_t index)
{
    return algorithm_name(CMSK_ALGORITHM_MAC, index);
}

/* RFC 3211's wrap is asked for by its cipher, and single DES is the one that has no other wrap. */
const char *wrap_name(size_t index)
{
    const char *name = algorithm_name(CMSK_ALGORITHM_KEY_WRAP, index);

    return name != NULL && strcmp(name, "pwri-kek") == 0 ? "des" : name;
}

const char *limit_name(size_t index)
{
    return cmsk_limit_name((cmsk_limit)index);
}

const char *profile_name(size_t index)
{
    return cmsk_profile_name((cmsk_profile)(1U << index));
}

const char *key_usage_name(size_t index)
{
    static const char *const NAMES[] = {"digital-signature", "non-repudiation", "key-encipherment",
                                        "data-encipherment", "key-agreement",   "key-cert-sign",
                                        "crl-sign"};

    return NAME_AT(NAMES, index);
}

const char *format_name(size_t index)
{
    static const char *const NAMES[] = {"tree", "json", "xer"};

    return NAME_AT(NAMES, index);
}

const char *part_name(size_t index)
{
    static const char *const NAMES[] = {"content", "certs", "crls"};

    return NAME_AT(NAMES, index);
}

const char *key_type_name(size_t index)
{
    static const char *const NAMES[] = {"rsa", "dsa", "dh", "p256", "p384", "p521", "ed25519"};

    return NAME_AT(NAMES, index);
}

size_t choice_index(name_list *list, const char *name)
{
    const char *choice;

    for (size_t i = 0; (choice = list(i)) != NULL; i++)
        if (strcmp(choice, name) == 0)
            return i;
    return SIZE_MAX;
}

bool choice_check(name_list *list, const char *name, const char *what, cmsk_error *error)
{
    struct suggestion near = {.word = name};
    char all[sizeof error->message] = "";
    const char *choice;

    if (choice_index(list, name) != SIZE_MAX)
        return true;
    for (size_t i = 0; (choice = list(i)) != NULL; i++) {
        suggestion_offer(&near, choice);
        append(all, sizeof all, "%s%s", i > 0 ? ", " : "", choice);
    }
    if (near.best != NULL)
        return refuse_usage(error, "%s does not know '%s'; did you mean %s? It takes %s", what, name,
                            near.best, all);
    return refuse_usage(error, "%s does not know '%s'; it takes %s", what, name, all);
}
