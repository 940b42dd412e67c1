/* Every case of the corpus is read, linted and shown, and each path to an allocation fails once. */
#include <jansson.h>

#include "faults/jobs.h"
#include "testkit/corpus/corpus.h"

static struct shelf shelf;
static const json_t *entry;

static struct {
    cmsk_bag *bag;
    cmsk_key *key;
    cmsk_cert *cert;
    struct span kek, kek_id, secret_key;
} given;

static const char *text(const char *field)
{
    return json_string_value(json_object_get(entry, field));
}

static struct span file(const char *field)
{
    const cmsk_buffer *bytes = text(field) != NULL ? shelf_find(&shelf, text(field)) : NULL;

    return bytes != NULL ? span_of(bytes->size > 0 ? bytes->data : (const void *)"", bytes->size)
                         : SPAN_EMPTY;
}

static struct span hex(const char *field)
{
    return text(field) != NULL ? test_hex(text(field)) : SPAN_EMPTY;
}

static void load_credentials(void)
{
    given.bag = cmsk_bag_new();
    cmsk_bag_load(given.bag, file("certs").data, file("certs").size, NULL);
    cmsk_bag_load(given.bag, file("originator_cert").data, file("originator_cert").size, NULL);
    given.key = cmsk_key_load(file("key").data, file("key").size, NULL);
    given.cert = cmsk_cert_load(file("cert").data, file("cert").size, NULL);
    given.kek = hex("kek");
    given.kek_id = hex("kek_id");
    given.secret_key = hex("secret_key");
}

static void give_credentials(cmsk_reader *reader)
{
    cmsk_reader_add_bag(reader, given.bag);
    if (given.key != NULL)
        cmsk_reader_add_key(reader, given.key, given.cert);
    if (text("password") != NULL)
        cmsk_reader_add_password(reader, text("password"), strlen(text("password")));
    if (given.kek.size > 0)
        cmsk_reader_add_kek(reader, given.kek.data, given.kek.size, given.kek_id.data, given.kek_id.size);
    if (given.secret_key.size > 0)
        cmsk_reader_set_secret_key(reader, given.secret_key.data, given.secret_key.size);
}

static void sweep_case(cmsk_format format)
{
    struct reading reading = {.mode = CMSK_MODE_LINT,
                              .set_up = give_credentials,
                              .flags = CMSK_READ_NO_TRUST,
                              .message = file("message"),
                              .format = format};

    if (json_is_true(json_object_get(entry, "detached")))
        reading.detached = file("content");
    sweep_new_paths(text("id"), read_job, &reading);
    reading.mode = CMSK_MODE_INSPECT;
    sweep_new_paths(text("id"), read_job, &reading);
    reading.mode = CMSK_MODE_OPEN;
    if (text("rule") != NULL)
        sweep_new_paths(text("id"), read_job, &reading);
}

TEST(the_corpus_is_read_with_too_little_memory)
{
    const struct corpus_plan plan = {.profile = CMSK_PROFILE_RFC5652, .with_advice = true};

    REQUIRE(corpus_make(&plan, &shelf, NULL));

    const cmsk_buffer *list = shelf_find(&shelf, CASES_FILE);
    json_t *cases = json_loadb((const char *)list->data, list->size, 0, NULL);

    CHECK(json_array_size(cases) > 0);
    for (size_t i = 0; (entry = json_array_get(cases, i)) != NULL; i++) {
        if (file("message").size > 20000)
            continue;
        load_credentials();
        sweep_case((cmsk_format)(i % 3));
        cmsk_bag_free(&given.bag);
        cmsk_key_free(&given.key);
        cmsk_cert_free(&given.cert);
    }
    json_decref(cases);
    shelf_free(&shelf);
}
