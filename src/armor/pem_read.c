#include "armor/pem.h"

#include <inttypes.h>

static struct span label_span(const char *label)
{
    return span_of(label, strlen(label));
}

static bool names_a_message(const char *text)
{
    const struct span label = label_span(text);

    return !words_start(label, "PGP") &&
           (words_contain(label, "CMS") || words_contain(label, "PKCS7") || words_contain(label, "PKCS#7") ||
            words_contain(label, "PKCS #7") || words_contain(label, "MESSAGE"));
}

static void enter(struct pem_scanner *scanner, enum pem_state state)
{
    scanner->state = state;
    scanner->matched = 0;
}

static void pass_over(struct pem_scanner *scanner)
{
    if (scanner->other[0] == '\0')
        memcpy(scanner->other, scanner->label, sizeof scanner->other);
    enter(scanner, PEM_OUTSIDE);
}

/* A second message follows the first into the reader, which reports it as trailing bytes. */
static void open_block(struct pem_scanner *scanner)
{
    scanner->found = true;
    scanner->has_body = false;
    base64_start(scanner->base64, scanner->output, output_write, scanner->output);
    enter(scanner, PEM_BODY);
}

/* Matches word after a run of dashes, one byte at a time. */
static bool completes(struct pem_scanner *scanner, const char *word, uint8_t byte)
{
    const bool continues = scanner->matched > 0 || scanner->dashes >= 4;

    scanner->matched = continues && byte == (uint8_t)word[scanner->matched] ? scanner->matched + 1 : 0;
    return word[scanner->matched] == '\0';
}

static void take_label(struct pem_scanner *scanner, uint8_t byte)
{
    if (byte == '-' && scanner->dashes == 4) {
        scanner->label[scanner->matched - 4] = '\0';
        if (names_a_message(scanner->label))
            open_block(scanner);
        else
            enter(scanner, PEM_PEEK);
    } else if (byte < ' ' || scanner->matched == sizeof scanner->label) {
        enter(scanner, PEM_OUTSIDE);
    } else {
        scanner->label[scanner->matched++] = (char)byte;
    }
}

/* Any other label is judged by its bytes: certutil, for one, calls everything a CERTIFICATE. */
static bool take_peek(struct pem_scanner *scanner, uint8_t byte, uint64_t line)
{
    const struct span peek = span_of(scanner->peek, sizeof scanner->peek);

    if (byte > ' ')
        scanner->peek[scanner->matched++] = byte;
    if (byte != '-' && scanner->matched < peek.size)
        return true;
    if (byte == '-' || base64_first_member(peek) != STARTS_OID) {
        pass_over(scanner);
        return true;
    }
    open_block(scanner);
    scanner->has_body = true;
    return base64_update(scanner->base64, peek, line);
}

static bool refuse_cut_off(const struct pem_scanner *scanner)
{
    return output_refuse(scanner->output,
                         "the PEM block that begins in line %" PRIu64
                         " is cut off: it has no -----END %s----- line; copy the whole block",
                         scanner->first_line, scanner->label);
}

static bool take_end(struct pem_scanner *scanner, uint8_t byte, uint64_t line)
{
    if (completes(scanner, "END", byte)) {
        enter(scanner, PEM_OUTSIDE);
        return scanner->has_body
                   ? base64_finish(scanner->base64)
                   : output_refuse(scanner->output, "the PEM block that begins in line %" PRIu64 " is empty",
                                   scanner->first_line);
    }
    if (byte == '-' || scanner->matched > 0)
        return true;
    if (scanner->dashes >= 4)
        return refuse_cut_off(scanner);
    return base64_update(scanner->base64, span_of("-", 1), line);
}

static bool take_body(struct pem_scanner *scanner, struct span *text, uint64_t line)
{
    const uint8_t *dash = memchr(text->data, '-', text->size);
    const struct span body = span_take(text, dash == NULL ? text->size : (size_t)(dash - text->data));

    scanner->has_body = scanner->has_body || words_trim(body).size > 0;
    scanner->dashes = 0;
    if (dash != NULL)
        enter(scanner, PEM_END);
    return base64_update(scanner->base64, body, line);
}

static bool take_byte(struct pem_scanner *scanner, uint8_t byte, uint64_t line)
{
    bool ok = true;

    if (scanner->state == PEM_LABEL) {
        take_label(scanner, byte);
    } else if (scanner->state == PEM_PEEK) {
        ok = take_peek(scanner, byte, line);
    } else if (scanner->state == PEM_END) {
        ok = take_end(scanner, byte, line);
    } else if (scanner->state == PEM_OUTSIDE && completes(scanner, "BEGIN ", byte)) {
        scanner->first_line = line;
        enter(scanner, PEM_LABEL);
    }
    scanner->dashes = byte == '-' ? scanner->dashes + 1 : 0;
    return ok;
}

bool pem_scan(struct pem_scanner *scanner, const struct line *line)
{
    struct span text = line->text;

    while (text.size > 0) {
        if (scanner->state == PEM_BODY ? !take_body(scanner, &text, line->number)
                                       : !take_byte(scanner, span_take(&text, 1).data[0], line->number))
            return false;
    }
    return !line->has_lf || take_byte(scanner, '\n', line->number);
}

/* The first row whose words are in the label applies. */
static const struct {
    const char *words, *what, *advice;
} NEAR_MISSES[] = {
    {"PGP", "OpenPGP data", "read it with an OpenPGP program such as gpg"},
    {"REQUEST", "a certificate request", "it is meant for a certification authority"},
    {"CRL", "a CRL", "name the message as the input, and the CRL as revocation information"},
    {"CERTIFICATE", "a certificate", "name the message as the input, and this file as a certificate"},
    {"PRIVATE KEY", "a private key", "name the message as the input, and this file as the key"},
    {"PKCS12", "a PKCS #12 key file", "name the message as the input, and this file as the key"},
    {"PUBLIC KEY", "a public key", "name the message as the input"},
    {"", "another kind of PEM block", "name the message as the input"},
};

bool pem_scan_finish(struct pem_scanner *scanner)
{
    size_t i = 0;

    if (scanner->state == PEM_BODY || scanner->state == PEM_END)
        return refuse_cut_off(scanner);
    if (scanner->state == PEM_PEEK)
        pass_over(scanner);
    if (scanner->state == PEM_LABEL && !scanner->found)
        return output_refuse(scanner->output, "the PEM block is cut off in its first line: copy all of it");
    if (scanner->found || scanner->other[0] == '\0')
        return true;
    while (!words_contain(label_span(scanner->other), NEAR_MISSES[i].words))
        i++;
    return output_refuse(scanner->output, "this is %s (BEGIN %s), not a CMS message: %s", NEAR_MISSES[i].what,
                         scanner->other, NEAR_MISSES[i].advice);
}
