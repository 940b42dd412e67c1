/* UTCTime and GeneralizedTime. asn1c's own helpers turn the century at 60 and depend on TZ. */
#ifndef CMSKIT_CODEC_MOMENT_H
#define CMSKIT_CODEC_MOMENT_H

#include "codec/codec.h"

/* Reads any form that BER allows; a local time counts as UTC. False if the text is not a time. */
bool moment_parse(struct span text, bool generalized, int64_t *time);

/* Writes YYMMDDHHMMSSZ or YYYYMMDDHHMMSSZ. */
bool moment_set(OCTET_STRING_t *text, bool generalized, int64_t time, cmsk_error *error);

/* RFC 5652 11.3 and RFC 3280 4.1.2.5: dates outside 1950 to 2049 need GeneralizedTime. */
bool moment_needs_generalized(int64_t time);

bool cms_time_get(const CMSTime_t *value, int64_t *time);
bool cms_time_set(CMSTime_t *value, int64_t time, cmsk_error *error);

#endif
