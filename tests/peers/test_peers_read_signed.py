"""The peers read the signed-data that cmskit writes."""
from pathlib import Path

import pytest
from readers import CONTENT, ask, ber, content_file, read_by

BOTH = ["openssl", "bouncycastle"]
SHA2 = ["sha224", "sha256", "sha384", "sha512"]
SHA3 = ["sha3-256", "sha3-384", "sha3-512"]
PROFILES = ["rfc2630", "rfc3369", "rfc5652"]
FORMS = pytest.mark.parametrize("form", [[], ["--ber"]], ids=["der", "ber"])


def assert_verified(message, peers=BOTH, **fields):
    for name in peers:
        content = read_by(name, "verify", message, **fields)
        assert "content" in fields or content == CONTENT, name


def assert_der(openssl, message):
    assert openssl("cms", "-cmsout", "-inform", "DER", "-outform", "DER", stdin=message).stdout == message


@FORMS
@pytest.mark.parametrize("name", [*BOTH, "nss", "gnutls", "gpgsm"])
def test_every_peer_reads_the_defaults_attached_and_detached(cmskit, keys, name, form):
    assert_verified(cmskit("sign", content_file(), keys.rsa.signer, form).stdout, [name])
    detached = cmskit("sign", "content", keys.rsa.signer, "--detached", form).stdout
    assert CONTENT not in detached
    assert_verified(detached, [name], content=Path("content"))
    assert ask(name, "verify", detached, content=content_file(b"other"))["result"] == "reject"


@pytest.mark.parametrize("attributes", [[], ["--no-attributes"]], ids=["attributes", "bare"])
@pytest.mark.parametrize("key, options, digests", [
    ("rsa", [], ["md5", "sha1", *SHA2, *SHA3]),
    ("rsa", ["--pss"], ["sha1", *SHA2]),
    ("dsa", [], ["sha1", *SHA2]),
    ("p256", [], ["sha1", *SHA2, *SHA3]),
    ("p384", [], SHA2),
    ("p521", [], SHA2),
    ("ed25519", [], ["sha512"]),
], ids=["rsa", "pss", "dsa", "p256", "p384", "p521", "ed25519"])
def test_each_signature_algorithm(cmskit, keys, key, options, digests, attributes):
    for digest in [None, *digests]:
        message = cmskit("sign", content_file(), getattr(keys, key).signer, options, attributes,
                         ["--digest", digest] if digest else []).stdout
        assert_verified(message, ["bouncycastle"] if key == "ed25519" else BOTH)


@FORMS
@pytest.mark.parametrize("options", [
    ["--key-id"], ["--signing-time", "none"], ["--signing-time", "2050-01-01T00:00:00Z"],
    ["--attribute", "2.999.1=0c026869", "--unsigned-attribute", "2.999.2=0500"],
    ["--content-type", "2.999.3"], *(["--profile", profile] for profile in PROFILES),
], ids=" ".join)
def test_each_option(cmskit, openssl, keys, options, form):
    message = cmskit("sign", content_file(), keys.rsa.signer, options, form).stdout
    assert_verified(message)
    if form:
        assert message[:2] == b"\x30\x80"
    else:
        assert_der(openssl, message)


@FORMS
@pytest.mark.parametrize("size", [0, 127, 128, 65536, 200001])
def test_content_of_each_size(cmskit, keys, size, form):
    content = (CONTENT * 1000)[:size]
    message = cmskit("sign", content_file(content), keys.p256.signer, form).stdout
    for name in BOTH:
        assert read_by(name, "verify", message) == content


def test_pem_from_a_pipe_with_a_path_to_the_root(cmskit, openssl, keys):
    message = cmskit("sign", keys.rsa.signer, "--pem", stdin=CONTENT).stdout
    assert openssl("cms", "-verify", "-binary", "-inform", "PEM", "-CAfile", keys.ca.crt, "-no_check_time",
                   stdin=message).stdout == CONTENT


def test_a_certificate_left_out_has_to_be_given(cmskit, keys):
    message = cmskit("sign", content_file(), keys.rsa.signer, "--no-certs").stdout
    assert_verified(message, certs=keys.rsa.crt)
    assert [ask(name, "verify", message)["result"] for name in BOTH] == ["reject", "reject"]


@FORMS
def test_several_signers(cmskit, keys, form):
    message = cmskit("sign", content_file(), keys.rsa.signer, keys.dsa.signer, keys.p384.signer, form).stdout
    assert len(ber.Message(message).signers) == 3
    assert_verified(message)


@FORMS
@pytest.mark.parametrize("detached", [False, True])
def test_a_signer_added_to_openssls_message(cmskit, openssl, keys, detached, form):
    openssl("cms", "-sign", "-binary", "-in", content_file(), "-signer", keys.rsa.crt, "-inkey",
            keys.rsa.key, [] if detached else "-nodetach", "-outform", "DER", "-out", "first")
    content = ["content"] if detached else []
    message = cmskit("sign", content, "--add-to", "first", keys.p384.signer, form).stdout
    assert len(ber.Message(message).signers) == 2
    assert_verified(message, **({"content": Path("content")} if detached else {}))


@FORMS
@pytest.mark.parametrize("key", ["rsa2", "dsa", "p256", "ed25519"])
def test_countersignatures_two_deep(cmskit, keys, key, form):
    signed = cmskit("sign", content_file(), keys.rsa.signer).stdout
    once = cmskit("countersign", getattr(keys, key).signer, form, stdin=signed).stdout
    Path("once").write_bytes(once)
    twice = cmskit("countersign", "once", keys.p384.signer, "--target", "0.0", form).stdout
    assert_verified(once)
    assert_verified(twice)

    signer = ber.Message(twice).signers[0]
    deepest = signer[-1][0][1][0][-1][0][1][0].tagged(ber.OCTET_STRING).value
    damaged = twice.replace(deepest, deepest[:-1] + bytes([deepest[-1] ^ 1]))
    assert "countersignature" in ask("bouncycastle", "verify", damaged)["detail"]


@FORMS
def test_a_bundle(cmskit, openssl, keys, form):
    Path("index").touch()
    Path("ca.cnf").write_text("[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256\n")
    openssl("ca", "-config", "ca.cnf", "-gencrl", "-crldays", 1, "-cert", keys.ca.crt,
            "-keyfile", keys.ca.key, "-out", "crl")
    message = cmskit("bundle", "--certs", keys.rsa.crt, "--certs", keys.ca.crt, "--crls", "crl", form).stdout
    openssl("pkcs7", "-inform", "DER", "-print_certs", "-out", "found", stdin=message)
    assert sorted(ber.load("found")) == sorted(ber.load(keys.rsa.crt) + ber.load(keys.ca.crt))
    assert ber.load("found", "X509 CRL") == ber.load("crl", "X509 CRL")
    for name in [*BOTH, "gnutls"]:
        read_by(name, "inspect", message)
