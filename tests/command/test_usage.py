"""The command line, and near misses: each gets one line with the cause and the way out."""
import os
from pathlib import Path

import pytest

from der import encode, signers, structure

KEK = "hex:" + "11" * 16


@pytest.mark.parametrize("line, said", [
    ("", "a command is needed"),
    ("verfiy", "did you mean verify?"),
    ("frobnicate", "'cmskit --help' lists them"),
    ("--pem data", "a command comes before its options"),
    ("sign --detatched", "did you mean --detached?"),
    ("sign -signer x", "did you mean --signer?"),
    ("data -out x", "did you mean --output?"),
    ("verify --notrust", "did you mean --no-trust?"),
    ("data --zzz", "'cmskit data --help' lists its options"),
    ("digest --digest SHA-256", "did you mean sha256?"),
    ("encrypt --cipher aes-256-cbc", "did you mean aes256?"),
    ("encrypt --cipher aes256gcm", "did you mean aes256-gcm?"),
    ("encrypt --cipher blowfish", "it takes des, des3,"),
    ("mac --mac hmac-sha265", "did you mean hmac-sha256?"),
    ("lint --profile 5652", "rfc2630, rfc3369, rfc5652"),
    ("lint --ignore signer.verison", "did you mean signer.version?"),
    ("data --violate zzz", "'cmskit rules' lists them"),
    ("rules signer.verison", "did you mean signer.version?"),
    ("inspect --limit dept=3", "did you mean depth?"),
    ("inspect --limit depth", "NAME=N"),
    ("inspect --limit depth=-1", "NAME=N"),
    ("inspect --limit depth=99999999999999999999", "NAME=N"),
    ("lint --jobs 0", "a number from 1 to"),
    ("bundle --nest", "bundle has no use for --nest: it reads no INPUT"),
    ("countersign --content-type data", "keeps the content of INPUT"),
    ("countersign --nest", "keeps the content of INPUT"),
    ("keygen --ber", "keys and certificates are DER"),
    ("keygen --violate signer.version", "it makes no message"),
    ("data -o", "--output needs a value"),
    ("data --pem=yes", "--pem takes no value"),
    ("data -o a -o b", "only once"),
    ("data a b", "'b' is one argument too many"),
    ("bundle a", "'a' is one argument too many"),
    ("data --der --ber", "cannot be used together"),
    ("verify --trust a --no-trust", "cannot be used together"),
    ("verify --at yesterday", "ISO 8601"),
    ("sign", "needs --signer CERT --key KEY"),
    ("sign --key k --no-attributes --signing-time 2026-01-01", "--no-attributes leaves out"),
    ("sign --salt-size 3", "no effect without --pss"),
    ("encrypt", "needs a recipient"),
    ("mac", "needs a recipient"),
    ("bundle", "needs --certs FILE or --crls FILE"),
    (f"encrypt --kek {KEK} --iterations 5", "no effect without --password"),
    (f"encrypt --kek {KEK} --secret-key {KEK}", "has no recipients"),
    (f"encrypt --kek {KEK} --kek-id 01 --kek-id 02", "a --kek of its own"),
    (f"encrypt --kek {KEK} --kek-id 0", "pairs of hex digits"),
    (f"mac --kek {KEK} --attribute 1.2.3", "OID=HEX"),
    ("decrypt --kek-id 01", "a --kek of its own"),
    ("data missing", "cannot read missing: No such file"),
    ("data .", "Is a directory"),
    ("data -o missing/out", "cannot write missing/out: No such file"),
    ("data -o .", "Is a directory"),
    ("verify --no-trust --content -", "standard input is wanted twice"),
    ("keygen --der", "needs -o PREFIX"),
    ("keygen --not-after 2001-01-01", "before the start"),
])
def test_wrong_usage(cmskit, line, said):
    assert said in cmskit.refuses(2, line.split())


def test_options_stand_anywhere_and_in_any_form(cmskit, content):
    wanted = cmskit("digest", "content", "--digest", "sha512").stdout
    os.link("content", "--odd")
    assert cmskit("digest", "--digest=sha512", "--", "--odd").stdout == wanted
    cmskit("digest", "-oout", "--digest", "sha512", "content")
    assert Path("out").read_bytes() == wanted


def test_help_is_given_in_every_spelling(cmskit):
    assert cmskit("help", "sign").text == cmskit("sign", "--der", "--ber", "-h").text != ""


@pytest.mark.parametrize("ending, said", [("crt", "certificate"), ("key", "key")])
def test_certificate_or_key_as_the_message(cmskit, keys, ending, said):
    assert said in cmskit.refuses(3, "verify", "--no-trust", getattr(keys.rsa, ending))


def test_empty_input(cmskit):
    assert "empty" in cmskit.refuses(3, "verify", "--no-trust")


def test_wrong_command_names_the_right_one(cmskit, keys, signed):
    enveloped = cmskit("encrypt", "content", "--to", keys.rsa.crt).stdout
    assert "'cmskit decrypt'" in cmskit.refuses(2, "verify", "--no-trust", stdin=enveloped)
    assert "'cmskit decrypt'" in cmskit.refuses(2, "extract", stdin=enveloped)
    assert "'cmskit verify'" in cmskit.refuses(2, "decrypt", "signed", "--key", keys.rsa.key)
    assert "'cmskit extract'" in cmskit.refuses(2, "verify", "--no-trust", stdin=cmskit("data").stdout)


@pytest.mark.parametrize("command, status", [("verify", 1), ("open", 1), ("extract", 2)])
def test_bundle_points_to_its_certificates(cmskit, openssl, keys, command, status):
    bundle = openssl("crl2pkcs7", "-nocrl", "-certfile", keys.rsa.crt).stdout
    assert "--what certs" in cmskit.refuses(status, command, stdin=bundle)


def test_detached_content_missing_or_superfluous(cmskit, keys, signed):
    cmskit("sign", "content", keys.rsa.signer, "--detached", "-o", "detached")
    assert "--content FILE" in cmskit.refuses(2, "verify", "detached", "--no-trust")
    assert "leave out --content" in cmskit.refuses(2, "verify", "signed", "--no-trust", "--content",
                                                   "content")


def test_converted_line_ends_are_named(cmskit, keys, content):
    message = cmskit("sign", "content", keys.rsa.signer, "--detached").stdout
    Path("content").write_bytes(content.replace(b"\n", b"\r\n"))
    assert "line end" in cmskit.refuses(1, "verify", "--no-trust", "--content", "content", stdin=message)


@pytest.mark.parametrize("sent, received, named", [(b"\n", b"\r\n", "LF"), (b"\r\n", b"\n", "CRLF")])
@pytest.mark.parametrize("make", ["sign", "sign --no-attributes", "digest", f"mac --kek {KEK}"])
def test_converted_line_ends_of_a_large_file_are_named(cmskit, keys, make, sent, received, named):
    signer = keys.rsa.signer if "sign" in make else []
    cmskit(make.split(), signer, "--detached", "-o", "message", stdin=(b"A line." + sent) * 50_000)
    verify = ["verify", "message", "--no-trust", "--kek", KEK, "--content"]
    text = (b"A line." + received) * 50_000
    Path("text").write_bytes(text)
    assert f"would match with {named} line ends" in cmskit.refuses(1, verify, "text", "-o", "out")
    assert "--spool" in cmskit.refuses(1, verify, "-", stdin=text)
    assert f"would match with {named} line ends" in cmskit.refuses(1, verify, "-", "--spool", stdin=text)
    assert "a second look" in cmskit.refuses(1, verify, "text", env={"TMPDIR": "missing"})
    Path("text").write_bytes(text + b"One more.")
    assert "line ends" not in cmskit.refuses(1, verify, "text")
    assert "line ends" not in cmskit.refuses(1, verify, "-", stdin=b"\0" + text)


def test_missing_signer_certificate(cmskit, keys):
    message = cmskit("sign", keys.rsa.signer, "--no-certs").stdout
    assert "--certs FILE" in cmskit.refuses(1, "verify", "--no-trust", stdin=message)
    cmskit("verify", "--no-trust", "--certs", keys.rsa.crt, stdin=message)


def test_unknown_root_points_to_the_trust_options(cmskit, signed):
    assert "--trust FILE" in cmskit.refuses(1, "verify", "signed")


def test_missing_credentials_are_named(cmskit, keys):
    assert "--key" in cmskit.refuses(1, "decrypt", stdin=cmskit("encrypt", "--to", keys.rsa.crt).stdout)
    encrypted = cmskit("encrypt", "--secret-key", KEK).stdout
    assert "--secret-key" in cmskit("decrypt", stdin=encrypted, status=None).stderr


def test_files_that_lack_what_the_option_needs(cmskit, keys, content):
    rsa = keys.rsa
    assert "does not match" in cmskit.refuses(2, "sign", "--signer", rsa.crt, "--key", keys.rsa2.key)
    assert "does not match" in cmskit.refuses(2, "decrypt", "--cert", rsa.crt, "--key", keys.rsa2.key)
    assert "with --key KEY" in cmskit.refuses(2, "sign", "--signer", rsa.crt)
    assert "with --signer CERT" in cmskit.refuses(2, "sign", "--key", rsa.key)
    assert "but no certificate" in cmskit.refuses(2, "sign", "--signer", rsa.key, "--key", rsa.crt)
    assert "certificate" in cmskit.refuses(2, "encrypt", "--to", rsa.key)
    assert "no revocation list" in cmskit.refuses(2, "bundle", "--crls", rsa.crt)
    assert "content: " in cmskit.refuses(2, "encrypt", "--to", "content")


def test_key_password_missing_wrong_and_right(cmskit, openssl, keys):
    openssl("pkcs12", "-export", "-in", keys.rsa.crt, "-inkey", keys.rsa.key, "-passout", "pass:right",
            "-out", "both.p12")
    sign = ["sign", "--key", "both.p12"]
    assert "--key-password SECRET" in cmskit.refuses(2, sign)
    assert "password" in cmskit.refuses(1, sign, "--key-password", "pass:wrong")
    message = cmskit(sign, "--key-password", "pass:wrong", "--key-password", "pass:right").stdout
    cmskit("verify", "--trust", keys.ca.crt, stdin=message)


def test_limit_is_named_with_its_option(cmskit, signed):
    assert "--limit depth=N" in cmskit.refuses(3, "verify", "signed", "--no-trust", "--limit", "depth=3")


def test_unknown_content_type_is_named_by_its_oid(cmskit):
    message = encode(0x30, encode(0x06, b"\x2a\x03\x04"), encode(0xA0, b"\x30\x00"))
    assert "1.2.3.4" in cmskit.refuses(4, "verify", "--no-trust", stdin=message)


@pytest.mark.parametrize("value, named", [
    ("30130201008001aa300b0609608648016503040402", True), ("0500", False), ("3003020100", False)])
def test_kem_of_a_recipient_is_named(cmskit, keys, value, named):
    message = cmskit("encrypt", "--other-recipient", f"1.2.840.113549.1.9.16.13.3={value}").stdout
    line = cmskit.refuses(4, "decrypt", "--key", keys.rsa.key, stdin=message)
    assert "kem-recipient-info" in line and ("ML-KEM-768 (2.16.840.1.101.3.4.4.2)" in line) == named


def test_error_gives_path_offset_and_section(cmskit, signed):
    signature = signers(signed)[0].tagged(0x04)
    line = cmskit.refuses(1, "verify", "--no-trust", stdin=signature.flipped())
    assert f"(at content.signerInfos[0].signature, byte {signature.offset})" in line
    assert "[signer.signature, RFC 5652 5." in line


def test_tolerated_error_is_a_warning_and_strict_refuses_it(cmskit, signed):
    message = structure(signed)[0].flipped()
    assert "breaks signed.version" in cmskit("verify", "--no-trust", stdin=message).stderr
    assert "signed.version" in cmskit.refuses(1, "verify", "--no-trust", "--strict", stdin=message)
    assert cmskit("verify", "--no-trust", "--strict", "--ignore", "signed.version",
                  stdin=message).stderr == ""


def test_file_names_are_escaped(cmskit):
    assert "cannot read a\\x1b[2J\\x0a\\xff:" in cmskit.refuses(2, "data", b"a\x1b[2J\n\xff")
