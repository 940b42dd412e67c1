#include "envelope.h"

#include <stdio.h>

#include "base/text.h"

static const char CONTENT[] = "For the recipients alone.";

static struct {
    const char *name;
    struct party party;
} parties[32];
static size_t party_count;

const struct party *party(const char *name)
{
    char path[64];

    for (size_t i = 0; i < party_count; i++)
        if (strcmp(parties[i].name, name) == 0)
            return &parties[i].party;
    REQUIRE(party_count < COUNT(parties));
    snprintf(path, sizeof path, "vectors/keys/%s.key", name);

    const struct span key = test_file(path);

    snprintf(path, sizeof path, "vectors/keys/%s.crt", name);

    const struct span cert = test_file(path);
    const struct party loaded = {cmsk_key_load(key.data, key.size, NULL),
                                 cmsk_cert_load(cert.data, cert.size, NULL)};

    REQUIRE(loaded.key != NULL && loaded.cert != NULL);
    parties[party_count].name = name;
    parties[party_count].party = loaded;
    return &parties[party_count++].party;
}

const struct party *new_party(const char *type, unsigned bits, unsigned usage)
{
    cmsk_keygen *keygen = cmsk_keygen_new(type);
    uint64_t seed = party_count + 1;

    REQUIRE(party_count < COUNT(parties));

    struct party *made = &parties[party_count].party;

    parties[party_count++].name = "";
    cmsk_keygen_set_name(keygen, "Test newcomer");
    cmsk_keygen_set_issuer(keygen, party("ca")->cert, party("ca")->key);
    cmsk_keygen_set_random(keygen, test_random, &seed);
    if (bits != 0)
        cmsk_keygen_set_bits(keygen, bits);
    if (usage != 0)
        cmsk_keygen_set_usage(keygen, usage);

    const cmsk_status status = cmsk_keygen_finish(keygen, &made->key, &made->cert, NULL);

    cmsk_keygen_free(&keygen);
    REQUIRE(status == CMSK_OK);
    return made;
}

static cmsk_writer *writer_of(cmsk_type type)
{
    cmsk_writer *writer = cmsk_writer_new(type, NULL, NULL);
    uint64_t *seed = test_allocate(sizeof *seed);

    *seed = 1;
    cmsk_writer_set_random(writer, test_random, seed);
    return writer;
}

cmsk_writer *enveloping(const char *cipher)
{
    cmsk_writer *writer = writer_of(CMSK_TYPE_ENVELOPED);

    if (cipher != NULL)
        cmsk_writer_set_cipher(writer, cipher);
    return writer;
}

cmsk_writer *authenticating(const char *mac)
{
    cmsk_writer *writer = writer_of(CMSK_TYPE_AUTHENTICATED);

    if (mac != NULL)
        cmsk_writer_set_mac(writer, mac);
    return writer;
}

cmsk_recipient *to(cmsk_writer *writer, const char *name)
{
    return cmsk_writer_add_recipient(writer, party(name)->cert);
}

cmsk_recipient *to_from(cmsk_writer *writer, const char *name, const char *originator)
{
    cmsk_recipient *recipient = to(writer, name);

    cmsk_recipient_set_originator(recipient, party(originator)->cert, party(originator)->key);
    return recipient;
}

cmsk_recipient *to_kek(cmsk_writer *writer, const char *hex, const char *id)
{
    const struct span kek = test_hex(hex);

    return cmsk_writer_add_kek(writer, kek.data, kek.size, id, id == NULL ? 0 : strlen(id));
}

cmsk_recipient *to_password(cmsk_writer *writer, const char *password)
{
    cmsk_recipient *recipient = cmsk_writer_add_password(writer, password, strlen(password));

    cmsk_recipient_set_iterations(recipient, 1000);
    return recipient;
}

static struct span kept(const uint8_t *bytes, size_t size)
{
    return size == 0 ? SPAN_EMPTY : span_of(memcpy(test_allocate(size), bytes, size), size);
}

static struct span finish(cmsk_writer *writer, cmsk_error *error)
{
    cmsk_buffer message = {0};

    cmsk_writer_write(writer, CONTENT, sizeof CONTENT, &message, error);
    cmsk_writer_free(&writer);

    const struct span bytes = kept(message.data, message.size);

    cmsk_buffer_free(&message);
    return bytes;
}

struct span written(cmsk_writer *writer)
{
    cmsk_error error = {0};
    const struct span message = finish(writer, &error);

    CHECK_NO_ERROR(&error);
    REQUIRE(message.size > 0);
    return message;
}

const cmsk_error *refusal(cmsk_writer *writer)
{
    cmsk_error *error = test_allocate(sizeof *error);

    error_clear(error);
    CHECK(finish(writer, error).size == 0);
    return error;
}

EnvelopedData_t *unpacked(struct span message)
{
    static EnvelopedData_t *data;
    ContentInfo_t *info = codec_decode(&asn_DEF_ContentInfo, message, NULL);

    REQUIRE(info != NULL);
    codec_free(&asn_DEF_EnvelopedData, data);
    data = codec_decode(&asn_DEF_EnvelopedData, SPAN(&info->content), NULL);
    codec_free(&asn_DEF_ContentInfo, info);
    REQUIRE(data != NULL);
    return data;
}

struct span repacked(const EnvelopedData_t *data)
{
    ContentInfo_t info = {0};
    struct buffer der = {0};

    REQUIRE(oid_set(&info.contentType, "1.2.840.113549.1.7.3", NULL) &&
            codec_encode_any(&asn_DEF_EnvelopedData, data, &info.content, NULL) &&
            codec_encode(&asn_DEF_ContentInfo, &info, &der, NULL));

    const struct span message = kept(der.data, der.size);

    buffer_free(&der);
    codec_clear(&asn_DEF_ContentInfo, &info);
    return message;
}

RecipientInfo_t *info_at(const EnvelopedData_t *data, int index)
{
    REQUIRE(index < MEMBER_COUNT(&data->recipientInfos));
    return data->recipientInfos.list.array[index];
}

void multiply(EnvelopedData_t *data, int copies, bool distinct)
{
    struct buffer der = {0};

    REQUIRE(codec_encode(&asn_DEF_RecipientInfo, info_at(data, 0), &der, NULL));
    for (int i = 0; i < copies; i++) {
        RecipientInfo_t *copy = codec_decode(&asn_DEF_RecipientInfo, buffer_span(&der), NULL);

        REQUIRE(copy != NULL && ASN_SET_ADD(&data->recipientInfos.list, copy) == 0);
        if (distinct)
            REQUIRE(integer_set(&copy->choice.ktri.rid.choice.issuerAndSerialNumber.serialNumber, 1000 + i,
                                NULL));
    }
    buffer_free(&der);
}

static void give_cert(cmsk_reader *reader, const cmsk_cert *cert)
{
    cmsk_bag *bag = cmsk_bag_new();
    size_t size;
    const uint8_t *der = cmsk_cert_der(cert, &size);

    CHECK(cmsk_bag_add(bag, CMSK_BAG_CERTIFICATE, der, size, NULL) == CMSK_OK);
    cmsk_reader_add_bag(reader, bag);
    cmsk_bag_free(&bag);
}

static void give(cmsk_reader *reader, const struct given *given)
{
    cmsk_reader_set_mode(reader, given->lint ? CMSK_MODE_LINT : CMSK_MODE_OPEN);
    if (given->most != 0)
        cmsk_reader_set_limit(reader, given->limit, given->most);
    if (given->key != NULL)
        cmsk_reader_add_key(reader, given->key->key, given->with_cert ? given->key->cert : NULL);
    if (given->other_cert != NULL)
        give_cert(reader, given->other_cert->cert);
    if (given->password != NULL)
        cmsk_reader_add_password(reader, given->password, strlen(given->password));
    if (given->second_password != NULL)
        cmsk_reader_add_password(reader, given->second_password, strlen(given->second_password));
    if (given->kek != NULL)
        cmsk_reader_add_kek(reader, test_hex(given->kek).data, strlen(given->kek) / 2, given->kek_id,
                            given->kek_id == NULL ? 0 : strlen(given->kek_id));
}

const struct outcome *open_with(struct span message, struct given given)
{
    struct outcome *outcome = memset(test_allocate(sizeof *outcome), 0, sizeof *outcome);
    cmsk_reader *reader = cmsk_reader_new(NULL, NULL);
    cmsk_buffer content = {0};
    const cmsk_finding *finding;

    give(reader, &given);
    if (cmsk_reader_read(reader, message.data, message.size, &content, &outcome->error) == CMSK_OK &&
        !given.lint) {
        CHECK_BYTES(span_of(content.data, content.size), span_of(CONTENT, sizeof CONTENT));
        text_append(outcome->recipient, sizeof outcome->recipient, "%s",
                    cmsk_reader_layer(reader, 0)->recipient);
    }
    for (size_t i = 0; (finding = cmsk_reader_finding(reader, i)) != NULL; i++) {
        text_append(outcome->findings, sizeof outcome->findings, "%s ", finding->rule->id);
        if (finding->rule->severity == CMSK_SEVERITY_ERROR)
            text_append(outcome->errors, sizeof outcome->errors, "%s ", finding->rule->id);
    }
    cmsk_buffer_free(&content);
    cmsk_reader_free(&reader);
    return outcome;
}
