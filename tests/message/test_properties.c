/* What holds of every message, tried on each specimen with fixed seeds. */
#include <stdio.h>

#include "message/specimen.h"
#include "support/tlv.h"

/* Each specimen comes twice: in DER, and then in BER. */
struct trial {
    size_t number;
    const struct specimen *specimen;
    unsigned flags;
    struct span message;
};

static bool next_trial(struct trial *trial)
{
    trial->specimen = specimen_at(trial->number / 2);
    trial->flags = trial->number++ % 2 == 0 ? 0 : CMSK_WRITE_BER;
    if (trial->specimen != NULL)
        trial->message = specimen_write(trial->specimen, trial->flags, UNCUT);
    return trial->specimen != NULL;
}

/* Says which case it was, and returns whether it held. */
static bool held(bool condition, const struct trial *trial, size_t step, const struct verdict *verdict)
{
    if (!condition)
        printf("\n    %s in %s, step %zu: status %d, \"%s\" at %s", trial->specimen->name,
               trial->flags != 0 ? "BER" : "DER", step, verdict->error.status, verdict->error.message,
               verdict->error.path);
    return CHECK(condition);
}

static bool is_accepted(const struct verdict *verdict)
{
    return verdict->error.status == CMSK_OK && verdict->is_content;
}

static bool is_refused(const struct verdict *verdict)
{
    return verdict->error.status != CMSK_OK && verdict->content_size == 0;
}

static struct span with_bit_changed(struct span message, size_t bit, uint8_t *room)
{
    memcpy(room, message.data, message.size);
    room[bit / 8] ^= (uint8_t)(1U << bit % 8);
    return span_of(room, message.size);
}

static const size_t PIECE_SIZES[] = {1, 2, 3, 17, 100};

TEST(what_is_written_does_not_depend_on_how_the_content_is_cut)
{
    for (struct trial trial = {0}; next_trial(&trial);)
        for (size_t i = 0; i < COUNT(PIECE_SIZES); i++)
            CHECK_BYTES(specimen_write(trial.specimen, trial.flags, (struct cutting){PIECE_SIZES[i], i}),
                        trial.message);
}

TEST(a_valid_message_opens_however_it_is_cut)
{
    for (struct trial trial = {0}; next_trial(&trial);)
        for (size_t i = 0; i < COUNT(PIECE_SIZES); i++) {
            const struct verdict verdict =
                specimen_open(trial.specimen, trial.message, (struct cutting){PIECE_SIZES[i], i});

            held(is_accepted(&verdict), &trial, i, &verdict);
        }
}

static bool is_same(const struct verdict *a, const struct verdict *b)
{
    return a->error.status == b->error.status && a->error.offset == b->error.offset &&
           strcmp(a->error.path, b->error.path) == 0 && strcmp(a->error.message, b->error.message) == 0 &&
           a->findings == b->findings && a->content_size == b->content_size && a->is_content == b->is_content;
}

TEST(a_damaged_message_gets_the_same_error_however_it_is_cut)
{
    uint64_t seed = 1;

    for (struct trial trial = {0}; next_trial(&trial);) {
        uint8_t *room = test_allocate(trial.message.size);

        for (size_t i = 0; i < 20; i++) {
            const size_t bit = random_below(&seed, 8 * trial.message.size);
            const struct span damaged = with_bit_changed(trial.message, bit, room);
            const struct verdict whole = specimen_open(trial.specimen, damaged, UNCUT);
            const struct verdict in_pieces = specimen_open(
                trial.specimen, damaged, (struct cutting){PIECE_SIZES[i % COUNT(PIECE_SIZES)], i});

            held(is_same(&whole, &in_pieces), &trial, bit, &in_pieces);
        }
    }
}

TEST(every_proper_prefix_is_refused_as_cut_off)
{
    for (struct trial trial = {0}; next_trial(&trial);)
        for (size_t size = 0; size < trial.message.size; size++) {
            const struct verdict verdict =
                specimen_open(trial.specimen, span_of(trial.message.data, size), UNCUT);

            if (!held(is_refused(&verdict) && verdict.error.rule != NULL &&
                          strcmp(verdict.error.rule, "ber.truncated") == 0,
                      &trial, size, &verdict))
                break;
        }
}

TEST(no_change_of_one_bit_has_other_content_accepted)
{
    for (struct trial trial = {0}; next_trial(&trial);) {
        uint8_t *room = test_allocate(trial.message.size);

        for (size_t bit = 0; trial.specimen->flipped && bit < 8 * trial.message.size; bit++) {
            const struct verdict verdict =
                specimen_open(trial.specimen, with_bit_changed(trial.message, bit, room), UNCUT);

            if (!held(is_refused(&verdict) || is_accepted(&verdict), &trial, bit, &verdict))
                break;
        }
    }
}

/* A certificate is signed as it stands, and so is a set of attributes with a content-type in it. */
static bool is_signed(const struct tlv *element)
{
    static const char content_type[] = "\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x09\x03";
    struct span rest = element->contents;
    struct tlv member;

    for (size_t i = 0; tlv_take(&rest, &member); i++)
        if ((element->tag == 0x30 && i == 2 && member.tag == 0x03) ||
            (element->tag >= 0xa0 &&
             span_equals(span_take(&member.contents, sizeof content_type - 1), test_text(content_type))))
            return true;
    return false;
}

static int any_form(uint8_t tag, uint64_t *seed)
{
    static const int forms[] = {TLV_SHORTEST, TLV_SHORTEST, 1, 4, 100, TLV_INDEFINITE, TLV_INDEFINITE};

    return forms[random_below(seed, COUNT(forms) - (tag & TLV_CONSTRUCTED ? 0 : 2))];
}

/* X.690 8.6.4, 8.7.3, 8.23.5: segments may be empty, or have segments. Each of a BIT STRING has its count. */
static void put_string(struct buffer *out, uint8_t tag, struct span octets, uint64_t *seed)
{
    const size_t start = out->size;

    if (random_below(seed, 3) > 0) {
        buffer_append(out, span_of("", tag == 0x03));
        buffer_append(out, octets);
    } else {
        for (size_t left = 1 + random_below(seed, 3); left > 0; left--)
            put_string(out, tag == 0x03 ? tag : 0x04,
                       span_take(&octets, left == 1 ? octets.size : random_below(seed, octets.size + 1)),
                       seed);
        tag |= TLV_CONSTRUCTED;
    }
    tlv_wrap(out, start, tag, any_form(tag, seed));
}

/* The specimens' strings: bits, octets, UTF-8, and the octets under [0] IMPLICIT. */
static void reencode(struct buffer *out, struct span members, uint64_t *seed)
{
    for (struct tlv element; tlv_take(&members, &element);) {
        const size_t start = out->size;

        if (element.tag == 0x03 || element.tag == 0x04 || element.tag == 0x0c || element.tag == 0x80) {
            put_string(out, element.tag, span_after(element.contents, element.tag == 0x03), seed);
        } else if (is_signed(&element)) {
            buffer_append(out, element.whole);
        } else {
            if (element.tag & TLV_CONSTRUCTED)
                reencode(out, element.contents, seed);
            else
                buffer_append(out, element.contents);
            tlv_wrap(out, start, element.tag, any_form(element.tag, seed));
        }
    }
}

TEST(any_ber_of_a_message_has_its_verdict_and_content)
{
    uint64_t seed = 1;

    for (struct trial trial = {0}; next_trial(&trial);)
        for (size_t i = 0; i < 20; i++) {
            struct buffer ber = {0};

            reencode(&ber, trial.message, &seed);
            CHECK(!span_equals(buffer_span(&ber), trial.message) || trial.specimen->type == CMSK_TYPE_DATA);

            const struct verdict verdict = specimen_open(trial.specimen, buffer_span(&ber), UNCUT);

            buffer_free(&ber);
            if (!held(is_accepted(&verdict), &trial, i, &verdict))
                break;
        }
}
