#include "rules/review.h"

#include <pthread.h>

const cmsk_finding *findings_at(const struct findings *findings, size_t index)
{
    return index < findings->items.count ? findings->items.items[index] : NULL;
}

void findings_free(struct findings *findings)
{
    list_free(&findings->items, free);
    list_free(&findings->ignored, NULL);
}

static bool is_ignored(const struct findings *findings, const struct rule *rule)
{
    for (size_t i = 0; i < findings->ignored.count; i++)
        if (findings->ignored.items[i] == rule)
            return true;
    return false;
}

/* Where the first fatal finding about a node goes. */
static const void **refusal_for(struct review *review, const struct node *node)
{
    struct node *signer = node_within(node, &asn_DEF_SignerInfo);

    return signer != NULL ? &signer->mark : (const void **)&review->refusal;
}

static bool is_wanted(struct review *review, const struct rule *rule, const struct node *node)
{
    struct findings *findings = review->findings;
    const cmsk_finding *refusal = *refusal_for(review, node);

    if (!(rule->info.profiles & review->profile) || is_ignored(findings, rule))
        return false;
    if (refusal != NULL && rule->unless != NULL && refusal->rule == &rule->unless->info && node != NULL &&
        refusal->offset == node->offset)
        return false;
    if (findings->items.count < FINDINGS_KEPT || (rule->info.fatal && refusal == NULL) ||
        (rule->info.severity == CMSK_SEVERITY_ERROR && findings->errors == 0))
        return true;
    findings->dropped++;
    return false;
}

/* A finding and its two strings are one allocation. */
static void record(struct review *review, const struct rule *rule, const struct node *node, struct span path,
                   const cmsk_error *error)
{
    const size_t message_size = strlen(error->message) + 1;
    cmsk_finding *finding =
        list_add_new(&review->findings->items, sizeof *finding + message_size + path.size + 1);

    if (finding == NULL) {
        review->findings->failed = true;
        return;
    }

    char *text = memcpy(finding + 1, error->message, message_size);

    if (path.size > 0)
        memcpy(text + message_size, path.data, path.size);
    *finding = (cmsk_finding){&rule->info, text + message_size, error->offset, review->layer, text};
    review->findings->errors += rule->info.severity == CMSK_SEVERITY_ERROR;
    if (rule->info.fatal && *refusal_for(review, node) == NULL)
        *refusal_for(review, node) = finding;
}

PRINTF_LIKE(5, 0)
static void report_v(struct review *review, const struct rule *rule, struct place place, const char *field,
                     const char *format, va_list arguments)
{
    const struct node *node = document_node(review->document, place);
    struct buffer path = {0};
    cmsk_error error;

    if (!is_wanted(review, rule, node))
        return;
    error_set_v(&error, CMSK_ERR_CHECK, format, arguments);
    error.offset = node->offset;
    node_path(node, &path);
    if (field != NULL) {
        buffer_append_byte(&path, '.');
        buffer_append(&path, span_of(field, strlen(field)));
    }
    review->findings->failed |= path.failed;
    record(review, rule, node, buffer_span(&path), &error);
    buffer_free(&path);
}

void report(struct review *review, const struct rule *rule, struct place place, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_v(review, rule, place, NULL, format, arguments);
    va_end(arguments);
}

void report_missing(struct review *review, const struct rule *rule, struct place parent, const char *field,
                    const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_v(review, rule, parent, field, format, arguments);
    va_end(arguments);
}

void report_error(struct review *review, const struct rule *rule, const cmsk_error *error)
{
    if (is_wanted(review, rule, NULL))
        record(review, rule, NULL, span_of(error->path, strlen(error->path)), error);
}

bool review_is_malformed(struct review *review, const cmsk_error *error)
{
    review->findings->failed |= error->status == CMSK_ERR_MEMORY;
    return error->status == CMSK_ERR_MALFORMED;
}

bool review_refuse(const struct review *review, const cmsk_finding *finding, cmsk_error *error)
{
    const char *id = finding->rule->id;
    const bool undecodable = strcmp(id, FAULT_FRAMING) == 0 || strcmp(id, FAULT_VALUE) == 0 ||
                             strcmp(id, FAULT_STRUCTURE) == 0 ||
                             finding->rule == &RULE_DATA_OCTET_STRING.info;

    error_set(error, undecodable ? CMSK_ERR_MALFORMED : CMSK_ERR_CHECK, "%s", finding->message);
    error->rule = id;
    error->offset = finding->offset;
    error->layer = review->layer;
    cmsk_text_escape(finding->path, strlen(finding->path), error->path, sizeof error->path);
    return false;
}

const void *review_enclosing(const struct review *review, struct place place, const asn_type *type)
{
    const struct node *node = node_within(document_node(review->document, place), type);

    return node != NULL ? node->value : NULL;
}

/* The checks, grouped by subject, so that a node finds its own without going through the table. */
static struct check {
    const asn_type *subject;
    const struct rule *rule;
    size_t order;
} checks[(1 + MORE_SUBJECTS) * RULE_COUNT];
static size_t check_count;

static int compare_checks(const void *left, const void *right)
{
    const struct check *a = left, *b = right;

    if (a->subject != b->subject)
        return (uintptr_t)a->subject < (uintptr_t)b->subject ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void group_checks(void)
{
    for (size_t i = 0; i < RULE_COUNT; i++) {
        const struct rule *rule = rule_at(i);

        if (rule->check == NULL)
            continue;
        checks[check_count++] = (struct check){rule->subject, rule, i};
        for (size_t k = 0; k < MORE_SUBJECTS && rule->also[k] != NULL; k++)
            checks[check_count++] = (struct check){rule->also[k], rule, i};
    }
    qsort(checks, check_count, sizeof *checks, compare_checks);
}

static void check_node(struct review *review, const struct node *node)
{
    size_t low = 0;

    for (size_t high = check_count; low < high;) {
        const size_t middle = low + (high - low) / 2;

        if ((uintptr_t)checks[middle].subject < (uintptr_t)node->type)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < check_count && checks[low].subject == node->type; low++)
        if (checks[low].rule->info.profiles & review->profile)
            checks[low].rule->check(review, node->value);
}

/* The rules are about the CMS. What lies in a certificate or in an algorithm's parameters has its own. */
static bool is_foreign(const struct node *node)
{
    return (node->flags & NODE_OPENED) && node->parent->type != &asn_DEF_AttributeValue;
}

bool review_held(const struct review *review, cmsk_error *error)
{
    if (review->findings->failed || review->document->budget->starved)
        return fail_memory(error);
    if (review->document->failure.status == CMSK_OK)
        return true;
    error_report(&review->document->failure, error);
    return false;
}

bool review_document(struct review *review, cmsk_error *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const struct node *root = review->document->root;

    pthread_once(&once, group_checks);
    for (const struct node *node = root; node != NULL && review_held(review, error);) {
        const bool skipped =
            is_foreign(node) || ((node->flags & NODE_OPAQUE) && node->type == &asn_DEF_SignerInfo);

        if (!skipped)
            check_node(review, node);
        /* An algorithm protection attribute repeats identifiers that are checked where they are used. */
        node = skipped || node->type == &asn_DEF_CMSAlgorithmProtection ? node_beyond(node, root)
                                                                        : node_after(node, root);
    }
    return review_held(review, error);
}
