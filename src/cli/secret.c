#include "cli/secret.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/prompt.h"
#include "cli/source.h"
#include "cli/unicode.h"
#include "cli/values.h"

enum { LONGEST_SECRET = 64 * 1024 };

static char *after(char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool copy(const char *text, cmsk_buffer *value, cmsk_error *error)
{
    return cmsk_buffer_append(text, strlen(text), value) == 0 || refuse_memory(error);
}

static bool from_variable(const char *option, const char *name, cmsk_buffer *value, cmsk_error *error)
{
    const char *text = getenv(name);

    if (text == NULL)
        return refuse_usage(error, "--%s: the environment variable %s is not set", option, name);
    return copy(text, value, error);
}

static bool from_descriptor(const char *option, const char *number, cmsk_buffer *value, cmsk_error *error)
{
    char name[32] = "";
    uint64_t file;

    if (!number_parse(number, &file) || file > INT_MAX)
        return refuse_usage(error, "--%s: fd: takes the number of an open file descriptor", option);
    append(name, sizeof name, "descriptor %d", (int)file);
    /* Such a descriptor was not inherited: it is a file that cmskit opened under a free number. */
    if (fcntl((int)file, F_GETFD) & FD_CLOEXEC) {
        errno = EBADF;
        return refuse_errno(error, "read", name);
    }
    return read_descriptor((int)file, name, LONGEST_SECRET, value, error);
}

static void drop_line_end(cmsk_buffer *value)
{
    if (value->size == 0 || value->data[value->size - 1] != '\n')
        return;
    value->size--;
    if (value->size > 0 && value->data[value->size - 1] == '\r')
        value->size--;
}

/* A raw key may start with the bytes of a byte-order mark by chance, so it has to turn out as hex. */
static bool drop_byte_order_mark(cmsk_buffer *value, unsigned flags, cmsk_error *error)
{
    cmsk_buffer plain = {0};
    const bool ok = unicode_decode_marked(value, &plain) || refuse_memory(error);

    if (ok && plain.size > 0 && (!(flags & SECRET_KEY) || hex_is_valid(plain.data, plain.size))) {
        cmsk_buffer_free(value);
        *value = plain;
    } else {
        cmsk_buffer_free(&plain);
    }
    return ok;
}

/* The forms in which the command line says only where the secret is. No message repeats the word itself. */
static bool fetch(const char *option, char *word, unsigned flags, cmsk_buffer *value, cmsk_error *error)
{
    const char *rest;
    bool ok;

    if (strcmp(word, "ask") == 0)
        return prompt_secret(option, flags & SECRET_NEW, value, error);
    if ((rest = after(word, "env:")) != NULL)
        return from_variable(option, rest, value, error);
    if ((rest = after(word, "file:")) != NULL)
        ok = read_file(rest, LONGEST_SECRET, value, error);
    else if ((rest = after(word, "fd:")) != NULL)
        ok = from_descriptor(option, rest, value, error);
    else
        ok =
            refuse_usage(error, "--%s takes pass:TEXT, hex:DIGITS, file:PATH, env:NAME, fd:N or ask", option);
    ok = ok && drop_byte_order_mark(value, flags, error);
    /* A raw key may well end in the byte of a line feed. */
    if (ok && !(flags & SECRET_KEY))
        drop_line_end(value);
    return ok;
}

static bool load(enum option_id id, char *word, unsigned flags, cmsk_buffer *value, cmsk_error *error)
{
    char *text;
    bool ok;

    if ((text = after(word, "pass:")) != NULL) {
        ok = copy(text, value, error);
    } else if ((text = after(word, "hex:")) != NULL) {
        ok = value_hex(id, text, value, error);
    } else {
        ok = fetch(OPTIONS[id].name, word, flags, value, error);
        if (ok && (flags & SECRET_KEY) && hex_is_valid(value->data, value->size))
            hex_decode(value);
    }
    if (text != NULL)
        cmsk_wipe(text, strlen(text));
    if (!ok)
        return false;
    /* An empty password is more often an unset shell variable than a wish. */
    if (value->size == 0 && flags != 0)
        return refuse_usage(error, "the secret of --%s is empty", OPTIONS[id].name);
    if (cmsk_buffer_append("", 1, value) < 0)
        return refuse_memory(error);
    value->size--;
    return true;
}

bool secrets_load(const struct args *args, enum option_id id, unsigned flags, struct secrets *secrets,
                  cmsk_error *error)
{
    if (!args_has(args, id))
        return true;
    secrets->items = calloc(args->counts[id], sizeof *secrets->items);
    if (secrets->items == NULL)
        return refuse_memory(error);
    secrets->count = args->counts[id];
    for (size_t i = 0; i < secrets->count; i++)
        if (!load(id, args_value_at(args, id, i), flags, &secrets->items[i].value, error))
            return false;
    return true;
}

/* As many identifiers as KEKs are paired in order. With fewer, each belongs to the KEK before it. */
bool secrets_load_keks(const struct args *args, enum option_id id, unsigned flags, struct secrets *keks,
                       cmsk_error *error)
{
    const bool in_order = args->counts[OPT_KEK_ID] == args->counts[id];
    size_t owner = 0;

    if (!secrets_load(args, id, flags | SECRET_KEY, keks, error))
        return false;
    for (size_t i = 0; i < args->given_count; i++) {
        owner += args->given[i].id == (in_order ? OPT_KEK_ID : id);
        if (args->given[i].id != OPT_KEK_ID)
            continue;
        if (owner == 0 || owner > keks->count || keks->items[owner - 1].id.data != NULL)
            return refuse_usage(error, "each --kek-id needs a --kek of its own before it");
        if (!value_hex(OPT_KEK_ID, args->given[i].value, &keks->items[owner - 1].id, error))
            return false;
    }
    return true;
}

static const char *oddity(const cmsk_buffer *password)
{
    if (password->size == 0)
        return "is empty";
    if (isspace(password->data[0]) || isspace(password->data[password->size - 1]))
        return "starts or ends with white space or a line end, which counts";
    return unicode_is_utf8(password) ? NULL : "is not UTF-8";
}

void passwords_explain(const struct secrets *passwords, cmsk_error *error)
{
    if (error->status != CMSK_ERR_CHECK || strstr(error->message, "wrong password") == NULL)
        return;
    for (size_t i = 0; i < passwords->count; i++) {
        if (oddity(&passwords->items[i].value) != NULL) {
            append(error->message, sizeof error->message, "; %s password given %s",
                   passwords->count > 1 ? "a" : "the", oddity(&passwords->items[i].value));
            return;
        }
    }
}

void secrets_free(struct secrets *secrets)
{
    for (size_t i = 0; i < secrets->count; i++) {
        cmsk_buffer_free(&secrets->items[i].value);
        cmsk_buffer_free(&secrets->items[i].id);
    }
    free(secrets->items);
    *secrets = (struct secrets){0};
}
