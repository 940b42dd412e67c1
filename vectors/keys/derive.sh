#!/bin/sh
# Makes forms/ and answers/ anew from the keys of this folder, with OpenSSL 3.0.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p forms answers

# self_signed KEY NAME [OPTION...]
self_signed() {
    key=$1
    name=$2
    shift 2
    openssl req -new -x509 -key "$key" -subj "/CN=$name" -set_serial 1 -days 36500 -config /dev/null "$@"
}

# unusual NAME OPTION...
unusual() {
    stem=$1
    shift
    openssl genpkey -quiet "$@" -out "forms/$stem.key"
    self_signed "forms/$stem.key" "$stem" >"forms/$stem.crt"
}

openssl pkey -in rsa.key -traditional -out forms/pkcs1.pem
openssl pkey -in dsa.key -traditional -out forms/traditional-dsa.pem
{
    openssl ecparam -name prime256v1
    openssl pkey -in p256.key -traditional
} >forms/sec1.pem
openssl pkey -in p256.key -traditional -ec_param_enc explicit -out forms/explicit-curve.pem
openssl pkey -in p256.key -aes128 -passout pass:test -out forms/encrypted.pem
openssl pkey -in p256.key -traditional -aes128 -passout pass:test -out forms/dek-info.pem
openssl pkcs12 -export -inkey p256.key -in p256.crt -passout pass:test -out forms/pkcs12.der
openssl pkey -in p256.key -pubout -out forms/public.pem
openssl req -new -key p256.key -subj /CN=request -out forms/request.pem
openssl x509 -in p256.crt -addtrust emailProtection -trustout -out forms/trusted.pem
openssl crl2pkcs7 -nocrl -certfile p256.crt -out forms/message.pem
: >"$work/index"
printf '[ca]\ndefault_ca=own\n[own]\ndatabase=%s\n' "$work/index" >"$work/config"
openssl ca -config "$work/config" -gencrl -keyfile ca.key -cert ca.crt -md sha256 -crldays 36500 -out forms/crl.pem
for name in p256b p384 p521; do
    openssl pkey -in $name.key -ec_conv_form compressed -out "$work/compressed"
    self_signed "$work/compressed" compressed >forms/$name-compressed.crt
done
unusual rsa1025 -algorithm RSA -pkeyopt rsa_keygen_bits:1025
unusual three-primes -algorithm RSA -pkeyopt rsa_keygen_bits:1024 -pkeyopt rsa_keygen_primes:3
unusual pss -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_mgf1_md:sha256 \
    -pkeyopt rsa_pss_keygen_saltlen:24
unusual secp256k1 -algorithm EC -pkeyopt group:secp256k1
unusual ed448 -algorithm ED448
for bits in 2048 3072 4096 6144 8192; do
    openssl genpkey -genparam -algorithm DHX -pkeyopt group:ffdhe$bits
done >answers/ffdhe.pem

sha2="sha224 sha256 sha384 sha512"
sha3="sha3-224 sha3-256 sha3-384 sha3-512"
pss="-sigopt rsa_padding_mode:pss -sigopt"
# shellcheck disable=SC2086 # $pss is a list of words
{
    for digest in md5 sha1 $sha2 $sha3; do self_signed rsa.key rsa "-$digest"; done
    for digest in sha1 $sha2; do self_signed dsa.key dsa "-$digest"; done
    for digest in sha1 $sha2 $sha3; do self_signed p256.key p256 "-$digest"; done
    self_signed p384.key p384 -sha384
    self_signed p521.key p521 -sha512
    self_signed ed25519.key ed25519
    self_signed rsa.key rsa -sha1 $pss rsa_pss_saltlen:20
    self_signed rsa.key rsa -sha256 $pss rsa_pss_saltlen:0
    self_signed rsa.key rsa -sha256 $pss rsa_pss_saltlen:max
    self_signed rsa.key rsa -sha512 $pss rsa_pss_saltlen:7 -sigopt rsa_mgf1_md:sha1
    self_signed forms/rsa1025.key forms\\/rsa1025 -sha256 $pss rsa_pss_saltlen:max
    self_signed forms/pss.key forms\\/pss
} >answers/signatures.pem

# encrypt NAME [OPTION...]
encrypt() {
    name=$1
    shift
    printf 'twenty-four octets: key!' | openssl pkeyutl -encrypt -inkey rsa.key "$@" -out "answers/$name.bin"
}

encrypt pkcs1
encrypt oaep-sha1 -pkeyopt rsa_padding_mode:oaep
encrypt oaep-label -pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:sha384 -pkeyopt rsa_mgf1_md:sha256 \
    -pkeyopt rsa_oaep_label:6c6162656c

# agree KEY PEER [OPTION...]
agree() {
    key=$1
    openssl pkey -in "$2.key" -pubout -out "$work/peer"
    shift 2
    openssl pkeyutl -derive -inkey "$key.key" -peerkey "$work/peer" "$@" -out "answers/zz-$key.bin"
}

agree dh dh2 -pkeyopt pad:1
agree p256 p256b
agree p384 p384
agree p521 p521
