/* Checking a decoded message against the rules, and collecting what is found. */
#ifndef CMSKIT_RULES_REVIEW_H
#define CMSKIT_RULES_REVIEW_H

#include <cmskit/algorithm.h>

#include "rules/rule.h"

enum { FINDINGS_KEPT = 100000 };

/* The findings on all layers of one message. Start from {0}. */
struct findings {
    struct list items;   /* of cmsk_finding */
    struct list ignored; /* of const struct rule, whose findings are dropped */
    size_t errors;       /* how many of the items have that severity */
    size_t dropped;      /* past the first FINDINGS_KEPT, only errors that can refuse are kept */
    bool failed;         /* memory ran out */
};

const cmsk_finding *findings_at(const struct findings *findings, size_t index);
void findings_free(struct findings *findings);

/* One layer under review. */
struct review {
    struct findings *findings;
    struct document *document;
    const cmsk_algorithms *algorithms; /* a program's own, or NULL */
    cmsk_profile profile;
    uint32_t layer;
    bool thorough; /* also run the checks that cost much and cannot refuse: decode every certificate */
    /* The first fatal finding outside any SignerInfo. One inside becomes the mark of that signer's node. */
    const cmsk_finding *refusal;
};

/* Runs every rule of the profile over a complete document. It fails only on a limit or a lack of memory. */
bool review_document(struct review *review, cmsk_error *error);

/* Fails if a check has met a limit or a lack of memory, so that a finding may be missing. */
bool review_held(const struct review *review, cmsk_error *error);

/* Records a finding, unless the profile lacks the rule. */
void report(struct review *review, const struct rule *rule, struct place place, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* The same for a field that parent lacks. */
void report_missing(struct review *review, const struct rule *rule, struct place parent, const char *field,
                    const char *format, ...) PRINTF_LIKE(5, 6);

/* Records an error that already has its place. */
void report_error(struct review *review, const struct rule *rule, const cmsk_error *error);

/* Whether a call that a check made failed on a fault in the message. A lack of memory fails the review. */
bool review_is_malformed(struct review *review, const cmsk_error *error);

/* Turns a finding into an error that names its rule, and returns false. */
bool review_refuse(const struct review *review, const cmsk_finding *finding, cmsk_error *error);

/* The nearest value of a type around a place, or NULL: the SignedData of a signer, say. */
const void *review_enclosing(const struct review *review, struct place place, const asn_type *type);

#endif
