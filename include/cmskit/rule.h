/* The requirements of the RFCs as rules, and the findings that report them. */
#ifndef CMSKIT_RULE_H
#define CMSKIT_RULE_H

#include <cmskit/base.h>

CMSK_BEGIN_DECLS

/* How firmly a rule is asked for. */
typedef enum cmsk_severity {
    CMSK_SEVERITY_NOTICE,  /* advice */
    CMSK_SEVERITY_WARNING, /* a SHOULD */
    CMSK_SEVERITY_ERROR    /* a MUST, or the ASN.1 itself */
} cmsk_severity;

/* "notice", "warning" or "error", as a static string. */
CMSK_API const char *cmsk_severity_name(cmsk_severity severity);

/* A row of the rule table. It is static; later versions may add fields at the end. */
typedef struct cmsk_rule {
    const char *id; /* "signer.version" */
    cmsk_severity severity;
    unsigned profiles;   /* the cmsk_profile values that have this rule, or-ed together */
    bool fatal;          /* accepting would mislead the receiver, so readers refuse */
    const char *summary; /* what the rule asks for, in one sentence */
} cmsk_rule;

/* The rules, one by one, as static rows; NULL past the last. */
CMSK_API const cmsk_rule *cmsk_rule_at(size_t index);

/* The static row with this id, or NULL. */
CMSK_API const cmsk_rule *cmsk_rule_find(const char *id);

/* Where a profile states the rule, as static strings: "RFC 5652" and "5.3". */
CMSK_API const char *cmsk_rule_source(const cmsk_rule *rule, cmsk_profile profile);
CMSK_API const char *cmsk_rule_section(const cmsk_rule *rule, cmsk_profile profile);

/* True for the notices that name a weak algorithm or key, which a program should pass on to its user. */
CMSK_API bool cmsk_rule_is_weakness(const cmsk_rule *rule);

/* One place where a message breaks a rule. Later versions may add fields at the end. */
typedef struct cmsk_finding {
    const cmsk_rule *rule;
    const char *path; /* ASN.1 field and alternative names, starting inside ContentInfo */
    uint64_t offset;  /* of the element's first byte, within its layer */
    uint32_t layer;   /* 0 for the outermost message */
    const char *message;
} cmsk_finding;

CMSK_END_DECLS

#endif
