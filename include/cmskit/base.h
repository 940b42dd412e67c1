/* What the rest of the API is made of: errors, callbacks, content types, profiles and limits. */
#ifndef CMSKIT_BASE_H
#define CMSKIT_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CMSK_VERSION "0.1.0"

#ifdef __GNUC__
#define CMSK_API __attribute__((visibility("default")))
#else
#define CMSK_API
#endif

/* clang-format off */
#ifdef __cplusplus
#define CMSK_BEGIN_DECLS extern "C" {
#define CMSK_END_DECLS }
#else
#define CMSK_BEGIN_DECLS
#define CMSK_END_DECLS
#endif
/* clang-format on */

CMSK_BEGIN_DECLS

/* The version of the library that is running, as a static string. */
CMSK_API const char *cmsk_version(void);

/* How a call ended. Later versions may add values at the end of this and of every other enum. */
typedef enum cmsk_status {
    CMSK_OK = 0,
    CMSK_ERR_CHECK = 1,       /* a signature, digest, MAC, trust or decryption check failed */
    CMSK_ERR_USAGE = 2,       /* the caller asked for something impossible, or left something out */
    CMSK_ERR_MALFORMED = 3,   /* the input is not what its ASN.1 says */
    CMSK_ERR_UNSUPPORTED = 4, /* well formed, but a content type, version or algorithm is unknown */
    CMSK_ERR_LIMIT = 5,       /* past a cmsk_limit */
    CMSK_ERR_IO = 6,          /* a sink, a source, the random source or a temporary file failed */
    CMSK_ERR_MEMORY = 7
} cmsk_status;

/* What would let a failed call succeed, so that a program can name its own option for it. */
typedef enum cmsk_remedy {
    CMSK_REMEDY_NONE = 0,
    CMSK_REMEDY_CONTENT,      /* supply the detached content */
    CMSK_REMEDY_NO_CONTENT,   /* the message has content of its own: supply none */
    CMSK_REMEDY_TRUST,        /* supply trust anchors, or say that trust is not wanted */
    CMSK_REMEDY_ALLOW_WEAK,   /* let trust rest on a weak algorithm */
    CMSK_REMEDY_CERTIFICATE,  /* supply a signer's, an issuer's or an originator's certificate */
    CMSK_REMEDY_CREDENTIAL,   /* supply a recipient's key, KEK or password */
    CMSK_REMEDY_SECRET_KEY,   /* supply the key of encrypted-data */
    CMSK_REMEDY_KEY_PASSWORD, /* supply the password of an encrypted key file */
    CMSK_REMEDY_HOLD,         /* read the message again with CMSK_READ_HOLD_ALL */
    CMSK_REMEDY_VERIFY,       /* this content type is read with CMSK_MODE_VERIFY */
    CMSK_REMEDY_DECRYPT,      /* ... with CMSK_MODE_DECRYPT */
    CMSK_REMEDY_EXTRACT,      /* ... with CMSK_MODE_EXTRACT */
    CMSK_REMEDY_LIMIT,        /* raise the limit that the message names */
    CMSK_REMEDY_BAG           /* it only carries certificates or CRLs: see cmsk_reader_bag() */
} cmsk_remedy;

/* The offset of a fault that does not lie in a message. */
#define CMSK_NO_OFFSET UINT64_MAX

/* Why a call failed. The caller owns it, and it needs no clean-up. Its text holds no control character. */
typedef struct cmsk_error {
    cmsk_status status;
    cmsk_remedy remedy;
    const char *rule; /* the id of the rule that is broken (a static string), or NULL */
    uint64_t offset;  /* of the element at fault, within its layer; or CMSK_NO_OFFSET */
    uint32_t layer;   /* 0 for the outermost message */
    char path[256];   /* such as content.signerInfos[0].version; empty outside a message */
    char message[768];
} cmsk_error;

/* Takes bytes; returns 0, or a negative number to fail. The type is asn1c's asn_app_consume_bytes_f. */
typedef int cmsk_sink(const void *bytes, size_t size, void *context);

/*
 * Lends the next piece of a stream, which must stay valid until the next call. A size of 0 is the end.
 * Returns 0, or a negative number to fail.
 */
typedef int cmsk_source(const void **bytes, size_t *size, void *context);

/* Fills bytes with unpredictable values; returns 0, or a negative number to fail. */
typedef int cmsk_random(void *bytes, size_t size, void *context);

/* Returns the time in seconds since 1970-01-01T00:00:00Z. */
typedef int64_t cmsk_clock(void *context);

/* Bytes that the library allocated for the caller. Start from {0}, and end with cmsk_buffer_free(). */
typedef struct cmsk_buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
} cmsk_buffer;

/* A cmsk_sink that appends to the cmsk_buffer given as its context. */
CMSK_API int cmsk_buffer_append(const void *bytes, size_t size, void *buffer);

/* Wipes and releases the bytes, and leaves the buffer empty. */
CMSK_API void cmsk_buffer_free(cmsk_buffer *buffer);

/* Overwrites a secret in a way that the compiler cannot drop. */
CMSK_API void cmsk_wipe(void *bytes, size_t size);

/* The content types of a message. */
typedef enum cmsk_type {
    CMSK_TYPE_OTHER = 0,
    CMSK_TYPE_DATA,
    CMSK_TYPE_SIGNED,
    CMSK_TYPE_ENVELOPED,
    CMSK_TYPE_DIGESTED,
    CMSK_TYPE_ENCRYPTED,
    CMSK_TYPE_AUTHENTICATED,
    CMSK_TYPE_AUTH_ENVELOPED,
    CMSK_TYPE_COMPRESSED
} cmsk_type;

/* Whose rules apply. The values are bits, so that a rule can list the profiles that have it. */
typedef enum cmsk_profile {
    CMSK_PROFILE_RFC2630 = 1, /* with RFC 3211 */
    CMSK_PROFILE_RFC3369 = 2, /* with RFC 3370 */
    CMSK_PROFILE_RFC5652 = 4  /* the default */
} cmsk_profile;

/* "rfc5652" and so on, as a static string; NULL for any other value. */
CMSK_API const char *cmsk_profile_name(cmsk_profile profile);

/* What a message may cost to read. Content has no size limit. */
typedef enum cmsk_limit {
    CMSK_LIMIT_DEPTH,      /* nested BER elements: 128 */
    CMSK_LIMIT_LAYERS,     /* nested messages or MIME parts: 32 */
    CMSK_LIMIT_METADATA,   /* bytes other than content: 64 MiB */
    CMSK_LIMIT_MEMBERS,    /* signers, recipients, certificates, CRLs, attributes, values: 20,000 each */
    CMSK_LIMIT_ITERATIONS, /* PBKDF2 iterations in all: 10,000,000 */
    CMSK_LIMIT_KEY_BITS,   /* an RSA, DSA or DH modulus: 16,384 */
    CMSK_LIMIT_EXPANSION   /* decompressed bytes for each input byte: 2,000 */
} cmsk_limit;

/* "depth", "key-bits" and so on, as a static string; NULL past the last limit. */
CMSK_API const char *cmsk_limit_name(cmsk_limit limit);

/* The value that holds until it is changed; 0 past the last limit. */
CMSK_API uint64_t cmsk_limit_default(cmsk_limit limit);

/* Writes seconds since 1970 into the caller's array, as 2026-01-31T12:00:00Z. */
#define CMSK_TIME_SIZE 32
CMSK_API void cmsk_time_format(int64_t time, char text[CMSK_TIME_SIZE]);

/* Reads an ISO 8601 date, or a date and time; without a zone it is UTC. False if it is neither. */
CMSK_API bool cmsk_time_parse(const char *text, int64_t *time);

/*
 * Copies untrusted UTF-8 into out as a string that is safe to print: control characters (C1 and the
 * direction overrides too) and invalid bytes become \xNN or \uNNNN. What does not fit is cut, with "...".
 */
CMSK_API void cmsk_text_escape(const void *text, size_t size, char *out, size_t capacity);

CMSK_END_DECLS

#endif
