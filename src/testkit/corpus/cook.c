#include "testkit/corpus/cook.h"

#include <string.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/cargo.h"
#include "testkit/corpus/element.h"
#include "testkit/corpus/secrets.h"

/* ITU-T X.660 keeps the arc 2.999 for examples. */
#define OID_CONTENT_TYPE "2.999.10"
#define OID_PROTECTED "2.999.11"
#define OID_UNPROTECTED "2.999.12"
#define OID_OTHER "2.999.13"
#define SOME_VALUE "\x0c\x0asome value"

enum { FEW_ITERATIONS = 1000, UKM_SIZE = 64 };

static int64_t stopped_clock(void *context)
{
    (void)context;
    return CORPUS_TIME;
}

/* To a signer, or without one to the message. */
static void add_value(cmsk_writer *writer, cmsk_signer *signer, bool is_protected, const void *der,
                      size_t size)
{
    const char *oid = is_protected ? OID_PROTECTED : OID_UNPROTECTED;

    if (signer != NULL)
        cmsk_signer_add_attribute(signer, is_protected, oid, der, size);
    else
        cmsk_writer_add_attribute(writer, is_protected, oid, der, size);
}

static void add_attributes(cmsk_writer *writer, cmsk_signer *signer, unsigned attributes)
{
    static const uint8_t LONG_VALUE[4 + 300] = {0x04, 0x82, 300 >> 8, 300 & 0xff};

    for (int is_protected = 0; is_protected <= 1; is_protected++) {
        if (!(attributes & (is_protected ? ATTRIBUTE_PROTECTED : ATTRIBUTE_UNPROTECTED)))
            continue;
        if (attributes & ATTRIBUTE_LONG)
            add_value(writer, signer, is_protected, LONG_VALUE, sizeof LONG_VALUE);
        else
            add_value(writer, signer, is_protected, LITERAL(SOME_VALUE));
        if (attributes & ATTRIBUTE_TWO_VALUES)
            add_value(writer, signer, is_protected, LITERAL("\x02\x01\x2a"));
    }
}

static bool add_signer(struct cooking *cooking, cmsk_writer *writer, const struct signer *recipe)
{
    const struct identity *who = cast_get(cooking->cast, recipe->key, cooking->error);
    int64_t time;

    if (who == NULL)
        return false;

    cmsk_signer *signer =
        recipe->countersigns != NULL
            ? cmsk_writer_add_countersigner(writer, recipe->countersigns, who->cert, who->key)
            : cmsk_writer_add_signer(writer, who->cert, who->key);

    cmsk_signer_set_flags(signer, recipe->flags);
    cmsk_signer_set_digest(signer, recipe->digest);
    if (recipe->algorithm != NULL)
        cmsk_signer_set_algorithm(signer, recipe->algorithm);
    if (recipe->salt.given)
        cmsk_signer_set_salt_size(signer, recipe->salt.value);
    add_attributes(writer, signer, recipe->attributes);
    if (recipe->time == NULL)
        return true;
    if (!cmsk_time_parse(recipe->time, &time))
        return conform_fault(cooking->error, "%s is not a time", recipe->time);
    cmsk_signer_set_signing_time(signer, time);
    return true;
}

static cmsk_recipient *add_keyless(const struct cooking *cooking, cmsk_writer *writer,
                                   const struct recipient *recipe)
{
    if (recipe->kind == KIND_ORI)
        return cmsk_writer_add_other_recipient(writer, OID_OTHER, LITERAL(SOME_VALUE));
    if (recipe->kind == KIND_PWRI) {
        cmsk_recipient *recipient =
            cmsk_writer_add_password(writer, password_for(recipe), strlen(password_for(recipe)));

        cmsk_recipient_set_iterations(recipient,
                                      recipe->iterations > 0 ? recipe->iterations : FEW_ITERATIONS);
        return recipient;
    }

    const struct shared_key kek = kek_for(cooking->cast->seed, recipe);
    const char *id = recipe->kind == KIND_KEKRI ? recipe->wrap : NULL;

    return cmsk_writer_add_kek(writer, kek.bytes, kek.size, id, id != NULL ? strlen(id) : 0);
}

static void set_fields(struct cooking *cooking, cmsk_recipient *recipient, unsigned fields)
{
    uint8_t ukm[UKM_SIZE];

    if (fields & FIELD_UKM) {
        seeded_random(ukm, sizeof ukm, &cooking->random);
        cmsk_recipient_set_ukm(recipient, ukm, sizeof ukm);
    }
    if (fields & FIELD_DATE)
        cmsk_recipient_set_date(recipient, CORPUS_TIME);
    if (fields & FIELD_KEY_ATTRIBUTE)
        cmsk_recipient_set_key_attribute(recipient, OID_OTHER, LITERAL(SOME_VALUE));
}

static bool add_recipient(struct cooking *cooking, cmsk_writer *writer, const struct recipient *recipe)
{
    const struct identity *who = NULL, *from = NULL;

    if ((recipe->key != NULL && (who = cast_get(cooking->cast, recipe->key, cooking->error)) == NULL) ||
        (recipe->originator != NULL &&
         (from = cast_get(cooking->cast, recipe->originator, cooking->error)) == NULL))
        return false;

    cmsk_recipient *recipient =
        who != NULL ? cmsk_writer_add_recipient(writer, who->cert) : add_keyless(cooking, writer, recipe);

    cmsk_recipient_set_flags(recipient, recipe->flags);
    if (from != NULL)
        cmsk_recipient_set_originator(recipient, from->cert, from->key);
    if (recipe->wrap != NULL)
        cmsk_recipient_set_wrap(recipient, recipe->wrap);
    if (recipe->digest != NULL)
        cmsk_recipient_set_digest(recipient, recipe->digest);
    set_fields(cooking, recipient, recipe->fields);
    return true;
}

static bool add_parties(struct cooking *cooking, cmsk_writer *writer, const struct recipe *recipe)
{
    cmsk_bag *bag = cmsk_bag_new();
    bool ok = (bag != NULL || conform_no_memory(cooking->error)) &&
              cargo_load(cooking->cast, recipe, bag, cooking->error);

    cmsk_writer_add_bag(writer, bag);
    cmsk_bag_free(&bag);
    for (size_t i = 0; ok && i < MOST_PARTIES && recipe->signers[i].key != NULL; i++)
        ok = add_signer(cooking, writer, &recipe->signers[i]);
    for (size_t i = 0; ok && i < MOST_PARTIES && recipe->recipients[i].kind != KIND_NONE; i++)
        ok = add_recipient(cooking, writer, &recipe->recipients[i]);
    return ok;
}

static void set_up(struct cooking *cooking, cmsk_writer *writer, const struct recipe *recipe)
{
    cmsk_writer_set_profile(writer, cooking->profile);
    cmsk_writer_set_random(writer, seeded_random, &cooking->random);
    cmsk_writer_set_clock(writer, stopped_clock, NULL);
    cmsk_writer_set_flags(writer, recipe->flags | (recipe->around != NULL ? CMSK_WRITE_NESTED : 0U));
    cmsk_writer_set_ber_forms(writer, recipe->forms, recipe->segment_size);
    if (recipe->cipher != NULL)
        cmsk_writer_set_cipher(writer, recipe->cipher);
    if (recipe->mac != NULL)
        cmsk_writer_set_mac(writer, recipe->mac);
    if (recipe->digest != NULL)
        cmsk_writer_set_digest(writer, recipe->digest);
    if (recipe->typed)
        cmsk_writer_set_content_type(writer, OID_CONTENT_TYPE);
    if (recipe->type == CMSK_TYPE_ENCRYPTED) {
        const struct shared_key key = secret_key_for(cooking->cast->seed, recipe->cipher);

        cmsk_writer_set_secret_key(writer, key.bytes, key.size);
    }
    if (recipe == cooking->faulty && cooking->rule != NULL)
        cmsk_writer_set_violation(writer, cooking->rule);
    add_attributes(writer, NULL, recipe->attributes);
}

/* Frees the writer. input may be NULL. */
static bool write_layer(struct cooking *cooking, cmsk_writer *writer, const struct recipe *recipe,
                        const cmsk_buffer *input)
{
    set_up(cooking, writer, recipe);

    bool ok = add_parties(cooking, writer, recipe);

    if (ok && input != NULL)
        cmsk_writer_update(writer, input->data, input->size);
    ok = ok && cmsk_writer_finish(writer, cooking->error) == CMSK_OK;
    cmsk_writer_free(&writer);
    return ok;
}

static bool amend(struct cooking *cooking, const struct recipe *recipe, const cmsk_buffer *original,
                  cmsk_buffer *message)
{
    const bool needs_content =
        (recipe_core(recipe)->flags & CMSK_WRITE_DETACHED) && recipe->signers[0].countersigns == NULL;
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

    cmsk_reader_set_mode(reader, CMSK_MODE_KEEP);
    cmsk_reader_set_profile(reader, cooking->profile);
    cmsk_reader_update(reader, original->data, original->size);

    const bool ok = cmsk_reader_finish(reader, cooking->error) == CMSK_OK &&
                    write_layer(cooking, cmsk_writer_new_from(reader, cmsk_buffer_append, message), recipe,
                                needs_content ? cooking->content : NULL);

    cmsk_reader_free(&reader);
    return ok;
}

bool cook(struct cooking *cooking, const struct recipe *recipe, cmsk_buffer *message)
{
    cmsk_buffer inner = {0};
    const bool ok = (recipe_inner(recipe) == NULL || cook(cooking, recipe_inner(recipe), &inner)) &&
                    (recipe->onto != NULL
                         ? amend(cooking, recipe, &inner, message)
                         : write_layer(cooking, cmsk_writer_new(recipe->type, cmsk_buffer_append, message),
                                       recipe, recipe->around != NULL ? &inner : cooking->content));

    cmsk_buffer_free(&inner);
    return ok;
}
