/* Making a reader, and telling it what to do and with what. */
#include "message/reader.h"
#include "message/trust.h"

cmsk_reader *cmsk_reader_new(cmsk_sink *sink, void *context)
{
    cmsk_reader *reader = calloc(1, sizeof *reader);

    if (reader == NULL)
        return NULL;
    reader->sink = sink;
    reader->sink_context = context;
    reader->profile = CMSK_PROFILE_RFC5652;
    limits_init(&reader->budget.limits);
    reader->given = cmsk_bag_new();
    if (reader->given == NULL)
        cmsk_reader_free(&reader);
    return reader;
}

void cmsk_reader_free(cmsk_reader **reader)
{
    if (reader == NULL || *reader == NULL)
        return;
    list_free(&(*reader)->layers, layer_free);
    findings_free(&(*reader)->findings);
    spool_free(&(*reader)->withheld);
    credentials_free(&(*reader)->credentials);
    secret_wipe(&(*reader)->secret_key);
    cmsk_bag_free(&(*reader)->given);
    cmsk_trust_free(&(*reader)->trust);
    free(*reader);
    *reader = NULL;
}

static bool is_settable(cmsk_reader *reader)
{
    return reader != NULL && reader->error.status == CMSK_OK &&
           (reader->layers.count == 0 ||
            fail(&reader->error, CMSK_ERR_USAGE, "a reader's settings come before the first byte"));
}

static cmsk_status status_of(const cmsk_reader *reader)
{
    return reader != NULL ? reader->error.status : CMSK_ERR_MEMORY;
}

static bool is_valid(cmsk_reader *reader, bool valid, const char *what)
{
    return is_settable(reader) &&
           (valid || fail(&reader->error, CMSK_ERR_USAGE, "a reader was given %s", what));
}

cmsk_status cmsk_reader_set_mode(cmsk_reader *reader, cmsk_mode mode)
{
    if (is_valid(reader, (unsigned)mode <= CMSK_MODE_KEEP, "an unknown mode"))
        reader->mode = mode;
    return status_of(reader);
}

cmsk_status cmsk_reader_set_flags(cmsk_reader *reader, unsigned flags)
{
    if (is_valid(reader, flags < 2U * CMSK_READ_NEED_SIGNER, "an unknown flag"))
        reader->flags = flags;
    return status_of(reader);
}

cmsk_status cmsk_reader_set_profile(cmsk_reader *reader, cmsk_profile profile)
{
    if (is_valid(reader, cmsk_profile_name(profile) != NULL, "an unknown profile"))
        reader->profile = profile;
    return status_of(reader);
}

cmsk_status cmsk_reader_set_limit(cmsk_reader *reader, cmsk_limit limit, uint64_t value)
{
    if (is_settable(reader))
        limits_set(&reader->budget.limits, limit, value, &reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_set_trust(cmsk_reader *reader, const cmsk_trust *trust)
{
    if (is_valid(reader, trust != NULL, "no trust handle")) {
        cmsk_trust_free(&reader->trust);
        reader->trust = cmsk_trust_retain(trust);
    }
    return status_of(reader);
}

cmsk_status cmsk_reader_set_algorithms(cmsk_reader *reader, const cmsk_algorithms *algorithms)
{
    if (is_settable(reader))
        reader->algorithms = algorithms;
    return status_of(reader);
}

cmsk_status cmsk_reader_set_random(cmsk_reader *reader, cmsk_random *random, void *context)
{
    if (is_settable(reader))
        reader->random = (struct random){.fill = random, .context = context};
    return status_of(reader);
}

cmsk_status cmsk_reader_set_threads(cmsk_reader *reader, unsigned threads)
{
    if (is_settable(reader))
        reader->threads = threads;
    return status_of(reader);
}

cmsk_status cmsk_reader_ignore_rule(cmsk_reader *reader, const char *id)
{
    const struct rule *rule = rule_find(id);

    if (!is_settable(reader))
        return status_of(reader);
    if (rule == NULL)
        fail(&reader->error, CMSK_ERR_USAGE, "there is no rule '%s'", id != NULL ? id : "");
    else if (!list_add(&reader->findings.ignored, (void *)rule))
        fail_memory(&reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_set_content(cmsk_reader *reader, cmsk_source *source, void *context)
{
    if (is_settable(reader)) {
        reader->source = source;
        reader->source_context = context;
    }
    return status_of(reader);
}

cmsk_status cmsk_reader_add_bag(cmsk_reader *reader, const cmsk_bag *bag)
{
    if (is_valid(reader, bag != NULL, "no bag"))
        bag_merge(reader->given, bag, &reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_add_key(cmsk_reader *reader, const cmsk_key *key, const cmsk_cert *cert)
{
    if (is_valid(reader, key != NULL, "no key"))
        credentials_add_key(&reader->credentials, key, cert, &reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_add_password(cmsk_reader *reader, const void *password, size_t size)
{
    if (is_valid(reader, password != NULL || size == 0, "no password"))
        credentials_add_password(&reader->credentials, span_of(password, size), &reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_add_kek(cmsk_reader *reader, const void *kek, size_t size, const void *id,
                                size_t id_size)
{
    const struct span identifier = span_of(id, id_size);

    if (is_valid(reader, kek != NULL && size > 0, "an empty KEK"))
        credentials_add_kek(&reader->credentials, span_of(kek, size), id != NULL ? &identifier : NULL,
                            &reader->error);
    return status_of(reader);
}

cmsk_status cmsk_reader_set_secret_key(cmsk_reader *reader, const void *key, size_t size)
{
    if (is_valid(reader, key != NULL && size > 0 && size <= SECRET_MAX_SIZE,
                 "a secret key that is empty or too long")) {
        memcpy(reader->secret_key.bytes, key, size);
        reader->secret_key.size = size;
    }
    return status_of(reader);
}

const struct limits *reader_limits(const cmsk_reader *reader)
{
    return &reader->budget.limits;
}

bool reader_has_content(const cmsk_reader *reader)
{
    return reader->source != NULL;
}

/* Content from an earlier source has been read by now: a layer that has a filter uses it or refuses it. */
void reader_set_inner_content(cmsk_reader *reader, cmsk_source *source, void *context)
{
    reader->source = source;
    reader->source_context = context;
    reader->source_used = false;
    reader->source_is_inner = true;
}
