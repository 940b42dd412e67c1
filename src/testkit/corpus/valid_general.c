/* Valid messages of the simple types, and what all types share: sizes, forms of BER, cargo and nesting. */
#include "testkit/corpus/catalogue.h"

#define RSA BY(SIGNER("rsa", "sha256"))

static const struct recipe *const EVERY_TYPE[] = {
    DATA(PLAIN),
    SIGNED(RSA),
    ENVELOPED("aes128", TO(KTRI("rsa"))),
    DIGESTED("sha256"),
    ENCRYPTED("aes128"),
    AUTHENTICATED("hmac-sha256", TO(KTRI("rsa"))),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa"))),
    COMPRESSED(PLAIN),
};

static void add_algorithms(struct catalogue *catalogue)
{
    static const char *const DIGESTS[] = {"md5",    "sha1",     "sha224",   "sha256",   "sha384",
                                          "sha512", "sha3-224", "sha3-256", "sha3-384", "sha3-512"};
    static const char *const CIPHERS[] = {"des",     "des3",   "rc2-40", "rc2-64",
                                          "rc2-128", "aes128", "aes192", "aes256"};

    for (size_t i = 0; i < COUNT_OF(DIGESTS); i++)
        add_valid(catalogue, DIGESTED(DIGESTS[i]));
    for (size_t i = 0; i < COUNT_OF(CIPHERS); i++)
        add_valid(catalogue, ENCRYPTED(CIPHERS[i]));
}

static void add_sized(struct catalogue *catalogue, const struct recipe *base, const size_t *sizes,
                      size_t count)
{
    struct recipe recipe = *base;

    for (size_t i = 0; i < count; i++) {
        recipe.size = (struct amount)EXACTLY(sizes[i]);
        add_valid(catalogue, &recipe);
    }
}

#define SIZES(...) (const size_t[]){__VA_ARGS__}, COUNT_OF(((const size_t[]){__VA_ARGS__}))

/* Around the blocks of ciphers, the padding of digests, and each new length octet. */
static void add_sizes(struct catalogue *catalogue)
{
    for (size_t i = 0; i < COUNT_OF(EVERY_TYPE); i++)
        add_sized(catalogue, EVERY_TYPE[i], SIZES(0, 1));
    add_sized(catalogue, DATA(PLAIN), SIZES(127, 128, 255, 256, 65535, 65536));
    add_sized(catalogue, SIGNED(RSA), SIZES(55, 56, 64, 127, 128, 255, 256, 65535, 65536));
    add_sized(catalogue, SIGNED(RSA, .flags = CMSK_WRITE_BER), SIZES(0, 65536, 65537));
    add_sized(catalogue, DIGESTED("sha512"), SIZES(111, 112, 128));
    add_sized(catalogue, ENVELOPED("des3", TO(KTRI("rsa"))), SIZES(0, 7, 8, 9));
    add_sized(catalogue, ENVELOPED("aes128", TO(KTRI("rsa"))), SIZES(15, 16, 17, 111, 112, 239, 240, 65535));
    add_sized(catalogue, ENVELOPED("aes128", TO(KTRI("rsa")), .flags = CMSK_WRITE_BER), SIZES(0, 65536));
    add_sized(catalogue, AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa"))), SIZES(15, 16, 17, 65537));
    add_sized(catalogue, COMPRESSED(PLAIN), SIZES(256));
}

static void add_forms(struct catalogue *catalogue)
{
    static const struct {
        unsigned flags, forms;
        size_t segment_size;
    } FORMS[] = {
        {CMSK_WRITE_BER, 0, 0},
        {CMSK_WRITE_BER, 0, 1},
        {0, CMSK_BER_INDEFINITE, 7},
        {0, CMSK_BER_MIXED, 0},
        {0, CMSK_BER_MIXED | CMSK_BER_INDEFINITE, 0},
        {0, CMSK_BER_PADDED, 0},
        {0, CMSK_BER_SPLIT_STRINGS, 0},
        {0, CMSK_BER_NESTED_SEGMENTS, 16},
        {CMSK_WRITE_BER, CMSK_BER_EMPTY_SEGMENTS, 16},
        {0,
         CMSK_BER_MIXED | CMSK_BER_PADDED | CMSK_BER_SPLIT_STRINGS | CMSK_BER_NESTED_SEGMENTS |
             CMSK_BER_EMPTY_SEGMENTS,
         5},
    };
    static const struct recipient RECIPIENTS[] = {KARI("p256", "aes128", .digest = "sha256"), KEKRI("aes128"),
                                                  PWRI("aes128", .digest = "sha256")};

    for (size_t i = 0; i < COUNT_OF(EVERY_TYPE); i++)
        for (size_t j = 0; j < COUNT_OF(FORMS); j++) {
            struct recipe recipe = *EVERY_TYPE[i];

            recipe.flags = FORMS[j].flags;
            recipe.forms = FORMS[j].forms;
            recipe.segment_size = FORMS[j].segment_size;
            add_valid(catalogue, &recipe);
        }
    for (size_t i = 0; i < COUNT_OF(RECIPIENTS); i++)
        add_valid(catalogue,
                  ENVELOPED("aes128", TO(RECIPIENTS[i]),
                            .forms = CMSK_BER_INDEFINITE | CMSK_BER_PADDED | CMSK_BER_SPLIT_STRINGS));
}

/* Each kind has a say in the version (RFC 5652 5.1, 6.1, 9.1). */
static void add_cargo(struct catalogue *catalogue)
{
    for (unsigned item = 1; item <= CARGO_OTHER_REVOCATION; item <<= 1) {
        add_valid(catalogue, SIGNED(RSA, .cargo = item));
        add_valid(catalogue, ENVELOPED("aes128", TO(KTRI("rsa")), .cargo = item));
        add_valid(catalogue, AUTHENTICATED("hmac-sha256", TO(KTRI("rsa")), .cargo = item));
    }
}

static void add_nested(struct catalogue *catalogue)
{
    for (size_t i = 0; i < COUNT_OF(EVERY_TYPE); i++) {
        struct recipe outer = *EVERY_TYPE[i];

        if (outer.type == CMSK_TYPE_DATA)
            continue;
        outer.typed = true;
        add_valid(catalogue, &outer);
        outer.typed = false;
        /* Versions of zlib may compress a message differently, and the corpus must not depend on them. */
        for (size_t j = 0; outer.type != CMSK_TYPE_COMPRESSED && j < COUNT_OF(EVERY_TYPE); j++) {
            outer.around = EVERY_TYPE[j];
            if (outer.around->type != CMSK_TYPE_DATA)
                add_valid(catalogue, &outer);
        }
    }
}

static const struct recipe *const SINGLES[] = {
    DIGESTED("sha1", .flags = CMSK_WRITE_DETACHED),
    DIGESTED("sha256", .flags = CMSK_WRITE_DETACHED),
    ENCRYPTED("des3", .attributes = ATTRIBUTE_UNPROTECTED),
    ENCRYPTED("aes128", .attributes = ATTRIBUTE_UNPROTECTED | ATTRIBUTE_TWO_VALUES),
    SIGNED(RSA, .cargo = CARGO_ATTRIBUTE_V1 | CARGO_ATTRIBUTE_V2),
    SIGNED(RSA, .cargo = CARGO_ISSUER | CARGO_ATTRIBUTE_V2 | CARGO_OTHER_CERTIFICATE | CARGO_CRL |
                         CARGO_OTHER_REVOCATION),
    AUTH_ENVELOPED("aes128-gcm", TO(KTRI("rsa")), .cargo = CARGO_ISSUER | CARGO_CRL),
    SIGNED(BY(SIGNER("rsab", "sha1")),
           .around = ENVELOPED("des3", TO(KTRI("rsa")), .around = SIGNED_BY("dsa1024", "sha1"))),
    ENVELOPED("aes256", TO(PWRI("aes256", .digest = "sha256")),
              .around = SIGNED(RSA, .around = COMPRESSED(PLAIN))),
    ENVELOPED("aes128", TO(KEKRI("aes128")), .flags = CMSK_WRITE_BER,
              .around = SIGNED(RSA, .flags = CMSK_WRITE_BER, .segment_size = 7)),
};

void add_general(struct catalogue *catalogue)
{
    add_all_valid(catalogue, EVERY_TYPE, COUNT_OF(EVERY_TYPE));
    add_algorithms(catalogue);
    add_sizes(catalogue);
    add_forms(catalogue);
    add_cargo(catalogue);
    add_nested(catalogue);
    add_all_valid(catalogue, SINGLES, COUNT_OF(SINGLES));
}
