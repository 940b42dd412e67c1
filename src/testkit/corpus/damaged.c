/* Messages that were changed after they were written: tampering, and malformed BER. */
#include <stdio.h>

#include "testkit/conform/fault.h"
#include "testkit/corpus/catalogue.h"
#include "testkit/corpus/element.h"

enum { MOST_PLACES = 8 };

/* An element of a valid message. */
struct place {
    const char *name, *phrase;
    const char *path; /* see element_find() */
    const struct recipe *twin;
};

enum anchor { TAG, LENGTH, CONTENTS, MIDDLE, LAST_OCTET, CONTENTS_END, END, MESSAGE_END };

/* Flips bits of the octet at `from`, or else puts bytes in the place of all between `from` and `to`. */
struct edit {
    const char *name, *phrase;
    enum anchor from, to;
    const char *bytes;
    size_t size;
    uint8_t flips;
};

struct row {
    const char *rule;
    enum expected expected;
    struct edit edit;
    const struct place *places[MOST_PLACES];
};

#define FLIP(anchor, bits) .from = (anchor), .flips = (bits)
#define REPLACE(first, last, text) .from = (first), .to = (last), .bytes = (text), .size = sizeof(text) - 1
#define INSERT(anchor, text) REPLACE(anchor, anchor, text)
#define REMOVE(first, last) REPLACE(first, last, "")
#define PLACE(...) (&(const struct place){__VA_ARGS__})

#define RSA BY(SIGNER("rsa", "sha256"))
#define BARE(key, digest) SIGNED_BY(key, digest, .flags = CMSK_SIGN_NO_ATTRIBUTES)
#define HMAC(...) AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), __VA_ARGS__)
#define GCM(...) AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), __VA_ARGS__)

/* Under indefinite lengths an element can grow or shrink, and leave those around it sound. */
#define OPEN .forms = CMSK_BER_INDEFINITE
static const struct recipe OPEN_SIGNED[] = {{CMSK_TYPE_SIGNED, RSA, OPEN}};
static const struct recipe OPEN_ENVELOPED[] = {
    {CMSK_TYPE_ENVELOPED, .cipher = "aes128", TO(KTRI("rsa")), OPEN}};

#define BODY "10"
#define CONTENT_AT(path, twin) PLACE("content", "the content", BODY path, twin)
#define WHOLE(twin) PLACE("message", "the ContentInfo", "", twin)
#define CONTENT_TYPE PLACE("contenttype", "the contentType", "0", OPEN_SIGNED)
#define WRAPPER PLACE("wrapper", "the [0] of ContentInfo", "1", OPEN_SIGNED)
#define VERSION(twin) PLACE("version", "the version", BODY "0", twin)
#define DIGEST_OID PLACE("digestoid", "the OID in digestAlgorithms", BODY "100", OPEN_SIGNED)
#define CONTENT CONTENT_AT("210", OPEN_SIGNED)
#define SEGMENT PLACE("segment", "a segment of the content", BODY "2100", OPEN_SIGNED)
#define SIGNER_INFOS PLACE("signerinfos", "the signerInfos", BODY "z", OPEN_SIGNED)
#define SIGNER_INFO PLACE("signerinfo", "the SignerInfo", BODY "z0", OPEN_SIGNED)
#define SIGNATURE(twin) PLACE("signature", "the signature", BODY "z0z", twin)
#define RECIPIENT_INFO PLACE("recipientinfo", "the RecipientInfo", BODY "10", OPEN_ENVELOPED)
#define ENCRYPTED_KEY PLACE("encryptedkey", "the encryptedKey", BODY "10z", OPEN_ENVELOPED)
#define CIPHERTEXT(twin) PLACE("ciphertext", "the encryptedContent", BODY "22", twin)
#define CIPHER_SEGMENT PLACE("segment", "a segment of the encryptedContent", BODY "220", OPEN_ENVELOPED)
#define ONE_BLOCK_IV PLACE("iv", "the IV", BODY "111", ENCRYPTED("aes128", .size = EXACTLY(1)))
#define MAC(twin) PLACE("mac", "the mac", BODY "z", twin)

#define FLIPPED                                            \
    {                                                      \
        "flipped", "a bit flipped in", FLIP(LAST_OCTET, 1) \
    }

static const struct row ROWS[] = {
    {"message-digest.value",
     REJECT,
     FLIPPED,
     {CONTENT_AT("210", SIGNED(RSA)), CONTENT_AT("410", HMAC(PLAIN))}},
    {"signer.signature",
     REJECT,
     FLIPPED,
     {CONTENT_AT("210", BARE("rsa", "sha256")), CONTENT_AT("210", BARE("dsa1024", "sha1")),
      CONTENT_AT("210", BARE("p256", "sha256")), CONTENT_AT("210", BARE("ed25519", "sha512")),
      PLACE("attribute", "a signed attribute", BODY "z03010",
            SIGNED_BY("rsa", "sha256", .attributes = ATTRIBUTE_PROTECTED))}},
    {"signer.signature",
     REJECT,
     {"empty", "nothing in", REPLACE(LENGTH, END, "\x00")},
     {SIGNATURE(OPEN_SIGNED)}},
    {"signature.r-and-s",
     REJECT,
     {"empty", "nothing in", REPLACE(LENGTH, END, "\x00")},
     {SIGNATURE(SIGNED(BY(SIGNER("p256", "sha256")), OPEN))}},
    {"signer.signature",
     REJECT,
     {"zeros", "r and s of 0 in", REPLACE(LENGTH, END, "\x08\x30\x06\x02\x01\x00\x02\x01\x00")},
     {SIGNATURE(SIGNED(BY(SIGNER("p256", "sha256")), OPEN)),
      SIGNATURE(SIGNED(BY(SIGNER("dsa1024", "sha1")), OPEN))}},
    /* RFC 5652 5.1 and 11.4 leave it to the application how many of several signatures must hold. */
    {"signer.signature",
     EITHER,
     FLIPPED,
     {PLACE("signature", "one of the two signatures", BODY "zzz",
            SIGNED(BY(SIGNER("rsa", "sha256"), SIGNER("rsab", "sha256")))),
      PLACE("countersignature", "the countersignature", BODY "z0z010z",
            SIGNED(.onto = SIGNED(RSA), BY(SIGNER("p256", "sha256", .countersigns = "0"))))}},
    {"content-type.match",
     REJECT_SINCE_3369,
     FLIPPED,
     {PLACE("type", "the eContentType", BODY "20", SIGNED(RSA, .typed = true)),
      PLACE("type", "the eContentType", BODY "40", HMAC(.typed = true))}},
    {"digested.digest", REJECT, FLIPPED, {CONTENT_AT("210", DIGESTED("sha256"))}},
    {"authenticated.mac",
     REJECT,
     FLIPPED,
     {CONTENT_AT("310", HMAC(.flags = CMSK_WRITE_NO_ATTRIBUTES)),
      PLACE("attribute", "an authenticated attribute", BODY "y010",
            HMAC(.attributes = ATTRIBUTE_PROTECTED))}},
    {"authenticated.mac-size",
     REJECT,
     {"empty", "nothing in", REPLACE(LENGTH, END, "\x00")},
     {MAC(HMAC(OPEN))}},
    {"auth-enveloped.tag",
     REJECT,
     FLIPPED,
     {CIPHERTEXT(GCM(PLAIN)), PLACE("nonce", "the nonce", BODY "2110", GCM(PLAIN)),
      PLACE("attribute", "an authenticated attribute", BODY "y010", GCM(.attributes = ATTRIBUTE_PROTECTED))}},
    {"auth-enveloped.tag",
     REJECT,
     {"without", "no sign of", REMOVE(TAG, END)},
     {PLACE("attributes", "the authAttrs", BODY "y", GCM(.attributes = ATTRIBUTE_PROTECTED, OPEN))}},
    {"auth-enveloped.tag-size",
     REJECT,
     {"empty", "nothing in", REPLACE(LENGTH, END, "\x00")},
     {MAC(GCM(OPEN))}},

    {"compressed.stream",
     REJECT,
     FLIPPED,
     {PLACE("checksum", "the zlib checksum", BODY "210", COMPRESSED(PLAIN))}},
    /* The content is one block, so a change to the IV's second half reaches nothing but the padding. */
    {"content.padding",
     EITHER,
     {"padding", "a wrong octet amid the padding, by a change to", FLIP(MIDDLE, 1)},
     {ONE_BLOCK_IV}},
    {"content.padding",
     REJECT,
     {"longpadding", "more padding than there is content, by a change to", FLIP(LAST_OCTET, 0x80)},
     {ONE_BLOCK_IV}},

    /* Malformed BER is not CMS, but no RFC forbids a receiver to make sense of it where nothing is lost. */
    {"ber.truncated",
     REJECT,
     {"cut", "the end of the file in the middle of", REMOVE(MIDDLE, MESSAGE_END)},
     {WHOLE(SIGNED(RSA)), SEGMENT, SIGNATURE(OPEN_SIGNED), ENCRYPTED_KEY, CIPHER_SEGMENT, MAC(GCM(PLAIN))}},
    {"ber.truncated",
     REJECT,
     {"cutafter-tag", "the end of the file after the tag of", REMOVE(LENGTH, MESSAGE_END)},
     {WHOLE(SIGNED(RSA)), SIGNER_INFOS, CIPHERTEXT(OPEN_ENVELOPED)}},
    {"ber.truncated",
     REJECT,
     {"cutbefore", "the end of the file just before", REMOVE(TAG, MESSAGE_END)},
     {SIGNER_INFOS, MAC(HMAC(PLAIN)), MAC(GCM(OPEN))}},
    {"ber.truncated",
     EITHER,
     {"unended", "no end-of-contents octets for", REMOVE(CONTENTS_END, END)},
     {WHOLE(OPEN_SIGNED), WHOLE(OPEN_ENVELOPED)}},
    {"ber.truncated",
     EITHER,
     {"overlong", "a length of 2 GiB for", REPLACE(LENGTH, CONTENTS, "\x84\x80\x00\x00\x00")},
     {WHOLE(SIGNED(RSA))}},
    {"ber.framing",
     EITHER,
     {"reservedlength", "the reserved length octet FF in", REPLACE(LENGTH, CONTENTS, "\xff")},
     {WHOLE(OPEN_SIGNED), SIGNER_INFO, RECIPIENT_INFO}},
    {"ber.framing",
     EITHER,
     {"primitive", "an indefinite length and the primitive form for", FLIP(TAG, 0x20)},
     {WHOLE(OPEN_SIGNED), CONTENT, SIGNER_INFOS, CIPHERTEXT(OPEN_ENVELOPED)}},
    {"ber.framing",
     EITHER,
     {"constructed", "the constructed form for", FLIP(TAG, 0x20)},
     {VERSION(OPEN_SIGNED), DIGEST_OID, VERSION(OPEN_ENVELOPED)}},
    {"ber.framing",
     EITHER,
     {"longtag", "a small tag number in the long form for", REPLACE(TAG, LENGTH, "\x1f\x02")},
     {VERSION(OPEN_SIGNED), VERSION(OPEN_ENVELOPED)}},
    {"ber.framing",
     EITHER,
     {"paddedtag", "a tag number that starts with 80 for", REPLACE(TAG, LENGTH, "\xbf\x80\x00")},
     {WRAPPER}},
    {"ber.framing",
     EITHER,
     {"longend", "a length in the end-of-contents octets of", REPLACE(CONTENTS_END, END, "\x00\x01\x00")},
     {CONTENT, SIGNER_INFO, RECIPIENT_INFO}},
    {"ber.framing", EITHER, {"texttag", "the tag of UTF8String on", REPLACE(TAG, LENGTH, "\x0c")}, {SEGMENT}},
    {"asn1.structure",
     EITHER,
     {"texttag", "the tag of UTF8String on", REPLACE(TAG, LENGTH, "\x0c")},
     {CIPHER_SEGMENT}},
    {"ber.framing",
     EITHER,
     {"overrun", "a length that runs past its parent for", FLIP(LENGTH, 0x40)},
     {CONTENT_AT("210", SIGNED(RSA)), MAC(HMAC(PLAIN))}},
    {"ber.value",
     EITHER,
     {"empty", "no contents octets in", REPLACE(LENGTH, END, "\x00")},
     {VERSION(OPEN_SIGNED), VERSION(OPEN_ENVELOPED), DIGEST_OID}},
    {"ber.value", EITHER, {"unended", "an arc that does not end in", FLIP(LAST_OCTET, 0x80)}, {DIGEST_OID}},
    {"ber.value",
     EITHER,
     {"paddedarc", "an arc that starts with 80 in",
      REPLACE(LENGTH, LAST_OCTET, "\x0a\x2a\x86\x48\x86\xf7\x0d\x01\x07\x80")},
     {CONTENT_TYPE}},
    {"ber.value",
     EITHER,
     {"filled", "a contents octet in", REPLACE(LENGTH, END, "\x01\x00")},
     {PLACE("null", "the NULL of rsaEncryption", BODY "10y1", OPEN_ENVELOPED)}},
    {"asn1.structure",
     EITHER,
     {"extra", "one field too many in", INSERT(CONTENTS_END, "\x05\x00")},
     {WHOLE(OPEN_SIGNED), WRAPPER, PLACE("body", "the SignedData", BODY, OPEN_SIGNED), SIGNER_INFO,
      RECIPIENT_INFO}},
    {"asn1.structure",
     EITHER,
     {"retagged", "SET and SEQUENCE mistaken for each other in", FLIP(TAG, 1)},
     {PLACE("body", "the SignedData", BODY, OPEN_SIGNED), SIGNER_INFOS, SIGNER_INFO}},
    {"asn1.structure",
     EITHER,
     {"without", "no sign of", REMOVE(TAG, END)},
     {VERSION(OPEN_SIGNED), VERSION(OPEN_ENVELOPED)}},
    {"asn1.structure",
     REJECT,
     {"without", "no sign of", REMOVE(TAG, END)},
     {WRAPPER, SIGNER_INFOS, SIGNATURE(OPEN_SIGNED), ENCRYPTED_KEY, MAC(HMAC(OPEN)), MAC(GCM(OPEN))}},
};

struct site {
    const struct edit *edit;
    const struct place *place;
};

static bool apply(const void *context, cmsk_buffer *message, cmsk_error *error)
{
    const struct site *site = context;
    const struct edit *edit = site->edit;
    struct builder result = {0};
    struct element found;

    if (!element_find(message, site->place->path, &found))
        return conform_fault(error, "its twin lacks %s", site->place->phrase);

    const size_t offsets[] = {[TAG] = found.start,
                              [LENGTH] = found.start + 1,
                              [CONTENTS] = found.contents,
                              [MIDDLE] = (found.contents + found.contents_end) / 2,
                              [LAST_OCTET] = found.contents_end - 1,
                              [CONTENTS_END] = found.contents_end,
                              [END] = found.end,
                              [MESSAGE_END] = message->size};

    if (edit->flips != 0) {
        message->data[offsets[edit->from]] ^= edit->flips;
        return true;
    }
    builder_add(&result, message->data, offsets[edit->from]);
    builder_add(&result, edit->bytes, edit->size);
    builder_add(&result, message->data + offsets[edit->to], message->size - offsets[edit->to]);
    cmsk_buffer_free(message);
    *message = result.bytes;
    return !result.failed || conform_no_memory(error);
}

static void add_site(struct catalogue *catalogue, const struct row *row, const struct place *place)
{
    const struct site site = {&row->edit, place};
    struct damage damage = {.apply = apply, .context = &site};

    snprintf(damage.name, sizeof damage.name, "%s-%s", row->edit.name, place->name);
    snprintf(damage.phrase, sizeof damage.phrase, "%s %s", row->edit.phrase, place->phrase);
    add_negative(catalogue,
                 &(struct negative){
                     .rule = row->rule, .expected = row->expected, .twin = place->twin, .damage = &damage});
}

static const struct damage OTHER_CONTENT = {.name = "other-content", .phrase = "other detached content"};

static const struct negative DETACHED[] = {
    {"message-digest.value", REJECT, SIGNED(RSA, .flags = CMSK_WRITE_DETACHED), .damage = &OTHER_CONTENT},
    {"signer.signature", REJECT,
     SIGNED(BY(SIGNER("rsa", "sha256", .flags = CMSK_SIGN_NO_ATTRIBUTES)), .flags = CMSK_WRITE_DETACHED),
     .damage = &OTHER_CONTENT},
    {"digested.digest", REJECT, DIGESTED("sha256", .flags = CMSK_WRITE_DETACHED), .damage = &OTHER_CONTENT},
    {"message-digest.value", REJECT, HMAC(.flags = CMSK_WRITE_DETACHED), .damage = &OTHER_CONTENT},
};

void add_damaged(struct catalogue *catalogue)
{
    for (const struct row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++)
        for (size_t i = 0; i < MOST_PLACES && row->places[i] != NULL; i++)
            add_site(catalogue, row, row->places[i]);
    for (size_t i = 0; i < COUNT_OF(DETACHED); i++)
        add_negative(catalogue, &DETACHED[i]);
}
