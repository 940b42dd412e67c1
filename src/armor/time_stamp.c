#include "armor/time_stamp.h"

#include <inttypes.h>

#include "codec/codec.h"
#include "codec/header.h"
#include "codec/value.h"

struct response {
    struct header header, token;
    struct span status, rest;
    bool has_token;
};

static enum header_result read_sequence(struct span bytes, struct header *header)
{
    const enum header_result result = header_read(bytes, header, NULL);

    return result == HEADER_READ && header->tag != TAG_SEQUENCE ? HEADER_BAD : result;
}

/* A ContentInfo starts with an OID, so a message is never taken for a response. */
static enum header_result split(struct span head, struct response *response)
{
    struct header status;
    enum header_result result = read_sequence(head, &response->header);

    if (result != HEADER_READ)
        return result;
    response->rest = span_after(head, response->header.size);
    if ((result = read_sequence(response->rest, &status)) != HEADER_READ)
        return result;
    if (response->header.indefinite || status.indefinite ||
        status.size + status.length > response->header.length)
        return HEADER_BAD;
    if (status.size + status.length > response->rest.size)
        return HEADER_SHORT;
    response->status = span_take(&response->rest, status.size + status.length);
    response->has_token = response->status.size < response->header.length;
    if (head.size - response->rest.size > TIME_STAMP_HEAD_SIZE - HEADER_MAX_SIZE)
        return HEADER_BAD;
    return response->has_token ? read_sequence(response->rest, &response->token) : HEADER_READ;
}

bool time_stamp_needs_more(struct span head)
{
    struct response response;

    return head.size < TIME_STAMP_HEAD_SIZE && split(head, &response) == HEADER_SHORT;
}

static const char *failure_name(const PKIFailureInfo_t *bits)
{
    static const char *const NAMES[] = {
        [PKIFailureInfo_badAlg] = "badAlg",
        [PKIFailureInfo_badRequest] = "badRequest",
        [PKIFailureInfo_badDataFormat] = "badDataFormat",
        [PKIFailureInfo_timeNotAvailable] = "timeNotAvailable",
        [PKIFailureInfo_unacceptedPolicy] = "unacceptedPolicy",
        [PKIFailureInfo_unacceptedExtension] = "unacceptedExtension",
        [PKIFailureInfo_addInfoNotAvailable] = "addInfoNotAvailable",
        [PKIFailureInfo_systemFailure] = "systemFailure",
    };

    for (size_t i = 0; bits != NULL && i < COUNT(NAMES) && i / 8 < (size_t)bits->size; i++)
        if (NAMES[i] != NULL && (bits->buf[i / 8] & 0x80 >> i % 8))
            return NAMES[i];
    return NULL;
}

static bool refuse(const PKIStatusInfo_t *info, int64_t status, bool has_token, cmsk_error *error)
{
    static const char *const NAMES[] = {"granted", "grantedWithMods",   "rejection",
                                        "waiting", "revocationWarning", "revocationNotification"};
    const char *failure = failure_name(info->failInfo);
    const UTF8String_t *text = info->statusString != NULL && info->statusString->list.count > 0
                                   ? info->statusString->list.array[0]
                                   : NULL;
    char words[160] = "";

    if (text != NULL && text->size > 0)
        snprintf(words, sizeof words, ", '%.*s'", text->size < 120 ? text->size : 120, text->buf);
    return fail(error, CMSK_ERR_MALFORMED,
                "this time-stamp response %s: its status is %s%s%s%s; ask the service again",
                has_token ? "does not grant the token in it" : "carries no token",
                status >= 0 && status < (int64_t)COUNT(NAMES) ? NAMES[status] : "unknown",
                failure != NULL ? ", " : "", failure != NULL ? failure : "", words);
}

static bool check(const struct response *response, const PKIStatusInfo_t *info, cmsk_error *error)
{
    const uint64_t room = response->header.length - response->status.size;
    int64_t status;

    if (!integer_get(&info->status, &status))
        status = -1;
    if (!response->has_token || (status != PKIStatus_granted && status != PKIStatus_grantedWithMods))
        return refuse(info, status, response->has_token, error);
    return response->token.indefinite || response->token.size + response->token.length == room ||
           fail(error, CMSK_ERR_MALFORMED,
                "this time-stamp response is damaged: it has %" PRIu64 " bytes for a token of %" PRIu64, room,
                response->token.size + response->token.length);
}

bool time_stamp_unwrap(struct span *head, cmsk_error *error)
{
    struct response response;
    cmsk_error fault;

    if (split(*head, &response) != HEADER_READ)
        return true;

    PKIStatusInfo_t *info = codec_decode(&asn_DEF_PKIStatusInfo, response.status, &fault);

    /* Certificates, CRLs and keys start with two SEQUENCEs too. The reader names those. */
    if (info == NULL)
        return fault.status != CMSK_ERR_MEMORY || fail_memory(error);

    const bool ok = check(&response, info, error);

    codec_free(&asn_DEF_PKIStatusInfo, info);
    *head = response.rest;
    return ok;
}
