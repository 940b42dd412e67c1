/* The rules that show only while content is hashed, verified, decrypted or expanded. message/ reports them.
 */
#include "rules/tampering.h"

static bool flip_last_bit(struct tampering *tampering, void *subject)
{
    OCTET_STRING_t *value = subject;

    (void)tampering;
    if (value->size > 0)
        value->buf[value->size - 1] ^= 1;
    return value->size > 0;
}

const struct rule RULE_SIGNER_SIGNATURE = {
    RULE_FATAL("signer.signature", ALL_PROFILES, "A signature holds under the signer's public key."),
    .section = "5.6",
    .unless = &RULE_SIGNATURE_R_AND_S,
    .subject = &asn_DEF_SignatureValue,
    .violate = flip_last_bit,
    .needs = "a signer",
};

const struct rule RULE_SIGNER_DIGEST_CONSISTENT = {
    RULE_FATAL("signer.digest-consistent", ALL_PROFILES,
               "A signature algorithm that names a digest names the signer's digestAlgorithm."),
    .source = "RFC 8933",
    .section = "3",
    .section_2630 = "5.4",
    .needs = "an RSA, DSA or ECDSA signer with SHA-2",
};

const struct rule RULE_SIGNER_DIGEST_INFO = {
    RULE_ERROR("signer.digest-info", ALL_PROFILES,
               "The DigestInfo inside an RSA PKCS #1 v1.5 signature has NULL parameters."),
    .source = "RFC 3370",
    .section = "3.2",
    .section_2630 = "12.2.2",
    .needs = "an RSA signer",
};

const struct rule RULE_SIGNER_UNCHECKED = {
    RULE_NOTICE("signer.unchecked", ALL_PROFILES,
                "A signature can be checked only with its certificate, its content and known algorithms."),
    .section = "5.6",
};

const struct rule RULE_SIGNER_WEAK_KEY = {
    RULE_NOTICE("signer.weak-key", ALL_PROFILES, "A signer's key is long enough for today."),
    .section = "14",
    .section_2630 = "Security Considerations",
    .weakness = true,
};

const struct rule RULE_MESSAGE_DIGEST_VALUE = {
    RULE_FATAL("message-digest.value", ALL_PROFILES,
               "The message-digest attribute is the digest of the content."),
    .section = "11.2",
    .unless = &RULE_MESSAGE_DIGEST_SIZE,
    .needs = "signed or authenticated attributes",
};

/* Whoever strips the attributes and puts their encoding in the content's place keeps a valid signature. */
const struct rule RULE_CONTENT_IS_ATTRIBUTES = {
    RULE_FATAL("content.is-attributes", ALL_PROFILES,
               "Content that is signed or MACed without attributes is not itself a set of such attributes, "
               "which is what stripping them from another message leaves."),
    .section = "5.4",
    .needs = "a signer or a MAC without attributes",
};

const struct rule RULE_DIGESTED_DIGEST = {
    RULE_FATAL("digested.digest", ALL_PROFILES, "The digest of DigestedData is that of its content."),
    .section = "7",
    .unless = &RULE_DIGESTED_DIGEST_SIZE,
    .subject = &asn_DEF_Digest,
    .violate = flip_last_bit,
    .needs = "digested-data",
};

const struct rule RULE_AUTHENTICATED_MAC = {
    RULE_FATAL("authenticated.mac", ALL_PROFILES, "The MAC of AuthenticatedData holds, at its full length."),
    .section = "9.3",
    .unless = &RULE_AUTHENTICATED_MAC_SIZE,
    .needs = "authenticated-data",
};

const struct rule RULE_AUTH_ENVELOPED_TAG = {
    RULE_FATAL("auth-enveloped.tag", ALL_PROFILES,
               "The tag holds over the ciphertext and the authenticated attributes, at the length that the "
               "cipher's parameters state."),
    .source = "RFC 5083",
    .section = "2.2",
    .unless = &RULE_AUTH_ENVELOPED_TAG_SIZE,
    .needs = "auth-enveloped-data",
};

const struct rule RULE_CONTENT_PADDING = {
    RULE_FATAL("content.padding", ALL_PROFILES, "Decrypted content ends in k octets of the value k."),
    .section = "6.3",
    .needs = "content under a CBC cipher",
};

const struct rule RULE_COMPRESSED_STREAM = {
    RULE_FATAL("compressed.stream", ALL_PROFILES, "Compressed content is one whole zlib stream."),
    .source = "RFC 3274",
    .section = "2",
    .needs = "compressed-data",
};

const struct rule RULE_CONTENT_UNCHECKED = {
    RULE_NOTICE("content.unchecked", ALL_PROFILES,
                "What lies inside can be checked only with the content, a credential and known algorithms."),
    .section = "2",
};

const struct rule RULE_ATTRIBUTES_REENCODED = {
    RULE_NOTICE(
        "attributes.reencoded", ALL_PROFILES,
        "A signature or MAC holds over the attributes as they were received, not only over their DER form."),
    .section = "5.4",
};
