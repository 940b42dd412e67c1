"""Each option of the making commands shows in the message, as OpenSSL prints it or as its DER has it."""
import os
from pathlib import Path

import pytest

from der import Element, signers, structure

KEK = "hex:" + "11" * 16
SIGNING_TIME = bytes.fromhex("06092a864886f70d010905")
ATTRIBUTE, ITS_DER = "1.2.3.4=0c:02:68:69", bytes.fromhex("06032a030431040c026869")


@pytest.fixture
def parsed(openssl):
    return lambda message: openssl("asn1parse", "-inform", "DER", stdin=message).text


def names(cmskit, message, *words):
    layer = cmskit("verify", "--no-trust", "--json", words, stdin=message).json()["layers"][0]
    return {signer["position"]: signer["name"].removeprefix("CN=Test ") for signer in layer["signers"]}


def test_der_for_a_file_and_ber_for_a_pipe(cmskit, large):
    der, ber = cmskit("digest", "large").stdout, cmskit("digest", stdin=large).stdout
    assert Element(der).end == len(der) and ber[1] == 0x80
    assert cmskit("digest", "--der", stdin=large).stdout == der
    assert cmskit("digest", "large", "--ber").stdout[1] == 0x80
    assert cmskit("extract", stdin=ber).stdout == large


def test_redirected_file_is_read_from_where_it_stands(cmskit, large):
    with open("large", "rb", buffering=0) as file:
        file.seek(1000)
        assert structure(cmskit("data", stdin=file).stdout).contents == large[1000:]


def test_pem_has_the_label_cms(cmskit, openssl, content):
    pem = cmskit("data", "content", "--pem").stdout
    assert pem.startswith(b"-----BEGIN CMS-----\n")
    assert openssl("cms", "-data_out", "-inform", "PEM", stdin=pem).stdout == content


@pytest.mark.parametrize("words, shown", [
    (["--digest", "sha384"], ":sha384"),
    (["--pss"], ":rsassaPss"),
    (["--pss", "--salt-size", 77], ":4D"),
    (["--signing-time", "2001-02-03T04:05:06+01:00"], ":010203030506Z"),
    (["--content-type", "1.2.3.4.5"], ":1.2.3.4.5"),
])
def test_signer_option(cmskit, keys, parsed, content, words, shown):
    message = cmskit("sign", "content", keys.rsa.signer, words).stdout
    assert shown in parsed(message)
    cmskit("verify", "--no-trust", stdin=message)


def test_signer_fields(cmskit, keys, content):
    def signer(*words):
        return signers(cmskit("sign", "content", keys.p256.signer, words).stdout)[0]

    assert signer("--key-id")[1].tag == 0x80
    assert SIGNING_TIME in signer().encoding and SIGNING_TIME not in signer("--signing-time", "none").encoding
    assert len(signer("--no-attributes").members) == 5
    assert ITS_DER in signer("--attribute", ATTRIBUTE).tagged(0xA0).contents
    assert ITS_DER in signer("--unsigned-attribute", ATTRIBUTE).tagged(0xA1).contents


def test_pkcs7_content_is_carried_whole(cmskit, keys):
    element = bytes.fromhex("3003020105")
    message = cmskit("sign", keys.rsa.signer, "--pkcs7-content", "--content-type", "1.2.3", "--der",
                     stdin=element).stdout
    assert structure(message)[2][1].contents == element
    assert cmskit("verify", "--no-trust", "-o", "-", stdin=message).stdout == element


def test_files_pair_in_order_and_a_combined_file_stands_alone(cmskit, keys):
    Path("both").write_bytes(b"".join(map(Path.read_bytes, [keys.ca.crt, keys.p256.key, keys.p256.crt])))
    for words in (["--signer", "both", keys.rsa.signer], [keys.rsa.signer, "--signer", "both"],
                  ["--key", "both", keys.rsa.signer], [keys.rsa.signer, "--key", "both"],
                  ["--signer", keys.rsa.crt, "--signer", "both", "--key", keys.rsa.key, "--key", "both"]):
        message = cmskit("sign", words, "--der").stdout
        assert sorted(names(cmskit, message).values()) == ["p256", "rsa"]
        assert len(structure(message).tagged(0xA0).members) == 3


def test_recipient_is_the_end_of_a_chain(cmskit, keys):
    Path("chain").write_bytes(keys.ca.crt.read_bytes() + keys.rsa.crt.read_bytes())
    message = cmskit("encrypt", "--to", "chain", stdin=b"x").stdout
    assert cmskit("decrypt", keys.rsa.recipient, stdin=message).text == "x"


def test_add_to_keeps_the_first_signer(cmskit, keys, signed):
    Path("pem").write_bytes(cmskit("convert", "signed", "--pem").stdout)
    for words in (["--add-to", "signed"], ["--add-to", "pem"], ["content", "--add-to", "signed"]):
        message = cmskit("sign", words, keys.p384.signer).stdout
        assert signers(signed)[0].encoding in message
        assert sorted(names(cmskit, message).values()) == ["p384", "rsa"]


@pytest.mark.parametrize("change", [lambda text: text[:-1], lambda text: text + b"x", bytes.upper])
def test_add_to_refuses_other_content(cmskit, keys, signed, content, change):
    Path("other").write_bytes(change(content))
    assert "differs" in cmskit.refuses(2, "sign", "other", "--add-to", "signed", keys.p256.signer)


def test_add_to_a_detached_message(cmskit, keys, content):
    cmskit("sign", "content", keys.rsa.signer, "--detached", "-o", "detached")
    message = cmskit("sign", "content", "--add-to", "detached", keys.p256.signer).stdout
    assert content not in message and len(names(cmskit, message, "--content", "content")) == 2


def test_add_to_does_not_pass_over_detached(cmskit, keys, signed):
    line = cmskit.refuses(2, "sign", "--add-to", "signed", "--detached", keys.p256.signer, "-o", "out")
    assert "leave out --detached" in line


def test_countersign_targets(cmskit, keys, signed):
    once = cmskit("countersign", "signed", keys.p256.signer).stdout
    twice = cmskit("countersign", "--target", "0.0", keys.p384.signer, stdin=once).stdout
    assert names(cmskit, twice) == {"0": "rsa", "0.0": "p256", "0.0.0": "p384"}
    cmskit.refuses(2, "countersign", "signed", "--target", "1", keys.p256.signer)


def test_bundle(cmskit, openssl, keys):
    message = cmskit("bundle", "--certs", keys.rsa.crt, "--certs", keys.ca.crt).stdout
    assert openssl("pkcs7", "-inform", "DER", "-print_certs", "-noout",
                   stdin=message).text.count("subject") == 2


@pytest.mark.parametrize("key, words, shown", [
    ("rsa", ["--oaep", "--kdf-digest", "sha384"], [":rsaesOaep", ":sha384"]),
    ("rsa", ["--cipher", "aes128-gcm"], [":id-smime-ct-authEnvelopedData", ":aes-128-gcm"]),
    ("rsa", ["--unprotected-attribute", ATTRIBUTE], [":1.2.3.4"]),
    ("rsa", ["--other-recipient", "1.2.3.9=0500"], [":1.2.3.9"]),
    ("p256", ["--wrap", "aes128", "--ukm", "c0ffee"], [":id-aes128-wrap", ":aes-128-cbc", ":C0FFEE"]),
    ("p256", ["--cofactor", "--kdf-digest", "sha512"], [":dhSinglePass-cofactorDH-sha512kdf-scheme"]),
    ("p256", ["--key-id", "--kek-date", "2020-01-02", "--kek-attribute", "1.2.3.8="],
     [":20200102000000Z", ":1.2.3.8"]),
])
def test_recipient_option(cmskit, keys, parsed, content, key, words, shown):
    identity = getattr(keys, key)
    message = cmskit("encrypt", "content", "--to", identity.crt, words).stdout
    text = parsed(message)
    assert [each for each in shown if each not in text] == []
    assert cmskit("decrypt", identity.recipient, stdin=message).stdout == content


def test_static_static_agreement(cmskit, keys, content):
    message = cmskit("encrypt", "content", "--to", keys.dh.crt, "--originator", keys.dh2.crt,
                     "--originator-key", keys.dh2.key).stdout
    assert bytes.fromhex("060b2a864886f70d010910030a") in message, "id-alg-SSDH"
    assert cmskit("decrypt", "--key", keys.dh.key, stdin=message).stdout == content


def test_any_mix_of_recipients(cmskit, keys, parsed, content):
    other = "hex:" + "22" * 16
    message = cmskit("encrypt", "content", "--to", keys.rsa.crt, "--to", keys.p256.crt, "--kek", other,
                     "--kek", KEK, "--kek-id", "ab", "--password", "pass:a", "--password", "pass:b",
                     "--iterations", 0x1234).stdout
    assert sorted(each.tag for each in structure(message)[1].members) == [0x30, 0xA1, 0xA2, 0xA3, 0xA3, 0xA3]
    assert parsed(message).count(":1234\n") == 2
    for words in (keys.rsa.recipient, ["--key", keys.p256.key], ["--kek", KEK, "--kek-id", "ab"],
                  ["--kek", other], ["--password", "pass:a"],
                  ["--password", "pass:x", "--password", "pass:b"]):
        assert cmskit("decrypt", words, stdin=message).stdout == content


def test_password_with_a_key_wrap(cmskit, parsed):
    message = cmskit("encrypt", "--password", "pass:a", "--iterations", 1000, "--pwri-key-wrap").stdout
    assert ":id-aes256-wrap" in parsed(message)


def test_mac_options(cmskit, parsed, content):
    message = cmskit("mac", "content", "--kek", KEK, "--mac", "hmac-sha512", "--digest", "sha384",
                     "--detached",
                     "--attribute", ATTRIBUTE, "--unprotected-attribute", ATTRIBUTE).stdout
    assert ":hmacWithSHA512" in parsed(message) and ":sha384" in parsed(message) and content not in message
    assert all(ITS_DER in structure(message).tagged(tag).contents for tag in (0xA2, 0xA3))
    assert "integrity good" in cmskit("verify", "--kek", KEK, "--content", "content", stdin=message).text


def test_weak_parts_get_one_warning_each_way(cmskit, keys, content):
    made = cmskit("encrypt", "content", "--to", keys.rsa.crt, "--cipher", "des3")
    inner = cmskit("sign", "content", keys.rsa.signer, "--digest", "md5")
    both = cmskit("encrypt", "--nest", "--to", keys.rsa.crt, "--cipher", "des3", stdin=inner.stdout).stdout
    opened = cmskit("open", "--no-trust", keys.rsa.recipient, "-o", "out", stdin=both)
    for result, parts in ((made, ["des3"]), (inner, ["md5"]), (opened, ["des3", "md5"])):
        assert result.stderr.startswith("cmskit: warning: ") and result.stderr.count("\n") == 1
        assert all(part in result.stderr for part in parts)
    assert "wrap" in cmskit("encrypt", "--kek", KEK, "--kek-id", "01", "--cipher", "aes256").stderr


def test_defaults_get_no_warning(cmskit, keys):
    for words in (["sign", keys.rsa.signer], ["encrypt", "--to", keys.rsa.crt],
                  ["mac", "--to", keys.p256.crt],
                  ["digest"], ["compress"]):
        assert cmskit(words).stderr == ""


def test_profile_refuses_what_it_lacks(cmskit, keys):
    assert "rfc2630" in cmskit.refuses(2, "encrypt", "--to", keys.rsa.crt, "--other-recipient", "1.2.3=0500",
                                       "--profile", "rfc2630").lower().replace(" ", "")


def test_violate_breaks_the_rule_named(cmskit, keys, content):
    message = cmskit("sign", "content", keys.rsa.signer, "--violate", "signer.version").stdout
    assert signers(message)[0][0].contents != b"\x01"


def test_keygen_options(cmskit, openssl):
    cmskit("keygen", "--type", "p384", "--ca", "--name", "Test root", "-o", "ca")
    cmskit("keygen", "--bits", 1024, "--name", "CN=Test leaf, O=Example", "--issuer", "ca.crt",
           "--issuer-key",
           "ca.key", "--usage", "non-repudiation", "--not-before", "2020-01-02", "--not-after", "2060-03-04",
           "--digest", "sha512", "--der", "-o", "leaf")
    text = openssl("x509", "-in", "leaf.crt", "-inform", "DER", "-text").text
    for part in ("1024 bit", "Test leaf", "Example", "Issuer: CN = Test root", "  Non Repudiation\n",
                 "Jan  2 00:00:00 2020", "Mar  4 00:00:00 2060", "ecdsa-with-SHA512"):
        assert part in text
    openssl("verify", "-CAfile", "ca.crt", stdin=text.encode())


def test_keygen_to_standard_output_gives_one_usable_file(cmskit):
    both = cmskit("keygen", "--type", "ed25519").stdout
    assert os.listdir() == []
    Path("both").write_bytes(both)
    cmskit("verify", "--trust", "both", stdin=cmskit("sign", "--key", "both").stdout)


def test_keygen_takes_a_group(cmskit, keys):
    cmskit("keygen", "--type", "dh", "--group", keys.dh.crt, "--issuer", keys.ca.crt, "--issuer-key",
           keys.ca.key,
           "-o", "peer")
    assert cmskit("encrypt", "--to", keys.dh.crt, "--originator", "peer.crt", "--originator-key",
                  "peer.key").stdout


def test_keygen_takes_the_profile_that_a_script_gives_to_every_command(cmskit, openssl):
    cmskit("keygen", "--type", "p256", "--name", "Old", "--profile", "rfc2630", "-o", "old")
    assert "CN = Old" in openssl("x509", "-in", "old.crt", "-noout", "-subject").text.replace("CN=", "CN = ")
