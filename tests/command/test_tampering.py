"""A changed message or a wrong credential: the right status, one line, and no content anywhere."""
from pathlib import Path

import pytest

from der import signers, structure

KEK, OTHER_KEK = "hex:" + "0123456789abcdef" * 2, "hex:" + "fedcba9876543210" * 2
PASSWORD = ["--password", "pass:right"]


def releases_nothing(cmskit, status, message, *words):
    Path("message").write_bytes(message)
    line = cmskit.refuses(status, words, "message", "-o", "out")
    piped = cmskit(words, "-o", "-", stdin=message, status=status)
    assert (piped.stdout, piped.stderr) == (b"", line)
    return line


def first_countersigner(message):
    return signers(message)[0].tagged(0xA1)[0][1][0]


def signing_time(message):
    return next(each for each in signers(message)[0].tagged(0xA0).members if each[1][0].tag == 0x17)


@pytest.mark.parametrize("change", [
    lambda message: structure(message)[2].flipped(),
    lambda message: signers(message)[0].tagged(0x04).flipped(),
    lambda message: signing_time(message).flipped(2),
    lambda message: first_countersigner(message).tagged(0x04).flipped(),
], ids=["content", "signature", "attribute", "countersignature"])
def test_flipped_bit_in_signed_data(cmskit, keys, signed, change):
    message = cmskit("countersign", "signed", keys.p256.signer).stdout
    cmskit("verify", "--no-trust", stdin=message)
    releases_nothing(cmskit, 1, change(message), "verify", "--no-trust")


@pytest.mark.parametrize("kept", [1, 20, 100_000, -1])
def test_cut_off_message(cmskit, keys, large, kept):
    releases_nothing(cmskit, 3, cmskit("sign", "large", keys.p256.signer).stdout[:kept], "verify",
                     "--no-trust")
    message = cmskit("encrypt", "--kek", KEK, stdin=large).stdout
    releases_nothing(cmskit, 3, message[:kept], "decrypt", "--kek", KEK)


def test_flipped_bit_in_digested_data(cmskit, large):
    releases_nothing(cmskit, 1, structure(cmskit("digest", "large").stdout)[2].flipped(), "verify")


@pytest.mark.parametrize("right, wrong", [("rsa", "rsa2"), ("p256", "p256b"), ("dh", "dh2")])
def test_key_of_another_recipient(cmskit, keys, content, right, wrong):
    message = cmskit("encrypt", "content", "--to", getattr(keys, right).crt).stdout
    assert "CN=Test" in releases_nothing(cmskit, 1, message, "decrypt", getattr(keys, wrong).recipient)


def test_wrong_key_without_its_certificate(cmskit, keys, content):
    message = cmskit("encrypt", "content", "--to", keys.rsa.crt, "--cipher", "aes128-gcm").stdout
    releases_nothing(cmskit, 1, message, "decrypt", "--key", keys.rsa2.key)


@pytest.mark.parametrize("make, read", [("encrypt", "decrypt"), ("mac", "verify")])
def test_wrong_password_wrong_kek_and_damaged_wrapped_key(cmskit, content, make, read):
    message = cmskit(make, "content", PASSWORD, "--iterations", 1000).stdout
    releases_nothing(cmskit, 1, message, read, "--password", "pass:wrong")
    releases_nothing(cmskit, 1, structure(message)[1][0][-1].flipped(), read, PASSWORD)
    message = cmskit(make, "content", "--kek", KEK, "--kek-id", "01").stdout
    releases_nothing(cmskit, 1, message, read, "--kek", OTHER_KEK)
    releases_nothing(cmskit, 1, message, read, "--kek", KEK, "--kek-id", "02")
    releases_nothing(cmskit, 1, structure(message)[1][0][-1].flipped(), read, "--kek", KEK)


@pytest.mark.parametrize("attributes", [[], ["--no-attributes"]])
def test_bad_mac(cmskit, content, attributes):
    message = cmskit("mac", "content", "--kek", KEK, attributes).stdout
    assert cmskit("verify", "--kek", KEK, "-o", "-", stdin=message).stdout == content
    releases_nothing(cmskit, 1, structure(message)[-1].flipped(), "verify", "--kek", KEK)
    releases_nothing(cmskit, 1, message.replace(b"dawn", b"dusk"), "verify", "--kek", KEK)


@pytest.mark.parametrize("field", [2, 3, 4], ids=["ciphertext", "attribute", "tag"])
def test_change_under_gcm(cmskit, large, field):
    message = cmskit("encrypt", "large", "--kek", KEK, "--cipher", "aes128-gcm",
                     "--attribute", "1.2.3.4=0420" + "00" * 32).stdout
    assert cmskit("decrypt", "--kek", KEK, stdin=message).stdout == large
    releases_nothing(cmskit, 1, structure(message)[field].flipped(), "decrypt", "--kek", KEK)


def test_bad_inner_layer_releases_nothing(cmskit, signed):
    message = cmskit("encrypt", "--nest", "--kek", KEK, stdin=signed.replace(b"dawn", b"dusk")).stdout
    assert "layer 1" in releases_nothing(cmskit, 1, message, "open", "--kek", KEK, "--no-trust")


def test_stream_releases_content_and_the_status_tells(cmskit, keys, large):
    message = signers(cmskit("sign", "large", keys.p256.signer).stdout)[0].flipped()
    assert cmskit("verify", "--no-trust", "--stream", "-o", "-", stdin=message, status=1).stdout == large
    cmskit.refuses(1, "verify", "--no-trust", "--stream", "-o", "out", stdin=message)


def test_message_without_signer_is_not_verified(cmskit, keys):
    releases_nothing(cmskit, 1, cmskit("bundle", "--certs", keys.rsa.crt).stdout, "verify", "--no-trust")
