#include "faults/jobs.h"

enum { PIECE = 100000 };

struct parties parties;

static cmsk_keygen *keygen_for(const char *type)
{
    static uint64_t seed;
    cmsk_keygen *keygen = cmsk_keygen_new(type);

    cmsk_keygen_set_random(keygen, test_random, &seed);
    cmsk_keygen_set_validity(keygen, NOW - 1000, NOW + 1000);
    if (parties.ca.key != NULL)
        cmsk_keygen_set_issuer(keygen, parties.ca.cert, parties.ca.key);
    return keygen;
}

static void make_party(struct party *party, const char *type, const char *name, unsigned bits)
{
    cmsk_keygen *keygen = keygen_for(type);
    size_t size;

    cmsk_keygen_set_name(keygen, name);
    cmsk_keygen_set_ca(keygen, party == &parties.ca);
    if (bits > 0)
        cmsk_keygen_set_bits(keygen, bits);
    if (party == &parties.heir) {
        cmsk_keygen_set_issuer(keygen, parties.dsa.cert, parties.dsa.key);
        cmsk_keygen_set_group(keygen, parties.dsa.cert, true);
    }
    if (party == &parties.dh2)
        cmsk_keygen_set_group(keygen, parties.dh.cert, false);
    REQUIRE(cmsk_keygen_finish(keygen, &party->key, &party->cert, NULL) == CMSK_OK);
    cmsk_keygen_free(&keygen);

    const uint8_t *der = cmsk_cert_der(party->cert, &size);

    REQUIRE(cmsk_bag_load(parties.all, der, size, NULL) == CMSK_OK);
    if (party == &parties.ca)
        REQUIRE(cmsk_bag_load(parties.anchors, der, size, NULL) == CMSK_OK);
}

static void revoke(const cmsk_cert *cert)
{
    cmsk_keygen *keygen = keygen_for("p256");
    cmsk_bag *revoked = cmsk_bag_new();
    cmsk_buffer crl = {0};
    size_t size;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    cmsk_bag_load(revoked, der, size, NULL);
    REQUIRE(cmsk_keygen_revoke(keygen, revoked, &crl, NULL) == CMSK_OK);
    REQUIRE(cmsk_bag_load(parties.all, crl.data, crl.size, NULL) == CMSK_OK);
    cmsk_buffer_free(&crl);
    cmsk_bag_free(&revoked);
    cmsk_keygen_free(&keygen);
}

void make_parties(void)
{
    if (parties.all != NULL)
        return;
    parties.all = cmsk_bag_new();
    parties.anchors = cmsk_bag_new();
    make_party(&parties.ca, "rsa", "Test ca", 1024);
    make_party(&parties.rsa, "rsa", "Test rsa", 1024);
    make_party(&parties.dsa, "dsa", "Test dsa", 1024);
    make_party(&parties.heir, "dsa", "Test heir", 1024);
    make_party(&parties.dh, "dh", "Test dh", 512);
    make_party(&parties.dh2, "dh", "Test dh2", 512);
    make_party(&parties.p256, "p256", "Test p256", 0);
    make_party(&parties.p256b, "p256", "Test p256b", 0);
    make_party(&parties.ed25519, "ed25519", "Test ed25519", 0);
    revoke(parties.p256b.cert);
}

static int64_t fixed_clock(void *unused)
{
    (void)unused;
    return NOW;
}

static void note_finding(const cmsk_finding *finding)
{
    note_text(finding->rule->id);
    note_text(finding->path);
    note_text(finding->message);
}

static cmsk_status write_with(cmsk_writer *writer, const struct writing *writing, cmsk_error *error)
{
    cmsk_writer_set_random(writer, faulty_random, NULL);
    cmsk_writer_set_clock(writer, fixed_clock, NULL);
    cmsk_writer_set_flags(writer, writing->flags);
    if (writing->set_up != NULL)
        writing->set_up(writer);
    for (struct span rest = writing->content; rest.size > 0;) {
        const struct span piece = span_take(&rest, PIECE);

        cmsk_writer_update(writer, piece.data, piece.size);
    }

    const cmsk_status status = cmsk_writer_finish(writer, error);

    cmsk_writer_free(&writer);
    return status;
}

cmsk_status write_job(const void *argument, cmsk_error *error)
{
    const struct writing *writing = argument;

    if (writing->from.size == 0)
        return write_with(cmsk_writer_new(writing->type, faulty_sink, NULL), writing, error);

    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);

    cmsk_reader_set_mode(reader, CMSK_MODE_KEEP);

    cmsk_status status = cmsk_reader_read(reader, writing->from.data, writing->from.size, NULL, error);

    if (status == CMSK_OK)
        status = write_with(cmsk_writer_new_from(reader, faulty_sink, NULL), writing, error);
    cmsk_reader_free(&reader);
    return status;
}

static int faulty_source(const void **bytes, size_t *size, void *rest)
{
    const struct span piece = span_take(rest, PIECE);

    *bytes = piece.data;
    *size = piece.size;
    return strikes(FAULT_SOURCE) ? -1 : 0;
}

static bool has_bad_verdict(const cmsk_reader *reader)
{
    const cmsk_layer *layer;
    const cmsk_signature *signature;
    bool bad = false;

    for (size_t i = 0; (layer = cmsk_reader_layer(reader, i)) != NULL; i++) {
        bad |= layer->integrity == CMSK_BAD;
        for (size_t k = 0; (signature = cmsk_reader_signature(reader, i, k)) != NULL; k++)
            bad |= signature->signature == CMSK_BAD || signature->trust == CMSK_BAD;
    }
    return bad;
}

static cmsk_status refuse(const char *why, cmsk_error *error)
{
    *error = (cmsk_error){.status = CMSK_ERR_USAGE};
    strncat(error->message, why, sizeof error->message - 1);
    return error->status;
}

static cmsk_status describe(cmsk_reader *reader, const struct reading *reading, cmsk_error *error)
{
    if (reading->is_sound && has_bad_verdict(reader))
        return refuse("a sound message has a bad verdict", error);
    if (error->status == CMSK_ERR_MEMORY || error->status == CMSK_ERR_IO)
        return error->status;
    if (reading->mode == CMSK_MODE_INSPECT)
        return cmsk_reader_inspect(reader, reading->format, CMSK_INSPECT_FULL, faulty_sink, NULL, error);
    for (size_t i = 0; reading->mode == CMSK_MODE_LINT && cmsk_reader_finding(reader, i) != NULL; i++)
        note_finding(cmsk_reader_finding(reader, i));
    return error->status;
}

cmsk_status read_job(const void *argument, cmsk_error *error)
{
    const struct reading *reading = argument;
    const bool has_content = reading->mode != CMSK_MODE_LINT && reading->mode != CMSK_MODE_INSPECT;
    cmsk_reader *reader = cmsk_reader_new(has_content ? faulty_sink : NULL, NULL);
    struct span detached = reading->detached;

    cmsk_reader_set_mode(reader, reading->mode);
    cmsk_reader_set_flags(reader, reading->flags);
    cmsk_reader_set_random(reader, faulty_random, NULL);
    if (detached.data != NULL)
        cmsk_reader_set_content(reader, faulty_source, &detached);
    if (reading->set_up != NULL)
        reading->set_up(reader);

    cmsk_input *input = cmsk_input_new(reader);

    for (struct span rest = reading->message; rest.size > 0;) {
        const struct span piece = span_take(&rest, PIECE);

        cmsk_input_update(input, piece.data, piece.size);
    }

    cmsk_status status = cmsk_input_finish(input, error);

    if (status == CMSK_ERR_MEMORY && output_size() > 0 && !(reading->flags & CMSK_READ_STREAM))
        status = refuse("content was given out before a failure", error);
    else if (status == error->status)
        status = describe(reader, reading, error);
    cmsk_input_free(&input);
    cmsk_reader_free(&reader);
    return status;
}
