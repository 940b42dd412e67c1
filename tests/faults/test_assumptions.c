/* What the code takes for granted about Nettle, GMP, GnuTLS, zlib and asn1c, held against the installed ones.
 */
#include <gnutls/pkcs12.h>
#include <gnutls/x509.h>
#include <nettle/nettle-meta.h>
#include <stddef.h>
#include <zlib.h>

#include "codec/type.h"
#include "crypto/cipher.h"
#include "crypto/cipher_method.h"
#include "crypto/finish.h"
#include "crypto/gcm.h"
#include "crypto/public/curve.h"
#include "crypto/public/number.h"
#include "support/test.h"

#define SAME_PLACE(a, b, member) (offsetof(a, member) == offsetof(b, member))
#define STARTS_AS_INTEGER(type) (SAME_PLACE(type, INTEGER_t, buf) && SAME_PLACE(type, INTEGER_t, size))
#define STARTS_AS_AES128(type) \
    (SAME_PLACE(type, struct gcm_aes128_ctx, key) && SAME_PLACE(type, struct gcm_aes128_ctx, gcm))

_Static_assert(STARTS_AS_AES128(struct gcm_aes192_ctx) && STARTS_AS_AES128(struct gcm_aes256_ctx),
               "gcm.c sets the nonce of any of the three contexts through the first");
_Static_assert(GMP_NAIL_BITS == 0, "number.c reads octets straight out of limbs");
_Static_assert(sizeof(uInt) >= 4, "compression.c gives zlib up to 2^30 bytes at once");
_Static_assert(STARTS_AS_INTEGER(OCTET_STRING_t) && STARTS_AS_INTEGER(BIT_STRING_t) &&
                   STARTS_AS_INTEGER(ANY_t),
               "codec.c clears and wipes every leaf as an INTEGER_t");
_Static_assert(_Generic((cmsk_sink *)NULL, asn_app_consume_bytes_f * : 1, default : 0),
               "base.h promises that asn1c can write to a cmsk_sink");

#define SIZE_THEN_STATE(type) (offsetof(type, struct_size) == 0 && offsetof(type, ctx_offset) == sizeof(int))

_Static_assert(SIZE_THEN_STATE(asn_SEQUENCE_specifics_t) && SIZE_THEN_STATE(asn_SET_OF_specifics_t) &&
                   SIZE_THEN_STATE(asn_CHOICE_specifics_t) && SIZE_THEN_STATE(asn_OCTET_STRING_specifics_t),
               "type.c and kept.c read the first two members of any specifics");

TEST(every_hash_fits_the_room_for_its_state_and_its_value)
{
    const struct algorithm *row;

    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++)
        if (row->info.kind == CMSK_ALGORITHM_DIGEST)
            CHECK(digest_nettle(row)->context_size <= sizeof(union hash_state) &&
                  digest_nettle(row)->digest_size <= DIGEST_MAX_SIZE);
    /* legacy_kdf.c */
    CHECK(nettle_md5.block_size == 64 && nettle_sha1.block_size == 64);
}

TEST(every_cipher_fits_the_room_for_its_schedule_and_has_nettles_sizes)
{
    const struct algorithm *row;

    for (size_t i = 0; (row = algorithm_at(NULL, i)) != NULL; i++) {
        const struct cipher_method *method = row->info.kind == CMSK_ALGORITHM_CIPHER ? row->cipher : NULL;

        if (method != NULL && method->aes != NULL)
            CHECK(method->aes->context_size <= sizeof(union schedule) &&
                  method->aes->key_size == method->least_key_size &&
                  method->aes->key_size == method->most_key_size);
        if (method != NULL && method->gcm != NULL)
            CHECK(method->gcm->context_size <= sizeof((struct gcm){0}.state) &&
                  method->gcm->key_size == method->key_size && method->gcm->digest_size == GCM_DIGEST_SIZE &&
                  method->gcm->nonce_size <= GCM_DIGEST_SIZE);
    }
}

/* The ciphertext is that of the first test of NIST SP 800-17, table B.1. */
TEST(a_weak_des_key_is_reported_but_set)
{
    uint8_t block[DES_BLOCK_SIZE] = {0x80};
    struct des_ctx context;

    CHECK(des_set_key(&context, test_hex("0101010101010101").data) == 0);
    des_encrypt(&context, sizeof block, block, block);
    CHECK_BYTES(span_of(block, sizeof block), test_hex("95f8a5e5dd31d900"));
}

TEST(nettle_refuses_scalars_and_coordinates_out_of_range)
{
    const struct key_kind *const kinds[] = {&KEY_P256, &KEY_P384, &KEY_P521};

    for (size_t i = 0; i < COUNT(kinds); i++) {
        struct ecc_scalar scalar;
        struct ecc_point point;
        mpz_t p, x, y;

        mpz_init_set_str(p, kinds[i]->curve->p, 16);
        mpz_inits(x, y, NULL);
        ecc_scalar_init(&scalar, kinds[i]->curve->nettle());
        ecc_point_init(&point, scalar.ecc);
        CHECK(ecc_bit_size(scalar.ecc) == kinds[i]->bits && mpz_fdiv_ui(p, 4) == 3);
        CHECK(!ecc_scalar_set(&scalar, x) && !ecc_scalar_set(&scalar, p) && !ecc_point_set(&point, x, y));
        mpz_set_ui(x, 2);
        CHECK(ecc_scalar_set(&scalar, x));
        ecc_point_mul_g(&point, &scalar);
        ecc_point_get(&point, x, y);
        CHECK(ecc_point_set(&point, x, y));
        mpz_add(y, y, p);
        CHECK(!ecc_point_set(&point, x, y));
        ecc_point_clear(&point);
        ecc_scalar_clear(&scalar);
        mpz_clears(p, x, y, NULL);
    }
}

/* number_wipe() overwrites _mp_alloc limbs, and is also given numbers that have none of their own. */
TEST(a_number_can_be_wiped_before_it_has_a_value)
{
    mpz_t first, second;

    mpz_inits(first, second, NULL);
    CHECK(first->_mp_alloc == 0 || first->_mp_d != second->_mp_d);
    number_wipe(first);
    number_wipe(second);
}

TEST(zlib_calls_idleness_a_buffer_error_and_goes_on)
{
    uint8_t empty_stream[] = {0x78, 0x9c, 0x03, 0x00, 0x00, 0x00, 0x00, 0x01, 0xff}, out[1];
    z_stream stream = {.next_out = out, .avail_out = sizeof out};

    REQUIRE(inflateInit(&stream) == Z_OK);
    CHECK(inflate(&stream, Z_NO_FLUSH) == Z_BUF_ERROR);
    stream.next_in = empty_stream;
    stream.avail_in = sizeof empty_stream;
    CHECK(inflate(&stream, Z_NO_FLUSH) == Z_STREAM_END && stream.avail_in == 1);
    inflateEnd(&stream);
}

/* The clean-up in pki/ does not ask whether a handle was made. */
TEST(gnutls_frees_null_and_refuses_an_empty_datum)
{
    const gnutls_datum_t none = {(unsigned char *)"", 0};
    gnutls_x509_crt_t cert = NULL;

    REQUIRE(gnutls_global_init() == 0);
    gnutls_x509_crt_deinit(NULL);
    gnutls_x509_crl_deinit(NULL);
    gnutls_x509_crl_iter_deinit(NULL);
    gnutls_x509_trust_list_iter_deinit(NULL);
    gnutls_pkcs12_deinit(NULL);
    gnutls_pkcs12_bag_deinit(NULL);
    REQUIRE(gnutls_x509_crt_init(&cert) == 0);
    CHECK(gnutls_x509_crt_import(cert, &none, GNUTLS_X509_FMT_DER) < 0);
    gnutls_x509_crt_deinit(cert);
    gnutls_global_deinit();
}

static void check_type(const asn_type *type)
{
    const asn_CHOICE_specifics_t *choice = type_kind(type) == TYPE_CHOICE ? type->specifics : NULL;

    if (choice != NULL)
        CHECK(choice->pres_offset == 0 && choice->pres_size == sizeof(unsigned));
    if (type_kind(type) == TYPE_LEAF)
        CHECK(type->free_struct == OCTET_STRING_free || type->free_struct == ASN__PRIMITIVE_TYPE_free ||
              type->free_struct == BOOLEAN_free || type->free_struct == NativeInteger_free);
    for (int i = 0; i < type->elements_count; i++) {
        CHECK(type->elements[i].tag == (ber_tlv_tag_t)-1 || BER_TAG_VALUE(type->elements[i].tag) < 31);
        check_type(type->elements[i].type);
    }
}

/* That this ends shows that no type contains itself. */
TEST(every_generated_type_has_the_shape_that_the_codec_walks)
{
    static asn_type *const types[] = {GENERATED_PDUS};

    types_prepare();
    for (size_t i = 0; types[i] != NULL; i++)
        check_type(types[i]);
}

TEST(an_integer_that_is_a_c_long_has_no_bytes_to_wipe)
{
    AES_GCM_ICVlen_t sizes[] = {16, 16};

    codec_wipe(&asn_DEF_GCMParameters, &(GCMParameters_t){.aes_ICVlen = sizes});
    codec_clear(&asn_DEF_AES_GCM_ICVlen, sizes);
    CHECK(sizes[0] == 16 && sizes[1] == 16);
}
