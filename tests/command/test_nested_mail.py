"""S/MIME inside S/MIME (RFC 8551 3.7), as OpenSSL makes it: open goes through every layer."""
import random
import re

import pytest

CONTENT = b"Content-Type: text/plain\r\n\r\nAttack at dawn.\r\n"
STEPS = {"s": "signed-data", "o": "signed-data", "e": "enveloped-data", "g": "auth-enveloped-data"}


@pytest.fixture(scope="module")
def wrap(openssl, keys):
    """Applies steps from the inside out: s signs as multipart, o opaquely; e and g encrypt."""
    sign = ["-sign", "-signer", keys.rsa.crt, "-inkey", keys.rsa.key]
    options = {"s": sign, "o": [sign, "-nodetach"], "e": ["-encrypt", "-aes128", keys.rsa.crt],
               "g": ["-encrypt", "-aes-128-gcm", keys.rsa.crt]}

    def run(steps, content=CONTENT):
        for step in steps:
            content = openssl("cms", options[step], stdin=content).stdout
        return content

    return run


@pytest.fixture
def opening(keys):
    return ["open", "--key", keys.rsa.key, "--trust", keys.ca.crt]


@pytest.mark.parametrize("steps", ["se", "oe", "sg", "es", "eo", "ss", "so", "os", "ee", "ses", "oeo"])
def test_every_layer_is_opened_and_reported(cmskit, wrap, opening, steps):
    result = cmskit(opening, stdin=wrap(steps))
    assert result.stdout == CONTENT
    assert re.findall(r"^layer \d: ([\w-]+)", result.stderr, re.M) == [STEPS[step] for step in steps[::-1]]
    assert result.stderr.count("signature good, trust good") == steps.count("s") + steps.count("o")


@pytest.mark.parametrize("steps", ["se", "oe", "ses"])
def test_large_content(cmskit, wrap, opening, steps):
    content = CONTENT + random.Random(1).randbytes(300_000).hex("\n", 32).replace("\n", "\r\n").encode()
    assert cmskit(opening, stdin=wrap(steps, content)).stdout == content


@pytest.mark.parametrize("change, status, said", [
    (lambda mail: mail.replace(b"dawn", b"dusk"), 1, "digest"),
    (lambda mail: mail[:-60], 3, "cut off"),
    (lambda mail: re.sub(rb"(--\w+)--", rb"\1\n\nPay at once.\n\1--", mail), 3, "extra part"),
    (lambda mail: mail.replace(b"\nMII", b"\nM*I"), 3, "base64"),
])
@pytest.mark.parametrize("outer", ["e", "s"])
def test_fault_of_the_inner_mail_releases_nothing(cmskit, wrap, opening, outer, change, status, said):
    result = cmskit(opening, stdin=wrap(outer, change(wrap("s"))), status=status)
    assert result.stdout == b"" and said in result.stderr and "layer 1" in result.stderr


def test_inner_signature_with_content_of_its_own_does_not_cover_the_part(cmskit, wrap, opening):
    body = wrap("o").split(b"\n\n")[1]
    swapped = re.sub(rb"\n\nMII.*?\n\n", b"\n\n" + body + b"\n\n", wrap("s"), flags=re.DOTALL)
    result = cmskit(opening, stdin=wrap("e", swapped.replace(b"dawn", b"dusk")), status=3)
    assert result.stdout == b"" and "content of its own" in result.stderr


def test_inner_signer_needs_trust(cmskit, wrap, keys):
    line = cmskit.refuses(1, "open", "--key", keys.rsa.key, "--trust", keys.p256.crt, "-o", "out",
                          stdin=wrap("se"))
    assert "layer 1" in line


def test_layers_are_limited(cmskit, wrap, opening):
    assert "'layers'" in cmskit.refuses(3, opening, "--limit", "layers=2", "-o", "out", stdin=wrap("ses"))


@pytest.mark.parametrize("front", [
    b"Content-Type: multipart/mixed; boundary=m\r\n\r\n--m\r\n",
    b"Content-Type: application/pkcs7-mime; smime-type=certs-only\r\n\r\n",
    b"Content-Type: multipart/signed; protocol=\"application/pgp-signature\"; boundary=m\r\n\r\n",
    b"Not a header.\r\n",
    b"X-Long: header\r\n" * 5000,
], ids=["multipart", "certificates", "OpenPGP", "text", "endless header"])
def test_other_data_is_content_and_not_reported_as_signed(cmskit, wrap, opening, front):
    content = front + wrap("s").replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
    result = cmskit(opening, stdin=wrap("e", content))
    assert result.stdout == content and "signed" not in result.stderr
