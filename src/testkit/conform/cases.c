#include "testkit/conform/cases.h"

#include "testkit/conform/fault.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const EXPECTATIONS[] = {"accept", "reject", "either", NULL};
static const char *const OPS[] = {"verify", "decrypt", "extract", "open", "inspect", NULL};
static const char *const REQUIRED_FIELDS[] = {"id", "op", "message", NULL};
static const char *const TEXT_FIELDS[] = {"description", "expected", "rule", "source",
                                          "section",     "twin",     NULL};
static const char *const PATH_FIELDS[] = {"message", "content",         "key", "cert",
                                          "certs",   "originator_cert", NULL};

const char *expectation_name(enum expectation expectation)
{
    return EXPECTATIONS[expectation];
}

static int position(const char *const *names, const char *name)
{
    for (int i = 0; names[i] != NULL; i++) {
        if (strcmp(names[i], name) == 0)
            return i;
    }
    return -1;
}

static const char *text(const json_t *fields, const char *name)
{
    const char *value = json_string_value(json_object_get(fields, name));

    return value != NULL ? value : "";
}

/* The first of these fields that is there, and is not a string. */
static const char *mistyped(const json_t *fields, const char *const *names)
{
    for (; *names != NULL; names++) {
        const json_t *value = json_object_get(fields, *names);

        if (value != NULL && !json_is_string(value) && !json_is_null(value))
            return *names;
    }
    return NULL;
}

static bool check_fields(const json_t *fields, size_t index, cmsk_error *error)
{
    const char *wrong = mistyped(fields, TEXT_FIELDS);

    for (const char *const *name = REQUIRED_FIELDS; *name != NULL; name++) {
        if (*text(fields, *name) == '\0')
            return conform_fault(error, "cases.json: case [%zu] needs the text field \"%s\"", index, *name);
    }
    if (wrong != NULL || (wrong = mistyped(fields, PATH_FIELDS)) != NULL)
        return conform_fault(error, "cases.json: \"%s\" of case %s is not text", wrong, text(fields, "id"));
    if (position(OPS, text(fields, "op")) < 0)
        return conform_fault(error, "cases.json: case %s has the unknown op \"%s\"", text(fields, "id"),
                             text(fields, "op"));
    return true;
}

/* A file that is missing would be refused by every adapter, and so pass as a negative case. */
static bool resolve_paths(json_t *fields, const char *folder, cmsk_error *error)
{
    for (const char *const *name = PATH_FIELDS; *name != NULL; name++) {
        const char *path = text(fields, *name);

        if (*path == '\0')
            continue;
        if (*path != '/' && json_object_set_new(fields, *name, json_sprintf("%s/%s", folder, path)) != 0)
            return conform_fault(error, "cannot put the path %s into JSON, which needs UTF-8", folder);
        if (access(text(fields, *name), R_OK) != 0)
            return conform_fault(error, "case %s: cannot read %s: %s", text(fields, "id"),
                                 text(fields, *name), strerror(errno));
    }
    return true;
}

static bool read_trial(struct trial *trial, json_t *fields, cmsk_error *error)
{
    const char *expected = text(fields, "expected");
    const int expectation = *expected == '\0' ? EXPECT_ACCEPT : position(EXPECTATIONS, expected);

    if (expectation < 0)
        return conform_fault(error, "cases.json: case %s expects \"%s\", not accept, reject or either",
                             text(fields, "id"), expected);
    *trial = (struct trial){
        .fields = fields,
        .id = text(fields, "id"),
        .description = text(fields, "description"),
        .op = text(fields, "op"),
        .rule = text(fields, "rule"),
        .source = text(fields, "source"),
        .section = text(fields, "section"),
        .content = text(fields, "content"),
        .expected = (enum expectation)expectation,
    };
    trial->has_output =
        !json_is_true(json_object_get(fields, "detached")) && strcmp(trial->op, "inspect") != 0;
    return true;
}

static bool link_twins(struct trials *trials, json_t *positions, cmsk_error *error)
{
    for (size_t i = 0; i < trials->count; i++) {
        const char *id = trials->items[i].id;

        if (json_object_get(positions, id) != NULL)
            return conform_fault(error, "cases.json: two cases have the id %s", id);
        if (json_object_set_new(positions, id, json_integer((json_int_t)i)) != 0)
            return conform_no_memory(error);
    }
    for (struct trial *trial = trials->items; trial < trials->items + trials->count; trial++) {
        const char *id = text(trial->fields, "twin");
        const json_t *found = json_object_get(positions, id);

        /* A corpus that was cut down may have lost the twin. */
        if (found == NULL)
            continue;
        if (trials->items[json_integer_value(found)].expected != EXPECT_ACCEPT)
            return conform_fault(error, "cases.json: %s, the twin of %s, is not a valid case", id, trial->id);
        trial->twin = &trials->items[json_integer_value(found)];
    }
    return true;
}

static json_t *load_array(const char *folder, cmsk_error *error)
{
    char path[PATH_MAX + sizeof "/cases.json"];
    json_error_t why;

    snprintf(path, sizeof path, "%s/cases.json", folder);
    if (access(path, R_OK) != 0) {
        conform_fault(error, "cannot read %s: %s; `cmskit corpus -o DIR` makes a corpus", path,
                      strerror(errno));
        return NULL;
    }

    json_t *json = json_load_file(path, JSON_REJECT_DUPLICATES, &why);

    if (json == NULL)
        conform_fault(error, "%s, line %d: %s", path, why.line, why.text);
    else if (json_array_size(json) == 0)
        conform_fault(error, "%s is not an array of one case or more", path);
    return json;
}

bool trials_load(struct trials *trials, const char *folder, cmsk_error *error)
{
    char absolute[PATH_MAX];

    if (realpath(folder, absolute) == NULL)
        return conform_fault(error, "cannot read %s: %s", folder, strerror(errno));
    trials->json = load_array(absolute, error);
    trials->count = json_array_size(trials->json);
    if (trials->count == 0)
        return false;
    trials->items = calloc(trials->count, sizeof *trials->items);
    if (trials->items == NULL)
        return conform_no_memory(error);
    for (size_t i = 0; i < trials->count; i++) {
        json_t *fields = json_array_get(trials->json, i);

        if (!check_fields(fields, i, error) || !resolve_paths(fields, absolute, error) ||
            !read_trial(&trials->items[i], fields, error))
            return false;
    }

    json_t *positions = json_object();
    const bool linked = link_twins(trials, positions, error);

    json_decref(positions);
    return linked;
}

size_t trials_select(struct trials *trials, size_t shard, size_t shard_count)
{
    size_t needed = 0;

    for (size_t i = shard; i < trials->count; i += shard_count) {
        struct trial *trial = &trials->items[i];

        trial->in_shard = trial->is_needed = true;
        if (trial->twin != NULL)
            trials->items[trial->twin - trials->items].is_needed = true;
    }
    for (size_t i = 0; i < trials->count; i++)
        needed += trials->items[i].is_needed;
    return needed;
}

void trials_free(struct trials *trials)
{
    json_decref(trials->json);
    free(trials->items);
    *trials = (struct trials){0};
}
