"""What verify, open, extract, inspect and convert report and write."""
import json
import os
import select
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from der import Element, encode, signers, structure, with_member

KEK = ["--kek", "hex:" + "11" * 32]


def test_verify_prints_a_line_for_each_signer_and_no_content(cmskit, keys, signed):
    message = cmskit("countersign", "signed", keys.p384.signer, "--signing-time", "none").stdout
    result = cmskit("verify", "--trust", keys.ca.crt, stdin=message)
    first, second = result.text.splitlines()
    assert first.startswith("signer 0: signature good, trust good; CN=Test rsa; ")
    assert first.endswith("sha256; claims 2026-01-31T12:00:00Z")
    assert second.startswith("countersigner 0.0: signature good, trust good; CN=Test p384; ")
    assert "claims" not in second and result.stderr == ""


def test_signature_and_trust_are_told_apart(cmskit, keys, signed):
    line = cmskit("verify", "signed", "--no-trust").text
    assert "signature good, trust unchecked" in line and "identity is unchecked" in line
    assert "signature good, trust bad" in cmskit("verify", "signed", "--trust", keys.p256.crt, status=1).text
    assert "trust bad" in cmskit("verify", "signed", "--trust", keys.ca.crt, "--at", "1999-01-01",
                                 status=1).text


def test_any_signer(cmskit, keys, content):
    message = signers(cmskit("sign", "content", keys.rsa.signer, keys.p256.signer).stdout)[1].flipped()
    cmskit.refuses(1, "verify", "--no-trust", stdin=message)
    text = cmskit("verify", "--no-trust", "--any-signer", stdin=message).text
    assert "signature good" in text and "signature bad" in text


def test_allow_weak(cmskit, keys):
    message = cmskit("sign", keys.rsa.signer, "--digest", "sha1").stdout
    assert "--allow-weak" in cmskit.refuses(1, "verify", "--trust", keys.ca.crt, stdin=message)
    assert "sha1" in cmskit("verify", "--trust", keys.ca.crt, "--allow-weak", stdin=message).stderr


def test_json_of_a_success(cmskit, keys, signed, content):
    result = cmskit("verify", "signed", "--trust", keys.ca.crt, "--json").json()
    assert (result["ok"], result["status"], result["error"]) == (True, 0, None)
    (layer,) = result["layers"]
    assert layer.items() >= {"type": "signed-data", "content_type": "1.2.840.113549.1.7.1", "detached": False,
                             "content_size": len(content), "integrity": "good"}.items()
    assert layer["signers"][0].items() >= {"position": "0", "countersigner": False, "name": "CN=Test rsa",
                                           "digest": "sha256", "signing_time": "2026-01-31T12:00:00Z",
                                           "signature": "good", "trust": "good", "reason": None}.items()


def test_json_of_failures(cmskit, signed):
    signature = signers(signed)[0].tagged(0x04)
    result = cmskit("verify", "--no-trust", "--json", stdin=signature.flipped(), status=1).json()
    assert (result["ok"], result["status"], result["layers"][0]["signers"][0]["signature"]) == (False, 1,
                                                                                                "bad")
    assert (result["error"]["rule"], result["error"]["offset"]) == ("signer.signature", signature.offset)
    result = cmskit("open", "missing", "--no-trust", "--json", status=2).json()
    assert result["layers"] == [] and "missing" in result["error"]["message"]


def test_json_gives_way_to_content(cmskit, signed, content):
    result = cmskit("verify", "signed", "--no-trust", "--json", "-o", "-")
    assert result.stdout == content and json.loads(result.stderr)["ok"]


def test_open_reports_each_layer(cmskit, keys, content):
    message = cmskit("compress", "content").stdout
    for words in (["sign", keys.p256.signer, "--pem"], ["encrypt", KEK, "--cipher", "aes256-gcm"],
                  ["digest"]):
        message = cmskit(words, "--nest", stdin=message).stdout
    result = cmskit("open", KEK, "--no-trust", stdin=message)
    starts = ["layer 0: digested-data: integrity good",
              "layer 1: auth-enveloped-data: integrity good; aes256-gcm",
              "layer 2: signed-data", "  signer 0: signature good", "layer 3: compressed-data"]
    assert result.stdout == content
    assert [line[:len(start)] for line, start in zip(result.stderr.splitlines(), starts)] == starts
    assert len(cmskit("open", KEK, "--no-trust", "--json", stdin=message).json()["layers"]) == 4
    assert "--limit layers=N" in cmskit.refuses(3, "open", KEK, "--no-trust", "--limit", "layers=3",
                                                stdin=message)


def test_skipped_recipient_is_mentioned(cmskit):
    message = cmskit("encrypt", KEK, "--other-recipient", "1.2.3.9=0500").stdout
    assert "1.2.3.9" in cmskit("decrypt", KEK, stdin=message).stderr


def test_stream_releases_content_before_the_message_ends(cmskit, keys):
    message = cmskit("sign", keys.p256.signer, stdin=b"early").stdout
    cut = message.index(b"early") + 5
    with subprocess.Popen(cmskit.argv("verify", "--no-trust", "--stream", "-o", "-"), stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0) as process:
        process.stdin.write(message[:cut])
        assert select.select([process.stdout], [], [], 60)[0] and process.stdout.read(5) == b"early"
        process.stdin.write(message[cut:])
    assert process.returncode == 0


@pytest.fixture
def unannounced(cmskit, keys, large):
    """Large signed-data whose digestAlgorithms names SHA-256 and whose signer uses SHA-384."""
    sha256 = encode(0x31, encode(0x30, encode(0x06, bytes.fromhex("608648016503040201"))))
    message = with_member(cmskit("sign", "large", keys.p384.signer).stdout, 1, sha256)
    Path("message").write_bytes(message)
    return message


def test_file_is_read_again_for_a_signer_that_needs_it(cmskit, unannounced, large):
    cmskit("verify", "message", "--no-trust", "-o", "out")
    assert Path("out").read_bytes() == large == cmskit("verify", "message", "--no-trust", "-o", "-").stdout
    Path("message").write_bytes(structure(unannounced)[2].flipped())
    cmskit.refuses(1, "verify", "message", "--no-trust", "-o", "other")


def test_pipe_or_stream_needs_spool_for_it(cmskit, unannounced, large):
    assert "--spool" in cmskit("verify", "--no-trust", stdin=unannounced, status=None).stderr
    streamed = cmskit("verify", "message", "--no-trust", "--stream", "-o", "-", status=None)
    assert streamed.returncode != 0 and streamed.stdout == large and "--spool" in streamed.stderr
    assert cmskit("verify", "--no-trust", "--spool", "-o", "-", stdin=unannounced).stdout == large


def test_piped_ed25519_without_attributes_needs_no_option(cmskit, keys, large):
    message = cmskit("sign", keys.ed25519.signer, "--no-attributes", stdin=large).stdout
    assert "signature good" in cmskit("verify", "--no-trust", stdin=message).text


def test_extract_says_when_content_is_unchecked(cmskit, signed, content):
    result = cmskit("extract", stdin=signed.replace(b"dawn", b"dusk"))
    assert result.stdout == content.replace(b"dawn", b"dusk") and "unchecked" in result.stderr
    for command in ("data", "compress"):
        result = cmskit("extract", stdin=cmskit(command, "content").stdout)
        assert (result.stdout, result.stderr) == (content, "")


def test_extract_certificates_and_crls(cmskit, openssl, keys, signed):
    Path("index").touch()
    Path("config").write_text("[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n")
    openssl("ca", "-config", "config", "-gencrl", "-crldays", 1, "-cert", keys.ca.crt, "-keyfile",
            keys.ca.key,
            "-out", "crl")
    message = cmskit("bundle", "--crls", "crl", "--certs", keys.rsa.crt).stdout
    assert cmskit("extract", "--what", "crls", stdin=message).stdout == Path("crl").read_bytes()
    cert = openssl("x509", "-in", keys.rsa.crt).stdout
    assert cmskit("extract", "--what", "certs", stdin=message).stdout == cert
    assert "carries no CRLs" in cmskit("extract", "--what", "crls", "signed").stderr


def test_inspect_formats(cmskit, signed):
    tree = cmskit("inspect", "signed").text
    assert "signerInfos" in tree and len(cmskit("inspect", "signed", "--full").text) > len(tree)
    assert cmskit("inspect", "signed", "--format", "json").json()
    assert len(ElementTree.fromstring(cmskit("inspect", "signed", "--format", "xer").text)) > 0
    cmskit("inspect", "signed", "-o", "tree")
    assert Path("tree").read_text() == tree


def test_inspect_shows_a_damaged_message_up_to_its_fault(cmskit, signed):
    result = cmskit("inspect", stdin=signed[:-10], status=3)
    assert "encapContentInfo" in result.text and result.stderr.count("\n") == 1
    cmskit.refuses(3, "inspect", "-o", "tree", stdin=signed[:-10])
    assert not os.path.exists("tree")


@pytest.mark.parametrize("command", ["extract", "inspect", "convert", "open"])
def test_strict_on_every_reading_command(cmskit, signed, command):
    words = [command, "-o", "out"] + ["--no-trust"] * (command == "open")
    assert "signed.version" in cmskit.refuses(1, words, "--strict", stdin=structure(signed)[0].flipped())
    cmskit(words, "--strict", stdin=signed)


def test_convert_keeps_signatures_good(cmskit, openssl, signed, content):
    ber = cmskit("convert", "signed", "--ber").stdout
    pem = cmskit("convert", "--pem", stdin=ber).stdout
    assert ber[1] == 0x80 and cmskit("convert", stdin=pem).stdout == signed
    for form, message in (("DER", ber), ("PEM", pem)):
        assert openssl("cms", "-verify", "-noverify", "-inform", form, stdin=message).stdout == content


def test_convert_gives_the_der_that_openssl_gives(cmskit, openssl, keys, large):
    ber = openssl("cms", "-encrypt", "-binary", "-stream", "-aes128", "-in", "large", "-outform", "DER",
                  keys.rsa.crt).stdout
    der = cmskit("convert", "--der", stdin=ber).stdout
    assert Element(der).end == len(der)
    assert der == openssl("cms", "-cmsout", "-inform", "DER", "-outform", "DER", stdin=ber).stdout
