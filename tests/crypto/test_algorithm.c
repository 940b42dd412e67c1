#include "codec/oid.h"
#include "crypto/algorithm.h"
#include "support/test.h"

static const struct algorithm *find(cmsk_algorithm_kind kind, const char *dotted, cmsk_error *error)
{
    OBJECT_IDENTIFIER_t oid = {0};
    const struct algorithm *row;

    REQUIRE(oid_set(&oid, dotted, NULL));
    row = algorithm_by_oid(NULL, kind, &oid, error);
    codec_clear(&asn_DEF_OBJECT_IDENTIFIER, &oid);
    return row;
}

TEST(every_row_is_found_by_its_name_and_its_oid)
{
    const cmsk_algorithm *info;

    for (size_t i = 0; (info = cmsk_algorithm_at(i)) != NULL; i++) {
        const struct algorithm *const row = algorithm_at(NULL, i), *const found =
                                                                       find(info->kind, info->oid, NULL);

        CHECK(algorithm_by_name(NULL, info->kind, info->name, NULL) == row);
        CHECK_TEXT(found == NULL ? "" : found->info.oid, info->oid);
        CHECK_TEXT(oid_name(info->oid) == NULL ? "an OID without a name" : info->oid, info->oid);
        CHECK((row->parameters == PARAMETERS_TYPED) == (row->parameters_type != NULL));
    }
}

TEST(an_unknown_algorithm_is_named)
{
    cmsk_error error;

    CHECK(find(CMSK_ALGORITHM_DIGEST, "1.2.156.10197.1.401", &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_UNSUPPORTED, "SM3 (1.2.156.10197.1.401)");
    CHECK(find(CMSK_ALGORITHM_CIPHER, "1.3.14.3.2.26", &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_UNSUPPORTED, "content-encryption algorithm");
    CHECK(algorithm_by_name(NULL, CMSK_ALGORITHM_DIGEST, "sha257", &error) == NULL);
    CHECK_ERROR(&error, CMSK_ERR_USAGE, "'sha257'; choose from md5, sha1, ");
}

TEST(parameters_follow_the_profile)
{
    static const struct {
        const struct algorithm *row;
        cmsk_profile profile;
        const char *der;
    } cases[] = {
        {&ALGORITHM_SHA1, CMSK_PROFILE_RFC2630, "3009 06052b0e03021a 0500"},        /* RFC 2630 12.1.1 */
        {&ALGORITHM_SHA1, CMSK_PROFILE_RFC3369, "3007 06052b0e03021a"},             /* RFC 3370 2.1 */
        {&ALGORITHM_MD5, CMSK_PROFILE_RFC5652, "300c 06082a864886f70d0205 0500"},   /* RFC 3370 2.2 */
        {&ALGORITHM_SHA256, CMSK_PROFILE_RFC2630, "300b 0609608648016503040201"},   /* RFC 5754 2.2 */
        {&ALGORITHM_HMAC_SHA1, CMSK_PROFILE_RFC2630, "300a 06082b06010505080102"},  /* RFC 2630 12.5.1 */
        {&ALGORITHM_ZLIB, CMSK_PROFILE_RFC5652, "300d 060b2a864886f70d0109100308"}, /* RFC 3274 2 */
    };

    for (size_t i = 0; i < COUNT(cases); i++) {
        AlgorithmIdentifier_t identifier = {0};
        struct buffer der = {0};

        CHECK(algorithm_identify(cases[i].row, cases[i].profile, &identifier, NULL));
        CHECK(codec_encode(&asn_DEF_AlgorithmIdentifier, &identifier, &der, NULL));
        CHECK_BYTES(buffer_span(&der), test_hex(cases[i].der));
        codec_clear(&asn_DEF_AlgorithmIdentifier, &identifier);
        buffer_free(&der);
    }
}
