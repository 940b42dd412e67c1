/* A message's way through a writer: a rehearsal, the head, the content as it comes, and the tail. */
#include "message/writer.h"

#include <inttypes.h>

#include "codec/type.h"
#include "crypto/cipher.h"

static const struct writing WRITE_AS_IT_IS = {0};

enum setting {
    SETTING_SIGNERS = 1 << 0,
    SETTING_RECIPIENTS = 1 << 1,
    SETTING_BAG = 1 << 2,
    SETTING_SECRET_KEY = 1 << 3,
    SETTING_PROTECTED = 1 << 4,
    SETTING_UNPROTECTED = 1 << 5,
    SETTING_DETACHED = 1 << 6,
    SETTING_CONTENT_TYPE = 1 << 7,
    SETTING_PKCS7 = 1 << 8,
    ADDRESSED = SETTING_RECIPIENTS | SETTING_BAG | SETTING_UNPROTECTED | SETTING_CONTENT_TYPE
};

static const struct {
    const struct writing *writing;
    unsigned settings; /* those that the type has a place for */
} TYPES[] = {
    [CMSK_TYPE_OTHER] = {&WRITE_AS_IT_IS, 0},
    [CMSK_TYPE_DATA] = {&WRITE_AS_IT_IS, 0},
    [CMSK_TYPE_SIGNED] = {&WRITE_SIGNED, SETTING_SIGNERS | SETTING_BAG | SETTING_DETACHED |
                                             SETTING_CONTENT_TYPE | SETTING_PKCS7},
    [CMSK_TYPE_ENVELOPED] = {&WRITE_ENVELOPED, ADDRESSED},
    [CMSK_TYPE_DIGESTED] = {&WRITE_DIGESTED, SETTING_DETACHED | SETTING_CONTENT_TYPE | SETTING_PKCS7},
    [CMSK_TYPE_ENCRYPTED] = {&WRITE_ENCRYPTED,
                             SETTING_SECRET_KEY | SETTING_UNPROTECTED | SETTING_CONTENT_TYPE},
    [CMSK_TYPE_AUTHENTICATED] = {&WRITE_AUTHENTICATED, ADDRESSED | SETTING_PROTECTED | SETTING_DETACHED},
    [CMSK_TYPE_AUTH_ENVELOPED] = {&WRITE_AUTH_ENVELOPED, ADDRESSED | SETTING_PROTECTED},
    [CMSK_TYPE_COMPRESSED] = {&WRITE_COMPRESSED, SETTING_CONTENT_TYPE},
};

static bool has_bag(const cmsk_writer *writer)
{
    for (cmsk_bag_kind kind = CMSK_BAG_CERTIFICATE; kind <= CMSK_BAG_OTHER_REVOCATION; kind++)
        if (cmsk_bag_count(writer->bag, kind) > 0)
            return true;
    return false;
}

/* A setting that would be dropped in silence is an error. */
static bool check_settings(cmsk_writer *writer)
{
    const struct {
        enum setting setting;
        bool given;
        const char *name;
    } settings[] = {
        {SETTING_SIGNERS, writer->signers.count > 0, "signers"},
        {SETTING_RECIPIENTS, writer->addressing.recipients.count > 0, "recipients"},
        {SETTING_BAG, has_bag(writer), "certificates or CRLs"},
        {SETTING_SECRET_KEY, writer->secret_key.size > 0, "a secret key"},
        {SETTING_PROTECTED, writer->protected_attributes.list.count > 0, "authenticated attributes"},
        {SETTING_UNPROTECTED, writer->unprotected_attributes.list.count > 0, "unprotected attributes"},
        {SETTING_DETACHED, (writer->flags & CMSK_WRITE_DETACHED) && writer->original == NULL,
         "detached content"},
        {SETTING_CONTENT_TYPE, writer->content_type.size > 0 && !oid_is(&writer->content_type, OID_DATA),
         "another content type"},
        {SETTING_PKCS7, writer->flags & CMSK_WRITE_PKCS7_CONTENT, "PKCS #7 content"},
    };
    unsigned allowed = TYPES[writer->type->id].settings;

    if (writer->original != NULL)
        allowed &= writer->type->id == CMSK_TYPE_SIGNED ? SETTING_SIGNERS | SETTING_BAG : 0;
    for (size_t i = 0; i < COUNT(settings); i++)
        if (settings[i].given && !(allowed & settings[i].setting))
            return fail(&writer->error, CMSK_ERR_USAGE, "%s%s has no place for %s",
                        writer->original != NULL ? "the existing " : "", writer->type->name,
                        settings[i].name);
    if (writer->tampering.rule != NULL && !(writer->tampering.rule->info.profiles & writer->profile))
        return fail(&writer->error, CMSK_ERR_USAGE, "the profile %s does not have the rule %s",
                    cmsk_profile_name(writer->profile), writer->tampering.rule->info.id);
    return true;
}

/* For test messages: puts the content, which has to be a SEQUENCE, in the place of its OCTET STRING. */
static bool violate_octet_string(cmsk_writer *writer)
{
    struct tampering *tampering = &writer->tampering;

    if (!writer->has_slot || !(TYPES[writer->type->id].settings & SETTING_PKCS7))
        return true;
    if (violates(tampering, &RULE_DATA_OCTET_STRING)) {
        writer->framing.whole_element = true;
        return oid_set(&writer->content_type, OID_DATA, &writer->error);
    }
    if (!violates(tampering, &RULE_CONTENT_OCTET_STRING) && !violates(tampering, &RULE_CONTENT_PKCS7))
        return true;
    writer->framing.whole_element = true;
    return !oid_is(&writer->content_type, OID_DATA) ||
           oid_set(&writer->content_type, oid_named("tst-info"), &writer->error);
}

static bool make_body(cmsk_writer *writer)
{
    if (writer->original != NULL) {
        writer->body = layer_body(writer->original);
        writer->has_slot = writer->original->document.content != NULL;
        writer->framing.whole_element = writer->original->document.pkcs7_content;
        writer->writing = writer->signers.count > 0 || has_bag(writer) ? &WRITE_SIGNED : &WRITE_AS_IT_IS;
        writer->size_known = writer->has_slot;
        writer->size = writer->original->content.size;
        return rewrite_prepare(writer);
    }
    writer->has_slot = !(writer->flags & CMSK_WRITE_DETACHED);
    writer->framing.whole_element = writer->flags & CMSK_WRITE_PKCS7_CONTENT;
    writer->writing = TYPES[writer->type->id].writing;
    if (writer->content_type.size == 0 && !oid_set(&writer->content_type, OID_DATA, &writer->error))
        return false;
    if (writer->framing.whole_element && oid_is(&writer->content_type, OID_DATA))
        return fail(&writer->error, CMSK_ERR_USAGE, "PKCS #7 content needs a content type other than data");
    if (!violate_octet_string(writer))
        return false;
    writer->body = calloc(1, writer->type->id == CMSK_TYPE_DATA ? sizeof(OCTET_STRING_t)
                                                                : type_size(writer->type->structure));
    return writer->body != NULL || fail_memory(&writer->error);
}

/* The version is the first field of every content type that has one. */
static bool rehearse(cmsk_writer *writer)
{
    const struct writing *writing = writer->writing;

    if (writing->begin == NULL)
        return true;
    writer->state = calloc(1, writing->state_size + 1);
    if (writer->state == NULL)
        return fail_memory(&writer->error);
    if (!writing->begin(writer))
        return false;

    const bool before = writer->tampering.done;

    if (!writing->seal(writer, true) || !integer_set(writer->body, writing->version(writer), &writer->error))
        return false;
    /* What was broken while sealing has to be broken again when it is sealed for real. */
    writer->tampered_in_seal = writer->tampering.done && !before;
    return writer->original != NULL || tamper(&writer->tampering, writer->type->structure, writer->body);
}

static uint64_t stored_size(const cmsk_writer *writer, uint64_t size)
{
    return writer->writing->stored_size != NULL ? writer->writing->stored_size(writer, size) : size;
}

bool writer_start(cmsk_writer *writer)
{
    struct buffer head = {0}, tail = {0};

    writer->stage = WRITER_RUNNING;
    if (writer->original == NULL && writer->type->id == CMSK_TYPE_ENVELOPED && writer->cipher != NULL &&
        cipher_is_authenticated(writer->cipher))
        writer->type = content_type_by_id(CMSK_TYPE_AUTH_ENVELOPED);
    writer->framing.ber = writer->flags & CMSK_WRITE_BER;
    writer->segmenter = (struct segmenter){&writer->framing, writer_output, writer, {0}};
    if (!check_settings(writer) || !make_body(writer) || !rehearse(writer))
        return false;
    writer->framing.content_size = stored_size(writer, writer->size_known ? writer->size : 0);
    writer->streaming = writer->has_slot && (!framing_is_definite(&writer->framing) ||
                                             (writer->size_known && !writer->unpredictable));

    const bool ok = writer_check_violation(writer) && writer_render(writer, &head, &tail) &&
                    (!writer->streaming || writer_output_front(writer, &head));

    writer->tail_size = tail.size;
    buffer_free(&head);
    buffer_free(&tail);
    return ok;
}

static bool write_segments(void *context, struct span bytes)
{
    cmsk_writer *writer = context;

    return segmenter_update(&writer->segmenter, bytes, &writer->error);
}

bool writer_store(void *context, struct span bytes)
{
    cmsk_writer *writer = context;

    if (!writer->has_slot || bytes.size == 0)
        return true;
    return writer->streaming ? write_segments(writer, bytes)
                             : spool_append(&writer->spool, bytes, &writer->error);
}

static bool take_covered(cmsk_writer *writer, struct span bytes)
{
    return writer->writing->take != NULL ? writer->writing->take(writer, bytes) : writer_store(writer, bytes);
}

/* RFC 5652 5.2.1: the digest leaves out the outer tag and length of PKCS #7 content. */
static bool take_element(cmsk_writer *writer, struct span bytes)
{
    struct frame frame;
    enum frame_kind kind;

    while ((kind = framer_next(&writer->element, &bytes, &frame, &writer->error)) != FRAME_MORE) {
        if (kind == FRAME_FAILED)
            return false;
        if (frame.depth == 1 && frame.header.tag != TAG_SEQUENCE && writer->original == NULL)
            return fail(&writer->error, CMSK_ERR_USAGE, "PKCS #7 content must be a SEQUENCE");
        if (!(frame.depth == 1 && kind != FRAME_DATA ? writer_store(writer, frame.bytes)
                                                     : take_covered(writer, frame.bytes)))
            return false;
    }
    return bytes.size == 0 ||
           fail(&writer->error, CMSK_ERR_USAGE, "PKCS #7 content must be one element, but more follows");
}

static bool fail_size(cmsk_writer *writer)
{
    return fail(&writer->error, CMSK_ERR_USAGE,
                "the content is %s than the %" PRIu64 " bytes that were announced",
                writer->received > writer->size ? "longer" : "shorter", writer->size);
}

bool writer_take(void *context, struct span bytes)
{
    cmsk_writer *writer = context;

    writer->received += bytes.size;
    if (writer->size_known && writer->received > writer->size)
        return fail_size(writer);
    return writer->framing.whole_element ? take_element(writer, bytes) : take_covered(writer, bytes);
}

static void update(cmsk_writer *writer, struct span bytes)
{
    if (writer->stage == WRITER_FINISHED)
        fail(&writer->error, CMSK_ERR_USAGE, "the writer has already finished");
    else if (writer->original != NULL &&
             (writer->original->document.content != NULL || writer->signers.count == 0))
        fail_with(&writer->error, CMSK_REMEDY_NO_CONTENT, CMSK_ERR_USAGE,
                  "content is needed only to add a signer to a detached message");
    else if (writer->flags & CMSK_WRITE_NESTED)
        nest_update(writer, bytes);
    else if (writer->stage == WRITER_RUNNING || writer_start(writer))
        writer_take(writer, bytes);
}

cmsk_status cmsk_writer_update(cmsk_writer *writer, const void *bytes, size_t size)
{
    if (writer == NULL)
        return CMSK_ERR_MEMORY;
    if (writer->error.status == CMSK_OK && size > 0)
        update(writer, span_of(bytes, size));
    return writer->error.status;
}

int cmsk_writer_feed(const void *bytes, size_t size, void *writer)
{
    return cmsk_writer_update(writer, bytes, size) == CMSK_OK ? 0 : -1;
}

static bool end_content(cmsk_writer *writer)
{
    if ((writer->flags & CMSK_WRITE_NESTED) ? !nest_finish(writer)
                                            : writer->stage == WRITER_NEW && !writer_start(writer))
        return false;
    if (writer->original != NULL &&
        !spool_replay(&writer->original->content.held, writer_take, writer, &writer->error))
        return false;
    if (writer->size_known && writer->received != writer->size)
        return fail_size(writer);
    if (writer->framing.whole_element && !framer_finish(&writer->element, &writer->error))
        return false;
    if (writer->tampered_in_seal)
        writer->tampering.done = false;
    return writer->writing->seal == NULL || writer->writing->seal(writer, false);
}

static bool write_rest(cmsk_writer *writer, struct buffer *head, struct buffer *tail)
{
    if (writer->streaming && framing_is_definite(&writer->framing) && tail->size != writer->tail_size)
        return fail(&writer->error, CMSK_ERR_USAGE,
                    "a signature came out at another size than was announced for it");
    if (!writer->has_slot)
        return writer_output_front(writer, tail);
    if (!writer->streaming && (!writer_output_front(writer, head) ||
                               !spool_replay(&writer->spool, write_segments, writer, &writer->error)))
        return false;
    return segmenter_finish(&writer->segmenter) && writer_output(writer, buffer_span(tail));
}

static void conclude(cmsk_writer *writer)
{
    struct buffer head = {0}, tail = {0};

    if (!end_content(writer))
        return;
    writer->framing.content_size =
        writer->streaming ? stored_size(writer, writer->received) : writer->spool.size;
    if (writer_render(writer, &head, &tail) && write_rest(writer, &head, &tail))
        writer_output_finish(writer);
    buffer_free(&head);
    buffer_free(&tail);
}

cmsk_status cmsk_writer_finish(cmsk_writer *writer, cmsk_error *error)
{
    if (writer == NULL) {
        fail_memory(error);
        return CMSK_ERR_MEMORY;
    }
    if (writer->error.status == CMSK_OK && writer->stage != WRITER_FINISHED)
        conclude(writer);
    writer->stage = WRITER_FINISHED;
    spool_free(&writer->spool);
    return error_report(&writer->error, error);
}

cmsk_status cmsk_writer_write(cmsk_writer *writer, const void *content, size_t size, cmsk_buffer *message,
                              cmsk_error *error)
{
    cmsk_buffer result = {0};

    if (writer_is_settable(writer) && (writer->sink != NULL || message == NULL))
        fail(&writer->error, CMSK_ERR_USAGE,
             "writing into memory needs a buffer, and a writer without a sink");
    if (writer == NULL || message == NULL || writer->error.status != CMSK_OK)
        return cmsk_writer_finish(writer, error);
    writer->sink = cmsk_buffer_append;
    writer->sink_context = &result;
    cmsk_writer_set_size(writer, size);
    cmsk_writer_update(writer, content, size);

    const cmsk_status status = cmsk_writer_finish(writer, error);

    writer->sink = NULL;
    writer->sink_context = NULL;
    if (status == CMSK_OK)
        *message = result;
    else
        cmsk_buffer_free(&result);
    return status;
}
