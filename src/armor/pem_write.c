/* Writing the strict form of RFC 7468 3: lines of 64 characters. */
#include <cmskit/armor.h>

#include <stdio.h>
#include <stdlib.h>

#include "armor/pem.h"

enum { LINE_BYTES = 48, LINE_SIZE = 65, MARKER_SIZE = PEM_LABEL_SIZE + 20 };

struct cmsk_pem {
    cmsk_sink *sink;
    void *context;
    cmsk_error error;
    bool finished;
    char label[PEM_LABEL_SIZE];
    size_t waiting; /* bytes of an incomplete line */
    uint8_t line[LINE_BYTES];
    size_t size;
    char text[64 * 1024];
};

static bool is_label(const char *label)
{
    size_t size = 0;

    while (label[size] >= ' ' && label[size] <= '~')
        size++;
    return label[size] == '\0' && size < PEM_LABEL_SIZE && strstr(label, "--") == NULL;
}

static void put_marker(cmsk_pem *pem, const char *word)
{
    pem->size += (size_t)snprintf(pem->text + pem->size, MARKER_SIZE, "-----%s %s-----\n", word, pem->label);
}

cmsk_pem *cmsk_pem_new(const char *label, cmsk_sink *sink, void *context)
{
    cmsk_pem *pem = calloc(1, sizeof *pem);

    if (pem == NULL)
        return NULL;
    pem->sink = sink;
    pem->context = context;
    if (label == NULL || sink == NULL || !is_label(label)) {
        error_set(&pem->error, CMSK_ERR_USAGE, "a PEM block needs a sink, and a short label in ASCII");
        return pem;
    }
    memcpy(pem->label, label, strlen(label) + 1);
    put_marker(pem, "BEGIN");
    return pem;
}

void cmsk_pem_free(cmsk_pem **pem)
{
    if (pem == NULL || *pem == NULL)
        return;
    cmsk_wipe(*pem, sizeof **pem); /* the block may be a private key */
    free(*pem);
    *pem = NULL;
}

static bool flush(cmsk_pem *pem)
{
    const size_t size = pem->size;

    pem->size = 0;
    return pem->sink(pem->text, size, pem->context) >= 0 ||
           fail(&pem->error, CMSK_ERR_IO, "the sink did not take the PEM text");
}

/* Leaves room for another line and the end marker. */
static bool put_line(cmsk_pem *pem, struct span bytes)
{
    base64_encode_raw(pem->text + pem->size, bytes.size, bytes.data);
    pem->size += BASE64_ENCODE_RAW_LENGTH(bytes.size);
    pem->text[pem->size++] = '\n';
    pem->waiting = 0;
    return sizeof pem->text - pem->size >= LINE_SIZE + MARKER_SIZE || flush(pem);
}

static bool put_bytes(cmsk_pem *pem, struct span bytes)
{
    while (bytes.size > 0) {
        struct span line = span_take(&bytes, LINE_BYTES - pem->waiting);

        if (line.size < LINE_BYTES) {
            memcpy(pem->line + pem->waiting, line.data, line.size);
            pem->waiting += line.size;
            line = span_of(pem->line, pem->waiting);
        }
        if (line.size == LINE_BYTES && !put_line(pem, line))
            return false;
    }
    return true;
}

static bool is_open(cmsk_pem *pem)
{
    return pem->error.status == CMSK_OK &&
           (!pem->finished || fail(&pem->error, CMSK_ERR_USAGE, "the PEM block has already ended"));
}

int cmsk_pem_feed(const void *bytes, size_t size, void *pem)
{
    return pem != NULL && is_open(pem) && put_bytes(pem, span_of(bytes, size)) ? 0 : -1;
}

cmsk_status cmsk_pem_finish(cmsk_pem *pem, cmsk_error *error)
{
    if (pem == NULL) {
        (void)fail_memory(error);
        return CMSK_ERR_MEMORY;
    }
    if (is_open(pem) && (pem->waiting == 0 || put_line(pem, span_of(pem->line, pem->waiting)))) {
        put_marker(pem, "END");
        flush(pem);
    }
    pem->finished = true;
    return error_report(&pem->error, error);
}
