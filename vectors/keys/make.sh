#!/bin/sh
# Makes the keys and certificates of this folder anew, with OpenSSL 3.0 and faketime.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The certificates start in the past, so that they are valid whatever a machine's clock says.
backdated() {
    faketime '2020-01-01 00:00:00' "$@"
}

generate() {
    name=$1
    shift
    openssl genpkey -quiet "$@" -out "$name.key"
}

# certify NAME SERIAL KEY-USAGE
certify() {
    printf '%s\n' basicConstraints=CA:FALSE subjectKeyIdentifier=hash authorityKeyIdentifier=keyid \
        "keyUsage=critical,$3" >"$work/extensions"
    openssl pkey -in "$1.key" -pubout -out "$work/public"
    backdated openssl x509 -new -subj "/CN=Test $1" -force_pubkey "$work/public" -CA ca.crt -CAkey ca.key \
        -set_serial "$2" -days 36500 -extfile "$work/extensions" -out "$1.crt"
}

for name in ca rsa rsa2; do
    generate $name -algorithm RSA -pkeyopt rsa_keygen_bits:2048
done
openssl genpkey -quiet -genparam -algorithm DSA -pkeyopt pbits:2048 -pkeyopt qbits:256 -out "$work/dsa"
openssl genpkey -quiet -genparam -algorithm DHX -pkeyopt pbits:2048 -pkeyopt qbits:256 -out "$work/dh"
generate dsa -paramfile "$work/dsa"
generate dh -paramfile "$work/dh"
generate dh2 -paramfile "$work/dh"
generate p256 -algorithm EC -pkeyopt group:P-256
generate p256b -algorithm EC -pkeyopt group:P-256
generate p384 -algorithm EC -pkeyopt group:P-384
generate p521 -algorithm EC -pkeyopt group:P-521
generate ed25519 -algorithm ED25519

backdated openssl req -new -x509 -key ca.key -subj "/CN=Test ca" -set_serial 1 -days 36500 \
    -addext keyUsage=critical,digitalSignature,keyCertSign,cRLSign -out ca.crt
sign=digitalSignature,nonRepudiation
certify rsa 2 $sign,keyEncipherment
certify rsa2 3 $sign,keyEncipherment
certify dsa 4 $sign
certify dh 5 keyAgreement
certify dh2 6 keyAgreement
certify p256 7 $sign,keyAgreement
certify p256b 8 $sign,keyAgreement
certify p384 9 $sign,keyAgreement
certify p521 10 $sign,keyAgreement
certify ed25519 11 $sign
