#include "key/form.h"

#include "codec/header.h"

static const char *const DESCRIPTIONS[] = {
    [FORM_OPENSSH] = "a key in OpenSSH's own format",
    [FORM_PUBLIC_KEY] = "a bare public key",
    [FORM_REQUEST] = "a certificate request",
    [FORM_MESSAGE] = "a CMS message",
    [FORM_CRL] = "a CRL",
    [FORM_ATTRIBUTE_CERTIFICATE_V1] = "an attribute certificate",
    [FORM_ATTRIBUTE_CERTIFICATE_V2] = "an attribute certificate",
    [FORM_CERTIFICATE] = "a certificate",
    [FORM_ENCRYPTED_KEY] = "an encrypted private key",
    [FORM_PKCS8] = "a private key",
    [FORM_PKCS1] = "a private key",
    [FORM_SEC1] = "a private key",
    [FORM_TRADITIONAL_DSA] = "a private key",
};

static char tag_letter(uint32_t tag)
{
    switch (tag) {
    case TAG_INTEGER:
        return 'I';
    case TAG_BIT_STRING:
        return 'B';
    case TAG_OCTET_STRING:
        return 'O';
    case TAG_OID:
        return 'D';
    case TAG_SEQUENCE:
        return 'S';
    case TAG_UTC_TIME:
    case TAG_GENERALIZED_TIME:
        return 'T';
    case TAG_CONTEXT(0):
    case TAG_CONTEXT(1):
        return 'C';
    default:
        return '?';
    }
}

struct outline outline_of(struct span der)
{
    struct outline outline = {0};
    struct header header;

    if (header_read(der, &header, NULL) != HEADER_READ || header.tag != TAG_SEQUENCE || !header.constructed)
        return outline;
    span_take(&der, header.size);
    for (size_t i = 0; i < OUTLINE_SIZE; i++) {
        if (header_read(der, &header, NULL) != HEADER_READ || header.tag == TAG_END_OF_CONTENTS ||
            !element_take(&der, &outline.fields[i]))
            break;
        outline.tags[i] = tag_letter(header.tag);
    }
    return outline;
}

/* The tags that a form starts with, and a full stop where no more may follow. */
struct pattern {
    const char *tags;
    enum form form;
};

static enum form match(const struct pattern *patterns, const char *tags)
{
    for (; patterns->tags != NULL; patterns++) {
        const size_t size = strcspn(patterns->tags, ".");

        if (strncmp(tags, patterns->tags, size) == 0 && (patterns->tags[size] != '.' || tags[size] == '\0'))
            break;
    }
    return patterns->form;
}

enum form form_of_der(struct span der)
{
    static const struct pattern outer[] = {{"SSB.", FORM_CERTIFICATE}, {"ISO", FORM_PKCS8},
                                           {"IIIIIII", FORM_PKCS1},    {"IIIIII.", FORM_TRADITIONAL_DSA},
                                           {"IO", FORM_SEC1},          {"IS.", FORM_PKCS12},
                                           {"ISS.", FORM_PKCS12},      {"SO.", FORM_ENCRYPTED_KEY},
                                           {"SB.", FORM_PUBLIC_KEY},   {"DC.", FORM_MESSAGE},
                                           {NULL, FORM_OTHER}};
    static const struct pattern to_be_signed[] = {{"SST", FORM_CRL},
                                                  {"ISST", FORM_CRL},
                                                  {"ISSC.", FORM_REQUEST},
                                                  {"ISS.", FORM_REQUEST},
                                                  {"ISCSI", FORM_ATTRIBUTE_CERTIFICATE_V2},
                                                  {"ISSSI", FORM_ATTRIBUTE_CERTIFICATE_V2},
                                                  {"CSSI", FORM_ATTRIBUTE_CERTIFICATE_V1},
                                                  {"ICSSI", FORM_ATTRIBUTE_CERTIFICATE_V1},
                                                  {NULL, FORM_CERTIFICATE}};
    const struct outline outline = outline_of(der);
    const enum form form = match(outer, outline.tags);

    if (form != FORM_CERTIFICATE)
        return form;

    const struct outline inner = outline_of(outline.fields[0]);

    return match(to_be_signed, inner.tags);
}

enum form form_of(const struct pem_block *block)
{
    if (block->dek_info[0] != '\0')
        return FORM_ENCRYPTED_KEY;
    return strcmp(block->label, "OPENSSH PRIVATE KEY") == 0 ? FORM_OPENSSH : form_of_der(block->der);
}

static bool refuse(enum form found, unsigned wanted, const char *what, cmsk_error *error)
{
    if (found == FORM_PKCS12)
        return fail_with(error, CMSK_REMEDY_KEY_PASSWORD, CMSK_ERR_USAGE,
                         "the file is PKCS #12, and needs its password");
    if (found == FORM_ENCRYPTED_KEY && (wanted & FORM_BIT(FORM_PKCS8)))
        return fail_with(error, CMSK_REMEDY_KEY_PASSWORD, CMSK_ERR_USAGE,
                         "the private key is encrypted, and needs its password");
    if (found == FORM_OTHER)
        return fail(error, CMSK_ERR_MALFORMED, "the file holds no %s in PEM or DER", what);
    return fail(error, CMSK_ERR_USAGE, "the file holds %s, but no %s", DESCRIPTIONS[found], what);
}

bool forms_visit(struct span file, unsigned wanted, const char *what, form_visitor *visit, void *context,
                 cmsk_error *error)
{
    struct pem_reader reader;
    struct pem_block block;
    enum form nearest = FORM_OTHER;
    bool found = false;

    for (bool more = pem_open(&reader, file, error); more && pem_next(&reader, &block, error);) {
        const enum form form = form_of(&block);

        if (wanted & FORM_BIT(form)) {
            found = true;
            more = visit(form, block.der, context, error);
        }
        nearest = form > nearest ? form : nearest;
    }
    pem_close(&reader);
    return error->status == CMSK_OK && (found || refuse(nearest, wanted, what, error));
}
