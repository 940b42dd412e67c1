/* Every kind of message is written and read while each call that can fail does so in turn. */
#include "faults/jobs.h"

#define CONTENT test_text("Content that is longer than one block of any cipher.")
#define KEK "a key of twenty-four oct"
#define NULL_DER "\5", 2

enum { LARGE = 600000 }; /* past what is held in memory */

static const struct party *party;
static const char *cipher;

static struct span large_content(void)
{
    uint8_t *bytes = test_allocate(LARGE);

    test_random(bytes, LARGE, &(uint64_t){1});
    return span_of(bytes, LARGE);
}

static struct span written(const char *name, struct writing writing)
{
    make_parties();
    return sweep(name, write_job, &writing, CMSK_OK);
}

static struct span read_as(const char *name, struct reading reading)
{
    reading.flags |= CMSK_READ_NO_TRUST;
    reading.is_sound = true;
    return sweep(name, read_job, &reading, CMSK_OK);
}

static struct span round_trip(const char *name, struct writing writing, void (*open)(cmsk_reader *))
{
    const struct span message = written(name, writing);
    const struct reading reading = {.mode = CMSK_MODE_OPEN,
                                    .set_up = open,
                                    .flags = CMSK_READ_HOLD_ALL,
                                    .message = message,
                                    .detached =
                                        writing.flags & CMSK_WRITE_DETACHED ? writing.content : SPAN_EMPTY};

    CHECK_BYTES(read_as(name, reading), writing.content);
    return message;
}

static struct writing of(cmsk_type type, void (*set_up)(cmsk_writer *), unsigned flags)
{
    return (struct writing){.type = type, .set_up = set_up, .flags = flags, .content = CONTENT};
}

static void examine(const char *name, struct span message, void (*open)(cmsk_reader *))
{
    read_as(name, (struct reading){.mode = CMSK_MODE_LINT, .set_up = open, .message = message});
    for (cmsk_format format = CMSK_FORMAT_TREE; format <= CMSK_FORMAT_XER; format++)
        read_as(name, (struct reading){.mode = CMSK_MODE_INSPECT, .format = format, .message = message});
    CHECK_BYTES(written(name, (struct writing){.from = message}), message);
}

static void by_party(cmsk_writer *writer)
{
    cmsk_writer_add_signer(writer, party->cert, party->key);
}

static void by_party_directly(cmsk_writer *writer)
{
    cmsk_signer_set_flags(cmsk_writer_add_signer(writer, party->cert, party->key), CMSK_SIGN_NO_ATTRIBUTES);
}

static void with_pss_and_attributes(cmsk_writer *writer)
{
    cmsk_signer *signer = cmsk_writer_add_signer(writer, parties.rsa.cert, parties.rsa.key);

    cmsk_signer_set_flags(signer, CMSK_SIGN_PSS | CMSK_SIGN_KEY_ID);
    cmsk_signer_set_digest(signer, "sha384");
    cmsk_signer_add_attribute(signer, true, "2.999.1", NULL_DER);
    cmsk_signer_add_attribute(signer, true, "2.999.1", "\2\1\7", 3);
    cmsk_signer_add_attribute(signer, false, "2.999.2", NULL_DER);
    cmsk_writer_set_content_type(writer, "2.999.3");
}

static void countersign(cmsk_writer *writer)
{
    cmsk_writer_add_countersigner(writer, NULL, parties.rsa.cert, parties.rsa.key);
}

static void carry_all(cmsk_writer *writer)
{
    cmsk_writer_add_bag(writer, parties.all);
}

TEST(signed_data_by_each_kind_of_key)
{
    const struct party *const signers[] = {&parties.rsa, &parties.dsa, &parties.p256, &parties.ed25519};

    for (size_t i = 0; i < sizeof signers / sizeof signers[0]; i++) {
        party = signers[i];
        round_trip("signed", of(CMSK_TYPE_SIGNED, by_party, i % 2 ? CMSK_WRITE_BER : 0), NULL);
    }
    round_trip("no attributes", of(CMSK_TYPE_SIGNED, by_party_directly, CMSK_WRITE_DETACHED), NULL);
}

TEST(signed_data_gains_signers_and_countersigners)
{
    struct span message = round_trip("pss", of(CMSK_TYPE_SIGNED, with_pss_and_attributes, 0), NULL);

    party = &parties.rsa;
    message = written("countersign", (struct writing){.from = message, .set_up = countersign});
    examine("countersigned", message, NULL);
    message = written("second signer", (struct writing){.from = message, .set_up = by_party});
    CHECK_BYTES(read_as("both", (struct reading){.flags = CMSK_READ_ANY_SIGNER, .message = message}),
                CONTENT);
    written("bundle", (struct writing){.type = CMSK_TYPE_SIGNED, .set_up = carry_all});
}

static void trusting(cmsk_reader *reader)
{
    cmsk_trust *trust = cmsk_pki_trust_new(parties.anchors, &(int64_t){NOW}, CMSK_PKI_ALLOW_WEAK, NULL);

    /* Stands in for a caller that stops here: any other failure of the reader would hide behind this one. */
    if (trust == NULL)
        trust = cmsk_pki_trust_new(parties.anchors, &(int64_t){NOW}, CMSK_PKI_ALLOW_WEAK, NULL);
    cmsk_reader_set_trust(reader, trust);
    cmsk_reader_add_bag(reader, parties.all);
    cmsk_trust_free(&trust);
}

TEST(trust_is_neither_lost_nor_gained)
{
    cmsk_error error;
    struct writing writing = of(CMSK_TYPE_SIGNED, by_party, 0);
    struct reading reading = {.set_up = trusting, .is_sound = true};

    make_parties();
    party = &parties.rsa;
    reading.message = run_well(write_job, &writing, &error);
    CHECK_BYTES(sweep("trusted", read_job, &reading, CMSK_OK), CONTENT);
    party = &parties.p256b;
    reading = (struct reading){.set_up = trusting, .message = run_well(write_job, &writing, &error)};
    sweep("revoked", read_job, &reading, CMSK_ERR_CHECK);
}

static void to_party(cmsk_writer *writer)
{
    cmsk_writer_set_cipher(writer, cipher);
    cmsk_writer_add_recipient(writer, party->cert);
}

static void to_rsa_with_oaep(cmsk_writer *writer)
{
    cmsk_recipient_set_flags(cmsk_writer_add_recipient(writer, parties.rsa.cert),
                             CMSK_RECIPIENT_OAEP | CMSK_RECIPIENT_KEY_ID);
    cmsk_writer_add_other_recipient(writer, "2.999.4", NULL_DER);
    cmsk_writer_add_attribute(writer, false, "2.999.2", NULL_DER);
}

static void from_dh2(cmsk_writer *writer)
{
    cmsk_recipient *recipient = cmsk_writer_add_recipient(writer, parties.dh.cert);

    cmsk_writer_set_cipher(writer, "rc2-128");
    cmsk_recipient_set_originator(recipient, parties.dh2.cert, parties.dh2.key);
    cmsk_recipient_set_flags(recipient, CMSK_RECIPIENT_KEY_ID);
    cmsk_recipient_set_date(recipient, NOW);
}

static void as_party(cmsk_reader *reader)
{
    cmsk_reader_add_key(reader, party->key, party->cert);
}

static void with_bare_key(cmsk_reader *reader)
{
    cmsk_reader_add_bag(reader, parties.all);
    cmsk_reader_add_key(reader, party->key, NULL);
}

TEST(key_transport)
{
    party = &parties.rsa;
    cipher = "des3";
    round_trip("ktri", of(CMSK_TYPE_ENVELOPED, to_party, CMSK_WRITE_BER), as_party);
    examine("oaep", round_trip("oaep", of(CMSK_TYPE_ENVELOPED, to_rsa_with_oaep, 0), with_bare_key),
            as_party);
}

TEST(key_agreement)
{
    party = &parties.dh;
    cipher = "des3";
    round_trip("es-dh", of(CMSK_TYPE_ENVELOPED, to_party, 0), with_bare_key);
    examine("ss-dh", round_trip("ss-dh", of(CMSK_TYPE_ENVELOPED, from_dh2, 0), with_bare_key), with_bare_key);
    party = &parties.p256;
    cipher = "aes128-gcm";
    round_trip("ecdh", of(CMSK_TYPE_ENVELOPED, to_party, 0), as_party);
}

static void to_kek(cmsk_writer *writer)
{
    cmsk_recipient *recipient = cmsk_writer_add_kek(writer, KEK, 24, "id", 2);

    cmsk_recipient_set_date(recipient, NOW);
    cmsk_recipient_set_key_attribute(recipient, "2.999.5", NULL_DER);
    if (cipher != NULL)
        cmsk_writer_set_cipher(writer, cipher);
}

static void to_kek_with_attributes(cmsk_writer *writer)
{
    to_kek(writer);
    cmsk_writer_add_bag(writer, parties.anchors);
    cmsk_writer_add_attribute(writer, true, "2.999.1", NULL_DER);
    cmsk_writer_add_attribute(writer, false, "2.999.2", NULL_DER);
}

static void to_password(cmsk_writer *writer)
{
    cmsk_recipient_set_iterations(cmsk_writer_add_password(writer, "password", 8), 2);
}

static void under_secret_key(cmsk_writer *writer)
{
    cmsk_writer_set_cipher(writer, "aes192");
    cmsk_writer_set_secret_key(writer, KEK, 24);
}

static void with_secrets(cmsk_reader *reader)
{
    cmsk_reader_add_password(reader, "wrong", 5);
    cmsk_reader_add_password(reader, "password", 8);
    cmsk_reader_add_kek(reader, KEK, 24, "id", 2);
    cmsk_reader_set_secret_key(reader, KEK, 24);
    cmsk_reader_ignore_rule(reader, "signer.version");
}

static void trip_and_examine(const char *name, struct writing writing)
{
    examine(name, round_trip(name, writing, with_secrets), with_secrets);
}

TEST(shared_keys_and_passwords)
{
    cipher = "des3";
    trip_and_examine("kekri", of(CMSK_TYPE_ENVELOPED, to_kek, 0));
    trip_and_examine("pwri", of(CMSK_TYPE_ENVELOPED, to_password, 0));
    trip_and_examine("encrypted", of(CMSK_TYPE_ENCRYPTED, under_secret_key, 0));
    cipher = "aes128-gcm";
    trip_and_examine("auth-enveloped", of(CMSK_TYPE_ENVELOPED, to_kek_with_attributes, 0));
    cipher = NULL;
    trip_and_examine("authenticated", of(CMSK_TYPE_AUTHENTICATED, to_kek_with_attributes, 0));
    round_trip("bare mac",
               of(CMSK_TYPE_AUTHENTICATED, to_kek, CMSK_WRITE_NO_ATTRIBUTES | CMSK_WRITE_DETACHED),
               with_secrets);
}

static void in_every_form(cmsk_writer *writer)
{
    by_party(writer);
    cmsk_writer_set_ber_forms(writer,
                              CMSK_BER_MIXED | CMSK_BER_PADDED | CMSK_BER_SPLIT_STRINGS |
                                  CMSK_BER_NESTED_SEGMENTS | CMSK_BER_EMPTY_SEGMENTS,
                              20);
}

static void as_typed(cmsk_writer *writer)
{
    cmsk_writer_set_content_type(writer, "2.999.3");
}

TEST(types_without_keys_and_the_forms_of_ber)
{
    struct writing pkcs7 = of(CMSK_TYPE_DIGESTED, as_typed, CMSK_WRITE_PKCS7_CONTENT);

    trip_and_examine("data", of(CMSK_TYPE_DATA, NULL, 0));
    trip_and_examine("digested", of(CMSK_TYPE_DIGESTED, NULL, 0));
    trip_and_examine("compressed", of(CMSK_TYPE_COMPRESSED, NULL, 0));
    pkcs7.content = test_hex("3003 020107");
    trip_and_examine("pkcs7", pkcs7);
    party = &parties.rsa;
    written("to DER",
            (struct writing){.from = round_trip("ber", of(CMSK_TYPE_SIGNED, in_every_form, 0), NULL)});
}

TEST(nested_messages)
{
    struct writing layers[] = {of(CMSK_TYPE_COMPRESSED, NULL, 0),
                               of(CMSK_TYPE_SIGNED, by_party, CMSK_WRITE_NESTED | CMSK_WRITE_BER),
                               of(CMSK_TYPE_ENVELOPED, to_password, CMSK_WRITE_NESTED)};
    struct reading reading = {.mode = CMSK_MODE_OPEN, .set_up = with_secrets, .message = CONTENT};

    party = &parties.rsa;
    for (size_t i = 0; i < sizeof layers / sizeof layers[0]; i++) {
        layers[i].content = reading.message;
        reading.message = written("nest", layers[i]);
    }
    CHECK_BYTES(read_as("nested", reading), CONTENT);
    reading.mode = CMSK_MODE_LINT;
    read_as("nested lint", reading);
    reading.mode = CMSK_MODE_DECRYPT;
    read_as("outer layer", reading);
}

static cmsk_status write_into_memory(const void *unused, cmsk_error *error)
{
    cmsk_writer *writer = cmsk_writer_new(CMSK_TYPE_SIGNED, NULL, NULL);
    cmsk_signer *signer = cmsk_writer_add_signer(writer, parties.rsa.cert, parties.rsa.key);
    cmsk_buffer message = {0};

    (void)unused;
    cmsk_signer_set_signing_time(signer, NOW);
    cmsk_signer_add_attribute(signer, true, "2.999.1", "\2\1\7", 3);

    const cmsk_status status = cmsk_writer_write(writer, CONTENT.data, CONTENT.size, &message, error);

    note(span_of(message.data, message.size));
    cmsk_buffer_free(&message);
    cmsk_writer_free(&writer);
    return status;
}

static cmsk_status read_from_memory(const void *argument, cmsk_error *error)
{
    const struct span *message = argument;
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer content = {0};
    struct span value = SPAN_EMPTY;

    cmsk_reader_set_flags(reader, CMSK_READ_NO_TRUST);

    const cmsk_status status = cmsk_reader_read(reader, message->data, message->size, &content, error);

    value.data =
        cmsk_signature_attribute(cmsk_reader_signature(reader, 0, 0), true, "2.999.1", 0, &value.size);
    note(span_of(content.data, content.size));
    note(value);
    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
    return status;
}

TEST(a_buffer_that_cannot_grow_is_a_lack_of_memory)
{
    make_parties();

    const struct span message = sweep_for("into memory", FAULT_MEMORY, write_into_memory, NULL);
    struct span read = sweep_for("from memory", FAULT_MEMORY, read_from_memory, &message);

    CHECK_BYTES(span_take(&read, CONTENT.size), CONTENT);
    CHECK_BYTES(read, test_hex("020107"));
}

static void by_dsa_heir(cmsk_writer *writer)
{
    cmsk_writer_add_signer(writer, parties.heir.cert, parties.heir.key);
    cmsk_writer_add_bag(writer, parties.all);
}

TEST(inherited_dsa_parameters_are_found)
{
    round_trip("heir", of(CMSK_TYPE_SIGNED, by_dsa_heir, 0), NULL);
}

static void to_one_group(cmsk_writer *writer)
{
    cmsk_writer_add_recipient(writer, parties.dh.cert);
    cmsk_writer_add_recipient(writer, parties.dh2.cert);
}

static void with_key_alone(cmsk_reader *reader)
{
    cmsk_reader_add_key(reader, parties.dh2.key, NULL);
}

TEST(recipients_share_a_kari_and_are_found_by_trial)
{
    round_trip("trial", of(CMSK_TYPE_ENVELOPED, to_one_group, 0), with_key_alone);
}

static void of_known_size(cmsk_writer *writer)
{
    cmsk_writer_set_size(writer, LARGE);
    under_secret_key(writer);
}

TEST(content_that_waits_in_a_file)
{
    struct writing writing = {
        .type = CMSK_TYPE_ENCRYPTED, .set_up = of_known_size, .content = large_content()};
    cmsk_error error;

    round_trip("large", writing, with_secrets);
    writing.type = CMSK_TYPE_SIGNED;
    writing.set_up = by_party_directly;
    party = &parties.ed25519;

    const struct reading reading = {.flags = CMSK_READ_NO_TRUST | CMSK_READ_HOLD_LIKELY,
                                    .message = run_well(write_job, &writing, &error),
                                    .is_sound = true};

    CHECK_BYTES(sweep_for("mapped", FAULT_FILE, read_job, &reading), writing.content);
    sweep_for("mapped", FAULT_FILE, write_job, &writing);
}
