"""Messages as people have them: each form gives what the clean file gives, and each near miss is named."""
import base64
import re
import textwrap
from pathlib import Path

import pytest

CONTENT = "Content-Type: text/plain; charset=utf-8\r\n\r\nGrüße \U0001f511\r\nin two lines\r\n".encode()


@pytest.fixture(scope="module")
def sign(openssl, keys):
    def run(*options, content=CONTENT):
        return openssl("cms", "-sign", "-signer", keys.rsa.crt, "-inkey", keys.rsa.key, options,
                       stdin=content).stdout

    return run


@pytest.fixture(scope="module")
def der(sign):
    return sign("-nodetach", "-binary", "-outform", "DER")


@pytest.fixture(scope="module")
def mail(sign):
    """multipart/signed, with LF throughout."""
    return sign().replace(b"\r\n", b"\n")


def content_of(cmskit, message):
    return cmskit("verify", "--no-trust", "-o", "-", stdin=message).stdout


def lines(der, width=64):
    return "\n".join(textwrap.wrap(base64.b64encode(der).decode(), width)) + "\n"


def pem(der, label="CMS", width=64):
    return f"-----BEGIN {label}-----\n{lines(der, width)}-----END {label}-----\n"


def boundary_of(mail):
    return b"--" + re.search(rb'boundary="(.*?)"', mail)[1]


def in_binary(mail):
    front, signature, back = re.fullmatch(rb"(.*\n\n)(MII.*?)\n+(\n--.*)", mail, re.DOTALL).groups()
    return front.replace(b"base64", b"binary") + base64.b64decode(signature) + back


OPAQUE = "MIME-Version: 1.0\nContent-Type: application/pkcs7-mime; smime-type=signed-data\n"
FORMS = {
    "zero padding": lambda der: der + bytes(7),
    "CMS": pem,
    "PKCS7": lambda der: pem(der, "PKCS7"),
    "gpgsm": lambda der: pem(der, "SIGNED MESSAGE"),
    "certutil": lambda der: pem(der, "CERTIFICATE"),
    "short lines": lambda der: pem(der, width=5),
    "one line": lambda der: pem(der).replace("\n", " "),
    "CRLF": lambda der: pem(der).replace("\n", "\r\n"),
    "CR": lambda der: pem(der).replace("\n", "\r"),
    "indented": lambda der: textwrap.indent(pem(der), "\t  "),
    "text around": lambda der: f"Signer: Test\n\nHere it is.\n{pem(der)}\n-- \nThat was it.",
    "byte-order mark": lambda der: pem(der).encode("utf-8-sig"),
    "PowerShell": lambda der: pem(der).replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE": lambda der: pem(der).encode("utf-16-be"),
    "base64": lines,
    "base64 in one line": base64.b64encode,
    "base64 in UTF-16": lambda der: lines(der, 76).encode("utf-16"),
    "pkcs7-mime": lambda der: f"{OPAQUE}Content-Transfer-Encoding: base64\n\n{lines(der)}",
    "x-pkcs7-mime": lambda der: f"content-TYPE:\r\n\tApplication/X-PKCS7-MIME\r\n\r\n{lines(der)}",
    "binary pkcs7-mime": lambda der: f"{OPAQUE}Content-Transfer-Encoding: binary\n\n".encode() + der,
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_content(cmskit, der, form):
    message = FORMS[form](der)
    assert content_of(cmskit, message.encode() if isinstance(message, str) else message) == CONTENT


def test_message_after_a_certificate_is_found(cmskit, der, keys):
    assert content_of(cmskit, keys.ca.crt.read_bytes() + pem(der).encode()) == CONTENT


def test_second_block_is_reported(cmskit, der):
    assert cmskit("lint", "--json", stdin=2 * pem(der).encode(), status=1).json()["findings"]


MAILS = {
    "LF": lambda mail: mail,
    "CRLF": lambda mail: mail.replace(b"\n", b"\r\n"),
    "mbox": lambda mail: b"From sender@example.org Mon Jan  1 00:00:00 2001\n" + mail + b"\n",
    "x- names": lambda mail: mail.replace(b"application/pkcs7", b"application/x-pkcs7"),
    "folded": lambda mail: mail.replace(b"; boundary", b";\n\tBoundary").replace(
        b"Content-Type: multipart/signed;", b"content-type:\n Multipart/Signed;\n"),
    "binary signature": in_binary,
    "PowerShell": lambda mail: mail.decode().replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("form", MAILS)
def test_multipart_signed_gives_the_canonical_part(cmskit, mail, form):
    assert content_of(cmskit, MAILS[form](mail)) == CONTENT


@pytest.mark.parametrize("options", [[], ["-crlfeol"], ["-md", "sha1"], ["-stream"]])
def test_part_that_openssl_signed_as_binary_is_kept(cmskit, sign, options):
    content = bytes(range(256)) * 2000 + b"\n"
    assert content_of(cmskit, sign("-binary", options, content=content)) == content


def test_encrypted_mail_is_decrypted(cmskit, openssl, keys):
    message = openssl("cms", "-encrypt", "-aes128", keys.rsa.crt, stdin=CONTENT).stdout
    assert cmskit("decrypt", keys.rsa.recipient, stdin=message).stdout == CONTENT


def test_decrypt_and_verify_each_take_off_one_layer(cmskit, openssl, keys, mail):
    message = openssl("cms", "-encrypt", "-aes128", keys.rsa.crt, stdin=mail).stdout
    assert content_of(cmskit, cmskit("decrypt", keys.rsa.recipient, stdin=message).stdout) == CONTENT


def test_changed_part_is_refused(cmskit, mail, keys):
    changed = mail.replace(b"two", b"2")
    assert "digest" in cmskit.refuses(1, "verify", "--no-trust", "-o", "out", stdin=changed)
    assert "digest" in cmskit.refuses(1, "verify", "--trust", keys.ca.crt, "-o", "out", stdin=changed)


def test_extra_part_is_refused(cmskit, mail):
    boundary = boundary_of(mail)
    longer = mail.replace(boundary + b"--", boundary + b"\n\nPay at once.\n" + boundary + b"--")
    assert "extra part" in cmskit.refuses(3, "verify", "--no-trust", "-o", "out", stdin=longer)
    assert cmskit("verify", "--no-trust", "--stream", "-o", "-", stdin=longer, status=3).stdout == b""


def test_signed_part_of_a_larger_mail_is_refused(cmskit, mail):
    larger = b"Content-Type: multipart/mixed; boundary=m\n\n--m\n\nPay at once.\n--m\n" + mail + b"--m--\n"
    assert "only a part" in cmskit.refuses(3, "verify", "--no-trust", stdin=larger)


def test_signature_with_content_of_its_own_does_not_cover_the_part(cmskit, mail, der):
    swapped = re.sub(rb"\n\nMII.*?\n\n", f"\n\n{lines(der)}\n".encode(), mail, flags=re.DOTALL)
    result = cmskit("verify", "--no-trust", "-o", "-", stdin=swapped.replace(b"two", b"2"), status=3)
    assert result.stdout == b"" and "content of its own" in result.stderr
    assert "content of its own" in cmskit("lint", "--json", stdin=swapped, status=3).text


def test_detached_content_beside_multipart_signed_is_refused(cmskit, mail):
    Path("content").write_bytes(CONTENT)
    assert "--content" in cmskit.refuses(2, "verify", "--no-trust", "--content", "content", stdin=mail)


@pytest.mark.parametrize("command, words", [
    (["x509", "-in", "CRT"], "this is a certificate"),
    (["x509", "-in", "CRT", "-outform", "DER"], "certificate"),
    (["pkey", "-in", "KEY"], "this is a private key"),
    (["pkey", "-in", "KEY", "-outform", "DER"], "key"),
    (["req", "-new", "-key", "KEY", "-subj", "/CN=Test"], "this is a certificate request"),
    (["pkcs12", "-export", "-in", "CRT", "-inkey", "KEY", "-passout", "pass:"], "PKCS #12"),
])
def test_other_kind_of_file_is_named(cmskit, openssl, keys, command, words):
    other = openssl([{"CRT": keys.rsa.crt, "KEY": keys.rsa.key}.get(word, word) for word in command]).stdout
    line = cmskit.refuses(3, "verify", "--no-trust", stdin=other)
    assert words in line and "[" not in line and "(at " not in line


@pytest.mark.parametrize("text, words", [
    (b"", "empty"),
    (b"Just some notes.\n", "plain text"),
    (b"From: a@example.org\nSubject: notes\n\nJust some notes.\n", "not S/MIME"),
    (b"-----BEGIN PGP MESSAGE-----\n\njA0ECQMC\n-----END PGP MESSAGE-----\n", "OpenPGP"),
    (b"%PDF-1.7\n1 0 obj\n", "a PDF file"),
    (b"MZ\x90\0\3\0\0\0", "a Windows program"),
    (b"PK\3\4\x14\0", "a ZIP archive"),
    (b"\x1f\x8b\x08\0", "gzip data"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Outlook"),
])
def test_text_that_is_no_message_is_named(cmskit, text, words):
    line = cmskit.refuses(3, "verify", "--no-trust", stdin=text)
    assert words in line and "[" not in line
    finding, = cmskit("lint", "--json", stdin=text, status=3).json()["findings"]
    assert words in finding["message"] and finding["rule"] == "asn1.structure"


def test_cut_off_block_is_named(cmskit, der):
    assert "cut off" in cmskit.refuses(3, "verify", "--no-trust", "-o", "out", stdin=pem(der)[:-30].encode())
