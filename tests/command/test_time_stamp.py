"""Time-stamp responses (RFC 3161 2.4.2) from OpenSSL's service: the token in one is the message."""
import base64
import hashlib
from pathlib import Path

import pytest

from der import Element, encode, structure

CONFIGURATION = """
[tsa]
default_tsa = service
[service]
serial = serial
default_policy = 1.2.3.4
digests = sha256
signer_digest = sha256
"""


@pytest.fixture
def ask(openssl, keys, content):
    """Gives the service's response. Its certificate is in "tsa.crt", and the request in "request"."""
    Path("tsa.cnf").write_text(CONFIGURATION)
    openssl("req", "-x509", "-key", keys.rsa.key, "-subj", "/CN=Test TSA", "-out", "tsa.crt",
            "-addext", "extendedKeyUsage=critical,timeStamping")

    def run(digest="-sha256"):
        openssl("ts", "-query", "-data", "content", digest, "-cert", "-out", "request")
        return openssl("ts", "-reply", "-config", "tsa.cnf", "-queryfile", "request", "-signer", "tsa.crt",
                       "-inkey", keys.rsa.key).stdout

    return run


@pytest.mark.parametrize("form", [bytes, base64.encodebytes])
def test_token_is_verified(cmskit, ask, content, form):
    response = ask()
    info = cmskit("verify", "--trust", "tsa.crt", "-o", "-", stdin=form(response)).stdout
    assert info == structure(Element(response)[1].encoding)[2][1][0].contents
    assert hashlib.sha256(content).digest() in info


def test_convert_gives_the_token_that_openssl_gives(cmskit, openssl, ask):
    Path("response").write_bytes(ask())
    token = openssl("ts", "-reply", "-in", "response", "-token_out").stdout
    assert cmskit("convert", "response").stdout == token


def test_changed_token_is_refused(cmskit, ask):
    assert "signature" in cmskit.refuses(1, "verify", "--no-trust", stdin=Element(ask()).flipped())


def test_refusal_gives_the_reason_of_the_service(cmskit, ask):
    line = cmskit.refuses(3, "verify", "--no-trust", stdin=ask("-sha512"))
    assert "carries no token: its status is rejection, badAlg, 'Message digest algorithm" in line


def test_token_that_is_not_granted_is_refused(cmskit, ask):
    response = encode(0x30, encode(0x30, b"\2\1\5"), Element(ask())[1].encoding)
    assert "revocationNotification" in cmskit.refuses(3, "verify", "--no-trust", stdin=response)


def test_damaged_response_is_refused(cmskit, ask):
    response = ask()
    longer = encode(0x30, Element(response).contents, b"\5\0")
    assert "damaged" in cmskit.refuses(3, "verify", "--no-trust", stdin=longer)
    assert "cut off" in cmskit.refuses(3, "verify", "--no-trust", stdin=response[:-1])


def test_request_is_named(cmskit, ask):
    ask()
    assert "a time-stamp request" in cmskit.refuses(3, "verify", "--no-trust", "request")
