#include "key/bag.h"

#include <stdlib.h>

#include "codec/value.h"
#include "key/count.h"
#include "key/form.h"
#include "key/index.h"

enum { KIND_COUNT = CMSK_BAG_OTHER_REVOCATION + 1, SEQUENCE_OCTET = 0x30 };

/* The spaces of the index. Below these, each kind has one for its items' bytes. */
enum { BY_ISSUER = KIND_COUNT, BY_KEY_ID, BY_SUBJECT, BY_SERIAL };

/* How many certificates with one serial number are compared by the text of their issuer. */
enum { MOST_RESPELT = 8 };

static const struct {
    const char *name;
    asn_type *type, *choice;
    uint8_t octet; /* its tag within that CHOICE */
} KINDS[KIND_COUNT] = {
    [CMSK_BAG_CERTIFICATE] = {"certificate", &asn_DEF_Certificate, &asn_DEF_CertificateChoices,
                              SEQUENCE_OCTET},
    [CMSK_BAG_EXTENDED_CERTIFICATE] = {"extended certificate", &asn_DEF_ExtendedCertificate,
                                       &asn_DEF_CertificateChoices, 0xa0},
    [CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1] = {"attribute certificate", &asn_DEF_AttributeCertificateV1,
                                           &asn_DEF_CertificateChoices, 0xa1},
    [CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2] = {"attribute certificate", &asn_DEF_AttributeCertificate,
                                           &asn_DEF_CertificateChoices, 0xa2},
    [CMSK_BAG_OTHER_CERTIFICATE] = {"OtherCertificateFormat", &asn_DEF_OtherCertificateFormat,
                                    &asn_DEF_CertificateChoices, 0xa3},
    [CMSK_BAG_CRL] = {"CRL", &asn_DEF_CertificateList, &asn_DEF_RevocationInfoChoice, SEQUENCE_OCTET},
    [CMSK_BAG_OTHER_REVOCATION] = {"OtherRevocationInfoFormat", &asn_DEF_OtherRevocationInfoFormat,
                                   &asn_DEF_RevocationInfoChoice, 0xa1},
};

struct item {
    struct span der;
    cmsk_cert *cert; /* which holds the bytes of a certificate */
    uint8_t bytes[];
};

struct cmsk_bag {
    atomic_size_t references;
    struct list items[KIND_COUNT];
    struct index index;
};

cmsk_bag *cmsk_bag_new(void)
{
    cmsk_bag *bag = calloc(1, sizeof *bag);

    if (bag != NULL)
        atomic_init(&bag->references, 1);
    return bag;
}

cmsk_bag *cmsk_bag_retain(const cmsk_bag *bag)
{
    return count_retain(bag);
}

static void item_free(void *item)
{
    cmsk_cert_free(&((struct item *)item)->cert);
    free(item);
}

void cmsk_bag_free(cmsk_bag **bag)
{
    if (bag == NULL)
        return;
    if (count_release(*bag)) {
        index_free(&(*bag)->index);
        for (size_t kind = 0; kind < KIND_COUNT; kind++)
            list_free(&(*bag)->items[kind], item_free);
        free(*bag);
    }
    *bag = NULL;
}

size_t cmsk_bag_count(const cmsk_bag *bag, cmsk_bag_kind kind)
{
    return bag != NULL && (unsigned)kind < KIND_COUNT ? bag->items[kind].count : 0;
}

static const struct item *item_at(const cmsk_bag *bag, cmsk_bag_kind kind, size_t index)
{
    static const struct item none = {0};

    return index < cmsk_bag_count(bag, kind) ? bag->items[kind].items[index] : &none;
}

const uint8_t *cmsk_bag_der(const cmsk_bag *bag, cmsk_bag_kind kind, size_t index, size_t *size)
{
    *size = item_at(bag, kind, index)->der.size;
    return item_at(bag, kind, index)->der.data;
}

const cmsk_cert *cmsk_bag_cert(const cmsk_bag *bag, size_t index)
{
    return item_at(bag, CMSK_BAG_CERTIFICATE, index)->cert;
}

/* The tag is left out, since it depends on where the item stands. */
static struct index_key key_of_bytes(cmsk_bag_kind kind, struct span ber)
{
    return (struct index_key){(int)kind, span_after(ber, 1), SPAN_EMPTY};
}

static struct index_key key_of_issuer(struct span issuer, struct span serial)
{
    return (struct index_key){BY_ISSUER, serial_trim(serial), issuer};
}

static struct index_key key_of_serial(struct span serial)
{
    return (struct index_key){BY_SERIAL, serial_trim(serial), SPAN_EMPTY};
}

static bool has(const struct index *index, cmsk_bag_kind kind, struct span ber)
{
    return index_find(index, key_of_bytes(kind, ber), 0) != NULL;
}

bool bag_add_cert(cmsk_bag *bag, const cmsk_cert *cert, cmsk_error *error)
{
    const struct cert_fields *fields = cert_fields(cert);

    if (has(&bag->index, CMSK_BAG_CERTIFICATE, fields->der))
        return true;

    struct item *item = list_add_new(&bag->items[CMSK_BAG_CERTIFICATE], sizeof *item);

    if (item == NULL)
        return fail_memory(error);
    item->der = fields->der;
    item->cert = cmsk_cert_retain(cert);
    return (index_add(&bag->index, key_of_issuer(fields->issuer_der, fields->serial), cert) &&
            index_add(&bag->index, key_of_serial(fields->serial), cert) &&
            index_add(&bag->index, (struct index_key){BY_SUBJECT, fields->subject_der, SPAN_EMPTY}, cert) &&
            (fields->key_id.data == NULL ||
             index_add(&bag->index, (struct index_key){BY_KEY_ID, fields->key_id, SPAN_EMPTY}, cert)) &&
            index_add(&bag->index, key_of_bytes(CMSK_BAG_CERTIFICATE, item->der), item)) ||
           fail_memory(error);
}

static bool store(cmsk_bag *bag, cmsk_bag_kind kind, struct span der, cmsk_error *error)
{
    if (has(&bag->index, kind, der))
        return true;

    struct item *item = list_add_new(&bag->items[kind], sizeof *item + der.size);

    if (item == NULL)
        return fail_memory(error);
    item->der = span_of(memcpy(item->bytes, der.data, der.size), der.size);
    return index_add(&bag->index, key_of_bytes(kind, item->der), item) || fail_memory(error);
}

/* A CRL can have a million entries, none of which CMS needs: only its outline is checked. */
static bool check_item(cmsk_bag_kind kind, struct span der, cmsk_error *error)
{
    cmsk_error cause;
    bool ok;

    if (kind == CMSK_BAG_CRL) {
        ok = codec_check(der, &cause) && (form_of_der(der) == FORM_CRL ||
                                          fail(&cause, CMSK_ERR_MALFORMED, "it is not a CertificateList"));
    } else {
        void *value = codec_decode(KINDS[kind].type, der, &cause);

        ok = value != NULL;
        codec_free(KINDS[kind].type, value);
    }
    return ok || fail(error, cause.status, "cannot read the %s: %s", KINDS[kind].name, cause.message);
}

static bool add(cmsk_bag *bag, cmsk_bag_kind kind, struct span der, cmsk_error *error)
{
    if (kind != CMSK_BAG_CERTIFICATE)
        return check_item(kind, der, error) && store(bag, kind, der, error);

    cmsk_cert *cert = cert_decode(der, error);
    const bool ok = cert != NULL && bag_add_cert(bag, cert, error);

    cmsk_cert_free(&cert);
    return ok;
}

cmsk_status cmsk_bag_add(cmsk_bag *bag, cmsk_bag_kind kind, const void *der, size_t size, cmsk_error *error)
{
    cmsk_error outcome;

    error_clear(&outcome);
    if (bag == NULL)
        (void)fail_memory(&outcome);
    else if ((unsigned)kind >= KIND_COUNT)
        error_set(&outcome, CMSK_ERR_USAGE, "there is no kind of item number %u", (unsigned)kind);
    else
        add(bag, kind, span_of(der, size), &outcome);
    return error_report(&outcome, error);
}

static bool add_found(enum form form, struct span der, void *bag, cmsk_error *error)
{
    return add(bag,
               form == FORM_CERTIFICATE                ? CMSK_BAG_CERTIFICATE
               : form == FORM_CRL                      ? CMSK_BAG_CRL
               : form == FORM_ATTRIBUTE_CERTIFICATE_V1 ? CMSK_BAG_ATTRIBUTE_CERTIFICATE_V1
                                                       : CMSK_BAG_ATTRIBUTE_CERTIFICATE_V2,
               der, error);
}

cmsk_status cmsk_bag_load(cmsk_bag *bag, const void *bytes, size_t size, cmsk_error *error)
{
    const unsigned wanted = FORM_BIT(FORM_CERTIFICATE) | FORM_BIT(FORM_CRL) |
                            FORM_BIT(FORM_ATTRIBUTE_CERTIFICATE_V1) | FORM_BIT(FORM_ATTRIBUTE_CERTIFICATE_V2);
    cmsk_error outcome;

    if (bag == NULL)
        (void)fail_memory(&outcome);
    else
        forms_visit(span_of(bytes, size), wanted, "certificate or CRL", add_found, bag, &outcome);
    return error_report(&outcome, error);
}

bool bag_merge(cmsk_bag *bag, const cmsk_bag *more, cmsk_error *error)
{
    for (cmsk_bag_kind kind = 0; (int)kind < KIND_COUNT; kind++)
        for (size_t i = 0; i < cmsk_bag_count(more, kind); i++) {
            const struct item *item = item_at(more, kind, i);

            if (!(item->cert != NULL ? bag_add_cert(bag, item->cert, error)
                                     : store(bag, kind, item->der, error)))
                return false;
        }
    return true;
}

static const cmsk_cert *find_respelt(const cmsk_bag *bag, const struct cert_id *id)
{
    for (size_t i = 0; i < MOST_RESPELT; i++) {
        const cmsk_cert *cert = index_find(&bag->index, key_of_serial(id->serial), i);

        if (cert == NULL || cert_has_id(cert, id))
            return cert;
    }
    return NULL;
}

const cmsk_cert *bag_find(const cmsk_bag *bag, const struct cert_id *id, size_t index)
{
    struct buffer der = {0};

    if (bag == NULL)
        return NULL;
    if (id->by_key_id)
        return index_find(&bag->index, (struct index_key){BY_KEY_ID, id->key_id, SPAN_EMPTY}, index);

    const cmsk_cert *cert = index_find(&bag->index, key_of_issuer(id->issuer, id->serial), index);

    if (cert == NULL && cert_id_issuer_der(id, &der))
        cert = index_find(&bag->index, key_of_issuer(buffer_span(&der), id->serial), index);
    buffer_free(&der);
    return cert == NULL && index == 0 ? find_respelt(bag, id) : cert;
}

const cmsk_cert *bag_find_subject(const cmsk_bag *bag, struct span subject, size_t index)
{
    return bag == NULL ? NULL
                       : index_find(&bag->index, (struct index_key){BY_SUBJECT, subject, SPAN_EMPTY}, index);
}

/* Takes a member of a message's set, if it has kept bytes of a known kind. */
typedef bool member_visitor(void *context, cmsk_bag_kind kind, struct span ber, cmsk_error *error);

static bool visit_member(asn_type *choice, const void *member, member_visitor *visit, void *context,
                         cmsk_error *error)
{
    const struct span ber = codec_kept(choice, member);

    for (cmsk_bag_kind kind = 0; (int)kind < KIND_COUNT && ber.size > 0; kind++)
        if (KINDS[kind].choice == choice && KINDS[kind].octet == ber.data[0])
            return visit(context, kind, ber, error);
    return true;
}

static bool visit_members(const CertificateSet_t *certificates, const RevocationInfoChoices_t *crls,
                          member_visitor *visit, void *context, cmsk_error *error)
{
    FOR_EACH (const CertificateChoices_t, member, certificates)
        if (!visit_member(&asn_DEF_CertificateChoices, member, visit, context, error))
            return false;
    FOR_EACH (const RevocationInfoChoice_t, member, crls)
        if (!visit_member(&asn_DEF_RevocationInfoChoice, member, visit, context, error))
            return false;
    return true;
}

static bool retag(uint8_t octet, struct span ber, struct buffer *retagged, cmsk_error *error)
{
    return (buffer_append_byte(retagged, octet) && buffer_append(retagged, span_after(ber, 1))) ||
           fail_memory(error);
}

static bool add_member(void *bag, cmsk_bag_kind kind, struct span ber, cmsk_error *error)
{
    struct buffer der = {0};
    cmsk_error cause;
    const bool as_it_is = KINDS[kind].octet == SEQUENCE_OCTET;
    const bool ok = (as_it_is || retag(SEQUENCE_OCTET, ber, &der, error)) &&
                    (add(bag, kind, as_it_is ? ber : buffer_span(&der), &cause) ||
                     cause.status != CMSK_ERR_MEMORY || fail_memory(error));

    buffer_free(&der);
    return ok;
}

bool bag_add_carried(cmsk_bag *bag, const CertificateSet_t *certificates, const RevocationInfoChoices_t *crls,
                     cmsk_error *error)
{
    return visit_members(certificates, crls, add_member, bag, error);
}

static bool note_member(void *present, cmsk_bag_kind kind, struct span ber, cmsk_error *error)
{
    return index_add(present, key_of_bytes(kind, ber), ber.data) || fail_memory(error);
}

static bool put_item(cmsk_bag_kind kind, struct span der, CertificateSet_t **certificates,
                     RevocationInfoChoices_t **crls, cmsk_error *error)
{
    struct buffer ber = {0};
    void *member;

    if (KINDS[kind].choice == &asn_DEF_CertificateChoices)
        member = *certificates != NULL || NEW_FIELD(*certificates, error) ? NEW_MEMBER(*certificates, error)
                                                                          : NULL;
    else
        member = *crls != NULL || NEW_FIELD(*crls, error) ? NEW_MEMBER(*crls, error) : NULL;

    const bool ok = member != NULL && retag(KINDS[kind].octet, der, &ber, error) &&
                    codec_keep(KINDS[kind].choice, member, buffer_span(&ber), error);

    buffer_free(&ber);
    return ok;
}

bool bag_put(const cmsk_bag *bag, CertificateSet_t **certificates, RevocationInfoChoices_t **crls,
             cmsk_error *error)
{
    struct index present = {0};
    bool ok = visit_members(*certificates, *crls, note_member, &present, error);

    for (cmsk_bag_kind kind = 0; (int)kind < KIND_COUNT; kind++)
        for (size_t i = 0; ok && i < cmsk_bag_count(bag, kind); i++) {
            const struct span der = item_at(bag, kind, i)->der;

            ok = has(&present, kind, der) || put_item(kind, der, certificates, crls, error);
        }
    index_free(&present);
    return ok;
}
