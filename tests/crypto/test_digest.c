/* Digests and MACs. The values are those of `openssl dgst`. */
#include "crypto/mac.h"
#include "support/test.h"

static const struct {
    const char *name, *hex;
} DIGESTS_OF_ABC[] =
    {
        {"md5", "900150983cd24fb0d6963f7d28e17f72"},
        {"sha1", "a9993e364706816aba3e25717850c26c9cd0d89d"},
        {"sha224", "23097d223405d8228642a477bda255b32aadbce4bda0b3f7e36c9da7"},
        {"sha256", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"},
        {"sha384", "cb00753f45a35e8bb5a03d699ac65007272c32ab0eded1631a8b605a43ff5bed"
                   "8086072ba1e7cc2358baeca134c825a7"},
        {"sha512", "ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a"
                   "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f"},
        {"sha3-224", "e642824c3f8cf24ad09234ee7d3c766fc9a3a5168d0c94ad73b46fdf"},
        {"sha3-256", "3a985da74fe225b2045c172d6bd390bd855f086e3e9d525b46bfe24511431532"},
        {"sha3-384", "ec01498288516fc926459f58e2c6ad8df9b473cb0fc08c2596da7cf0e49be4b2"
                     "98d88cea927ac7f539f1edf228376d25"},
        {"sha3-512", "b751850b1a57168a5693cd924b6b096e08f621827444f70d884f5d0240d2712e"
                     "10e116e9192af3c91a7ec57647e3934057340b4cf408d5a56592f8274eec53f0"},
},
  MACS[] = {
      {"hmac-sha1", "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79"},
      {"hmac-with-sha1", "effcdf6ae5eb2fa2d27416d5f184df9c259a7c79"},
      {"hmac-sha224", "a30e01098bc6dbbf45690f3a7e9e6d0f8bbea2a39e6148008fd05e44"},
      {"hmac-sha256", "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"},
      {"hmac-sha384", "af45d2e376484031617f78d2b58a6b1b9c7ef464f5a01b47e42ec3736322445e"
                      "8e2240ca5e69e2c78b3239ecfab21649"},
      {"hmac-sha512", "164b7a7bfcf819e2e395fbe73b56e0a387bd64222e831fd610270cd7ea250554"
                      "9758bf75c05a994a6d034f65f8f0e6fdcaeab1a34d4a6b4b636e070a38bce737"},
};

TEST(each_digest_gives_its_known_value_whole_and_in_pieces)
{
    for (size_t i = 0; i < COUNT(DIGESTS_OF_ABC); i++) {
        const struct algorithm *const row =
            algorithm_by_name(NULL, CMSK_ALGORITHM_DIGEST, DIGESTS_OF_ABC[i].name, NULL);
        const struct span expected = test_hex(DIGESTS_OF_ABC[i].hex);
        struct digest_value whole, pieces;
        struct digest *digest;

        REQUIRE(row != NULL && digest_of(row, test_text("abc"), &whole, NULL));
        CHECK_BYTES(digest_span(&whole), expected);
        CHECK(digest_size(row) == expected.size);

        digest = digest_new(row, NULL);
        REQUIRE(digest != NULL);
        digest_update(digest, test_text("a"));
        digest_update(digest, SPAN_EMPTY);
        digest_update(digest, test_text("bc"));
        digest_finish(digest, &pieces);
        digest_free(&digest);
        CHECK_BYTES(digest_span(&pieces), expected);
    }
}

TEST(each_mac_gives_its_known_value)
{
    for (size_t i = 0; i < COUNT(MACS); i++) {
        const struct algorithm *const row = algorithm_by_name(NULL, CMSK_ALGORITHM_MAC, MACS[i].name, NULL);
        struct digest_value value;
        struct mac *mac;

        REQUIRE(row != NULL);
        mac = mac_new(row, test_text("Jefe"), NULL);
        REQUIRE(mac != NULL);
        mac_update(mac, test_text("what do ya want "));
        mac_update(mac, SPAN_EMPTY);
        mac_update(mac, test_text("for nothing?"));
        mac_finish(mac, &value);
        mac_free(&mac);
        CHECK_BYTES(digest_span(&value), test_hex(MACS[i].hex));
        CHECK(mac_key_shape(row).size >= value.size && mac_key_shape(row).size % 8 == 0);
    }
}
