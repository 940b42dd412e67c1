"""Messages that have been taken for something else by other implementations. Each starts from a good one."""
import hashlib
from pathlib import Path

import pytest

from der import Element, encode, signers, structure, with_member

KEK = ["--kek", "hex:" + "11" * 16]
VERIFY = ["verify", "--no-trust", "-o", "out"]
OIDS = {"sha256": "608648016503040201", "sha384": "608648016503040202", "rsa": "2a864886f70d010101",
        "rsa-sha384": "2a864886f70d01010c", "data": "2a864886f70d010701", "enveloped": "2a864886f70d010703",
        "content-type": "2a864886f70d010903", "message-digest": "2a864886f70d010904", "other": "883701"}


def oid(name):
    return encode(0x06, bytes.fromhex(OIDS[name]))


def encapsulated(content, content_type="data"):
    return encode(0x30, oid(content_type), encode(0xA0, encode(0x04, content)))


def without(element, *tags):
    return [member.encoding for member in element.members if member.tag not in tags]


def rebuilt(message, fields, content_type=None):
    return encode(0x30, content_type or Element(message)[0].encoding, encode(0xA0, encode(0x30, *fields)))


def with_signer(message, fields):
    return with_member(message, -1, encode(0x31, encode(0x30, *fields)))


@pytest.mark.parametrize("options", [[], ["--any-signer"]])
@pytest.mark.parametrize("command", ["verify", "open"])
def test_no_signer(cmskit, signed, command, options):
    message = with_member(signed, -1, encode(0x31))
    assert "no signer" in cmskit.refuses(1, command, "--no-trust", options, "-o", "out", stdin=message)


@pytest.mark.parametrize("command", ["verify", "open"])
def test_a_digest_in_place_of_a_needed_signer(cmskit, signed, command):
    message = cmskit("digest", "content").stdout
    options = ["--no-trust", "--need-signer", "-o", "out"]
    assert "a signer is required" in cmskit.refuses(1, command, options, stdin=message)
    cmskit(command, options, stdin=signed)


@pytest.mark.parametrize("command", ["verify", "open"])
@pytest.mark.parametrize("attached", [b"", b"Signed, but not what is given apart."])
def test_attached_content_beside_content_given_apart(cmskit, keys, content, command, attached):
    for words in (["sign", keys.p256.signer], ["digest"], ["mac", KEK]):
        message = cmskit(words, stdin=attached).stdout
        assert "--content" in cmskit.refuses(2, command, "--no-trust", KEK, "--content", "content",
                                             "-o", "out", stdin=message)


def test_content_given_apart_beside_a_nested_message(cmskit, keys, signed):
    message = cmskit("sign", "--nest", "signed", keys.p256.signer).stdout
    assert "--content" in cmskit.refuses(2, "open", "--no-trust", "--content", "content", stdin=message)


@pytest.mark.parametrize("key", ["rsa", "p256", "ed25519"])
@pytest.mark.parametrize("padding", [0, 60_000])
def test_signed_attributes_passed_off_as_the_content(cmskit, keys, content, key, padding):
    large = ["--attribute", "2.999.1=" + encode(0x04, bytes(padding)).hex()]
    message = cmskit("sign", "content", getattr(keys, key).signer, large).stdout
    signer = signers(message)[0]
    covered = encode(0x31, signer.tagged(0xA0).contents)
    stripped = with_signer(message, without(signer, 0xA0))
    assert "stripped" in cmskit.refuses(1, VERIFY, stdin=with_member(stripped, 2, encapsulated(covered)))
    Path("covered").write_bytes(covered)
    detached = with_member(stripped, 2, encode(0x30, oid("data")))
    assert "stripped" in cmskit.refuses(1, VERIFY, "--content", "covered", stdin=detached)


def test_unsorted_attributes_are_recognised_however_late_the_digest_comes(cmskit, openssl, keys):
    filler = encode(0x30, oid("other"), encode(0x31, encode(0x04, bytes(60_000))))
    digest = encode(0x30, oid("message-digest"), encode(0x31, encode(0x04, bytes(32))))
    message = openssl("cms", "-sign", "-binary", "-nodetach", "-noattr", "-outform", "DER",
                      "-signer", keys.rsa.crt, "-inkey", keys.rsa.key,
                      stdin=encode(0x31, filler, digest)).stdout
    assert "stripped" in cmskit.refuses(1, VERIFY, stdin=message)


def test_authenticated_attributes_passed_off_as_the_content(cmskit, content):
    message = cmskit("mac", "content", KEK).stdout
    version, recipients, algorithm, _, _, attributes, mac = structure(message).members
    fields = [version.encoding, recipients.encoding, algorithm.encoding,
              encapsulated(encode(0x31, attributes.contents)), mac.encoding]
    assert "stripped" in cmskit.refuses(1, VERIFY, KEK, stdin=rebuilt(message, fields))


def test_a_countersigner_passed_off_as_a_signer(cmskit, keys, signed):
    message = cmskit("countersign", "signed", keys.p256.signer).stdout
    signer = signers(message)[0]
    lifted = with_signer(message, without(signer.tagged(0xA1)[0][1][0]))
    lifted = with_member(lifted, 2, encapsulated(signer.tagged(0x04).contents))
    assert "content-type" in cmskit.refuses(1, VERIFY, stdin=lifted)


@pytest.mark.parametrize("attributes", [[], ["--no-attributes"]])
def test_another_content_type_under_the_same_signature(cmskit, keys, content, attributes):
    message = cmskit("sign", "content", keys.rsa.signer, attributes).stdout
    cmskit.refuses(1, VERIFY, stdin=with_member(message, 2, encapsulated(content, "other")))


@pytest.mark.parametrize("named, used, holds", [
    ("rsa", "sha256", True), ("rsa", "sha384", False),
    ("rsa-sha384", "sha256", False), ("rsa-sha384", "sha384", False)])
def test_two_digests_that_disagree(cmskit, openssl, keys, signed, content, named, used, holds):
    digest = encode(0x04, hashlib.sha256(content).digest())
    attributes = [encode(0x30, oid("content-type"), encode(0x31, oid("data"))),
                  encode(0x30, oid("message-digest"), encode(0x31, digest))]
    signature = openssl("dgst", "-" + used, "-sign", keys.rsa.key, stdin=encode(0x31, *attributes)).stdout
    version, sid = without(signers(signed)[0])[:2]
    message = with_signer(signed, [version, sid, encode(0x30, oid("sha256")), encode(0xA0, *attributes),
                                   encode(0x30, oid(named), b"\5\0"), encode(0x04, signature)])
    cmskit(VERIFY, stdin=message, status=0 if holds else 1)
    assert Path("out").exists() == holds


@pytest.mark.parametrize("impostor_first", [True, False])
def test_two_certificates_with_one_identifier(cmskit, openssl, keys, content, impostor_first):
    genuine = openssl("x509", "-in", keys.rsa.crt, "-outform", "DER").stdout
    other = openssl("x509", "-in", keys.rsa2.crt, "-outform", "DER").stdout
    fields = without(Element(genuine)[0])
    fields[6] = Element(other)[0][6].encoding
    impostor = encode(0x30, encode(0x30, *fields), *without(Element(genuine))[1:])
    Path("impostor").write_bytes(impostor)
    both = encode(0xA0, *([impostor, genuine] if impostor_first else [genuine, impostor]))

    honest = cmskit("sign", "content", keys.rsa.signer).stdout
    cmskit("verify", "--trust", keys.ca.crt, stdin=with_member(honest, 3, both))
    forged = cmskit("sign", "content", "--signer", "impostor", "--key", keys.rsa2.key).stdout
    forged = with_member(forged, 3, both)
    cmskit("verify", "--no-trust", stdin=forged)
    for anchor in (keys.ca.crt, keys.rsa.crt):
        cmskit.refuses(1, "verify", "--trust", anchor, "-o", "out", stdin=forged)


@pytest.mark.parametrize("attributes", [[], ["--no-attributes"]])
@pytest.mark.parametrize("size", [0, 1, 16, 31, 33])
def test_a_mac_of_another_size(cmskit, content, attributes, size):
    message = cmskit("mac", "content", KEK, attributes).stdout
    mac = (structure(message)[-1].contents + b"\0")[:size]
    cmskit.refuses(1, VERIFY, KEK, stdin=with_member(message, -1, encode(0x04, mac)))


@pytest.fixture
def sealed(cmskit, content):
    return cmskit("encrypt", "content", KEK, "--cipher", "aes128-gcm").stdout


def with_tag(message, stated, size):
    content_type, algorithm, ciphertext = structure(message)[2].members
    parameters = encode(0x30, algorithm[1][0].encoding, encode(0x02, bytes([stated])))
    identifier = encode(0x30, algorithm[0].encoding, parameters)
    message = with_member(message, 2, encode(0x30, content_type.encoding, identifier, ciphertext.encoding))
    return with_member(message, -1, encode(0x04, structure(message)[-1].contents[:size]))


@pytest.mark.parametrize("stated, size",
                         [(16, 0), (16, 1), (16, 12), (16, 15), (13, 12), (0, 0), (4, 4), (11, 11)])
def test_a_short_gcm_tag(cmskit, sealed, content, stated, size):
    assert cmskit("decrypt", KEK, stdin=with_tag(sealed, 12, 12)).stdout == content
    cmskit.refuses(1, "decrypt", KEK, "-o", "out", stdin=with_tag(sealed, stated, size))


def test_gcm_without_its_tag_as_enveloped_data(cmskit, sealed):
    message = rebuilt(sealed, without(structure(sealed))[:-1], oid("enveloped"))
    assert "aes128-gcm" in cmskit.refuses(1, "decrypt", KEK, "-o", "out", stdin=message)


def test_a_bad_block_a_wrong_key_and_bad_padding_look_alike(cmskit, openssl, keys, content):
    """RFC 3218 2.3.2. One substitute key in 256 leaves good padding, so each fault gets several tries."""
    message = cmskit("encrypt", "content", "--to", keys.rsa.crt).stdout
    encrypted = structure(message)[1][0][-1]

    def refusal(changed, key=keys.rsa.key):
        result = cmskit("open", "--key", key, "--json", "-o", "out", stdin=changed, status=None)
        return result.returncode, result.stdout, result.stderr

    def carrying(block):
        raw = openssl("pkeyutl", "-encrypt", "-certin", "-inkey", keys.rsa.crt,
                      "-pkeyopt", "rsa_padding_mode:none", stdin=block).stdout
        return message[:encrypted.start] + raw + message[encrypted.end:]

    size = len(encrypted.contents)
    bad_padding = refusal(structure(message)[2].flipped(17))
    assert bad_padding[0] == 1
    for start, separator, key_size in [(b"\0\2", b"\0", 32), (b"\0\2", b"\0", 31), (b"\0\2", b"\0", 0),
                                       (b"\0\1", b"\0", 32), (b"\1\2", b"\0", 32), (b"\0\2", b"\1", 32)]:
        blocks = (start + bytes([fill]) * (size - key_size - 3) + separator + bytes([fill]) * key_size
                  for fill in range(1, 6))
        outcomes = (refusal(carrying(block)) for block in blocks)
        assert next(each for each in outcomes if each[0] != 0) == bad_padding
