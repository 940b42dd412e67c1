"""The command lines of docs/openssl.md: each pair does the same job."""
import re
import shutil
from pathlib import Path

import pytest

from harness import ROOT

CONTENT = b"line one\nline two\r\n\x00"
KEY = bytes(range(32)).hex()
PAGE = (ROOT / "docs/openssl.md").read_text()


def table(heading):
    """Each row's purpose, with the words of its two command lines."""
    lines = re.findall(r"^\|.*", PAGE.split(f"## {heading}\n")[1].split("\n## ")[0], re.M)[2:]
    rows = [re.fullmatch(r"\| (.*) \| `(.*)` \| `(.*)` \|", line.replace("$KEY", KEY)) for line in lines]
    return {row[1]: (row[2].split(), row[3].split()) for row in rows}


MAKING, READING, LOOKING = table("Making"), table("Reading"), table("Looking")


def after(option, words):
    return words[words.index(option) + 1]


@pytest.fixture
def theirs(openssl, keys):
    """Runs an OpenSSL line among the files that the page names."""
    def run(words):
        openssl("cms", "-binary", "-inform", "DER", "-outform", "DER", words)

    Path("file").write_bytes(CONTENT)
    for name, identity in {"me": keys.rsa, "you": keys.rsa2, "ca": keys.ca}.items():
        shutil.copy(identity.crt, f"{name}.crt")
        shutil.copy(identity.key, f"{name}.key")
    openssl("pkcs12", "-export", "-in", "me.crt", "-inkey", "me.key", "-passout", "pass:secret",
            "-out", "me.p12")
    run("-sign -nodetach -in file -signer me.crt -inkey me.key -out first".split())
    return run


def outline(openssl, message):
    """What the options decide: the OIDs, the versions, the number of signatures and the form of lengths."""
    dump = openssl("asn1parse", "-inform", "DER", "-in", message).text
    defaults = {"S/MIME Capabilities", "1.2.840.113549.1.9.52", "hmacWithSHA256"}
    capabilities = r"(?s):S/MIME Capabilities\n.*?(?=\n[^\n]*d=[0-5] )"
    return (set(re.findall(r"OBJECT +:(.*)", re.sub(capabilities, "", dump))) - defaults,
            re.findall(r"d=3 .*INTEGER +:(.*)", dump), dump.count("l= 256 prim: OCTET STRING"),
            "l=inf" in dump)


@pytest.mark.parametrize("purpose", MAKING)
def test_both_make_the_same_kind_of_message_and_read_the_others(cmskit, openssl, theirs, purpose):
    message = after("-out", MAKING[purpose][0])
    readers = [pair for pair in READING.values() if after("-in", pair[0]) == message]
    programs, outlines = (theirs, cmskit), []
    assert readers
    for maker, reader in ((0, 1), (1, 0)):
        programs[maker](MAKING[purpose][maker])
        outlines.append(outline(openssl, message))
        for pair in readers:
            programs[reader](pair[reader])
            assert Path("content").read_bytes() == CONTENT
            Path("content").unlink()
        Path(message).unlink()
    assert outlines[0] == outlines[1]


def test_every_reading_line_has_a_message_to_read():
    assert {after("-in", line) for line, _ in READING.values()} == {
        after("-out", line) for line, _ in MAKING.values()}


@pytest.mark.parametrize("purpose", LOOKING)
def test_both_show_the_same(cmskit, theirs, purpose):
    results = []
    for program, words in zip((theirs, cmskit), LOOKING[purpose]):
        program(words)
        results.append(Path("result").read_text())
        Path("result").unlink()
    if purpose == "print the structure":
        assert all("signerInfos" in result and "Test rsa" in result for result in results)
    else:
        assert results[0] == results[1] and "-----BEGIN" in results[0]
