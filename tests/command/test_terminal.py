import os
from pathlib import Path

import pytest

ESCAPE = b"\x1b["


def test_binary_message_is_refused_and_pem_is_shown(terminal, content):
    assert b"use -o FILE, or --pem" in terminal("data", "content").finish(2)
    assert terminal("data", "content", "--pem").finish().startswith(b"-----BEGIN CMS-----")


def test_binary_content_is_refused(cmskit, terminal):
    cmskit("data", "-o", "message", stdin=b"MZ\0\1")
    screen = terminal("extract", "message").finish(2)
    assert b"use -o FILE" in screen and b"MZ" not in screen


def test_text_content_is_shown_with_controls_escaped(cmskit, terminal):
    long = "€" * 1000
    cmskit("data", "-o", "message", stdin=f"a\tb\x1b[2J\u009b\rc\n{long}".encode())
    assert terminal("extract", "message").finish().decode() == f"a\tb\\x1b[2J\\u009b\\x0dc\r\n{long}"


@pytest.mark.parametrize("words, status", [
    (["verify", "signed", "--no-trust"], 0), (["inspect", "signed"], 0), (["rules"], 0), (["--help"], 0),
    (["verify", "missing"], 2),
])
def test_colour_only_on_a_terminal_that_wants_it(cmskit, terminal, signed, words, status):
    assert ESCAPE in terminal(words).finish(status)
    assert ESCAPE not in terminal(words, env={"NO_COLOR": "1"}).finish(status)
    piped = cmskit(words, status=status)
    assert ESCAPE not in piped.stdout + piped.stderr.encode()


def test_json_has_no_colour(terminal, signed):
    assert ESCAPE not in terminal("verify", "signed", "--no-trust", "--json").finish()


def test_slow_work_gets_a_bar_that_is_erased(cmskit, terminal):
    reader, writer = os.pipe()
    session = terminal("data", "-o", "out", stdin=reader)
    os.close(reader)
    os.write(writer, b"x" * 200_000)
    session.expect(b"]  0.2 MiB")
    os.close(writer)
    assert session.finish().endswith(b"    \r")
    assert cmskit("extract", "out").stdout == b"x" * 200_000


def test_signer_name_is_escaped_everywhere(cmskit, openssl, keys):
    openssl("req", "-x509", "-key", keys.p256.key, "-utf8", "-subj", "/CN=a\x1b[2J\u009b\nb", "-out",
            "odd.crt")
    message = cmskit("sign", "--signer", "odd.crt", "--key", keys.p256.key).stdout
    Path("message").write_bytes(message)
    for words in (["verify"], ["verify", "--json"], ["open", "--no-trust"], ["inspect"],
                  ["sign", "--signer", "odd.crt", "--key", keys.rsa.key]):
        result = cmskit(words, "message", status=None)
        text = result.text + result.stderr
        assert "[2J" in text
        assert "\x1b" not in text and "\u009b" not in text and "\nb" not in text
