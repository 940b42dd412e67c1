#include "testkit/corpus/entry.h"

#include <ctype.h>
#include <nettle/base16.h>
#include <string.h>

#include "testkit/corpus/secrets.h"

static bool set_text(json_t *fields, const char *name, const char *text)
{
    return json_object_set_new(fields, name, json_string(text)) == 0;
}

static bool set_hex(json_t *fields, const char *name, const void *bytes, size_t size)
{
    char hex[2 * sizeof(struct shared_key)] = "";

    base16_encode_update(hex, size, bytes);
    return set_text(fields, name, hex);
}

static bool set_key_file(json_t *fields, const char *name, const char *key, const char *ending)
{
    return key == NULL || json_object_set_new(fields, name, json_sprintf("keys/%s.%s", key, ending)) == 0;
}

static bool set_recipient(json_t *fields, const struct recipient *recipient, uint64_t seed)
{
    if (recipient->kind == KIND_PWRI)
        return set_text(fields, "password", password_for(recipient));
    if (recipient->kind != KIND_KEKRI && recipient->kind != KIND_PWRI_KEK)
        return set_key_file(fields, "key", recipient->key, "key") &&
               set_key_file(fields, "cert", recipient->key, "crt") &&
               set_key_file(fields, "originator_cert", recipient->originator, "crt");

    const struct shared_key kek = kek_for(seed, recipient);

    return set_hex(fields, "kek", kek.bytes, kek.size) &&
           (recipient->kind != KIND_KEKRI ||
            set_hex(fields, "kek_id", recipient->wrap, strlen(recipient->wrap)));
}

static bool set_credentials(json_t *fields, const struct recipe *recipe, uint64_t seed)
{
    for (const struct signer *each = recipe->signers; each < recipe->signers + MOST_PARTIES; each++)
        if ((each->flags & CMSK_SIGN_NO_CERT) && !set_key_file(fields, "certs", each->key, "crt"))
            return false;
    if (recipe->type == CMSK_TYPE_ENCRYPTED) {
        const struct shared_key key = secret_key_for(seed, recipe->cipher);

        if (!set_hex(fields, "secret_key", key.bytes, key.size))
            return false;
    }
    return set_recipient(fields, &recipe->recipients[recipe->opener], seed) &&
           (recipe_inner(recipe) == NULL || set_credentials(fields, recipe_inner(recipe), seed));
}

static bool set_expectation(json_t *fields, const struct entry *entry)
{
    if (entry->negative == NULL)
        return set_text(fields, "expected", "accept");

    const cmsk_rule *rule = cmsk_rule_find(entry->negative->rule);
    const bool is_refused =
        entry->negative->expected == REJECT ||
        (entry->negative->expected == REJECT_SINCE_3369 && entry->profile != CMSK_PROFILE_RFC2630);

    return set_text(fields, "expected", is_refused ? "reject" : "either") &&
           set_text(fields, "rule", rule->id) &&
           set_text(fields, "source", cmsk_rule_source(rule, entry->profile)) &&
           set_text(fields, "section", cmsk_rule_section(rule, entry->profile)) &&
           set_text(fields, "twin", entry->twin);
}

json_t *entry_to_json(const struct entry *entry, uint64_t seed, cmsk_profile corpus_profile)
{
    const struct recipe *recipe = entry->recipe;
    const char *text = entry->title.description;
    json_t *fields = json_object();

    if (set_text(fields, "id", entry->title.id) &&
        json_object_set_new(fields, "description",
                            json_sprintf("%c%s%s", toupper((unsigned char)*text), text + 1,
                                         text[strlen(text) - 1] == '.' ? "" : ".")) == 0 &&
        set_text(fields, "tier", recipe_is_core_tier(recipe) ? "core" : "modern") &&
        set_text(fields, "op", recipe_op(recipe)) && set_text(fields, "message", entry->message) &&
        (*entry->content == '\0' || set_text(fields, "content", entry->content)) &&
        (!(recipe_core(recipe)->flags & CMSK_WRITE_DETACHED) ||
         json_object_set_new(fields, "detached", json_true()) == 0) &&
        set_credentials(fields, recipe, seed) && set_expectation(fields, entry) &&
        (entry->profile == corpus_profile || set_text(fields, "profile", cmsk_profile_name(entry->profile))))
        return fields;
    json_decref(fields);
    return NULL;
}
