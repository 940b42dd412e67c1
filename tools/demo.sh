#!/bin/sh
# usage: demo.sh CMSKIT FOLDER
# Makes a key, then signs, verifies, encrypts and decrypts a file in FOLDER, showing each command.
set -eu

PATH=$(cd "$(dirname "$1")" && pwd):$PATH
mkdir -p "$2"
cd "$2"

step() {
    printf '\n# %s\n' "$1"
}

run() {
    printf '$ %s\n' "$1"
    eval "$1"
}

step 'Make a key with a self-signed certificate, and something to protect.'
run "cmskit keygen --name 'Demo signer' -o demo"
run "echo 'Hello, CMS.' >hello.txt"

step 'Sign it, and verify it with that certificate as the trust anchor.'
run 'cmskit sign hello.txt --signer demo.crt --key demo.key -o signed.p7m'
run 'cmskit verify signed.p7m --trust demo.crt -o verified.txt'
run 'cmp hello.txt verified.txt'

step 'Encrypt it for the certificate, and decrypt it with the key.'
run 'cmskit encrypt hello.txt --to demo.crt --cipher aes256-gcm -o encrypted.p7m'
run 'cmskit decrypt encrypted.p7m --key demo.key'

printf '\nThe files are in %s. Try: %s inspect %s/signed.p7m\n' "$2" "$1" "$2"
