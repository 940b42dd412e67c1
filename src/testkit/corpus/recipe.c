#include "testkit/corpus/recipe.h"

#include <string.h>

#include "testkit/corpus/shelf.h"

const struct recipe *recipe_inner(const struct recipe *recipe)
{
    return recipe->around != NULL ? recipe->around : recipe->onto;
}

const struct recipe *recipe_core(const struct recipe *recipe)
{
    while (recipe_inner(recipe) != NULL)
        recipe = recipe_inner(recipe);
    return recipe;
}

static bool is_core(const char *algorithm)
{
    static const char *const NAMES[] = {"md5",    "sha1",   "des3",    "rc2",
                                        "rc2-40", "rc2-64", "rc2-128", "hmac-sha1"};

    for (size_t i = 0; algorithm != NULL && i < COUNT_OF(NAMES); i++)
        if (strcmp(algorithm, NAMES[i]) == 0)
            return true;
    return false;
}

static bool is_core_or_absent(const char *algorithm)
{
    return algorithm == NULL || is_core(algorithm);
}

static bool is_core_signer(const struct signer *signer)
{
    return is_core(signer->digest) && !(signer->flags & CMSK_SIGN_PSS) &&
           (strncmp(signer->key, "rsa", 3) == 0 || strncmp(signer->key, "dsa", 3) == 0);
}

static bool is_core_recipient(const struct recipient *recipient)
{
    switch (recipient->kind) {
    case KIND_KTRI:
        return !(recipient->flags & CMSK_RECIPIENT_OAEP);
    case KIND_KARI:
        return strncmp(recipient->key, "dh", 2) == 0 && is_core(recipient->wrap);
    case KIND_KEKRI:
        return is_core(recipient->wrap);
    case KIND_PWRI:
    case KIND_PWRI_KEK:
        return (is_core(recipient->wrap) || strcmp(recipient->wrap, "des") == 0) &&
               is_core_or_absent(recipient->digest);
    default:
        return true;
    }
}

bool recipe_is_core_tier(const struct recipe *recipe)
{
    for (size_t i = 0; i < MOST_PARTIES && recipe->signers[i].key != NULL; i++)
        if (!is_core_signer(&recipe->signers[i]))
            return false;
    /* The digest of authenticated attributes is by default that of the MAC. */
    return recipe->type != CMSK_TYPE_COMPRESSED && is_core_or_absent(recipe->cipher) &&
           is_core_or_absent(recipe->mac) && is_core_or_absent(recipe->digest) &&
           is_core_recipient(&recipe->recipients[recipe->opener]) &&
           (recipe_inner(recipe) == NULL || recipe_is_core_tier(recipe_inner(recipe)));
}

unsigned recipe_profiles(const struct recipe *recipe)
{
    const unsigned since_3369 = CMSK_PROFILE_RFC3369 | CMSK_PROFILE_RFC5652;
    unsigned profiles = recipe_inner(recipe) != NULL ? recipe_profiles(recipe_inner(recipe))
                                                     : CMSK_PROFILE_RFC2630 | since_3369;

    if ((recipe->cargo & (CARGO_OTHER_CERTIFICATE | CARGO_OTHER_REVOCATION)) ||
        recipe->type == CMSK_TYPE_AUTH_ENVELOPED)
        profiles &= CMSK_PROFILE_RFC5652;
    if ((recipe->cargo & CARGO_ATTRIBUTE_V2) || (recipe->flags & CMSK_WRITE_PKCS7_CONTENT))
        profiles &= since_3369;
    for (const struct recipient *each = recipe->recipients; each < recipe->recipients + MOST_PARTIES; each++)
        if (each->kind == KIND_ORI || each->originator != NULL)
            profiles &= since_3369;
    return profiles;
}

const char *recipe_op(const struct recipe *recipe)
{
    if (recipe->onto != NULL)
        return recipe_op(recipe->onto);
    if (recipe->around != NULL)
        return "open";
    switch (recipe->type) {
    case CMSK_TYPE_SIGNED:
        return recipe->signers[0].key != NULL ? "verify" : "inspect";
    case CMSK_TYPE_DIGESTED:
    case CMSK_TYPE_AUTHENTICATED:
        return "verify";
    case CMSK_TYPE_DATA:
    case CMSK_TYPE_COMPRESSED:
        return "extract";
    default:
        return "decrypt";
    }
}
