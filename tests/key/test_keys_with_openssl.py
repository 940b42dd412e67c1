"""OpenSSL takes the keys that keygen makes, and what unusual keys sign and encrypt."""
from pathlib import Path

import pytest

SIGNING_TYPES = ["rsa", "dsa", "p256", "p384", "p521", "ed25519"]
FORMS = Path(__file__).resolve().parents[2] / "vectors/keys/forms"


@pytest.mark.parametrize("kind", SIGNING_TYPES)
def test_each_type_makes_a_root_that_passes_strict_checks(cmskit, openssl, kind):
    cmskit("keygen", "--type", kind, "--ca", "--name", "Test root", "-o", "root")
    cmskit("keygen", "--type", "dh", "--issuer", "root.crt", "--issuer-key", "root.key", "-o", "leaf")
    assert "Key is valid" in openssl("pkey", "-in", "root.key", "-check", "-noout").text
    assert "OK" in openssl("verify", "-x509_strict", "-check_ss_sig", "-CAfile", "root.crt", "leaf.crt").text


def test_a_new_dh_key_agrees_with_openssl_both_ways(cmskit, openssl):
    cmskit("keygen", "--type", "dh", "-o", "dh")
    theirs = openssl("cms", "-encrypt", "-binary", "-aes256", "-outform", "DER", "dh.crt", stdin=b"a").stdout
    assert cmskit("decrypt", "--key", "dh.key", stdin=theirs).stdout == b"a"
    ours = cmskit("encrypt", "--to", "dh.crt", stdin=b"b").stdout
    opened = openssl("cms", "-decrypt", "-inform", "DER", "-inkey", "dh.key", "-recip", "dh.crt", stdin=ours)
    assert opened.stdout == b"b"


@pytest.mark.parametrize("name, options", [("pss", []), ("rsa1025", []), ("rsa1025", ["--pss"])])
def test_unusual_rsa_keys_sign(cmskit, openssl, name, options):
    signer = ["--signer", FORMS / f"{name}.crt", "--key", FORMS / f"{name}.key"]
    message = cmskit("sign", *signer, *options, stdin=b"a").stdout
    assert openssl("cms", "-verify", "-inform", "DER", "-noverify", stdin=message).stdout == b"a"


@pytest.mark.parametrize("options", [[], ["--oaep"]])
def test_a_modulus_that_ends_within_an_octet_carries_a_key(cmskit, openssl, options):
    message = cmskit("encrypt", "--to", FORMS / "rsa1025.crt", *options, stdin=b"a").stdout
    opened = openssl("cms", "-decrypt", "-inform", "DER", "-inkey", FORMS / "rsa1025.key", stdin=message)
    assert opened.stdout == b"a"
