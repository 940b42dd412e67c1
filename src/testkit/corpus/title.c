/* A recipe in words: for each thing that it sets, a word of the id and a phrase of the description. */
#include <stdio.h>
#include <string.h>

#include "testkit/corpus/recipe.h"

struct wording {
    unsigned flag;
    const char *word, *phrase;
};

static const struct wording TYPES[] = {
    [CMSK_TYPE_DATA] = {0, "data", "data"},
    [CMSK_TYPE_SIGNED] = {0, "signed", "signed-data"},
    [CMSK_TYPE_ENVELOPED] = {0, "enveloped", "enveloped-data"},
    [CMSK_TYPE_DIGESTED] = {0, "digested", "digested-data"},
    [CMSK_TYPE_ENCRYPTED] = {0, "encrypted", "encrypted-data"},
    [CMSK_TYPE_AUTHENTICATED] = {0, "authenticated", "authenticated-data"},
    [CMSK_TYPE_AUTH_ENVELOPED] = {0, "authenveloped", "auth-enveloped-data"},
    [CMSK_TYPE_COMPRESSED] = {0, "compressed", "compressed-data"},
};

static const struct wording KINDS[] = {
    [KIND_KTRI] = {0, "-ktri", "; a ktri"},
    [KIND_KARI] = {0, "-kari", "; a kari"},
    [KIND_KEKRI] = {0, "-kekri", "; a kekri"},
    [KIND_PWRI] = {0, "-pwri", "; a pwri"},
    [KIND_PWRI_KEK] = {0, "-pwri-nokdf", "; a pwri without key derivation"},
    [KIND_ORI] = {0, "-ori", "; an ori of an unknown type"},
};

static const struct wording PASSWORDS[] = {
    [PASSWORD_PLAIN] = {0, "", ""},
    [PASSWORD_SHORT] = {0, "-shortpassword", ", with a password of one letter"},
    [PASSWORD_LONG] = {0, "-longpassword", ", with a password longer than a block of the digest"},
    [PASSWORD_UTF8] = {0, "-utf8password", ", with a password beyond ASCII"},
};

static const struct wording WRITER_FLAGS[] = {
    {CMSK_WRITE_DETACHED, "-detached", ", detached"},
    {CMSK_WRITE_NO_ATTRIBUTES, "-noattrs", ", without authenticated attributes"},
    {CMSK_WRITE_PKCS7_CONTENT, "-pkcs7", ", outside an OCTET STRING as in PKCS #7"},
    {CMSK_WRITE_BER, "-ber", ", with indefinite lengths around the content"},
    {0},
};

static const struct wording FORMS[] = {
    {CMSK_BER_INDEFINITE, "-indefinite", ", with indefinite lengths"},
    {CMSK_BER_MIXED, "-mixed", ", with definite and indefinite lengths by turns"},
    {CMSK_BER_PADDED, "-padded", ", with more length octets than needed"},
    {CMSK_BER_SPLIT_STRINGS, "-split", ", with other strings than the content in segments"},
    {CMSK_BER_NESTED_SEGMENTS, "-nestedsegments", ", with constructed segments"},
    {CMSK_BER_EMPTY_SEGMENTS, "-emptysegments", ", with empty segments"},
    {0},
};

static const struct wording ATTRIBUTES[] = {
    {ATTRIBUTE_PROTECTED, "-attr", ", with an unknown protected attribute"},
    {ATTRIBUTE_UNPROTECTED, "-unprotected", ", with an unknown unprotected attribute"},
    {ATTRIBUTE_TWO_VALUES, "-twovalues", " of two values"},
    {ATTRIBUTE_LONG, "-long", " of over 255 octets"},
    {0},
};

static const struct wording CARGO[] = {
    {CARGO_ISSUER, "-ca", ", carrying a CA's certificate"},
    {CARGO_STRANGER, "-stranger", ", carrying an unrelated certificate"},
    {CARGO_EXTENDED, "-extendedcert", ", carrying a PKCS #6 extended certificate"},
    {CARGO_ATTRIBUTE_V1, "-attrcert1", ", carrying a version 1 attribute certificate"},
    {CARGO_ATTRIBUTE_V2, "-attrcert2", ", carrying a version 2 attribute certificate"},
    {CARGO_OTHER_CERTIFICATE, "-othercert", ", carrying a certificate of another format"},
    {CARGO_CRL, "-crl", ", carrying a CRL"},
    {CARGO_EMPTY_CRL, "-emptycrl", ", carrying a CRL that revokes nothing"},
    {CARGO_OTHER_REVOCATION, "-othercrl", ", carrying revocation information of another format"},
    {0},
};

static const struct wording SIGNER_FLAGS[] = {
    {CMSK_SIGN_PSS, "-pss", " and RSASSA-PSS"},
    {CMSK_SIGN_KEY_ID, "-keyid", ", named by key identifier"},
    {CMSK_SIGN_NO_ATTRIBUTES, "-noattrs", ", without signed attributes"},
    {CMSK_SIGN_NO_SIGNING_TIME, "-notime", ", without a signing time"},
    {CMSK_SIGN_NO_CERT, "-nocert", ", whose certificate is left out"},
    {0},
};

static const struct wording RECIPIENT_FLAGS[] = {
    {CMSK_RECIPIENT_OAEP, "-oaep", ", by RSAES-OAEP"},
    {CMSK_RECIPIENT_COFACTOR, "-cofactor", ", by cofactor ECDH"},
    {CMSK_RECIPIENT_KEY_WRAP, "-keywrap", ", by the key wrap of RFC 3394"},
    {CMSK_RECIPIENT_KEY_ID, "-keyid", ", named by key identifier"},
    {0},
};

static const struct wording FIELDS[] = {
    {FIELD_UKM, "-ukm", ", with a given ukm"},
    {FIELD_DATE, "-date", ", with a date"},
    {FIELD_KEY_ATTRIBUTE, "-keyattr", ", with an OtherKeyAttribute"},
    {0},
};

static bool extend(char *text, size_t capacity, const char *more)
{
    const size_t size = strlen(text);

    return (size_t)snprintf(text + size, capacity - size, "%s", more) < capacity - size;
}

void title_add(struct title *title, const char *word, const char *phrase)
{
    title->is_cut |= !extend(title->id, sizeof title->id, word);
    title->is_cut |= !extend(title->description, sizeof title->description, phrase);
}

static void add_flags(struct title *title, const struct wording *table, unsigned flags)
{
    for (; table->flag != 0; table++)
        if (flags & table->flag)
            title_add(title, table->word, table->phrase);
}

static void add_name(struct title *title, const char *word, const char *phrase, const char *name)
{
    if (name == NULL)
        return;
    title_add(title, word, phrase);
    title_add(title, name, name);
}

static void add_number(struct title *title, const char *word, const char *phrase, bool given, size_t number)
{
    char digits[24];

    snprintf(digits, sizeof digits, "%zu", number);
    add_name(title, word, phrase, given ? digits : NULL);
}

static void add_signer(struct title *title, const struct signer *signer)
{
    add_name(title, "-", "; the signer ", signer->key);
    add_name(title, "-", " with ", signer->digest);
    add_name(title, "-as-", ", under the identifier of ", signer->algorithm);
    add_flags(title, SIGNER_FLAGS, signer->flags);
    add_number(title, "-salt", ", with a salt length of ", signer->salt.given, signer->salt.value);
    add_flags(title, ATTRIBUTES, signer->attributes);
    add_name(title, "-at", ", signing at ", signer->time);
    add_name(title, "-countersigns", ", countersigning signer ", signer->countersigns);
}

static void add_recipient(struct title *title, const struct recipient *recipient)
{
    title_add(title, KINDS[recipient->kind].word, KINDS[recipient->kind].phrase);
    add_name(title, "-", " to ", recipient->key);
    add_name(title, "-from-", " from the static key ", recipient->originator);
    add_name(title, "-", " that wraps with ", recipient->wrap);
    add_flags(title, RECIPIENT_FLAGS, recipient->flags);
    add_name(title, "-", ", using ", recipient->digest);
    add_flags(title, FIELDS, recipient->fields);
    if (recipient->two_key)
        title_add(title, "-twokey", ", under a two-key KEK");
    title_add(title, PASSWORDS[recipient->password].word, PASSWORDS[recipient->password].phrase);
    add_number(title, "-count", ", with an iteration count of ", recipient->iterations > 0,
               recipient->iterations);
}

static void add_layer(struct title *title, const struct recipe *recipe)
{
    title_add(title, TYPES[recipe->type].word, TYPES[recipe->type].phrase);
    add_name(title, "-", " under ", recipe->cipher);
    add_name(title, "-", " under ", recipe->mac);
    add_name(title, "-", " with ", recipe->digest);
    add_number(title, "-size", ", of content size ", recipe->size.given, recipe->size.value);
    if (recipe->typed)
        title_add(title, "-typed", ", of content that is not data");
    add_flags(title, WRITER_FLAGS, recipe->flags);
    add_flags(title, FORMS, recipe->forms);
    add_number(title, "-segment", ", with a segment size of ", recipe->segment_size > 0,
               recipe->segment_size);
    add_flags(title, ATTRIBUTES, recipe->attributes);
    add_flags(title, CARGO, recipe->cargo);
}

static void add_recipe(struct title *title, const struct recipe *recipe)
{
    if (recipe->onto != NULL) {
        add_recipe(title, recipe->onto);
        title_add(title, "-then", "; then added");
    } else {
        add_layer(title, recipe);
    }
    for (size_t i = 0; i < MOST_PARTIES && recipe->signers[i].key != NULL; i++)
        add_signer(title, &recipe->signers[i]);
    for (size_t i = 0; i < MOST_PARTIES && recipe->recipients[i].kind != KIND_NONE; i++) {
        add_recipient(title, &recipe->recipients[i]);
        if (i == recipe->opener && recipe->recipients[1].kind != KIND_NONE)
            title_add(title, "-opens", ", whose credentials are given");
    }
    if (recipe->around != NULL) {
        title_add(title, "-around-", "; around ");
        add_recipe(title, recipe->around);
    }
}

void recipe_title(const struct recipe *recipe, struct title *title)
{
    *title = (struct title){0};
    add_recipe(title, recipe);
}
