/* Making a writer, and telling it what to write and for whom. */
#include "message/signed/signer.h"
#include "message/writer.h"

static cmsk_writer *writer_new(cmsk_sink *sink, void *context)
{
    cmsk_writer *writer = calloc(1, sizeof *writer);

    if (writer == NULL)
        return NULL;
    writer->sink = sink;
    writer->sink_context = context;
    writer->profile = CMSK_PROFILE_RFC5652;
    writer->framing.segment_size = SEGMENT_SIZE;
    limits_init(&writer->limits);
    framer_init(&writer->element, &writer->limits);
    writer->tampering =
        (struct tampering){.profile = writer->profile, .random = &writer->random, .error = &writer->error};
    writer->addressing = (struct addressing){.profile = writer->profile,
                                             .limits = &writer->limits,
                                             .random = &writer->random,
                                             .tampering = &writer->tampering,
                                             .error = &writer->error};
    writer->bag = cmsk_bag_new();
    if (writer->bag == NULL)
        cmsk_writer_free(&writer);
    return writer;
}

cmsk_writer *cmsk_writer_new(cmsk_type type, cmsk_sink *sink, void *context)
{
    cmsk_writer *writer = writer_new(sink, context);

    if (writer != NULL && (writer->type = content_type_by_id(type))->id == CMSK_TYPE_OTHER)
        fail(&writer->error, CMSK_ERR_USAGE, "a writer needs a content type that cmskit implements");
    return writer;
}

cmsk_writer *cmsk_writer_new_from(cmsk_reader *reader, cmsk_sink *sink, void *context)
{
    cmsk_writer *writer = reader != NULL ? writer_new(sink, context) : NULL;

    if (writer == NULL)
        return NULL;
    if (reader->error.status != CMSK_OK) {
        writer->error = reader->error;
    } else if (reader->mode != CMSK_MODE_KEEP || !reader->finished || reader->rewritten) {
        fail(&writer->error, CMSK_ERR_USAGE,
             "a message is written again, once, from a finished reader in CMSK_MODE_KEEP");
    } else {
        reader->rewritten = true;
        writer->original = reader_layer(reader, 0);
        writer->type = writer->original->decoder.type;
        memcpy(writer->limits.most, reader->budget.limits.most, sizeof writer->limits.most);
    }
    return writer;
}

void cmsk_writer_free(cmsk_writer **handle)
{
    cmsk_writer *writer = handle != NULL ? *handle : NULL;

    if (writer == NULL)
        return;
    if (writer->state != NULL && writer->writing->release != NULL)
        writer->writing->release(writer->state);
    free(writer->state);
    if (writer->original == NULL && writer->body != NULL)
        codec_free(writer->type->structure, writer->body);
    codec_clear(&asn_DEF_ContentType, &writer->content_type);
    codec_clear(&asn_DEF_SignedAttributes, &writer->protected_attributes);
    codec_clear(&asn_DEF_SignedAttributes, &writer->unprotected_attributes);
    secret_wipe(&writer->secret_key);
    cmsk_bag_free(&writer->bag);
    list_free(&writer->signers, signer_free);
    addressing_free(&writer->addressing);
    nest_free(writer->nest);
    framer_free(&writer->element);
    content_free(&writer->content);
    segmenter_free(&writer->segmenter);
    spool_free(&writer->spool);
    findings_free(&writer->findings);
    free(writer);
    *handle = NULL;
}

bool writer_is_settable(cmsk_writer *writer)
{
    return writer != NULL && writer->error.status == CMSK_OK &&
           (writer->stage == WRITER_NEW ||
            fail(&writer->error, CMSK_ERR_USAGE, "a writer's settings come before the first byte"));
}

static cmsk_status status_of(const cmsk_writer *writer)
{
    return writer != NULL ? writer->error.status : CMSK_ERR_MEMORY;
}

static bool is_valid(cmsk_writer *writer, bool valid, const char *what)
{
    return writer_is_settable(writer) &&
           (valid || fail(&writer->error, CMSK_ERR_USAGE, "a writer was given %s", what));
}

cmsk_status cmsk_writer_set_flags(cmsk_writer *writer, unsigned flags)
{
    if (is_valid(writer, flags < 2U * CMSK_WRITE_PKCS7_CONTENT, "an unknown flag"))
        writer->flags = flags;
    return status_of(writer);
}

cmsk_status cmsk_writer_set_size(cmsk_writer *writer, uint64_t size)
{
    if (is_valid(writer, size <= INT64_MAX / 32, "an impossible size")) {
        writer->size_known = true;
        writer->size = size;
    }
    return status_of(writer);
}

cmsk_status cmsk_writer_set_profile(cmsk_writer *writer, cmsk_profile profile)
{
    if (is_valid(writer, cmsk_profile_name(profile) != NULL, "an unknown profile"))
        writer->profile = writer->addressing.profile = writer->tampering.profile = profile;
    return status_of(writer);
}

cmsk_status cmsk_writer_set_limit(cmsk_writer *writer, cmsk_limit limit, uint64_t value)
{
    if (writer_is_settable(writer))
        limits_set(&writer->limits, limit, value, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_content_type(cmsk_writer *writer, const char *type)
{
    if (!is_valid(writer, type != NULL, "no content type"))
        return status_of(writer);
    if (oid_named(type) == NULL && (*type < '0' || *type > '9'))
        fail(&writer->error, CMSK_ERR_USAGE,
             "'%s' is not a content type: give a name such as data, signed-data or tst-info, or a dotted OID",
             type);
    else
        oid_set(&writer->content_type, oid_named(type) != NULL ? oid_named(type) : type, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_algorithms(cmsk_writer *writer, const cmsk_algorithms *algorithms)
{
    if (writer_is_settable(writer))
        writer->algorithms = writer->addressing.algorithms = algorithms;
    return status_of(writer);
}

cmsk_status cmsk_writer_set_digest(cmsk_writer *writer, const char *name)
{
    if (is_valid(writer, name != NULL, "no digest"))
        writer->digest = algorithm_by_name(writer->algorithms, CMSK_ALGORITHM_DIGEST, name, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_cipher(cmsk_writer *writer, const char *name)
{
    if (is_valid(writer, name != NULL, "no cipher"))
        writer->cipher = algorithm_by_name(writer->algorithms, CMSK_ALGORITHM_CIPHER, name, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_mac(cmsk_writer *writer, const char *name)
{
    if (is_valid(writer, name != NULL, "no MAC"))
        writer->mac = algorithm_by_name(writer->algorithms, CMSK_ALGORITHM_MAC, name, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_secret_key(cmsk_writer *writer, const void *key, size_t size)
{
    if (is_valid(writer, key != NULL && size > 0 && size <= SECRET_MAX_SIZE,
                 "a secret key that is empty or too long")) {
        memcpy(writer->secret_key.bytes, key, size);
        writer->secret_key.size = size;
    }
    return status_of(writer);
}

cmsk_status cmsk_writer_add_bag(cmsk_writer *writer, const cmsk_bag *bag)
{
    if (is_valid(writer, bag != NULL, "no bag"))
        bag_merge(writer->bag, bag, &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_add_attribute(cmsk_writer *writer, bool is_protected, const char *oid,
                                      const void *der, size_t size)
{
    if (writer_is_settable(writer))
        attributes_add_given(is_protected ? &writer->protected_attributes : &writer->unprotected_attributes,
                             oid, span_of(der, size), &writer->error);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_random(cmsk_writer *writer, cmsk_random *random, void *context)
{
    if (writer_is_settable(writer))
        writer->random = (struct random){.fill = random, .context = context};
    return status_of(writer);
}

cmsk_status cmsk_writer_set_clock(cmsk_writer *writer, cmsk_clock *clock, void *context)
{
    if (writer_is_settable(writer)) {
        writer->clock = clock;
        writer->clock_context = context;
    }
    return status_of(writer);
}

cmsk_recipient *cmsk_writer_add_recipient(cmsk_writer *writer, const cmsk_cert *cert)
{
    return is_valid(writer, cert != NULL, "no certificate") ? addressing_add_cert(&writer->addressing, cert)
                                                            : NULL;
}

cmsk_recipient *cmsk_writer_add_kek(cmsk_writer *writer, const void *kek, size_t size, const void *id,
                                    size_t id_size)
{
    const struct span identifier = span_of(id, id_size);

    if (!is_valid(writer, kek != NULL && size > 0, "an empty KEK"))
        return NULL;
    return addressing_add_kek(&writer->addressing, span_of(kek, size), id != NULL ? &identifier : NULL);
}

cmsk_recipient *cmsk_writer_add_password(cmsk_writer *writer, const void *password, size_t size)
{
    if (!is_valid(writer, password != NULL || size == 0, "no password"))
        return NULL;
    return addressing_add_password(&writer->addressing, span_of(password, size));
}

cmsk_recipient *cmsk_writer_add_other_recipient(cmsk_writer *writer, const char *oid, const void *der,
                                                size_t size)
{
    if (!is_valid(writer, oid != NULL && der != NULL, "a recipient without a type or a value"))
        return NULL;
    return addressing_add_other(&writer->addressing, oid, span_of(der, size));
}

cmsk_status cmsk_writer_set_violation(cmsk_writer *writer, const char *rule)
{
    if (is_valid(writer, rule != NULL, "no rule") && (writer->tampering.rule = rule_find(rule)) == NULL)
        fail(&writer->error, CMSK_ERR_USAGE, "there is no rule '%s'", rule);
    return status_of(writer);
}

cmsk_status cmsk_writer_set_ber_forms(cmsk_writer *writer, unsigned forms, size_t segment_size)
{
    if (is_valid(writer, forms < 2U * CMSK_BER_EMPTY_SEGMENTS, "an unknown form of BER")) {
        writer->framing.forms = forms;
        writer->framing.segment_size = segment_size > 0 ? segment_size : SEGMENT_SIZE;
    }
    return status_of(writer);
}

const cmsk_finding *cmsk_writer_finding(const cmsk_writer *writer, size_t index)
{
    return writer != NULL ? findings_at(&writer->findings, index) : NULL;
}
