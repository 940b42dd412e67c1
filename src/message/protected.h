/* Signed and authenticated attributes: what a signature or a MAC covers in place of the content. */
#ifndef CMSKIT_MESSAGE_PROTECTED_H
#define CMSKIT_MESSAGE_PROTECTED_H

#include "message/content.h"
#include "rules/attribute.h"
#include "rules/review.h"
#include "rules/tampering.h"

/*
 * RFC 5652 5.4, 9.2: the attributes are covered under the SET OF tag, not their IMPLICIT one. They are
 * tried as received, and then in DER if that is different.
 */
enum attributes_form { ATTRIBUTES_AS_RECEIVED, ATTRIBUTES_IN_DER };

/* Replaces the buffer's bytes. The DER form is left empty where it is the same as the received one. */
bool protected_input(const struct document *document, const attribute_set *set, enum attributes_form form,
                     struct buffer *input, cmsk_error *error);

/* Reports that only the DER form held. */
void protected_report_reencoded(struct review *review, const attribute_set *set);

/*
 * RFC 5652 11.2: reports unless the message-digest attribute has this value. content, which may be NULL,
 * serves to explain a mismatch.
 */
void protected_check_digest(struct review *review, const attribute_set *set,
                            const struct algorithm *algorithm, const struct digest_value *digest,
                            struct content *content);

/* Reports content without attributes that is itself a set of them. */
void protected_check_content(struct review *review, struct content *content);

/* What a writer protects. Any of the pointers may be NULL, which leaves its attribute out. */
struct protection {
    const ContentType_t *content_type;
    const struct digest_value *digest;
    const int64_t *signing_time;
    const CMSAlgorithmProtection_t *algorithms;
    const attribute_set *more;
};

/* Fills an empty SignedAttributes or AuthAttributes, and appends the encoding that is to be covered. */
bool protected_write(const struct protection *protection, struct tampering *tampering, asn_type *type,
                     void *set, struct buffer *input, cmsk_error *error);

/* Gives an OPTIONAL set, whose address is field, a copy of some attributes; it stays absent if there are
 * none. */
bool attributes_put(const attribute_set *from, void *field, cmsk_error *error);

/* Adds a value that a caller gave, after checking that it is one element. */
bool attributes_add_given(attribute_set *set, const char *oid, struct span der, cmsk_error *error);

#endif
