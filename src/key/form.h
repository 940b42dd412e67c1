/* Telling the items of a key file apart by their outermost tags, whatever their labels say. */
#ifndef CMSKIT_KEY_FORM_H
#define CMSKIT_KEY_FORM_H

#include "key/pem.h"

enum form {
    FORM_OTHER,
    FORM_OPENSSH,
    FORM_PUBLIC_KEY,
    FORM_REQUEST,
    FORM_MESSAGE,
    FORM_CRL,
    FORM_ATTRIBUTE_CERTIFICATE_V1,
    FORM_ATTRIBUTE_CERTIFICATE_V2,
    FORM_CERTIFICATE,
    FORM_ENCRYPTED_KEY, /* PKCS #8, or a PEM block with DEK-Info */
    FORM_PKCS8,
    FORM_PKCS1,
    FORM_SEC1,
    FORM_TRADITIONAL_DSA,
    FORM_PKCS12
};

/* der is an element that the framer has passed. */
enum form form_of_der(struct span der);
enum form form_of(const struct pem_block *block);

/* The first elements within a SEQUENCE that the framer has passed. Those that it lacks are empty. */
enum { OUTLINE_SIZE = 7 };
struct outline {
    struct span fields[OUTLINE_SIZE];
    char tags[OUTLINE_SIZE + 1]; /* a letter each: see form.c */
};

struct outline outline_of(struct span der);

/* Takes an item, and returns whether to go on. It is called with a clear error, and may set it. */
typedef bool form_visitor(enum form form, struct span der, void *context, cmsk_error *error);

#define FORM_BIT(form) (1U << (form))

/* Visits a file's items of the wanted forms. If it has none, the error says what it has in place of what. */
bool forms_visit(struct span file, unsigned wanted, const char *what, form_visitor *visit, void *context,
                 cmsk_error *error);

#endif
