/* floor PRIMITIVE FILE: prints the seconds that one Nettle primitive takes over a file's bytes, in memory. */
#include <nettle/aes.h>
#include <nettle/cbc.h>
#include <nettle/des.h>
#include <nettle/gcm.h>
#include <nettle/sha2.h>
#include <string.h>

#include "bench/clock.h"

enum { PIECE = 64 * 1024 };

int main(int argc, char **argv)
{
    static const uint8_t key[32] = {1,  2,  4,  7,  8,  11, 13, 14, 16, 19,
                                    21, 22, 25, 26, 28, 31, 32, 35, 37, 38};
    static uint8_t out[PIECE], iv[16];
    struct sha256_ctx sha256;
    struct aes256_ctx encrypting, decrypting;
    struct gcm_aes256_ctx gcm;
    struct des3_ctx des3;
    size_t size;

    if (argc != 3)
        give_up("usage: floor PRIMITIVE FILE");

    uint8_t *bytes = load(argv[2], &size);

    sha256_init(&sha256);
    aes256_set_encrypt_key(&encrypting, key);
    aes256_set_decrypt_key(&decrypting, key);
    gcm_aes256_set_key(&gcm, key);
    gcm_aes256_set_iv(&gcm, 12, iv);
    des3_set_key(&des3, key);

    /* The first touch of each page may fault, which is no cost of the primitive. */
    sha256_update(&sha256, size, bytes);

    const double start = seconds_now();

    for (const uint8_t *piece = bytes; piece + PIECE <= bytes + size; piece += PIECE) {
        if (strcmp(argv[1], "sha256") == 0)
            sha256_update(&sha256, PIECE, piece);
        else if (strcmp(argv[1], "cbc-encrypt") == 0)
            cbc_aes256_encrypt(&encrypting, iv, PIECE, out, piece);
        else if (strcmp(argv[1], "cbc-decrypt") == 0)
            cbc_decrypt(&decrypting, (nettle_cipher_func *)aes256_decrypt, AES_BLOCK_SIZE, iv, PIECE, out,
                        piece);
        else if (strcmp(argv[1], "gcm") == 0)
            gcm_aes256_encrypt(&gcm, PIECE, out, piece);
        else if (strcmp(argv[1], "des3-decrypt") == 0)
            cbc_decrypt(&des3, (nettle_cipher_func *)des3_decrypt, DES3_BLOCK_SIZE, iv, PIECE, out, piece);
        else
            give_up(argv[1]);
    }
    printf("%.6f\n", seconds_now() - start);
    free(bytes);
    return EXIT_SUCCESS;
}
