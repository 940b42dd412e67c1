"""Signed-data that other senders write, put together by hand and signed by OpenSSL."""
import hashlib
from pathlib import Path

import pytest

from der import Element, encode, signers, structure, with_member

CONTENT = b"Attack at dawn.\n"
SHA256 = bytes.fromhex("300b0609608648016503040201")
RSA = bytes.fromhex("300d06092a864886f70d0101010500")
DATA = bytes.fromhex("06092a864886f70d010701")
SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")
OTHER = bytes.fromhex("0603883701")


def attribute(arc, value):
    return encode(0x30, bytes.fromhex("06092a864886f70d0109") + bytes([arc]), encode(0x31, value))


def attributes(covered=CONTENT, content_type=DATA):
    return [attribute(3, content_type), attribute(4, encode(4, hashlib.sha256(covered).digest()))]


@pytest.fixture
def forge(openssl, keys):
    """forge(sent, signed): a message with these signed attributes, under a signature over those."""
    certificate = openssl("x509", "-in", keys.rsa.crt, "-outform", "DER").stdout
    fields = Element(certificate)[0]
    sid = encode(0x30, fields[3].encoding, fields[1].encoding)

    def make(sent, signed=None, content=encode(4, CONTENT), content_type=DATA, listed=SHA256, digest=SHA256,
             more_signers=b""):
        covered = encode(0x31, *(signed or sent))
        signature = openssl("dgst", "-sha256", "-sign", keys.rsa.key, stdin=covered).stdout
        signer = encode(0x30, b"\2\1\1", sid, digest, encode(0xA0, *sent), RSA, encode(4, signature))
        return encode(0x30, SIGNED_DATA, encode(0xA0, encode(
            0x30, b"\2\1\1", encode(0x31, listed), encode(0x30, content_type, encode(0xA0, content)),
            encode(0xA0, certificate), encode(0x31, signer, more_signers))))

    return make


def verified(cmskit, message, *options):
    return cmskit("verify", "--no-trust", "-o", "-", *options, stdin=message).stdout


def rules_broken(cmskit, message):
    findings = cmskit("lint", "--json", stdin=message, status=None).json()["findings"]
    return {finding["rule"] for finding in findings}


def test_unsorted_attributes_hold_as_received(cmskit, forge):
    message = forge(attributes()[::-1])
    assert verified(cmskit, message) == CONTENT
    assert "attributes.reencoded" not in rules_broken(cmskit, message)


def test_attributes_that_were_signed_in_der_hold_in_that_form(cmskit, forge):
    message = forge(attributes()[::-1], attributes())
    assert verified(cmskit, message) == CONTENT
    assert "attributes.reencoded" in rules_broken(cmskit, message)


def test_converting_leaves_unsorted_attributes_alone(cmskit, forge):
    message = forge(attributes()[::-1])
    ber = cmskit("convert", "--ber", stdin=message).stdout
    assert cmskit("convert", "--der", stdin=ber).stdout == message


def test_a_digest_that_was_not_announced_is_computed_afterwards(cmskit, forge):
    assert verified(cmskit, forge(attributes(), listed=b"")) == CONTENT


def test_a_signature_algorithm_stands_for_its_digest(cmskit, forge):
    sha256_with_rsa = bytes.fromhex("300d06092a864886f70d01010b0500")
    assert verified(cmskit, forge(attributes(), listed=sha256_with_rsa, digest=sha256_with_rsa)) == CONTENT


def test_an_unknown_digest_is_named(cmskit, forge):
    line = cmskit.refuses(4, "verify", "--no-trust", stdin=forge(attributes(), digest=encode(0x30, OTHER)))
    assert "2.999.1" in line and "signerInfos[0].digestAlgorithm" in line


def test_a_signer_of_a_later_version_is_passed_over_only_when_asked(cmskit, forge):
    message = forge(attributes(), more_signers=encode(0x30, b"\2\1\x09", b"\5\0"))
    assert "version" in cmskit.refuses(4, "verify", "--no-trust", stdin=message)
    assert verified(cmskit, message, "--any-signer") == CONTENT


def test_pkcs7_content_is_hashed_without_its_header_and_written_with_it(cmskit, forge):
    element = encode(0x30, b"\2\1\7")
    message = forge(attributes(b"\2\1\7", OTHER), content=element, content_type=OTHER)
    assert verified(cmskit, message) == element


@pytest.mark.parametrize("tag, content_type, status", [(0x31, OTHER, 4), (0x0C, OTHER, 4), (0x30, DATA, 3)])
def test_a_changed_tag_cannot_make_other_content_pass(cmskit, forge, tag, content_type, status):
    message = forge(attributes(b"\2\1\7", content_type), content=encode(tag, b"\2\1\7"),
                    content_type=content_type)
    assert "eContent" in cmskit.refuses(status, "verify", "--no-trust", "-o", "out", stdin=message)


def test_a_new_signer_leaves_an_odd_one_byte_for_byte(cmskit, forge, keys):
    message = forge(attributes()[::-1])
    Path("message").write_bytes(message)
    extended = cmskit("sign", "--add-to", "message", keys.p256.signer, "--digest", "sha384", "--der").stdout
    assert signers(message)[0].encoding in extended and len(signers(extended)) == 2
    assert verified(cmskit, extended) == CONTENT


def test_countersignatures_nest_until_the_depth_limit(cmskit, keys, signed):
    message = signed
    for depth in range(28):
        target = ".".join("0" * (depth + 1))
        message = cmskit("countersign", keys.ed25519.signer, "--target", target, "--der",
                         stdin=message).stdout
    assert len(cmskit("verify", "--no-trust", stdin=message).text.splitlines()) >= 29
    assert "depth" in cmskit.refuses(3, "verify", "--no-trust", "--limit", "depth=100", stdin=message)


def test_the_outer_verdict_comes_before_a_fault_inside(cmskit, keys, signed):
    nested = cmskit("sign", "--nest", "signed", keys.p256.signer).stdout
    inner = structure(nested)[2][1][0]
    broken = nested[:inner.start] + b"\x31" + nested[inner.start + 1:]
    assert "message-digest" in cmskit.refuses(1, "open", "--no-trust", "-o", "out", stdin=broken)
    honest = cmskit("sign", "--content-type", "signed-data", keys.p256.signer, stdin=b"\x31\x00").stdout
    cmskit.refuses(3, "open", "--no-trust", "-o", "out", stdin=honest)


def test_a_wrong_key_that_leaves_good_padding_looks_like_any_other(cmskit, signed):
    key = ["--secret-key", "hex:" + "07" * 16]
    message = cmskit("encrypt", "--nest", "signed", key, "--der").stdout
    info = structure(message)[1]
    # The IV decides the first block alone, so the padding stays good.
    at = info[1][1].start
    garbled = message[:at] + bytes([message[at] ^ 0xFF]) + message[at + 1:]
    unpadded = info[2].flipped(17)
    assert cmskit.refuses(1, "open", "--no-trust", key, stdin=garbled) == \
        cmskit.refuses(1, "open", "--no-trust", key, stdin=unpadded)


def test_an_empty_signer_set_around_content_is_not_verified(cmskit, signed):
    message = with_member(signed, -1, b"\x31\x00")
    assert "no signer" in cmskit.refuses(1, "verify", "--no-trust", stdin=message)


@pytest.fixture
def bare_signer(openssl, keys):
    """A SignerInfo whose RSA block holds the digest alone, with a content-type as Authenticode has it."""

    def make(sid, covered, digest):
        identifier = {"sha1": bytes.fromhex("300906052b0e03021a0500"), "sha256": SHA256}[digest]
        sent = [attribute(3, DATA), attribute(4, encode(4, hashlib.new(digest, covered).digest()))]
        signature = openssl("pkeyutl", "-sign", "-inkey", keys.rsa.key,
                            stdin=hashlib.new(digest, encode(0x31, *sent)).digest()).stdout
        return encode(0x30, b"\2\1\1", sid, identifier, encode(0xA0, *sent), RSA, encode(4, signature))

    return make


def test_only_an_old_countersignature_may_hold_a_bare_digest(cmskit, forge, bare_signer):
    message = forge(attributes(content_type=OTHER), content_type=OTHER)
    signer, = signers(message)

    def stamped(digest):
        stamp = attribute(6, bare_signer(signer[1].encoding, signer[-1].contents, digest))
        return with_member(message, -1, encode(0x31, encode(0x30, signer.contents, encode(0xA1, stamp))))

    result = cmskit("verify", "--no-trust", stdin=stamped("sha1"))
    assert "countersigner 0.0: signature good" in result.text and "signer.digest-info" in result.stderr
    cmskit.refuses(1, "verify", "--no-trust", "--strict", stdin=stamped("sha1"))
    for wrong in (Element(stamped("sha1")).flipped(), stamped("sha256"),
                  forge(attributes(), more_signers=bare_signer(signer[1].encoding, CONTENT, "sha1"))):
        assert "[signer.signature," in cmskit.refuses(1, "verify", "--no-trust", stdin=wrong)


def test_an_issuer_may_be_named_in_another_string_type(cmskit, openssl, keys, forge):
    def renamed(message, name):
        front, found, back = message.rpartition(b"\x0c\7Test ca")
        assert found
        return front + name + back

    assert verified(cmskit, renamed(forge(attributes()), b"\x13\7Test ca")) == CONTENT
    line = cmskit.refuses(1, "verify", "--no-trust", stdin=renamed(forge(attributes()), b"\x13\7Test cb"))
    assert "is not in the message" in line
    message = openssl("cms", "-encrypt", "-binary", "-outform", "DER", keys.rsa.crt, stdin=CONTENT).stdout
    assert cmskit("decrypt", keys.rsa.recipient, stdin=renamed(message, b"\x13\7Test ca")).stdout == CONTENT
    cmskit.refuses(1, "decrypt", keys.rsa.recipient, stdin=renamed(message, b"\x13\7Test cb"))
