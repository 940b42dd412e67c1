/* The rule table. A rule is data: a citation, a check, and a way to break it. */
#ifndef CMSKIT_RULES_RULE_H
#define CMSKIT_RULES_RULE_H

#include <cmskit/rule.h>

#include "codec/document.h"
#include "codec/oid.h"
#include "codec/value.h"

enum {
    ALL_PROFILES = CMSK_PROFILE_RFC2630 | CMSK_PROFILE_RFC3369 | CMSK_PROFILE_RFC5652,
    SINCE_3369 = CMSK_PROFILE_RFC3369 | CMSK_PROFILE_RFC5652,
    BEFORE_5652 = CMSK_PROFILE_RFC2630 | CMSK_PROFILE_RFC3369
};

enum { MORE_SUBJECTS = 4 };

struct review;
struct tampering;

struct rule {
    cmsk_rule info;
    const char *source;        /* NULL for the CMS itself, which is the profile's own RFC */
    const char *section;       /* of source */
    const char *section_2630;  /* where RFC 2630 itself states the rule, if that is somewhere else */
    const struct rule *unless; /* a fatal rule whose finding on the same value makes this one's needless */
    bool weakness;             /* see cmsk_rule_is_weakness() */

    /*
     * check is called on each value of the subject type in a message. It is NULL for a rule that the check
     * of a close relative reports, and for one that shows only while a message is processed, such as a
     * signature: that code calls report() itself.
     */
    asn_type *subject;
    asn_type *also[MORE_SUBJECTS]; /* further subject types of the same shape */
    void (*check)(struct review *review, const void *subject);

    /*
     * violate is offered each value of the subject type that a writer completes, before anything is
     * computed from it, and returns true once it has put the fault in. It is NULL where the fault lies in
     * how a value is computed: that code asks violates().
     */
    bool (*violate)(struct tampering *tampering, void *subject);
    asn_type *target;  /* the type to offer in place of the subject, or NULL */
    const char *needs; /* what a message must have for the fault to fit: "a password recipient" */
};

/* The start of a row. A fatal rule is an error that readers refuse. */
#define RULE_FATAL(id, profiles, summary) .info = {id, CMSK_SEVERITY_ERROR, profiles, true, summary}
#define RULE_ERROR(id, profiles, summary) .info = {id, CMSK_SEVERITY_ERROR, profiles, false, summary}
#define RULE_WARNING(id, profiles, summary) .info = {id, CMSK_SEVERITY_WARNING, profiles, false, summary}
#define RULE_NOTICE(id, profiles, summary) .info = {id, CMSK_SEVERITY_NOTICE, profiles, false, summary}

/* Every rule, as RULE_SIGNER_VERSION and so on. */
#define RULE(name) extern const struct rule RULE_##name;
#include "rules/table.def"
#undef RULE

enum {
#define RULE(name) RULE_NUMBER_##name,
#include "rules/table.def"
#undef RULE
    RULE_COUNT
};

/* NULL past the last, or for an unknown id. */
const struct rule *rule_at(size_t index);
const struct rule *rule_find(const char *id);

#endif
