"""Key files as OpenSSL and GnuTLS write them, encrypted and not."""
import base64
import shutil
from pathlib import Path

import pytest

CONTENT = b"for the holder of the key"
VERIFY = ["cms", "-verify", "-inform", "DER", "-noverify"]


@pytest.fixture
def use(cmskit, openssl, keys):
    """Decrypts a message from OpenSSL with a key file, or has OpenSSL verify what the key signs."""

    def run(name, *options):
        cert = getattr(keys, name).crt
        if name in ("rsa", "dh"):
            message = openssl("cms", "-encrypt", "-aes128", "-outform", "DER", cert, stdin=CONTENT).stdout
            assert cmskit("decrypt", options, stdin=message).stdout == CONTENT
        else:
            message = cmskit("sign", "--signer", cert, options, stdin=CONTENT).stdout
            if name == "ed25519":  # OpenSSL 3.0 cannot verify it
                assert cmskit("verify", "--no-trust", "-o", "-", stdin=message).stdout == CONTENT
            else:
                assert openssl(VERIFY, stdin=message).stdout == CONTENT

    return run


@pytest.fixture
def pkcs8(openssl, keys):
    def make(name, *options, password="secret"):
        openssl("pkcs8", "-topk8", "-in", getattr(keys, name).key, "-passout", f"pass:{password}",
                "-out", "key", "-provider", "default", "-provider", "legacy", options)

    return make


@pytest.fixture
def pkcs12(openssl, keys):
    def make(name, *options, password="secret"):
        identity = getattr(keys, name)
        openssl("pkcs12", "-export", "-in", identity.crt, "-inkey", identity.key, "-certfile", keys.ca.crt,
                "-passout", f"pass:{password}", "-out", "key", options)

    return make


KEY = ["--key", "key", "--key-password", "pass:secret"]
TYPES = ["rsa", "dsa", "dh", "p256", "ed25519"]


@pytest.mark.parametrize("form", ["PEM", "DER"])
@pytest.mark.parametrize("name", TYPES)
def test_encrypted_pkcs8_of_every_type(use, pkcs8, name, form):
    pkcs8(name, "-outform", form)
    use(name, KEY)


@pytest.mark.parametrize("scheme", [
    "-v2 des3 -v2prf hmacWithSHA1", "-v2 aes128 -v2prf hmacWithSHA512", "-v2 rc2-40-cbc",
    "-v1 PBE-MD5-DES", "-v1 PBE-SHA1-DES", "-v1 PBE-MD5-RC2-64", "-v1 PBE-SHA1-RC2-64",
    "-v1 PBE-SHA1-3DES", "-v1 PBE-SHA1-2DES", "-v1 PBE-SHA1-RC2-128", "-v1 PBE-SHA1-RC2-40",
])
def test_pkcs8_schemes(use, pkcs8, scheme):
    pkcs8("p256", scheme.split())
    use("p256", KEY)


@pytest.mark.parametrize("name, cipher", [("rsa", "-des3"), ("dsa", "-aes128"), ("p256", "-aes256")])
def test_traditional_encrypted_pem(cmskit, use, openssl, keys, name, cipher):
    openssl("pkey", "-in", getattr(keys, name).key, "-traditional", cipher, "-passout", "pass:secret",
            "-out", "key")
    use(name, KEY)
    Path("key").write_bytes(Path("key").read_text().replace("\n", "\r\n").encode("utf-16"))
    use(name, KEY)
    assert "wrong password" in cmskit.refuses(1, "decrypt", "--key", "key", "--key-password", "pass:other")


@pytest.mark.parametrize("options", [[], ["-legacy"]])
@pytest.mark.parametrize("name", TYPES)
def test_pkcs12_of_every_type(use, pkcs12, name, options):
    pkcs12(name, options)
    use(name, KEY)


@pytest.mark.parametrize("options", [
    "-nomac", "-keypbe NONE -certpbe NONE", "-macalg sha512", "-nomaciter -noiter",
])
def test_pkcs12_variations(use, pkcs12, options):
    pkcs12("rsa", options.split())
    use("rsa", KEY)


@pytest.mark.parametrize("password", ["", "Grüße 鍵 \U0001f511", " two  spaces ", "x" * 200])
@pytest.mark.parametrize("options", [[], ["-legacy"]])
def test_unusual_passwords(use, pkcs8, pkcs12, options, password):
    pkcs12("rsa", options, password=password)
    use("rsa", "--key", "key", "--key-password", f"pass:{password}")
    pkcs8("rsa", ["-v1", "PBE-SHA1-3DES"] if options else [], password=password)
    use("rsa", "--key", "key", "--key-password", f"pass:{password}")


def test_pkcs12_with_an_empty_password_needs_no_option(use, pkcs12):
    pkcs12("rsa", password="")
    use("rsa", "--key", "key")


@pytest.mark.parametrize("options", [["--null-password"], ["--password", "secret"]])
def test_pkcs12_from_gnutls_in_pem(use, peer, keys, options):
    peer("certtool", "gnutls-bin")("--to-p12", "--p12-name", "test", "--load-privkey", keys.rsa.key, options,
                                   "--load-certificate", keys.rsa.crt, "--pkcs-cipher", "3des-pkcs12",
                                   "--outfile", "key")
    use("rsa", KEY if "secret" in options else KEY[:2])


def test_pkcs12_in_base64(use, pkcs12):
    pkcs12("rsa")
    Path("key").write_bytes(base64.b64encode(Path("key").read_bytes()))
    use("rsa", KEY)


@pytest.mark.parametrize("option", ["--key", "--signer"])
def test_file_with_key_and_certificate_is_named_once(cmskit, openssl, keys, pkcs8, pkcs12, option):
    pkcs12("rsa")
    shutil.move("key", "both.p12")
    pkcs8("rsa")
    Path("both.pem").write_bytes(keys.rsa.crt.read_bytes() + Path("key").read_bytes())
    for name in ("both.p12", "both.pem"):
        message = cmskit("sign", option, name, "--key-password", "pass:secret", stdin=CONTENT).stdout
        assert openssl(VERIFY, stdin=message).stdout == CONTENT


@pytest.mark.parametrize("ending", ["", "\n", "\r\n"])
def test_password_from_a_file(use, pkcs8, ending):
    pkcs8("rsa")
    Path("password").write_bytes(f"secret{ending}".encode())
    use("rsa", "--key", "key", "--key-password", "file:password")


@pytest.mark.parametrize("kind, options", [(8, []), (12, []), (12, ["-legacy"]), (12, ["-nomac"])])
def test_wrong_and_missing_passwords(cmskit, pkcs8, pkcs12, kind, options):
    (pkcs8 if kind == 8 else pkcs12)("rsa", options)
    assert "wrong password" in cmskit.refuses(1, "decrypt", "--key", "key", "--key-password", "pass:other")
    assert "--key-password" in cmskit.refuses(2, "decrypt", "--key", "key")


@pytest.mark.parametrize("options", ["-scrypt", "-v2 camellia128", "-v1 PBE-SHA1-RC4-128"])
def test_unknown_scheme_is_named(cmskit, pkcs8, options):
    pkcs8("p256", options.split())
    assert "openssl pkcs8 -topk8" in cmskit.refuses(4, "decrypt", KEY)


@pytest.mark.parametrize("kind, options", [(8, ["-outform", "DER"]), (12, [])])
def test_iterations_are_bounded(cmskit, pkcs8, pkcs12, kind, options):
    """The count takes the place of the salt's last two bytes, so that no length changes."""
    (pkcs8 if kind == 8 else pkcs12)("p256", options)
    der = Path("key").read_bytes()
    at = der.rindex(bytes.fromhex("02020800")) - 10
    assert der[at:at + 2] == b"\x04\x08"
    Path("key").write_bytes(der[:at] + b"\x04\x06" + bytes(6) + bytes.fromhex("02047fffffff") + der[at + 14:])
    assert "iterations" in cmskit.refuses(3, "decrypt", KEY)


def test_cut_off_pkcs12_is_refused(cmskit, pkcs12):
    pkcs12("rsa")
    Path("key").write_bytes(Path("key").read_bytes()[:-40])
    assert "key" in cmskit.refuses(2, "decrypt", KEY)
