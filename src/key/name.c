/* Distinguished names, to and from text. */
#include "base/text.h"
#include "codec/header.h"
#include "codec/oid.h"
#include "codec/value.h"
#include "key/cert.h"

enum {
    TAG_UTF8_STRING = TAG_UNIVERSAL(12),
    TAG_TELETEX_STRING = TAG_UNIVERSAL(20),
    TAG_UNIVERSAL_STRING = TAG_UNIVERSAL(28),
    TAG_BMP_STRING = TAG_UNIVERSAL(30)
};

enum { VALUE_TEXT_SIZE = 256, MOST_NAME_TEXT = 4096 };

/* The first is the type of a name that is given without one. */
static const struct attribute_type {
    const char *name, *oid;
    asn_type *string;
} TYPES[] = {
    {"CN", "2.5.4.3", &asn_DEF_UTF8String},
    {"O", "2.5.4.10", &asn_DEF_UTF8String},
    {"OU", "2.5.4.11", &asn_DEF_UTF8String},
    {"C", "2.5.4.6", &asn_DEF_PrintableString},
    {"L", "2.5.4.7", &asn_DEF_UTF8String},
    {"ST", "2.5.4.8", &asn_DEF_UTF8String},
    {"SN", "2.5.4.4", &asn_DEF_UTF8String},
    {"GN", "2.5.4.42", &asn_DEF_UTF8String},
    {"street", "2.5.4.9", &asn_DEF_UTF8String},
    {"title", "2.5.4.12", &asn_DEF_UTF8String},
    {"serialNumber", "2.5.4.5", &asn_DEF_PrintableString},
    {"emailAddress", "1.2.840.113549.1.9.1", &asn_DEF_IA5String},
    {"DC", "0.9.2342.19200300.100.1.25", &asn_DEF_IA5String},
    {"UID", "0.9.2342.19200300.100.1.1", &asn_DEF_UTF8String},
};

static size_t put_utf8(uint32_t code, uint8_t *out)
{
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;

    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        out[i] = (uint8_t)(0x80 | (code & 0x3f));
    out[0] = (uint8_t)(size == 1 ? code : 0xff00U >> size | code);
    return size;
}

/* A separator within a value gets a backslash, so that one attribute cannot pose as two. */
static const char *string_text(uint32_t tag, struct span contents, char text[VALUE_TEXT_SIZE])
{
    const size_t width = tag == TAG_BMP_STRING ? 2 : tag == TAG_UNIVERSAL_STRING ? 4 : 1;
    uint8_t utf8[VALUE_TEXT_SIZE + 8];
    size_t size = 0;

    while (contents.size > 0 && size < VALUE_TEXT_SIZE) {
        const struct span unit = span_take(&contents, width);
        uint32_t code = 0;

        for (size_t i = 0; i < unit.size; i++)
            code = code << 8 | unit.data[i];
        if (code == ',' || code == '+' || code == '\\')
            utf8[size++] = '\\';
        /* TeletexString is Latin-1 in practice. */
        if (width == 1 && tag != TAG_TELETEX_STRING)
            utf8[size++] = (uint8_t)code;
        else
            size += put_utf8(code <= 0x10ffff ? code : 0xfffd, utf8 + size);
    }
    cmsk_text_escape(utf8, size, text, VALUE_TEXT_SIZE);
    return text;
}

static void append_attribute(const AttributeTypeAndValue_t *attribute, const char *separator, char *text,
                             size_t capacity)
{
    const struct span value = SPAN(&attribute->value);
    char dotted[OID_TEXT_SIZE], shown[VALUE_TEXT_SIZE];
    const char *type = NULL;
    struct header header;

    for (size_t i = 0; i < COUNT(TYPES) && type == NULL; i++)
        if (oid_is(&attribute->type, TYPES[i].oid))
            type = TYPES[i].name;
    if (type == NULL)
        type = oid_dotted(SPAN(&attribute->type), dotted);
    if (header_read(value, &header, NULL) == HEADER_READ && !header.constructed &&
        header.tag >= TAG_UTF8_STRING && tag_is_string(header.tag))
        text_append(text, capacity, "%s%s=%s", separator, type,
                    string_text(header.tag, span_after(value, header.size), shown));
    else
        text_append(text, capacity, "%s%s=#%s", separator, type, text_hex(value, shown, sizeof shown));
}

const char *name_format(const Name_t *name, char *text, size_t capacity)
{
    text[0] = '\0';
    FOR_EACH (const RelativeDistinguishedName_t, part, &name->choice.rdnSequence) {
        const char *separator = text[0] == '\0' ? "" : ", ";

        FOR_EACH (const AttributeTypeAndValue_t, attribute, part) {
            append_attribute(attribute, separator, text, capacity);
            separator = "+";
        }
    }
    if (text[0] == '\0')
        text_append(text, capacity, "(an empty name)");
    return text;
}

const char *name_text(struct span name, char *text, size_t capacity, bool *starved)
{
    cmsk_error cause;
    Name_t *decoded = codec_decode(&asn_DEF_Name, name, &cause);

    if (decoded == NULL)
        note_starved(&cause, starved);
    text[0] = '\0';
    if (decoded != NULL)
        name_format(decoded, text, capacity);
    else
        text_append(text, capacity, "(an unreadable name)");
    codec_free(&asn_DEF_Name, decoded);
    return text;
}

static bool add_attribute(Name_t *name, const struct attribute_type *type, struct span value,
                          cmsk_error *error)
{
    const OCTET_STRING_t string = {.buf = (uint8_t *)value.data, .size = (int)value.size};

    if (value.size == 0 || asn_check_constraints(type->string, &string, NULL, NULL) != 0)
        return fail(error, CMSK_ERR_USAGE, "the name's %s is empty, or not a %s", type->name,
                    type->string->name);

    RelativeDistinguishedName_t *part = NEW_MEMBER(&name->choice.rdnSequence, error);
    AttributeTypeAndValue_t *attribute = part != NULL ? NEW_MEMBER(part, error) : NULL;

    return attribute != NULL && oid_set(&attribute->type, type->oid, error) &&
           codec_encode_any(type->string, &string, &attribute->value, error);
}

/* Takes "TYPE=value" and the comma after it. A backslash quotes the next character. */
static bool take_attribute(const char **text, Name_t *name, cmsk_error *error)
{
    const char *at = *text + strspn(*text, " ");
    const size_t type_size = strcspn(at, " =,");
    const struct attribute_type *type = NULL;
    uint8_t value[MOST_NAME_TEXT];
    size_t size = 0;

    for (size_t i = 0; i < COUNT(TYPES); i++)
        if (strlen(TYPES[i].name) == type_size && strncasecmp(at, TYPES[i].name, type_size) == 0)
            type = &TYPES[i];
    if (type == NULL || at[type_size + strspn(at + type_size, " ")] != '=')
        return fail(error, CMSK_ERR_USAGE, "expected CN=, O=, OU=, C= or the like at '%.40s' in the name",
                    at);
    at = strchr(at, '=') + 1;
    for (at += strspn(at, " "); *at != '\0' && *at != ','; at++) {
        at += at[0] == '\\' && at[1] != '\0';
        value[size++] = (uint8_t)*at;
    }
    while (size > 0 && value[size - 1] == ' ')
        size--;
    *text = at + (*at == ',');
    return add_attribute(name, type, span_of(value, size), error);
}

bool name_parse(const char *text, Name_t *name, cmsk_error *error)
{
    name->present = Name_PR_rdnSequence;
    if (strlen(text) > MOST_NAME_TEXT)
        return fail(error, CMSK_ERR_USAGE, "the name is longer than %d bytes", MOST_NAME_TEXT);
    if (strchr(text, '=') == NULL)
        return add_attribute(name, &TYPES[0], span_of(text, strlen(text)), error);
    while (*text != '\0')
        if (!take_attribute(&text, name, error))
            return false;
    return true;
}
