#include "crypto/own.h"

#include <stdio.h>

#include "codec/value.h"

cmsk_algorithms *cmsk_algorithms_new(void)
{
    return calloc(1, sizeof(cmsk_algorithms));
}

void cmsk_algorithms_free(cmsk_algorithms **algorithms)
{
    if (algorithms == NULL || *algorithms == NULL)
        return;
    list_free(&(*algorithms)->rows, free);
    free(*algorithms);
    *algorithms = NULL;
}

bool algorithms_copy_definition(void *to, size_t size, const void *from, cmsk_error *error)
{
    const uint8_t *const bytes = from;
    size_t given;

    if (from == NULL)
        return fail(error, CMSK_ERR_USAGE, "the algorithm's definition is NULL");
    memcpy(&given, from, sizeof given);
    if (given < sizeof given)
        return fail(error, CMSK_ERR_USAGE, "set struct_size to the size of the algorithm's definition");
    for (size_t i = size; i < given; i++)
        if (bytes[i] != 0)
            return fail(error, CMSK_ERR_USAGE,
                        "the algorithm's definition sets a member that cmskit %s lacks", CMSK_VERSION);
    memset(to, 0, size);
    memcpy(to, from, given < size ? given : size);
    return true;
}

/* Names and sources go into reports as they are. */
static bool is_short_ascii(const char *text)
{
    size_t size = 0;

    while (text != NULL && text[size] >= ' ' && text[size] <= '~')
        size++;
    return size > 0 && size < OWN_TEXT_SIZE && text[size] == '\0';
}

/* Rows are found by the text of oid_dotted(), so that is the spelling to keep. */
static bool spell_oid(const char *dotted, char text[OID_TEXT_SIZE], cmsk_error *error)
{
    OBJECT_IDENTIFIER_t oid = {0};
    bool ok = oid_set(&oid, dotted == NULL ? "" : dotted, error);

    if (ok && strstr(oid_dotted(SPAN(&oid), text), "...") != NULL)
        ok = fail(error, CMSK_ERR_USAGE, "the algorithm's OID is too long");
    codec_clear(&asn_DEF_OBJECT_IDENTIFIER, &oid);
    return ok;
}

static bool is_new(const cmsk_algorithms *algorithms, const cmsk_algorithm *info, const char *oid,
                   cmsk_error *error)
{
    for (size_t i = 0; i < algorithms->rows.count; i++) {
        const cmsk_algorithm *const other = &algorithm_at(algorithms, i)->info;

        if (other->kind == info->kind &&
            (strcmp(other->name, info->name) == 0 || strcmp(other->oid, oid) == 0))
            return fail(error, CMSK_ERR_USAGE, "the set already has %s (%s)", other->name, other->oid);
    }
    return true;
}

static bool check_info(const cmsk_algorithms *algorithms, const cmsk_algorithm *info, char oid[OID_TEXT_SIZE],
                       cmsk_error *error)
{
    if (algorithms == NULL)
        return fail(error, CMSK_ERR_USAGE, "the set of algorithms is NULL");
    if (!is_short_ascii(info->name) || (info->source != NULL && !is_short_ascii(info->source)))
        return fail(error, CMSK_ERR_USAGE,
                    "an algorithm's name and source must be 1 to %d printable ASCII characters",
                    OWN_TEXT_SIZE - 1);
    return spell_oid(info->oid, oid, error) && is_new(algorithms, info, oid, error);
}

struct algorithm *algorithms_add(cmsk_algorithms *algorithms, const cmsk_algorithm *info, size_t method_size,
                                 void **method, cmsk_error *error)
{
    char oid[OID_TEXT_SIZE] = "";
    struct own_row *row;

    if (!check_info(algorithms, info, oid, error))
        return NULL;
    row = list_add_new(&algorithms->rows, sizeof *row + method_size);
    if (row == NULL) {
        (void)fail_memory(error);
        return NULL;
    }
    memcpy(row->oid, oid, sizeof oid);
    snprintf(row->name, sizeof row->name, "%s", info->name);
    snprintf(row->source, sizeof row->source, "%s", info->source == NULL ? "" : info->source);
    row->algorithm = (struct algorithm){
        .info = {info->kind, row->name, row->oid, row->source, info->strength, info->weak},
        .section = "",
        .parameters = PARAMETERS_ABSENT_OR_NULL,
    };
    *method = row->method;
    return &row->algorithm;
}
