"""What the RFCs ask of an implementation's behaviour, where no rule about a message can say it."""
import hashlib
import hmac
from pathlib import Path

import pytest
from der import encode, replaced, signers, structure, with_member

KEK = ["--kek", "hex:" + "2a" * 32, "--kek-id", "01"]


def with_signers(message, *encodings):
    return with_member(message, -1, encode(0x31, *encodings))


def test_a_signer_of_a_later_version_or_an_unknown_algorithm_is_passed_over(cmskit, signed):
    good = signers(signed)[0]
    fields = [field.encoding for field in good.members]
    fields[3:5] = [bytes.fromhex("30050603883701")]
    for other in (bytes.fromhex("30050201090500"), encode(0x30, *fields)):
        message = with_signers(signed, other, good.encoding)
        cmskit("verify", "--no-trust", stdin=message, status=4)
        cmskit("verify", "--no-trust", "--any-signer", stdin=message)


@pytest.mark.parametrize("option, tag", [([], 0x30), (["-keyid"], 0x80)])
def test_both_forms_of_signer_identifier_are_received(cmskit, openssl, keys, content, option, tag):
    message = openssl("cms", "-sign", "-binary", "-nodetach", "-outform", "DER", "-signer", keys.rsa.crt,
                      "-inkey", keys.rsa.key, option, stdin=content).stdout
    assert signers(message)[0][1].tag == tag
    assert cmskit("verify", "--no-trust", "-o", "-", stdin=message).stdout == content


def test_signed_attributes_are_signed_under_the_tag_of_a_set(openssl, keys, signed):
    signer = signers(signed)[0]
    Path("signature").write_bytes(signer[5].contents)
    openssl("dgst", "-sha256", "-prverify", keys.rsa.key, "-signature", "signature",
            stdin=encode(0x31, signer[3].contents))


def test_authenticated_attributes_are_maced_under_the_tag_of_a_set(cmskit, openssl, keys, content):
    data = structure(cmskit("mac", "content", "--to", keys.rsa.crt).stdout)
    key = openssl("pkeyutl", "-decrypt", "-inkey", keys.rsa.key, stdin=data[1][0][3].contents).stdout
    attributes = data.tagged(0xA2).contents
    assert data[-1].contents == hmac.digest(key, encode(0x31, attributes), "sha256")
    assert hashlib.sha256(content).digest() in attributes


def test_the_senders_digest_is_not_relied_on(cmskit, content, signed):
    authenticated = cmskit("mac", "content", KEK).stdout
    for message, options in ((signed, ["--no-trust"]), (authenticated, KEK)):
        changed = message.replace(content, content.swapcase())
        assert "message-digest" in cmskit("verify", options, stdin=changed, status=1).stderr


@pytest.mark.parametrize("time, encoded", [
    ("1949-12-31T23:59:59Z", b"\x18\x0f19491231235959Z"), ("1950-01-01T00:00:00Z", b"\x17\x0d500101000000Z"),
    ("2049-12-31T23:59:59Z", b"\x17\x0d491231235959Z"), ("2050-01-01T00:00:00Z", b"\x18\x0f20500101000000Z"),
])
def test_the_century_turns_at_50(cmskit, keys, content, time, encoded):
    message = cmskit("sign", "content", keys.rsa.signer, "--signing-time", time).stdout
    assert encoded in message
    assert time in cmskit("verify", "--no-trust", "--json", stdin=message).text


@pytest.mark.parametrize("parameters", [b"", b"\x05\x00"])
def test_absent_and_null_parameters_are_both_accepted(cmskit, keys, content, parameters):
    def respelled(identifier):
        return encode(0x30, identifier[0].encoding, parameters)

    for digest in ("md5", "sha1", "sha224", "sha256", "sha384", "sha512"):
        message = cmskit("sign", "content", keys.rsa.signer, "--digest", digest, "--no-attributes").stdout
        version, sid, digest_algorithm, algorithm, signature = signers(message)[0].members
        signer = encode(0x30, version.encoding, sid.encoding, respelled(digest_algorithm),
                        respelled(algorithm), signature.encoding)
        cmskit("verify", "--no-trust", stdin=with_signers(message, signer))
    message = cmskit("mac", "content", KEK, "--mac", "hmac-sha1", "--no-attributes").stdout
    cmskit("verify", KEK, stdin=with_member(message, 2, respelled(structure(message)[2])))
    message = cmskit("compress", "content").stdout
    message = with_member(message, 1, respelled(structure(message)[1]))
    assert cmskit("extract", stdin=message).stdout == content


@pytest.mark.parametrize("command", [["encrypt"], ["encrypt", "--cipher", "aes256-gcm"], ["mac"]])
def test_each_message_has_a_key_and_an_iv_of_its_own(cmskit, content, command):
    """The AES key wrap is deterministic, so equal keys would show."""
    bodies = [structure(cmskit(command, "content", KEK).stdout) for _ in range(4)]
    assert len({body[1][0][-1].contents for body in bodies}) == 4
    assert command == ["mac"] or len({body[2][1][1].contents for body in bodies}) == 4


@pytest.mark.parametrize("size, padding", [(0, 16), (15, 1), (16, 16), (17, 15)])
def test_content_is_padded_to_whole_blocks(cmskit, openssl, size, padding):
    Path("content").write_bytes(bytes(size))
    info = structure(cmskit("encrypt", "content", "--secret-key", "hex:" + "2a" * 16).stdout)[1]
    padded = openssl("enc", "-d", "-aes-128-cbc", "-nopad", "-K", "2a" * 16, "-iv", info[1][1].contents.hex(),
                     stdin=info[2].contents).stdout
    assert padded == bytes(size) + bytes([padding]) * padding


def test_encrypted_data_needs_its_key_from_outside(cmskit, content):
    message = cmskit("encrypt", "content", "--secret-key", "hex:" + "2a" * 16).stdout
    assert "--secret-key" in cmskit.refuses(2, "decrypt", stdin=message)


def test_absent_ciphertext_is_supplied_from_outside(cmskit, content):
    message = cmskit("encrypt", "content", KEK).stdout
    content_type, algorithm, ciphertext = structure(message)[2].members
    Path("ciphertext").write_bytes(ciphertext.contents)
    message = with_member(message, 2, encode(0x30, content_type.encoding, algorithm.encoding))
    assert cmskit("decrypt", KEK, "--content", "ciphertext", stdin=message).stdout == content


@pytest.mark.parametrize("curve, digest_arc", [("p256", 1), ("p384", 2), ("p521", 3)])
def test_each_curve_gets_the_digest_of_its_size(cmskit, keys, content, curve, digest_arc):
    message = cmskit("sign", "content", getattr(keys, curve).signer).stdout
    assert signers(message)[0][2][0].contents == bytes.fromhex("6086480165030402") + bytes([digest_arc])


def test_a_key_that_is_certified_for_oaep_alone_is_not_used_otherwise(cmskit, keys, content):
    info = structure(cmskit("bundle", "--certs", keys.rsa.crt).stdout).tagged(0xA0)[0][0][6]
    bundle = replaced(info[0], bytes.fromhex("300d06092a864886f70d0101073000"))
    Path("crt").write_bytes(structure(bundle).tagged(0xA0)[0].encoding)
    assert "1.2.840.113549.1.1.7" in cmskit.refuses(4, "encrypt", "content", "--to", "crt")
