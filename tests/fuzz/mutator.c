/*
 * Changing the size of an element spoils the lengths around it, and the framer then refuses the input before
 * anything else sees it. So most mutations change one element, and write those lengths again.
 */
#include <stdlib.h>

#include "support/tlv.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t most, unsigned seed);

enum { MOST_ELEMENTS = 1024, GROWTH = 64 };

struct elements {
    struct tlv items[MOST_ELEMENTS];
    size_t count;
};

struct mutation {
    struct tlv target;
    struct tlv donor;
    bool crossing;
    unsigned seed;
    struct buffer out;
};

/* Strings hold inner layers, keys and extensions. A BIT STRING starts with its count of unused bits. */
static struct span members_of(const struct tlv *element)
{
    const struct span members = span_after(element->contents, element->tag == 0x03);
    struct span rest = members;
    struct tlv only;

    if (element->tag & TLV_CONSTRUCTED)
        return members;
    return (element->tag == 0x03 || element->tag == 0x04) && tlv_take(&rest, &only) && rest.size == 0
               ? members
               : SPAN_EMPTY;
}

static void collect(struct span members, struct elements *found)
{
    while (found->count < MOST_ELEMENTS && tlv_take(&members, &found->items[found->count]))
        collect(members_of(&found->items[found->count++]), found);
}

static unsigned below(struct mutation *mutation, size_t bound)
{
    return (unsigned)rand_r(&mutation->seed) % (unsigned)bound;
}

/* With a tag to match, most picks have it. */
static bool pick(struct mutation *mutation, struct span bytes, const uint8_t *tag, struct tlv *element)
{
    static struct elements found;

    found.count = 0;
    collect(bytes, &found);
    for (int tries = 0; found.count > 0 && tries < 20; tries++) {
        *element = found.items[below(mutation, found.count)];
        if (tag == NULL || element->tag == *tag)
            break;
    }
    return found.count > 0;
}

static void mutate_contents(struct mutation *mutation)
{
    struct buffer *out = &mutation->out;
    const size_t start = out->size, size = mutation->target.contents.size;

    if (buffer_append(out, mutation->target.contents) && buffer_extend(out, GROWTH) != NULL)
        out->size = start + LLVMFuzzerMutate(out->data + start, size, size + GROWTH);
    tlv_wrap(out, start, mutation->target.tag, TLV_SHORTEST);
}

static void replace_target(struct mutation *mutation)
{
    enum { DONATE, PRECEDE, DROP, REPEAT, EMPTY, RETAG, LENGTHEN, SEGMENT, KINDS = 2 * SEGMENT };
    const struct tlv *target = &mutation->target;
    struct buffer *out = &mutation->out;
    const size_t start = out->size;
    const unsigned kind = below(mutation, mutation->crossing ? DROP : KINDS);

    if (kind == DONATE || kind == PRECEDE)
        buffer_append(out, mutation->donor.whole);
    if (kind == PRECEDE || kind == REPEAT || kind == SEGMENT)
        buffer_append(out, target->whole);
    if (kind == RETAG || kind == LENGTHEN)
        buffer_append(out, target->contents);
    if (kind == REPEAT)
        buffer_append(out, target->whole);
    else if (kind == EMPTY || kind == RETAG)
        tlv_wrap(out, start, kind == RETAG ? mutation->donor.tag : target->tag, TLV_SHORTEST);
    else if (kind == LENGTHEN)
        tlv_wrap(out, start, target->tag, (int)below(mutation, 3) - ((target->tag & TLV_CONSTRUCTED) != 0));
    else if (kind == SEGMENT)
        tlv_wrap(out, start, target->tag | TLV_CONSTRUCTED, (int)below(mutation, 2) - 1);
    else if (kind > SEGMENT)
        mutate_contents(mutation);
}

static void copy_members(struct mutation *mutation, struct span members)
{
    const uint8_t *target = mutation->target.whole.data;
    struct buffer *out = &mutation->out;
    struct tlv element;

    while (members.size > 0 && members.data <= target && tlv_take(&members, &element)) {
        const size_t start = out->size;

        if (element.whole.data == target) {
            replace_target(mutation);
        } else if (element.whole.data + element.whole.size <= target) {
            buffer_append(out, element.whole);
        } else {
            buffer_append(out, span_of(element.contents.data, element.tag == 0x03));
            copy_members(mutation, members_of(&element));
            tlv_wrap(out, start, element.tag, element.indefinite ? TLV_INDEFINITE : TLV_SHORTEST);
        }
    }
    buffer_append(out, members);
}

/* Returns 0 if the input has no element, or the result does not fit. */
static size_t mutate(struct mutation mutation, struct span input, struct span donors, uint8_t *out,
                     size_t most)
{
    if (!pick(&mutation, input, NULL, &mutation.target) ||
        !pick(&mutation, donors, below(&mutation, 4) > 0 ? &mutation.target.tag : NULL, &mutation.donor))
        return 0;
    copy_members(&mutation, input);

    const size_t size = mutation.out.size <= most ? mutation.out.size : 0;

    if (size > 0)
        memcpy(out, mutation.out.data, size);
    buffer_free(&mutation.out);
    return size;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    const struct span input = span_of(data, size);
    const size_t result =
        seed % 5 == 0 ? 0 : mutate((struct mutation){.seed = seed}, input, input, data, most);

    return result > 0 ? result : LLVMFuzzerMutate(data, size, most);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t most, unsigned seed)
{
    return mutate((struct mutation){.crossing = true, .seed = seed}, span_of(data, size),
                  span_of(other, other_size), out, most);
}
