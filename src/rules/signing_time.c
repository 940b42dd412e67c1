/* The signing-time attribute (RFC 5652 11.3). */
#include "codec/moment.h"
#include "rules/attribute_set.h"

const struct attribute_kind ATTRIBUTE_SIGNING_TIME = {
    .name = "signing-time",
    .oid = OID_SIGNING_TIME,
    .type = &asn_DEF_SigningTime,
    .places = IN_PROTECTED,
    .placement = &RULE_SIGNING_TIME_PLACEMENT,
    .repeated = &RULE_SIGNING_TIME_REPEATED,
    .values = &RULE_SIGNING_TIME_VALUES,
    .syntax = &RULE_SIGNING_TIME_SYNTAX,
};

#define NEEDS_TIME .needs = "a signer with a signing time"

const struct rule RULE_SIGNING_TIME_PLACEMENT = {
    RULE_ERROR("signing-time.placement", ALL_PROFILES,
               "A signing-time attribute is signed or authenticated."),
    .section = "11.3",
    BREAK_PLACEMENT,
    NEEDS_TIME,
};

const struct rule RULE_SIGNING_TIME_REPEATED = {
    RULE_ERROR("signing-time.repeated", ALL_PROFILES, "A set has at most one signing-time attribute."),
    .section = "11.3",
    BREAK_REPEATED,
    NEEDS_TIME,
};

const struct rule RULE_SIGNING_TIME_VALUES = {
    RULE_ERROR("signing-time.values", ALL_PROFILES, "A signing-time attribute has exactly one value."),
    .section = "11.3",
    BREAK_VALUES,
    NEEDS_TIME,
};

const struct rule RULE_SIGNING_TIME_SYNTAX = {
    RULE_ERROR("signing-time.syntax", ALL_PROFILES,
               "The value of a signing-time attribute is a UTCTime or a GeneralizedTime."),
    .section = "11.3",
    BREAK_SYNTAX,
    NEEDS_TIME,
};

/* Adds a value with this text. */
static bool add_time(struct tampering *tampering, void *set, bool generalized, const char *text)
{
    SigningTime_t time = {.present = generalized ? CMSTime_PR_generalTime : CMSTime_PR_utcTime};

    *(generalized ? &time.choice.generalTime : &time.choice.utcTime) =
        (OCTET_STRING_t){.buf = (uint8_t *)text, .size = (int)strlen(text)};
    return attribute_add_encoded(set, OID_SIGNING_TIME, &asn_DEF_CMSTime, &time, tampering->error);
}

static void check_authenticated(struct review *review, const void *subject)
{
    FOR_EACH (const Attribute_t, attribute, (const AuthAttributes_t *)subject)
        if (oid_is(&attribute->attrType, OID_SIGNING_TIME))
            report(review, &RULE_SIGNING_TIME_AUTHENTICATED, AT(attribute),
                   "a signing-time attribute can be an authenticated one only from RFC 3369 on");
}

static bool authenticate_it(struct tampering *tampering, void *subject)
{
    return attribute_find(subject, OID_SIGNING_TIME) != NULL ||
           add_time(tampering, subject, false, "990601120000Z");
}

const struct rule RULE_SIGNING_TIME_AUTHENTICATED = {
    RULE_ERROR("signing-time.authenticated", CMSK_PROFILE_RFC2630,
               "A signing-time attribute is not an authenticated attribute."),
    .section = "11.3",
    .subject = &asn_DEF_AuthAttributes,
    .check = check_authenticated,
    .violate = authenticate_it,
    .needs = "authenticated attributes",
};

/* The codec has seen to it that the text is a time in one of the forms that BER allows. */
static void check_form(struct review *review, const void *subject)
{
    const SigningTime_t *time = subject;
    const bool generalized = time->present == CMSTime_PR_generalTime;
    const struct span text = generalized ? SPAN(&time->choice.generalTime) : SPAN(&time->choice.utcTime);
    const size_t hour_at = generalized ? 8 : 6;
    size_t digits = 0;
    int64_t instant;

    if (!cms_time_get(time, &instant))
        return;
    while (digits < text.size && text.data[digits] >= '0' && text.data[digits] <= '9')
        digits++;
    if (generalized && !moment_needs_generalized(instant))
        report(review, &RULE_SIGNING_TIME_UTC_TIME, AT(time),
               "the signing time is a GeneralizedTime, but a date from 1950 to 2049 needs a UTCTime");
    if (text.data[text.size - 1] != 'Z')
        report(review, &RULE_SIGNING_TIME_ZULU, AT(time), "the signing time does not end in Z, for UTC");
    if (digits < hour_at + 6)
        report(review, &RULE_SIGNING_TIME_SECONDS, AT(time), "the signing time lacks its seconds");
    if (digits < text.size && (text.data[digits] == '.' || text.data[digits] == ','))
        report(review, &RULE_SIGNING_TIME_FRACTION, AT(time), "the signing time has a fraction");
    if (memcmp(text.data + hour_at, "24", 2) == 0)
        report(review, &RULE_SIGNING_TIME_MIDNIGHT, AT(time),
               "the signing time has the hour 24, but midnight is 000000 of the next day");
}

/* Writes the signing time again: the first digits of its YYMMDDHHMMSS between a prefix and a suffix. */
static bool rewrite(struct tampering *tampering, void *set, const char *century, int digits, const char *end)
{
    const AttributeValue_t *value = attribute_first_value(set, OID_SIGNING_TIME);
    char text[32];

    if (value == NULL || value->size != 2 + sizeof "YYMMDDHHMMSSZ" - 1)
        return false;
    if (century == NULL)
        century = value->buf[2] < '5' ? "20" : "19";
    snprintf(text, sizeof text, "%s%.*s%s", century, digits, (const char *)value->buf + 2, end);
    return attribute_remove(set, OID_SIGNING_TIME) && add_time(tampering, set, century[0] != '\0', text);
}

static bool generalize(struct tampering *tampering, void *subject)
{
    return rewrite(tampering, subject, NULL, 12, "Z");
}

static bool add_offset(struct tampering *tampering, void *subject)
{
    return rewrite(tampering, subject, "", 12, "-0100");
}

static bool drop_seconds(struct tampering *tampering, void *subject)
{
    return rewrite(tampering, subject, "", 10, "Z");
}

static bool end_the_day(struct tampering *tampering, void *subject)
{
    return rewrite(tampering, subject, "", 6, "240000Z");
}

/* Only a GeneralizedTime can have a fraction, and only a date after 2049 may be one. */
static bool add_fraction(struct tampering *tampering, void *subject)
{
    return attribute_remove(subject, OID_SIGNING_TIME) &&
           add_time(tampering, subject, true, "20500101120000.5Z");
}

#define FORM(breaker) .section = "11.3", .target = &asn_DEF_SignedAttributes, .violate = (breaker), NEEDS_TIME

const struct rule RULE_SIGNING_TIME_UTC_TIME = {
    RULE_ERROR("signing-time.utc-time", ALL_PROFILES, "A signing time from 1950 to 2049 is a UTCTime."),
    .subject = &asn_DEF_SigningTime,
    .check = check_form,
    FORM(generalize),
};

const struct rule RULE_SIGNING_TIME_ZULU = {
    RULE_ERROR("signing-time.zulu", ALL_PROFILES, "A signing time is in UTC, and ends in Z."),
    FORM(add_offset),
};

const struct rule RULE_SIGNING_TIME_SECONDS = {
    RULE_ERROR("signing-time.seconds", ALL_PROFILES, "A signing time has seconds, even where they are zero."),
    FORM(drop_seconds),
};

const struct rule RULE_SIGNING_TIME_FRACTION = {
    RULE_ERROR("signing-time.fraction", ALL_PROFILES, "A signing time has no fraction of a second."),
    FORM(add_fraction),
};

const struct rule RULE_SIGNING_TIME_MIDNIGHT = {
    RULE_ERROR("signing-time.midnight", ALL_PROFILES, "Midnight in a signing time is 000000, not 240000."),
    FORM(end_the_day),
};
