/* Every case of the corpus, under each profile, against lint and against the reader. */
#include <cmskit/cmskit.h>
#include <jansson.h>
#include <stdio.h>

#include "codec/codec.h"
#include "rules/rule.h"
#include "support/test.h"
#include "testkit/corpus/corpus.h"

struct made {
    cmsk_profile profile;
    struct shelf shelf;
    json_t *cases;
};

static const char *text(const json_t *entry, const char *field)
{
    return json_string_value(json_object_get(entry, field));
}

static bool is(const json_t *entry, const char *field, const char *value)
{
    return text(entry, field) != NULL && strcmp(text(entry, field), value) == 0;
}

static void complain(const json_t *entry, const char *what, const char *detail)
{
    printf("\n%s: %s %s", text(entry, "id"), what, detail);
    CU_FAIL("a case is not what it claims to be")
}

static struct span file(const struct made *made, const json_t *entry, const char *field)
{
    const cmsk_buffer *bytes = shelf_find(&made->shelf, text(entry, field));

    REQUIRE(bytes != NULL);
    return span_of(bytes->data, bytes->size);
}

static void give_files(cmsk_reader *reader, const struct made *made, const json_t *entry)
{
    static const char *const BAGS[] = {"certs", "originator_cert"};

    for (size_t i = 0; i < COUNT(BAGS); i++) {
        if (text(entry, BAGS[i]) == NULL)
            continue;

        const struct span pem = file(made, entry, BAGS[i]);
        cmsk_bag *bag = cmsk_bag_new();

        CHECK(cmsk_bag_load(bag, pem.data, pem.size, NULL) == CMSK_OK);
        cmsk_reader_add_bag(reader, bag);
        cmsk_bag_free(&bag);
    }
    if (text(entry, "key") != NULL) {
        const struct span key_pem = file(made, entry, "key"), cert_pem = file(made, entry, "cert");
        cmsk_key *key = cmsk_key_load(key_pem.data, key_pem.size, NULL);
        cmsk_cert *cert = cmsk_cert_load(cert_pem.data, cert_pem.size, NULL);

        CHECK(cmsk_reader_add_key(reader, key, cert) == CMSK_OK);
        cmsk_key_free(&key);
        cmsk_cert_free(&cert);
    }
}

static struct span hex(const json_t *entry, const char *field)
{
    return text(entry, field) != NULL ? test_hex(text(entry, field)) : span_of(NULL, 0);
}

static void give_secrets(cmsk_reader *reader, const json_t *entry)
{
    const struct span kek = hex(entry, "kek"), id = hex(entry, "kek_id"), key = hex(entry, "secret_key");

    if (text(entry, "password") != NULL)
        cmsk_reader_add_password(reader, text(entry, "password"), strlen(text(entry, "password")));
    if (kek.size > 0)
        cmsk_reader_add_kek(reader, kek.data, kek.size, id.size > 0 ? id.data : NULL, id.size);
    if (key.size > 0)
        cmsk_reader_set_secret_key(reader, key.data, key.size);
}

static int lend(const void **bytes, size_t *size, void *context)
{
    struct span *rest = context;

    *bytes = rest->data;
    *size = rest->size;
    rest->size = 0;
    return 0;
}

/* The caller frees the reader. */
static cmsk_reader *read_case(const struct made *made, const json_t *entry, cmsk_mode mode,
                              cmsk_profile profile, cmsk_buffer *content, cmsk_error *error)
{
    const struct span message = file(made, entry, "message");
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    struct span detached;

    cmsk_reader_set_mode(reader, mode);
    cmsk_reader_set_flags(reader, CMSK_READ_NO_TRUST);
    cmsk_reader_set_profile(reader, profile);
    give_files(reader, made, entry);
    give_secrets(reader, entry);
    if (json_is_true(json_object_get(entry, "detached"))) {
        detached = file(made, entry, "content");
        cmsk_reader_set_content(reader, lend, &detached);
    }
    cmsk_reader_read(reader, message.data, message.size, content, error);
    return reader;
}

static cmsk_profile profile_of(const struct made *made, const json_t *entry)
{
    for (cmsk_profile profile = CMSK_PROFILE_RFC2630; cmsk_profile_name(profile) != NULL; profile *= 2)
        if (is(entry, "profile", cmsk_profile_name(profile)))
            return profile;
    return made->profile;
}

/* Rules, by their place in the table. */
struct rule_set {
    bool has[RULE_COUNT];
};

static size_t number_of(const char *id)
{
    size_t number = 0;

    while (strcmp(rule_at(number)->info.id, id) != 0)
        number++;
    return number;
}

/* The rules that lint finds. The only error among them is the case's own rule, if it has one. */
static struct rule_set lint(const struct made *made, const json_t *entry)
{
    cmsk_buffer content = {0};
    cmsk_error error;
    cmsk_reader *reader = read_case(made, entry, CMSK_MODE_LINT, profile_of(made, entry), &content, &error);
    const cmsk_finding *finding;
    struct rule_set found = {{false}};

    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++) {
        found.has[number_of(finding->rule->id)] = true;
        if (finding->rule->severity == CMSK_SEVERITY_ERROR && !is(entry, "rule", finding->rule->id))
            complain(entry, finding->rule->id, finding->message);
    }
    if (text(entry, "rule") == NULL && error.status != CMSK_OK)
        complain(entry, "lint fails:", error.message);
    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
    return found;
}

static bool is_advice(const json_t *entry)
{
    const char *rule = text(entry, "rule");

    return rule != NULL && cmsk_rule_find(rule)->severity != CMSK_SEVERITY_ERROR;
}

/* Lint says what a fault keeps it from checking. And a key cannot name a wrong curve without parameters. */
static bool follows_from(const struct rule *rule, const struct rule *broken)
{
    return rule == &RULE_SIGNER_UNCHECKED || rule == &RULE_CONTENT_UNCHECKED ||
           (rule == &RULE_KARI_EC_PARAMETERS_ABSENT && broken == &RULE_KARI_EC_CURVE);
}

/* Warnings and notices count too: the rule is all that lint finds in a case and not in its twin. */
static void check_against_twin(const struct made *made, const json_t *entry, const struct rule_set *found)
{
    const size_t own = number_of(text(entry, "rule"));
    const json_t *twin = NULL;

    for (size_t i = 0; twin == NULL && i < json_array_size(made->cases); i++)
        if (is(json_array_get(made->cases, i), "id", text(entry, "twin")))
            twin = json_array_get(made->cases, i);
    if (twin == NULL || !is(twin, "expected", "accept") ||
        profile_of(made, twin) != profile_of(made, entry)) {
        complain(entry, "has no valid twin", "");
        return;
    }

    const struct rule_set in_twin = lint(made, twin);

    if (!found->has[own])
        complain(entry, "lint does not find", text(entry, "rule"));
    if (in_twin.has[own])
        complain(entry, "its twin breaks the rule too", "");
    for (size_t i = 0; i < RULE_COUNT; i++)
        if (i != own && found->has[i] && !in_twin.has[i] && !follows_from(rule_at(i), rule_at(own)))
            complain(entry, "unlike its twin, it also breaks", rule_at(i)->info.id);
}

/* A reader is not told the profile. */
static void check_reading(const struct made *made, const json_t *entry)
{
    const cmsk_mode mode = is(entry, "op", "verify")    ? CMSK_MODE_VERIFY
                           : is(entry, "op", "decrypt") ? CMSK_MODE_DECRYPT
                           : is(entry, "op", "extract") ? CMSK_MODE_EXTRACT
                           : is(entry, "op", "open")    ? CMSK_MODE_OPEN
                                                        : CMSK_MODE_INSPECT;
    cmsk_buffer content = {0};
    cmsk_error error;
    cmsk_reader *reader = read_case(made, entry, mode, CMSK_PROFILE_RFC5652, &content, &error);
    /* "Unsupported" passes no case of the corpus, but a notice may be about just that. */
    const bool is_verdict = error.status == CMSK_ERR_CHECK || error.status == CMSK_ERR_MALFORMED ||
                            error.status == CMSK_ERR_LIMIT ||
                            (error.status == CMSK_ERR_UNSUPPORTED && is_advice(entry));

    if (error.status != CMSK_OK && (is(entry, "expected", "accept") || !is_verdict))
        complain(entry, "is refused:", error.message);
    if (error.status == CMSK_OK && is(entry, "expected", "reject"))
        complain(entry, "is accepted", "");
    if (error.status == CMSK_OK && mode != CMSK_MODE_INSPECT &&
        !span_equals(span_of(content.data, content.size), file(made, entry, "content")))
        complain(entry, "gives other content", "");
    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
}

static size_t count_where(const struct made *made, const char *field, const char *value)
{
    size_t count = 0;

    for (size_t i = 0; i < json_array_size(made->cases); i++)
        count += is(json_array_get(made->cases, i), field, value);
    return count;
}

static void check_coverage(const struct made *made)
{
    const struct rule *rule;

    for (size_t i = 0; (rule = rule_at(i)) != NULL; i++)
        if (rule->info.severity == CMSK_SEVERITY_ERROR || rule->needs != NULL)
            CHECK_TEXT(count_where(made, "rule", rule->info.id) > 0 ? rule->info.id
                                                                    : "no row in violations.def",
                       rule->info.id);
}

static bool is_in_valid_case(const struct made *made, const char *dotted)
{
    OBJECT_IDENTIFIER_t oid = {0};
    struct buffer der = {0};
    bool found = false;

    REQUIRE(oid_set(&oid, dotted, NULL) && codec_encode(&asn_DEF_OBJECT_IDENTIFIER, &oid, &der, NULL));
    for (size_t i = 0; !found && i < json_array_size(made->cases); i++) {
        const json_t *entry = json_array_get(made->cases, i);
        const struct span message = file(made, entry, "message");

        found =
            is(entry, "expected", "accept") && memmem(message.data, message.size, der.data, der.size) != NULL;
    }
    codec_clear(&asn_DEF_OBJECT_IDENTIFIER, &oid);
    buffer_free(&der);
    return found;
}

static void check_algorithms(const struct made *made)
{
    const cmsk_algorithm *algorithm;

    /* cmskit reads the OIW's identifier, but no RFC lets a sender use it. */
    for (size_t i = 0; (algorithm = cmsk_algorithm_at(i)) != NULL; i++)
        if (strcmp(algorithm->name, "rsa-sha1-oiw") != 0)
            CHECK_TEXT(is_in_valid_case(made, algorithm->oid) ? algorithm->name : "no valid case",
                       algorithm->name);
}

static void check_corpus(cmsk_profile profile, uint64_t seed)
{
    const struct corpus_plan plan = {.seed = seed, .profile = profile, .with_advice = true};
    struct made made = {.profile = profile};
    cmsk_error error;

    if (corpus_make(&plan, &made.shelf, &error)) {
        const cmsk_buffer *list = shelf_find(&made.shelf, CASES_FILE);

        made.cases = json_loadb((const char *)list->data, list->size, 0, NULL);
        check_coverage(&made);
        if (profile == CMSK_PROFILE_RFC5652)
            check_algorithms(&made);
    } else {
        CHECK_NO_ERROR(&error);
    }
    for (size_t i = 0; i < json_array_size(made.cases); i++) {
        const json_t *entry = json_array_get(made.cases, i);
        const struct rule_set found = lint(&made, entry);

        if (text(entry, "rule") != NULL)
            check_against_twin(&made, entry, &found);
        check_reading(&made, entry);
    }
    json_decref(made.cases);
    shelf_free(&made.shelf);
}

TEST(under_rfc5652_each_rule_is_broken_alone_and_the_valid_cases_break_none)
{
    check_corpus(CMSK_PROFILE_RFC5652, 0);
}

TEST(under_rfc3369_too)
{
    check_corpus(CMSK_PROFILE_RFC3369, 1);
}

TEST(under_rfc2630_too)
{
    check_corpus(CMSK_PROFILE_RFC2630, UINT64_MAX);
}
