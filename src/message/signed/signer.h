/* A signer that a writer is given, and the SignerInfo made for it (RFC 5652 5.3 to 5.5). */
#ifndef CMSKIT_MESSAGE_SIGNED_SIGNER_H
#define CMSKIT_MESSAGE_SIGNED_SIGNER_H

#include "key/signing.h"
#include "message/writer.h"

struct cmsk_signer {
    cmsk_writer *writer;
    cmsk_cert *cert;
    cmsk_key *key;
    unsigned flags;
    struct signature_scheme scheme; /* wishes, until signer_prepare() */
    bool has_signing_time;
    int64_t signing_time;
    attribute_set signed_attributes, unsigned_attributes;
    bool countersigns;
    char *position; /* of the signer that it countersigns; NULL for every one */
    bool used;
};

void signer_free(void *item);

/* Makes the choices that the caller left open. */
bool signer_prepare(cmsk_signer *signer);

/* What a signer signs. */
struct signing {
    const ContentType_t *content_type; /* NULL for a countersignature */
    struct content *content;
    bool rehearsal;
    bool fixed_size; /* the signature must have the size that it had in the rehearsal */
};

/* Fills in an empty SignerInfo. */
bool signer_sign(const cmsk_signer *signer, const struct signing *signing, SignerInfo_t *info);

/* countersign.c: adds the writer's countersignatures to the original message's signers. */
bool countersign_all(cmsk_writer *writer, SignerInfos_t *signers);

#endif
