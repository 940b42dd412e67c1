/* Making each case that the plan asks for, and the list of them. */
#include "testkit/corpus/corpus.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/cook.h"
#include "testkit/corpus/element.h"
#include "testkit/corpus/entry.h"
#include "testkit/corpus/readme.h"

/*
 * Any change of line ends or of character set shows in this text. No three octets of it come twice, so a
 * compressor has no matches to choose among.
 */
#define TEXT "Sphinx of black quartz, judge my vow.\r\n\0\xff\n"
#define OTHER_TEXT "Sphinx of black quartz, judge my cow.\r\n\0\xff\n"
#define SEQUENCE "\x30\x0c\x02\x01\x01\x0c\x07summary"
#define CONTENT_IN_SIGNED_DATA "10210"

struct catalogue {
    const struct corpus_plan *plan;
    struct cast cast;
    json_t *cases;
    cmsk_error *error;
    bool failed;
};

static bool is_wanted(const struct corpus_plan *plan, const char *id)
{
    for (size_t i = 0; i < plan->only_count; i++)
        if (fnmatch(plan->only[i], id, 0) == 0)
            return true;
    return plan->only_count == 0;
}

static void make_content(uint64_t seed, struct entry *entry, struct builder *content)
{
    const struct recipe *core = recipe_core(entry->recipe);

    if (core->size.given) {
        uint8_t block[CHACHA_BLOCK_SIZE];
        struct seeded random;

        snprintf(entry->content, sizeof entry->content, "content/random-%zu", core->size.value);
        seeded_init(&random, seed, "content", entry->content);
        for (size_t size = 0; size < core->size.value; size += sizeof block) {
            seeded_random(block, sizeof block, &random);
            builder_add(content, block,
                        core->size.value - size < sizeof block ? core->size.value - size : sizeof block);
        }
    } else if (core->typed) {
        snprintf(entry->content, sizeof entry->content, "content/sequence");
        builder_add(content, LITERAL(SEQUENCE));
    } else if (strcmp(recipe_op(core), "inspect") != 0) {
        snprintf(entry->content, sizeof entry->content, "content/text");
        builder_add(content, LITERAL(TEXT));
    }
}

static bool do_damage(struct catalogue *catalogue, struct entry *entry, cmsk_buffer *message)
{
    const struct damage *damage = entry->negative != NULL ? entry->negative->damage : NULL;

    if (damage == NULL)
        return true;
    if (damage->apply != NULL)
        return damage->apply(damage->context, message, catalogue->error);
    snprintf(entry->content, sizeof entry->content, "content/other-text");
    return shelf_put(catalogue->cast.shelf, entry->content, LITERAL(OTHER_TEXT), catalogue->error);
}

static bool take_content(struct catalogue *catalogue, struct entry *entry, const cmsk_buffer *message)
{
    struct element content;

    if (!element_find(message, CONTENT_IN_SIGNED_DATA, &content))
        return conform_fault(catalogue->error, "it has no content");
    snprintf(entry->content, sizeof entry->content, "content/attributes");
    return shelf_put(catalogue->cast.shelf, entry->content, message->data + content.contents,
                     content.end - content.contents, catalogue->error);
}

static bool make_files(struct catalogue *catalogue, struct entry *entry)
{
    const struct negative *negative = entry->negative;
    struct shelf *shelf = catalogue->cast.shelf;
    struct builder content = {0};
    cmsk_buffer message = {0};
    struct cooking cooking = {.cast = &catalogue->cast,
                              .profile = entry->profile,
                              .content = &content.bytes,
                              .error = catalogue->error};

    if (negative != NULL && negative->damage == NULL) {
        cooking.rule = negative->rule;
        cooking.faulty = negative->is_inner ? recipe_core(entry->recipe) : entry->recipe;
    }
    /* A negative case draws the bytes that its twin does, and so differs from it in little but the fault. */
    seeded_init(&cooking.random, catalogue->plan->seed, "case", entry->twin);
    make_content(catalogue->plan->seed, entry, &content);

    const bool ok =
        (!content.failed || conform_no_memory(catalogue->error)) &&
        (*entry->content == '\0' ||
         shelf_put(shelf, entry->content, content.bytes.data, content.bytes.size, catalogue->error)) &&
        cook(&cooking, entry->recipe, &message) && do_damage(catalogue, entry, &message) &&
        (negative == NULL || !negative->changes_content || take_content(catalogue, entry, &message)) &&
        shelf_put(shelf, entry->message, message.data, message.size, catalogue->error);

    cmsk_buffer_free(&content.bytes);
    cmsk_buffer_free(&message);
    return ok;
}

static bool make_case(struct catalogue *catalogue, struct entry *entry)
{
    const struct corpus_plan *plan = catalogue->plan;

    if (entry->title.is_cut)
        return conform_fault(catalogue->error, "its id or its description is too long");
    return make_files(catalogue, entry) &&
           (json_array_append_new(catalogue->cases, entry_to_json(entry, plan->seed, plan->profile)) == 0 ||
            conform_no_memory(catalogue->error));
}

static void add(struct catalogue *catalogue, struct entry *entry)
{
    snprintf(entry->message, sizeof entry->message, "messages/%s.cms", entry->title.id);
    if (catalogue->failed || !is_wanted(catalogue->plan, entry->title.id) ||
        shelf_find(catalogue->cast.shelf, entry->message) != NULL)
        return;
    if (!make_case(catalogue, entry)) {
        const cmsk_error cause = *catalogue->error;

        conform_fault(catalogue->error, "cannot make the case %s: %s", entry->title.id, cause.message);
        catalogue->error->status = cause.status;
        catalogue->failed = true;
    } else if (catalogue->plan->progress != NULL) {
        catalogue->plan->progress();
    }
}

static void add_under(struct catalogue *catalogue, const struct recipe *recipe, cmsk_profile profile,
                      struct entry *entry)
{
    *entry = (struct entry){.recipe = recipe, .profile = profile, .twin = entry->title.id};
    recipe_title(recipe, &entry->title);
    if (profile != catalogue->plan->profile) {
        title_add(&entry->title, "-", "; written under the profile ");
        title_add(&entry->title, cmsk_profile_name(profile), cmsk_profile_name(profile));
    }
    add(catalogue, entry);
}

void add_valid(struct catalogue *catalogue, const struct recipe *recipe)
{
    struct entry entry;

    if (recipe_profiles(recipe) & catalogue->plan->profile)
        add_under(catalogue, recipe, catalogue->plan->profile, &entry);
}

void add_all_valid(struct catalogue *catalogue, const struct recipe *const *recipes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_valid(catalogue, recipes[i]);
}

/* The corpus's own profile if it is among these, or else the latest. */
static cmsk_profile choose_profile(const struct corpus_plan *plan, unsigned profiles)
{
    return profiles & plan->profile          ? plan->profile
           : profiles & CMSK_PROFILE_RFC5652 ? CMSK_PROFILE_RFC5652
           : profiles & CMSK_PROFILE_RFC3369 ? CMSK_PROFILE_RFC3369
                                             : CMSK_PROFILE_RFC2630;
}

void add_negative(struct catalogue *catalogue, const struct negative *negative)
{
    const cmsk_rule *rule = cmsk_rule_find(negative->rule);
    struct entry twin;

    if (rule == NULL && !catalogue->failed)
        catalogue->failed =
            !conform_fault(catalogue->error, "a case names the unknown rule %s", negative->rule);
    if (rule == NULL || (rule->severity != CMSK_SEVERITY_ERROR && !catalogue->plan->with_advice))
        return;
    add_under(catalogue, negative->twin,
              negative->profile != 0
                  ? negative->profile
                  : choose_profile(catalogue->plan, rule->profiles & recipe_profiles(negative->twin)),
              &twin);

    struct entry entry = {.recipe = negative->instead != NULL ? negative->instead : negative->twin,
                          .profile = twin.profile,
                          .negative = negative,
                          .twin = twin.title.id};

    title_add(&entry.title, twin.title.id, "as its twin, but ");
    if (negative->damage != NULL) {
        title_add(&entry.title, "+", "with ");
        title_add(&entry.title, negative->damage->name, negative->damage->phrase);
    } else {
        title_add(&entry.title, negative->is_inner ? "+inner." : "+",
                  negative->is_inner ? "with the innermost layer against this rule: "
                                     : "against this rule: ");
        title_add(&entry.title, rule->id, rule->summary);
    }
    add(catalogue, &entry);
}

static bool put_list(const struct catalogue *catalogue, struct shelf *shelf, cmsk_error *error)
{
    struct builder text = {0};
    char *json = json_dumps(catalogue->cases, JSON_INDENT(1) | JSON_PRESERVE_ORDER);

    builder_add(&text, json, json != NULL ? strlen(json) : 0);
    builder_add(&text, LITERAL("\n"));

    const bool ok = json != NULL && !text.failed
                        ? shelf_put(shelf, CASES_FILE, text.bytes.data, text.bytes.size, error)
                        : conform_no_memory(error);

    free(json);
    cmsk_buffer_free(&text.bytes);
    return ok;
}

bool corpus_make(const struct corpus_plan *plan, struct shelf *shelf, cmsk_error *error)
{
    struct catalogue catalogue = {
        .plan = plan, .cast = {.seed = plan->seed, .shelf = shelf}, .cases = json_array(), .error = error};

    add_signed(&catalogue);
    add_addressed(&catalogue);
    add_general(&catalogue);
    add_violations(&catalogue);
    add_damaged(&catalogue);

    const bool ok =
        !catalogue.failed &&
        (json_array_size(catalogue.cases) > 0 ||
         conform_fault(error, "no id matches; ids look like signed-rsa-sha256, so try 'signed-*'")) &&
        readme_put(plan, shelf, error) && put_list(&catalogue, shelf, error);

    cast_free(&catalogue.cast);
    json_decref(catalogue.cases);
    return ok;
}
